"""Propagation of a tunnel's budget to each point and to the fitted line (GUM, first order)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .air import TunnelFactors, air_density, dynamic_pressure, pitot_speed
from .budget import Floor, Term
from .line import Line, influence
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


@dataclass(frozen=True)
class BandPoint:
    """The uncertainty of a speed read off the line. Its two parts are standard.

    Their root sum of squares, at k = 2 and not below the floor, is the expanded uncertainty.
    Source: this project's choice.
    """

    output: float
    speed_mps: float
    regression_uncertainty_mps: float
    common_uncertainty_mps: float
    expanded_uncertainty_mps: float


def contributions(point: Reduced, terms: Sequence[Term], factors: TunnelFactors) -> tuple[float, ...]:
    """How far one standard uncertainty of each term moves the point's reference speed.

    The results are signed, in m/s, and of first order. They follow the formulas for air density and Pitot
    speed, with TYPICAL_AIR for what was not recorded.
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
        uncertain[term.quantity] += error * term.standard_uncertainty(values[term.quantity])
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

    A given uncertainty is used as it is. Otherwise the terms and the point's own scatter, all taken as
    independent, are added in quadrature, and the result is raised to the floor.
    Source: common practice.
    """
    if point.reading.reference_uncertainty_mps is not None:
        return PointUncertainty(point.reading.reference_uncertainty_mps, "given")
    if not terms:
        return PointUncertainty(None, None)
    parts = contributions(point, terms, factors)
    expanded = COVERAGE_FACTOR * math.hypot(*parts, point.speed_type_a_mps or 0.0)
    lowest = floor.stated_at(point.speed_mps)
    return PointUncertainty(max(expanded, lowest), "floor" if lowest > expanded else "budget", parts)


def line_band(
    line: Line,
    outputs: Sequence[float],
    uncertainties: Sequence[PointUncertainty],
    floor: Floor,
    at: Sequence[float],
) -> list[BandPoint]:
    """The line's uncertainty at the outputs `at`; empty if a point has no uncertainty.

    A common term moves all points together and so does not average out in the fit. Type A terms are left out,
    being part of the scatter. A given uncertainty hides its make-up, so it counts as common. The results are
    in m/s.
    Source: common practice for the propagation; counting a given uncertainty as common is this project's
    choice.
    """
    if any(each.expanded_mps is None for each in uncertainties):
        return []
    weights = influence(outputs, at)
    regression = line.residual_sd_mps * np.linalg.norm(weights, axis=1)
    if any(each.basis == "given" for each in uncertainties):
        sizes = np.array([each.expanded_mps for each in uncertainties], dtype=float) / COVERAGE_FACTOR
        # Several sources in quadrature make a curve, and a line through it falls short at both ends.
        order = np.argsort(outputs)
        common = np.maximum(weights @ sizes, np.interp(at, np.asarray(outputs)[order], sizes[order]))
    else:
        shifts = np.array([each.contributions_mps for each in uncertainties])
        common = np.linalg.norm(weights @ shifts, axis=1)
    band = []
    for output, scatter, shared in zip(at, regression.tolist(), common.tolist(), strict=True):
        speed = line.speed(output)
        expanded = max(COVERAGE_FACTOR * math.hypot(scatter, shared), floor.stated_at(speed))
        band.append(BandPoint(output, speed, scatter, shared, expanded))
    return band
