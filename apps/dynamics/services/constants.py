"""The five constants of an instrument, each from the newest record that the user may see."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Q, QuerySet

from apps.anemometry.energy import REFERENCE_DENSITY_KGM3
from apps.anemometry.outputs import FREQUENCY
from apps.calibrations.models import Calibration, CalibrationStatus
from apps.core.roles import Actor
from apps.instruments.models import Anemometer
from apps.trends.models import EventKind, ServiceEvent

from ..models import DynamicKind, DynamicStatus, DynamicTest
from . import lines


@dataclass(frozen=True)
class Constant:
    """With a standard uncertainty, where its record states one."""

    value: float
    uncertainty: float | None
    origin: Calibration | DynamicTest

    @property
    def reviewed(self) -> bool:
        return self.origin.released_at is not None or self.origin.status == CalibrationStatus.EXTERNAL


Constants = dict[str, Constant | None]


def _with_rotor(anemometer_id: int, rotor_id: int | None, day: date = date.max) -> Q:
    """Another rotor has other constants.

    A record that names none is taken to be of this one, unless a change of rotor parts it from `day`.
    """
    unnamed = Q(rotor=None)
    # Also those that the user may not read, or a machine would be given the old rotor's constants.
    changes = ServiceEvent.objects.filter(anemometer=anemometer_id, kind=EventKind.ROTOR_CHANGED)
    for changed in changes.values_list("occurred_on", flat=True):
        unnamed &= Q(performed_on__gte=changed) if changed <= day else Q(performed_on__lt=changed)
    return Q(anemometer=anemometer_id) & (unnamed | Q(rotor=rotor_id) if rotor_id else unnamed)


def valid_tests(user: Actor) -> QuerySet[DynamicTest]:
    tests = DynamicTest.visible_to(user).filter(status=DynamicStatus.FITTED, set_aside_reason="")
    return lines.with_lost_line(tests).filter(lost_line=None).defer("fit", "preview")


def _test_in_force(tests: QuerySet[DynamicTest]) -> DynamicTest | None:
    """The newest. One with warnings takes the place of a released one only once it is released itself."""
    candidates = list(tests)
    if any(test.released_at for test in candidates):
        candidates = [test for test in candidates if test.released_at or not test.warnings]
    return candidates[0] if candidates else None


def calibrations_of(
    user: Actor, anemometer_id: int, rotor_id: int | None, day: date = date.max
) -> QuerySet[Calibration]:
    """Those with the rotor that the body had on that day, newest first."""
    calibrations = Calibration.visible_to(user).filter(_with_rotor(anemometer_id, rotor_id, day))
    return calibrations.defer("points", "band", "checks")


def in_force(calibrations: QuerySet[Calibration]) -> Calibration | None:
    """The newest approved or external one; failing that, the newest that awaits review."""
    settled = calibrations.filter(status__in=(CalibrationStatus.APPROVED, CalibrationStatus.EXTERNAL))
    return settled.first() or calibrations.filter(status=CalibrationStatus.PENDING).first()


def dynamic(
    user: Actor, anemometer_id: int, rotor_id: int | None, air_density_kgm3: float, day: date = date.max
) -> Constants:
    tests = valid_tests(user).filter(_with_rotor(anemometer_id, rotor_id, day))
    step = _test_in_force(tests.filter(kind=DynamicKind.STEP))
    tilt = _test_in_force(tests.filter(kind=DynamicKind.TILT))
    found: Constants = {
        "distance_constant_m": Constant(*step.distance_at(air_density_kgm3), step) if step else None
    }
    for name in ("mu1", "mu2"):
        found[name] = (
            Constant(getattr(tilt, name), getattr(tilt, f"{name}_uncertainty"), tilt) if tilt else None
        )
    return found


def five(user: Actor, anemometer: Anemometer, air_density_kgm3: float = REFERENCE_DENSITY_KGM3) -> Constants:
    found: Constants = {"starting_speed_mps": None, "calibration_length_m": None}
    # An analogue output's offset holds the zero of its electronics too, and is no starting speed.
    calibrations = calibrations_of(user, anemometer.pk, anemometer.rotor_id)
    if line := in_force(calibrations.filter(output=FREQUENCY.key)):
        found["starting_speed_mps"] = Constant(line.offset, line.offset_uncertainty, line)
        if length := line.calibration_length_m:
            uncertainty = line.slope_uncertainty and abs(length * line.slope_uncertainty / line.slope)
            found["calibration_length_m"] = Constant(length, uncertainty, line)
    return found | dynamic(user, anemometer.pk, anemometer.rotor_id, air_density_kgm3)
