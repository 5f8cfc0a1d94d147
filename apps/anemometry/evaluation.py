"""A whole run, from its readings to its line, uncertainties, checks and warnings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from . import plausibility
from .air import WARMEST_FOR_FORMULA_C, TunnelFactors
from .budget import Floor, Term
from .checks import Check, Limits, check_run, name_points
from .line import Line, fit_line
from .outputs import FREQUENCY, Output
from .readings import COVERAGE_FACTOR, Reading, Reduced, directions, reduce_reading
from .sampling import expanded
from .uncertainty import (
    BandPoint,
    OutputUncertainty,
    PointUncertainty,
    line_band,
    output_uncertainty,
    point_uncertainty,
)

BAND_STEPS = 25
# A tunnel's speed wanders over about this time. It serves only to warn, where the true one is not known.
TYPICAL_TIME_SCALE_S = 1.0
NOTABLE_GROWTH = 1.1


@dataclass(frozen=True)
class Conditions:
    """Everything apart from the readings that a result depends on.

    `blockage_ratio` is the frontal area over the test section's area. Without `limits`, nothing is checked.
    `output` is the kind of signal. `time_scale_s` is the integral time scale of the tunnel's flow, if known.
    Source: this project's choice.
    """

    limits: Limits | None = None
    factors: TunnelFactors = field(default_factory=TunnelFactors)
    terms: Sequence[Term] = ()
    floor: Floor = field(default_factory=Floor)
    blockage_ratio: float | None = None
    usual: plausibility.Usual | None = None
    output: Output = FREQUENCY
    time_scale_s: float | None = None


@dataclass(frozen=True)
class FittedPoint:
    """One point beside the fitted line. The residual is the reference speed less the fitted speed, in m/s.

    Source: common practice.
    """

    reduced: Reduced
    uncertainty: PointUncertainty
    direction: str
    fitted_speed_mps: float
    residual_mps: float
    residual_uncertainty_mps: float | None  # Expanded.
    output_uncertainty: OutputUncertainty = field(default_factory=OutputUncertainty)


@dataclass(frozen=True)
class Evaluation:
    """The result of a run. `points` holds only those in the fit, and `band` spans their outputs.

    Source: this project's choice.
    """

    line: Line
    points: list[FittedPoint]
    band: list[BandPoint]
    checks: list[Check]
    warnings: list[str]
    uncertainty_problem: str  # Why no certificate can state these uncertainties; empty if one can.


def residual_uncertainty(reference: float | None, slope: float, output: float | None) -> float | None:
    """The uncertainty of a residual in m/s: √(reference² + (slope·output)²). None without `reference`.

    `reference` is the uncertainty of the speed in m/s, and `output` that of the output in its own unit. They
    are taken as independent, and must have the same coverage factor.
    Source: common practice.
    """
    return None if reference is None else math.hypot(reference, slope * (output or 0.0))


def evaluate(readings: Sequence[Reading], conditions: Conditions) -> Evaluation:
    """Fit a run's line, and find its uncertainties, checks and warnings.

    `readings` are in the order measured. Excluded ones stay out of the fit. Speeds are in m/s, and expanded
    uncertainties have k = 2. Raises CannotFit where the readings define no line.
    Source: Roibas-Millan et al. (2017), eq. 1, for the line; common practice for the uncertainties and
    checks.
    """
    measured = [reduce_reading(reading, conditions.factors, conditions.time_scale_s) for reading in readings]
    # An excluded point was still a step on the way to the next one.
    steps = zip(readings, directions([each.speed_mps for each in measured]), strict=True)
    ways = [way for reading, way in steps if not reading.excluded]
    reduced = [each for each in measured if not each.reading.excluded]
    readings = [each.reading for each in reduced]
    outputs = [each.output for each in readings]
    speeds = [each.speed_mps for each in reduced]
    line = fit_line(outputs, speeds)
    points = [_fitted(point, way, line, conditions) for point, way in zip(reduced, ways, strict=True)]
    at = np.linspace(min(outputs), max(outputs), BAND_STEPS).tolist()
    of_speeds = [point.uncertainty for point in points]
    of_outputs = [point.output_uncertainty for point in points]
    band = line_band(line, outputs, of_speeds, conditions.floor, at, of_outputs, _type_a_mps(reduced, line))
    checks: list[Check] = []
    if conditions.limits:
        at_10 = _standard_uncertainty_at(10, points, band)
        lacks = _unknown_meter(points, conditions.output)
        checks += check_run(
            conditions.limits, reduced, line.correlation, at_10, conditions.blockage_ratio, lacks
        )
    residuals = [point.residual_mps for point in points]
    warnings = (
        plausibility.outlier([each.position for each in readings], outputs, residuals),
        plausibility.hysteresis(outputs, residuals, ways),
        plausibility.curvature(outputs, residuals),
        plausibility.unusual_constants(line, conditions.usual),
        _unused_deviations(readings),
        _unproven_independence(points, line, conditions),
        _warm_air(readings),
    )
    problem = _uncertainty_problem(points, conditions.floor)
    return Evaluation(line, points, band, checks, [text for text in warnings if text], problem)


def _type_a_mps(points: Sequence[Reduced], line: Line) -> list[float]:
    """Of each point's speed and output together. Empty unless every point has a scatter."""
    sizes = []
    for point in points:
        if point.speed_scatter is None and point.output_scatter is None:
            return []
        of_output = line.slope * point.output_scatter.uncertainty if point.output_scatter else 0.0
        sizes.append(math.hypot(point.speed_type_a_mps or 0.0, of_output))
    return sizes


def _unused_deviations(readings: Sequence[Reading]) -> str | None:
    positions = [
        each.position
        for each in readings
        if (each.reference_speed_sd_mps or each.dynamic_pressure_sd_pa) and (each.sample_count or 0) < 2
    ]
    text = (
        f"The standard deviation at {name_points(positions)} is not used: "
        "it needs a count of 2 samples or more."
    )
    return text if positions else None


def _would_grow(point: FittedPoint, line: Line, conditions: Conditions) -> bool:
    """Whether a typical time scale would notably raise the uncertainty of the speed, or of the residual."""
    stated = point.uncertainty.expanded_mps
    if not stated:
        return False
    typical = reduce_reading(point.reduced.reading, conditions.factors, TYPICAL_TIME_SCALE_S)
    of_speed = stated
    if point.uncertainty.basis != "given":
        of_speed = max(stated, expanded(typical.speed_scatter, *point.uncertainty.contributions_mps))
    of_output = output_uncertainty(typical, conditions.terms, conditions.output).expanded or 0.0
    growths = (
        of_speed / stated,
        math.hypot(of_speed, line.slope * of_output) / (point.residual_uncertainty_mps or stated),
    )
    return max(growths) > NOTABLE_GROWTH


def _unproven_independence(points: Sequence[FittedPoint], line: Line, conditions: Conditions) -> str | None:
    if conditions.time_scale_s:
        return None
    positions = [point.reduced.reading.position for point in points if _would_grow(point, line, conditions)]
    text = (
        f"The uncertainty at {name_points(positions)} may be too small. It takes the samples as independent, "
        "and samples of a turbulent flow at this rate seldom are. "
        "Send the samples, or record the time scale of the tunnel's flow."
    )
    return text if positions else None


def _unknown_meter(points: Sequence[FittedPoint], output: Output) -> str:
    known = all(point.output_uncertainty.basis in ("given", "budget") for point in points)
    if known or not output.is_analogue:
        return ""
    return f"the uncertainty of the {output.name.lower()} is neither given with each point nor in the budget"


def _warm_air(readings: Sequence[Reading]) -> str | None:
    positions = [
        each.position
        for each in readings
        if each.humidity_percent and (each.temperature_c or 0) > WARMEST_FOR_FORMULA_C
    ]
    text = (
        f"The air is above {WARMEST_FOR_FORMULA_C} °C at {name_points(positions)}. There the density of "
        "humid air comes out too low, and a Pitot speed too high. Check the temperature's unit, or allow "
        "for this in the budget."
    )
    return text if positions else None


def _fitted(point: Reduced, direction: str, line: Line, conditions: Conditions) -> FittedPoint:
    uncertainty = point_uncertainty(point, conditions.terms, conditions.factors, conditions.floor)
    fitted = line.speed(point.reading.output)
    of_output = output_uncertainty(point, conditions.terms, conditions.output)
    combined = residual_uncertainty(uncertainty.expanded_mps, line.slope, of_output.expanded)
    return FittedPoint(point, uncertainty, direction, fitted, point.speed_mps - fitted, combined, of_output)


def _standard_uncertainty_at(speed: float, points: list[FittedPoint], band: list[BandPoint]) -> float | None:
    """The larger of the points' and the line's, each interpolated, and each with the output's share."""
    measured = sorted((point.reduced.speed_mps, point.residual_uncertainty_mps or 0.0) for point in points)
    if not band or not measured[0][0] <= speed <= measured[-1][0]:
        return None
    fitted = sorted((step.speed_mps, step.expanded_uncertainty_mps) for step in band)
    return max(float(np.interp(speed, *np.array(curve).T)) for curve in (measured, fitted)) / COVERAGE_FACTOR


def _uncertainty_problem(points: list[FittedPoint], floor: Floor) -> str:
    lacking = []
    too_small = []
    for point in points:
        stated = point.uncertainty.expanded_mps
        position = point.reduced.reading.position
        if not stated:
            lacking.append(position)
        elif not floor.allows(stated, point.reduced.speed_mps):
            too_small.append(position)
    if lacking:
        which = "The points have" if len(lacking) == len(points) else f"At {name_points(lacking)} there is"
        return (
            f"{which} no reference uncertainty, and no uncertainty budget applies. Give the points "
            "their uncertainties, or give the tunnel a budget; a saved run takes it when evaluated again."
        )
    if too_small:
        return (
            f"The uncertainty given at {name_points(too_small)} is below the tunnel's accredited floor. "
            "Correct it, or clear it so that the tunnel's budget applies."
        )
    return ""
