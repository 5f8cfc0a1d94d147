"""What the tools take from the lab's records.

Dimensions and pulse counts are today's, so that a corrected typing error counts; a warning says where
that departs from the K stored with a calibration.
"""

import math
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, QuerySet
from django.template.defaultfilters import pluralize

from apps.anemometry.aerodynamics.rotors import MeasuredRotor
from apps.anemometry.line import anemometer_factor
from apps.anemometry.outputs import FREQUENCY
from apps.calibrations.models import STANDING, Calibration, CalibrationStatus
from apps.core.roles import Actor
from apps.diagnostics.models import FLAGGED, RotorHealth
from apps.instruments.models import AnemometerModel, Rotor

from .. import inputs

NO_FACTOR = "This calibration has no K. That needs a frequency output and a rotor with its centre radius."
CHANGED = "the centre radius or the pulses per turn on record have changed since. Today's are used."


def rotor_fault(rotor: MeasuredRotor) -> str:
    return (
        inputs.CUP_DIAMETER.fault(rotor.cup_diameter_mm)
        or inputs.CENTER_RADIUS.fault(rotor.cup_center_radius_mm)
        or inputs.SLOPE_PER_REVOLUTION.fault(rotor.slope_per_revolution)
        or inputs.OFFSET.fault(rotor.offset)
        or rotor.fault()
    )


def with_factor(user: Actor) -> QuerySet[Calibration]:
    """The calibrations for which K can be worked out."""
    return Calibration.visible_to(user).filter(
        output=FREQUENCY.key,
        anemometer__model__pulses_per_revolution__isnull=False,
        rotor__cup_center_radius_mm__isnull=False,
    )


def sound(user: Actor) -> QuerySet[Calibration]:
    """Those that stand for a whole rotor. Prototypes are seldom certified, so approval is not needed."""
    return (
        with_factor(user)
        .filter(status__in=STANDING)
        .exclude(status=CalibrationStatus.PENDING, conforms=False)
        .exclude(run__abandoned=True)
        .exclude(run__health__verdict__in=FLAGGED)
    )


def pool(user: Actor) -> QuerySet[Calibration]:
    # Starting from the rotors spares reading every calibration of a lab that has measured few of them.
    return sound(user).filter(rotor__in=Rotor.objects.filter(cup_diameter_mm__isnull=False))


def models_with_rotors(user: Actor) -> QuerySet[AnemometerModel]:
    return AnemometerModel.visible_to(user).filter(pk__in=pool(user).values("anemometer__model"))


def richest_model(user: Actor) -> int | None:
    """The id of the model that was calibrated with the most centre radii."""
    models = pool(user).values("anemometer__model")
    counted = models.annotate(radii=Count("rotor__cup_center_radius_mm", distinct=True))
    return counted.order_by("-radii", "anemometer__model").values_list("anemometer__model", flat=True).first()


def _differs(stored: float | None, factor: float) -> bool:
    return stored is not None and not math.isclose(stored, factor, rel_tol=1e-6)


@dataclass(frozen=True)
class Pooled:
    rotors: list[MeasuredRotor]
    warnings: list[str]
    # The other laboratories whose calibrations are among them.
    laboratories: list[str]
    calibration_ids: list[int]


def _some(numbers: list[int]) -> str:
    more = f" and {len(numbers) - 5} more" if len(numbers) > 5 else ""
    return f"Calibration{pluralize(len(numbers))} {', '.join(map(str, numbers[:5]))}{more}"


def rotors_of(user: Actor, model: AnemometerModel, cup_shape: str = "") -> Pooled:
    calibrations = pool(user).filter(anemometer__model=model).order_by("pk")
    if cup_shape:
        calibrations = calibrations.filter(rotor__cup_shape=cup_shape)
    rotors = []
    faults = {}
    changed = []
    used = []
    for row in calibrations.values_list(
        "pk",
        "slope",
        "offset",
        "anemometer_factor",
        "external_laboratory",
        "rotor__cup_shape",
        "rotor__cup_count",
        "rotor__cup_diameter_mm",
        "rotor__cup_center_radius_mm",
        named=True,
    ):
        # `pool` holds only calibrations that have all three.
        assert model.pulses_per_revolution
        assert row.rotor__cup_diameter_mm is not None
        assert row.rotor__cup_center_radius_mm is not None
        per_turn = row.slope * model.pulses_per_revolution
        rotor = MeasuredRotor(
            row.rotor__cup_diameter_mm, row.rotor__cup_center_radius_mm, per_turn, row.offset
        )
        if fault := rotor_fault(rotor):
            faults[row.pk] = fault
            continue
        rotors.append(rotor)
        used.append(row)
        if _differs(row.anemometer_factor, rotor.anemometer_factor):
            changed.append(row.pk)
    warnings = []
    if faults:
        warnings.append(f"Left out: {_some(list(faults))}. {next(iter(faults.values()))}")
    if changed:
        warnings.append(f"{_some(changed)}: {CHANGED}")
    if len(shapes := sorted({row.rotor__cup_shape for row in used} - {""})) > 1:
        warnings.append(f"The laws hold for one cup shape, but these are {' and '.join(shapes)}. Choose one.")
    if len({row.rotor__cup_count for row in used} - {None}) > 1:
        warnings.append("These rotors differ in their number of cups, which the laws leave out.")
    laboratories = sorted({row.external_laboratory for row in used} - {""})
    return Pooled(rotors, warnings, laboratories, [row.pk for row in used])


def known_of(user: Actor, calibration: Calibration) -> tuple[dict[str, Any], list[str]]:
    """The fields of a `KnownRotor` that a calibration of `with_factor` gives, and any doubts about them."""
    rotor = calibration.rotor
    pulses = calibration.anemometer.model.pulses_per_revolution
    assert rotor and rotor.cup_center_radius_mm and pulses  # noqa: PT018
    health = RotorHealth.visible_to(user).filter(run=calibration.run_id or 0).first()
    factor = anemometer_factor(calibration.slope * pulses, rotor.cup_center_radius_mm)
    values = {
        "anemometer_factor": factor,
        "cup_diameter_mm": rotor.cup_diameter_mm,
        "cup_center_radius_mm": rotor.cup_center_radius_mm,
        "inertia_kgm2": rotor.inertia_kgm2,
        "air_density_kgm3": calibration.air_density_kgm3,
        "third_harmonic": health.third_harmonic if health else None,
    }
    warnings = []
    if calibration.status not in STANDING:
        warnings.append(f"{calibration} is {calibration.status}. Do not rely on its K.")
    elif calibration.conforms is False:
        warnings.append(f"{calibration} does not conform to its procedure.")
    if health and health.verdict in FLAGGED:
        warnings.append(f"The rotor was {health.verdict} in this run, and the models assume equal cups.")
    if rotor.cup_count not in (None, 3):
        warnings.append(
            f"The rotor has {rotor.cup_count} cups. Shielding and the third harmonic assume three."
        )
    if _differs(calibration.anemometer_factor, factor):
        warnings.append(f"{calibration}: {CHANGED}")
    return {name: value for name, value in values.items() if value is not None}, warnings
