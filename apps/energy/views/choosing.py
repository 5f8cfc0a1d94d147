"""The calibrations that a form offers."""

from django.db.models import QuerySet
from django.http import QueryDict

from apps.calibrations.models import Calibration
from apps.core.roles import Actor
from apps.instruments.models import Anemometer

from .. import forms


def calibrations_for(
    user: Actor, query: QueryDict, *names: str
) -> tuple[QuerySet[Calibration], list[Calibration]]:
    """Those on offer, and those that the query names. `serial` in the query adds another instrument's."""
    ids = [text for name in names if (text := query.get(name, "")).isdecimal() and len(text) < 18]
    visible = Calibration.visible_to(user)
    chosen = list(visible.filter(pk__in=ids).select_related("anemometer"))
    anemometers = [each.anemometer for each in chosen]
    if serial := query.get("serial", "").strip()[:100]:
        anemometers += Anemometer.visible_to(user).filter(serial_number__iexact=serial)
    return forms.offered(user, anemometers, chosen), chosen
