"""Choosing a calibration in a form."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django import forms
from django.db.models import QuerySet

from apps.calibrations.models import STANDING, Calibration, Stage
from apps.core.roles import Actor
from apps.instruments.models import Anemometer

MOST_OFFERED = 200
NONE_FOUND = "No instrument with this serial number has a calibration that you can use."


class CalibrationField(forms.ModelChoiceField):
    def label_from_instance(self, calibration: Calibration) -> str:
        stage = calibration.stage and Stage(calibration.stage).label.lower()
        status = calibration.get_status_display().lower()
        return (
            f"{calibration.anemometer} on {calibration.performed_on} "
            f"({', '.join(filter(None, (stage, status)))}, no. {calibration.pk})"
        )


@dataclass(frozen=True)
class Offer:
    """The calibrations that a form offers, those that its query names, and those of the `serial` in it."""

    calibrations: QuerySet[Calibration]
    chosen: list[Calibration]
    found: QuerySet[Calibration]


def offer(user: Actor, query: Mapping[str, Any], *names: str) -> Offer:
    """A lab has too many calibrations for one list: those of the instruments named, or else the latest."""
    ids = [text for name in names if (text := query.get(name, "")).isdecimal() and len(text) < 18]
    visible = Calibration.visible_to(user)
    serial = query.get("serial", "").strip()[:100]
    chosen = list(visible.filter(pk__in=ids))
    standing = visible.filter(status__in=STANDING)
    sought = Anemometer.visible_to(user).filter(serial_number__iexact=serial) if serial else ()
    found = standing.filter(anemometer__in=[each.pk for each in sought])
    anemometers = [*(each.anemometer_id for each in chosen), *(each.pk for each in sought)]
    some = (standing.filter(anemometer__in=anemometers) if anemometers else standing).values_list(
        "pk", flat=True
    )
    rows = visible.filter(pk__in=[*some[:MOST_OFFERED], *(each.pk for each in chosen)])
    return Offer(rows.select_related("anemometer", "run").defer("points", "band", "checks"), chosen, found)
