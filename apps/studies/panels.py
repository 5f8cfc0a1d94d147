"""Links to the studies, on the pages of the records that they can start from."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.urls import reverse

from apps.calibrations.models import Calibration
from apps.core.roles import STAFF, Actor
from apps.instruments.models import Anemometer, AnemometerModel, Rotor
from apps.web.values import Link

from .services import records


def _aerodynamics_link(calibrations: QuerySet[Calibration], user: Actor) -> Iterator[Link]:
    if user.role in STAFF and (latest := calibrations.values_list("pk", flat=True).first()):
        yield Link("Aerodynamic models", reverse("study-aerodynamics", query={"calibration": latest}))


def calibration_actions(calibration: Calibration, user: Actor) -> Iterator[Link]:
    yield from _aerodynamics_link(records.with_factor(user).filter(pk=calibration.pk), user)


def rotor_actions(rotor: Rotor, user: Actor) -> Iterator[Link]:
    yield from _aerodynamics_link(records.sound(user).filter(rotor=rotor), user)


def instrument_actions(anemometer: Anemometer, user: Actor) -> Iterator[Link]:
    if anemometer.rotor_id:
        calibrations = records.sound(user).filter(anemometer=anemometer, rotor=anemometer.rotor_id)
        yield from _aerodynamics_link(calibrations, user)


def model_actions(model: AnemometerModel, user: Actor) -> Iterator[Link]:
    if user.role not in STAFF:
        return
    radii = records.pool(user).filter(anemometer__model=model).values("rotor__cup_center_radius_mm")
    if radii.order_by().distinct().count() > 1:
        yield Link("Rotor geometry", reverse("study-geometry", query={"model": model.pk}))
