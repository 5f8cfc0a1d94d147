from collections.abc import Iterator

from django.urls import reverse

from apps.calibrations.models import Calibration
from apps.core.record import Record
from apps.core.roles import STAFF, Actor
from apps.instruments.models import Anemometer, AnemometerModel, Rotor
from apps.web.values import Link
from apps.web.views.detail import page_links

from . import records


@page_links.add
def studies(record: Record, user: Actor) -> Iterator[Link]:
    if user.role not in STAFF:
        return
    if isinstance(record, AnemometerModel):
        radii = records.pool(user).filter(anemometer__model=record).values("rotor__cup_center_radius_mm")
        if radii.order_by().distinct().count() > 1:
            yield Link("Rotor geometry", reverse("study-geometry", query={"model": record.pk}))
        return
    if isinstance(record, Calibration):
        calibrations = records.with_factor(user).filter(pk=record.pk)
    elif isinstance(record, Rotor):
        calibrations = records.sound(user).filter(rotor=record)
    elif isinstance(record, Anemometer) and record.rotor_id:
        calibrations = records.sound(user).filter(anemometer=record, rotor=record.rotor_id)
    else:
        return
    if latest := calibrations.values_list("pk", flat=True).first():
        yield Link("Aerodynamic models", reverse("study-aerodynamics", query={"calibration": latest}))
