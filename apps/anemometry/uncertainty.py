"""Propagation of a tunnel's budget to each point and to the fitted line (GUM, first order)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import sampling
from .air import TunnelFactors, air_density, dynamic_pressure, pitot_speed
from .arrays import Floats
from .budget import OUTPUT_QUANTITIES, OVERSPEEDING, Floor, Term
from .line import Line, influence
from .outputs import Output
from .readings import COVERAGE_FACTOR, Reduced

# Used for sensitivities alone, where a speed came without the state of the air.
TYPICAL_AIR = {"temperature": 20.0, "pressure": 1013.25, "humidity": 50.0}


@dataclass(frozen=True)
class PointUncertainty:
    """The uncertainty of one reference speed at k = 2, and where it comes from. None if it is not known.

    Source: this project's choice.
    """

    expanded_mps: float | None
    basis: str | None  # "given", "budget" or "floor"
    contributions_mps: tuple[float, ...] = ()  # Standard and signed, one for each term of the budget.
    widening: float = 1.0  # For few samples; `expanded_mps` includes it.


@dataclass(frozen=True)
class OutputUncertainty:
    """The uncertainty of one output, in the output's unit. `expanded` has k = 2, and is None if not known.

    Source: this project's choice.
    """

    expanded: float | None = None
    basis: str | None = None  # "given", "budget" or "scatter"
    contributions: tuple[float, ...] = ()  # Standard, one for each term of the budget.
    widening: float = 1.0  # For few samples; `expanded` includes it.


@dataclass(frozen=True)
class BandPoint:
    """The uncertainty of a speed read off the line. Its three parts are standard.

    They are the scatter about the line, the errors common to all reference speeds, and those common to all
    outputs. Their root sum of squares, at k = 2, widened for few points and not below the floor, is the
    expanded uncertainty.
    Source: this project's choice.
    """

    output: float
    speed_mps: float
    regression_uncertainty_mps: float
    common_uncertainty_mps: float
    expanded_uncertainty_mps: float
    output_uncertainty_mps: float = 0.0


def contributions(point: Reduced, terms: Sequence[Term], factors: TunnelFactors) -> tuple[float, ...]:
    """How far one standard uncertainty of each term moves the point's reference speed.

    The results are signed, in m/s, and of first order. They follow the formulas for air density and Pitot
    speed, with TYPICAL_AIR for what was not recorded. A term on the output gives zero.
    Source: common practice.
    """
    # GTC brings in SciPy, which the web server's start need not wait for.
    from GTC import constant, reporting, ureal

    reading = point.reading
    measured = (reading.temperature_c, reading.pressure_hpa, reading.humidity_percent)
    values: dict[str, float] = {
        name: typical if value is None else value
        for (name, typical), value in zip(TYPICAL_AIR.items(), measured, strict=True)
    }
    values["dynamic_pressure"] = dynamic_pressure(point.speed_mps, air_density(*values.values()), factors)
    values["speed"] = point.speed_mps
    values.update(vars(factors))

    errors = [ureal(0, 1) for _ in terms]
    uncertain: dict[str, Any] = dict(values)
    for term, error in zip(terms, errors, strict=True):
        quantity = "speed" if term.quantity == OVERSPEEDING else term.quantity
        if quantity not in OUTPUT_QUANTITIES:
            uncertain[quantity] += error * term.standard_uncertainty(values[quantity])
    speed = constant(0) + uncertain["speed"] - point.speed_mps
    if point.speed_mps > 0:  # The root has no derivative in still air.
        density = air_density(*(uncertain[name] for name in TYPICAL_AIR))
        tunnel = TunnelFactors(**{name: uncertain[name] for name in vars(factors)})
        speed += pitot_speed(uncertain["dynamic_pressure"], density, tunnel)
    return tuple(float(reporting.u_component(speed, error)) for error in errors)


def point_uncertainty(
    point: Reduced, terms: Sequence[Term], factors: TunnelFactors, floor: Floor
) -> PointUncertainty:
    """The expanded uncertainty (k = 2) of a point's reference speed, in m/s.

    A given uncertainty takes the place of the terms, apart from overspeeding, which no reference can know of.
    It is rounded up if printing would take it below the floor. Otherwise the terms and the point's own
    scatter, all taken as independent, are added in quadrature. The result is widened for few samples, and
    raised to the floor. Terms on the output and on overspeeding make no budget on their own.
    Source: common practice.
    """
    given = point.reading.reference_uncertainty_mps
    if given is not None:
        of_rotor = [
            term.standard_uncertainty(point.speed_mps) for term in terms if term.quantity == OVERSPEEDING
        ]
        whole = math.hypot(given, sampling.expanded(None, *of_rotor))
        return PointUncertainty(floor.printable(whole, point.speed_mps), "given")
    if not any(term.is_of_the_reference for term in terms):
        return PointUncertainty(None, None)
    parts = contributions(point, terms, factors)
    scatter = point.speed_scatter
    if scatter is None and point.speed_type_a_mps:
        scatter = sampling.Scatter(point.speed_type_a_mps, math.inf, math.inf)
    expanded = sampling.expanded(scatter, *parts)
    lowest = floor.stated_at(point.speed_mps)
    if lowest > expanded:
        return PointUncertainty(lowest, "floor", parts)
    return PointUncertainty(expanded, "budget", parts, _widening(scatter, parts))


def output_uncertainty(point: Reduced, terms: Sequence[Term], output: Output) -> OutputUncertainty:
    """The expanded uncertainty (k = 2) of a point's output, in the output's unit.

    The terms on this kind of output and the output's own scatter are added in quadrature, and widened for few
    samples. A given uncertainty takes their place, unless the terms alone come to more.
    Source: common practice; the rule for a given uncertainty is this project's choice.
    """
    reading = point.reading
    parts = tuple(
        term.standard_uncertainty(reading.output) if OUTPUT_QUANTITIES.get(term.quantity) == output else 0.0
        for term in terms
    )
    given = reading.output_uncertainty
    if given and given >= sampling.expanded(None, *parts):
        return OutputUncertainty(given, "given")
    scatter = point.output_scatter
    if any(parts):
        return OutputUncertainty(
            sampling.expanded(scatter, *parts), "budget", parts, _widening(scatter, parts)
        )
    if scatter:
        return OutputUncertainty(sampling.expanded(scatter), "scatter", parts, _widening(scatter, parts))
    return OutputUncertainty(given, contributions=parts)  # A given zero says nothing of the meter.


def _widening(scatter: sampling.Scatter | None, others: Sequence[float]) -> float:
    if scatter is None:
        return 1.0
    combined = math.hypot(scatter.uncertainty, *others)
    return sampling.widening(combined, (scatter.uncertainty, scatter.freedom))


def line_band(
    line: Line,
    outputs: Sequence[float],
    uncertainties: Sequence[PointUncertainty],
    floor: Floor,
    at: Sequence[float],
    output_uncertainties: Sequence[OutputUncertainty] = (),
    type_a_mps: Sequence[float] = (),
) -> list[BandPoint]:
    """The line's uncertainty at the outputs `at`; empty if a point has no uncertainty.

    A common term moves all points together and so does not average out in the fit. That holds for the outputs
    too, times the slope. Type A terms are part of the scatter, so `type_a_mps` only says how the points share
    it. A given uncertainty hides its make-up, so it counts as common. The results are in m/s.
    Source: common practice for the propagation; counting a given uncertainty as common is this project's
    choice.
    """
    if any(each.expanded_mps is None for each in uncertainties):
        return []
    regression = np.linalg.norm(influence(outputs, at) * _scatter_of_points(line, type_a_mps), axis=1)
    of_speeds = _common_to_speeds(outputs, uncertainties, at)
    of_outputs = abs(line.slope) * _common_to_outputs(outputs, output_uncertainties, at)
    parts = np.column_stack([regression, of_speeds, of_outputs]).tolist()
    band = []
    for output, (scatter, of_speed, of_output) in zip(at, parts, strict=True):
        speed = line.speed(output)
        about_line = sampling.Scatter(scatter, len(outputs), len(outputs) - 2)
        expanded = max(sampling.expanded(about_line, of_speed, of_output), floor.stated_at(speed))
        band.append(BandPoint(output, speed, scatter, of_speed, expanded, of_output))
    return band


def _scatter_of_points(line: Line, type_a_mps: Sequence[float]) -> Floats | float:
    """Turbulence scatters fast points more than slow ones. What it does not explain is shared evenly."""
    variances = np.square(type_a_mps)
    if not variances.any():
        return line.residual_sd_mps
    whole = line.residual_sd_mps**2
    explained = min(variances.mean(), whole)
    return np.sqrt(whole - explained + explained * variances / variances.mean())


def _common_to_speeds(
    outputs: Sequence[float], uncertainties: Sequence[PointUncertainty], at: Sequence[float]
) -> Floats:
    if any(each.basis == "given" for each in uncertainties):
        sizes = [(each.expanded_mps or 0.0) / COVERAGE_FACTOR for each in uncertainties]
        return _as_one_error(outputs, sizes, at)
    return _term_by_term(outputs, [each.contributions_mps for each in uncertainties], at)


def _common_to_outputs(
    outputs: Sequence[float], uncertainties: Sequence[OutputUncertainty], at: Sequence[float]
) -> Floats:
    if not uncertainties:
        return np.zeros(len(at))
    if any(each.basis == "given" for each in uncertainties):
        return _as_one_error(outputs, [_common_part(each) for each in uncertainties], at)
    return _term_by_term(outputs, [each.contributions for each in uncertainties], at)


def _common_part(uncertainty: OutputUncertainty) -> float:
    if uncertainty.basis == "given":
        return (uncertainty.expanded or 0.0) / COVERAGE_FACTOR
    return math.hypot(*uncertainty.contributions)


def _as_one_error(outputs: Sequence[float], sizes: Sequence[float], at: Sequence[float]) -> Floats:
    # Several sources in quadrature make a curve, and a line through it falls short at both ends.
    order = np.argsort(outputs)
    interpolated = np.interp(at, np.asarray(outputs)[order], np.asarray(sizes)[order])
    return np.maximum(influence(outputs, at) @ sizes, interpolated)


def _term_by_term(outputs: Sequence[float], shifts: Sequence[Sequence[float]], at: Sequence[float]) -> Floats:
    return np.linalg.norm(influence(outputs, at) @ np.array(shifts), axis=1)
