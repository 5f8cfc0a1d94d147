"""From readings to a calibration, without storing it."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import date
from statistics import fmean
from typing import Any

from apps.anemometry.evaluation import Conditions, FittedPoint, evaluate
from apps.anemometry.line import anemometer_factor, calibration_length
from apps.anemometry.outputs import FREQUENCY, Output
from apps.core.version import VERSION
from apps.instruments.models import AnemometerModel, Rotor

from .. import points as rules
from ..models import Calibration, Point, Run
from . import repeats, setups

NOT_ALWAYS_KNOWN = ("type_a_mps", "air_density_kgm3", "dynamic_pressure_pa", *rules.AIR)
FROM_THE_RUN = (
    "setup_id",
    "anemometer_id",
    "customer_id",
    "rotor_id",
    "tunnel_id",
    "performed_at",
    "performed_on",
)


def _stored(point: FittedPoint, slope: float) -> dict[str, Any]:
    reduced = point.reduced
    reading = point.reduced.reading
    of_output = point.output_uncertainty
    speed_scatter = reduced.speed_scatter
    output_scatter = reduced.output_scatter
    return {
        "position": reading.position,
        "direction": point.direction,
        "output": reading.output,
        "output_uncertainty": of_output.expanded,
        "reference_speed_mps": reduced.speed_mps,
        "reference_uncertainty_mps": point.uncertainty.expanded_mps,
        "uncertainty_basis": point.uncertainty.basis,
        "budget_mps": list(point.uncertainty.contributions_mps),
        "type_a_mps": reduced.speed_type_a_mps,
        "effective_sample_count": speed_scatter.effective_count if speed_scatter else None,
        "widening": point.uncertainty.widening,
        "output_basis": of_output.basis,
        "output_budget_mps": [abs(slope) * part for part in of_output.contributions],
        "output_type_a_mps": abs(slope) * output_scatter.uncertainty if output_scatter else None,
        "output_widening": of_output.widening,
        "fitted_speed_mps": point.fitted_speed_mps,
        "residual_mps": point.residual_mps,
        "residual_uncertainty_mps": point.residual_uncertainty_mps,
        "air_density_kgm3": reduced.air_density_kgm3,
        **{name: getattr(reading, name) for name in ("dynamic_pressure_pa", *rules.AIR)},
    }


def fit(points: Sequence[Point], output: Output, conditions: Conditions) -> Calibration:
    """Raises CannotFit."""
    readings = [rules.reading_of(point, output) for point in points]
    result = evaluate(readings, replace(conditions, output=output))
    densities = [each.reduced.air_density_kgm3 for each in result.points if each.reduced.air_density_kgm3]
    return Calibration(
        **asdict(result.line),
        output=output.key,
        air_density_kgm3=fmean(densities) if densities else None,
        blockage_ratio=conditions.blockage_ratio,
        points=[_stored(point, result.line.slope) for point in result.points],
        excluded_points=[
            {"position": p.position, "reason": p.exclusion_reason} for p in points if p.excluded
        ],
        band=[asdict(step) for step in result.band],
        checks=[asdict(check) for check in result.checks],
        warnings=result.warnings,
        uncertainty_problem=result.uncertainty_problem,
        software_version=VERSION,
    )


def fit_and_judge(
    points: Sequence[Point], output: Output, setup: dict[str, Any], model: AnemometerModel | None, day: date
) -> Calibration:
    calibration = fit(points, output, setups.conditions(setup, model))
    calibration.checks.append(asdict(setups.equipment_check(setup, day)))
    calibration.conforms = all(check["passed"] is not False for check in calibration.checks)
    return calibration


def add_rotor_constants(calibration: Calibration, model: AnemometerModel, rotor: Rotor | None) -> None:
    if calibration.output != FREQUENCY.key or not model.pulses_per_revolution:
        return
    calibration.pulses_per_revolution = model.pulses_per_revolution
    calibration.slope_per_revolution = per_turn = calibration.slope * model.pulses_per_revolution
    calibration.calibration_length_m = calibration_length(per_turn)
    if rotor and rotor.cup_center_radius_mm:
        calibration.anemometer_factor = anemometer_factor(per_turn, rotor.cup_center_radius_mm)


def result_of(run: Run) -> Calibration:
    model = run.anemometer.model
    points = list(run.points.all())
    calibration = fit_and_judge(points, run.output_type, run.setup.content, model, run.performed_on)
    if repeat := repeats.warning_about(run, points):
        calibration.warnings = [repeat, *calibration.warnings]
    add_rotor_constants(calibration, model, run.rotor)
    calibration.run = run
    for name in FROM_THE_RUN:
        setattr(calibration, name, getattr(run, name))
    return calibration
