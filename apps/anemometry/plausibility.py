"""Signs that a run deserves a second look. They warn, and never make it non-conforming."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .line import Line, influence
from .rounding import readable

FALSE_ALARM_RATE = 0.01
# Smaller effects may be real, but are below what a calibration can resolve.
SMALLEST_OUTLIER_MPS = 0.05
SMALLEST_HYSTERESIS_MPS = 0.03
SMALLEST_BEND_MPS = 0.04
SLOPE_TOLERANCE = 0.10
OFFSET_TOLERANCE_MPS = 0.3
UNIT_SLIPS = {60.0: "rpm against Hz", 3.6: "km/h against m/s", 2.237: "mph against m/s", 1000.0: "a prefix"}


@dataclass(frozen=True)
class Usual:
    """The constants that a run should resemble, in the units of `Line`. `source` names them in a warning.

    Source: this project's choice.
    """

    slope: float
    offset: float | None
    source: str


def _significant(effect: float, uncertainty: float, freedom: int, tests: int = 1) -> bool:
    from scipy.special import stdtrit

    return bool(abs(effect) > stdtrit(freedom, 1 - FALSE_ALARM_RATE / (2 * tests)) * uncertainty)


def outlier(positions: Sequence[int], outputs: Sequence[float], residuals: Sequence[float]) -> str | None:
    """A warning about the point furthest from the line through the others, or None.

    `residuals` are in m/s, and taken as normal and independent. The test uses the externally studentised
    residual, with 1 % false alarms for the whole run. It needs five points.
    Source: common practice for the test; this project's choice for the limits.
    """
    found = _outlying(outputs, residuals)
    if found is None:
        return None
    worst, distance = found
    return (
        f"Point {positions[worst]} is an outlier: it lies {abs(distance):.3f} m/s "
        f"{'above' if distance > 0 else 'below'} the line through the others. "
        "Check it for a typing or reading error."
    )


def _outlying(outputs: Sequence[float], residuals: Sequence[float]) -> tuple[int, float] | None:
    """The outlier's index, and its distance from the line through the others."""
    freedom = len(outputs) - 3
    if freedom < 2:
        return None
    misfit = np.asarray(residuals)
    remaining = np.maximum(1 - np.diag(influence(outputs, outputs)), 1e-12)
    worst = int(np.argmax(misfit**2 / remaining))
    variance = max(misfit @ misfit - misfit[worst] ** 2 / remaining[worst], 0.0) / freedom
    distance = float(misfit[worst] / remaining[worst])
    uncertainty = math.sqrt(variance / remaining[worst])
    if abs(distance) < SMALLEST_OUTLIER_MPS or not _significant(distance, uncertainty, freedom, len(outputs)):
        return None
    return worst, distance


def curvature(outputs: Sequence[float], residuals: Sequence[float]) -> str | None:
    """A warning if the points follow a bow or an S rather than a line, or None.

    `residuals` are in m/s. A parabola and a cubic are each held against the line by an F test, with 1 % false
    alarms for both together. An outlier is left out first. It needs five points.
    Source: common practice for the test; this project's choice for the limits.
    """
    x = np.asarray(outputs, dtype=float)
    y = np.asarray(residuals, dtype=float)
    if found := _outlying(outputs, residuals):
        x = np.delete(x, found[0])
        y = np.delete(y, found[0])
    bend = max(_significant_bend(x, y, degree) for degree in (2, 3))
    if bend < SMALLEST_BEND_MPS:
        return None
    return (
        f"The response is curved: it leaves the straight line by up to {bend:.3f} m/s. "
        "Look at the residuals, and check the bearings and the zero of the pressure transducer."
    )


def _significant_bend(x: Floats, y: Floats, degree: int) -> float:
    """The largest distance between a polynomial and the line, or 0 if chance can explain it."""
    from scipy.special import fdtri

    freedom = len(x) - degree - 1
    if freedom < 2 or len(np.unique(x)) <= degree:
        return 0.0
    # Orthonormal columns, of which the first two span the line.
    basis = np.linalg.qr(np.vander((x - x.mean()) / np.ptp(x), degree + 1, increasing=True))[0]
    terms = y @ basis
    bend = basis[:, 2:] @ terms[2:]
    left = y - basis @ terms
    least_ratio = fdtri(degree - 1, freedom, 1 - FALSE_ALARM_RATE / 2)
    if bend @ bend / (degree - 1) <= least_ratio * (left @ left) / freedom:
        return 0.0
    return float(np.abs(bend).max())


def hysteresis(outputs: Sequence[float], residuals: Sequence[float], directions: Sequence[str]) -> str | None:
    """A warning about a step between rising and falling points, or None.

    `residuals` are in m/s. The step is fitted together with the line, and must pass Student's t test at 1 %.
    It needs five points, with two in each direction.
    Source: this project's choice.
    """
    falling = np.array([direction == "falling" for direction in directions], dtype=float)
    freedom = len(outputs) - 3
    if min(falling.sum(), len(falling) - falling.sum()) < 2 or freedom < 2:
        return None
    unexplained = falling - influence(outputs, outputs) @ falling
    weight = float(unexplained @ unexplained)
    if weight < 1e-9:
        return None
    step = float(unexplained @ residuals) / weight
    left = np.asarray(residuals) - step * unexplained
    uncertainty = math.sqrt(left @ left / freedom / weight)
    if abs(step) < SMALLEST_HYSTERESIS_MPS or not _significant(step, uncertainty, freedom):
        return None
    return (
        f"Hysteresis: falling points lie {step:+.3f} m/s from rising ones. The flow may not have settled, "
        "or the bearings warmed up during the run."
    )


def unusual_constants(line: Line, usual: Usual | None) -> str | None:
    """A warning if the slope is over 10 %, or the offset over 0.3 m/s, from the usual one; otherwise None.

    Both lines must be for the same kind of output.
    Source: this project's choice.
    """
    if usual is None:
        return None
    ratio = line.slope / usual.slope
    if abs(ratio - 1) > SLOPE_TOLERANCE:
        slips = [name for size, name in UNIT_SLIPS.items() if _about(ratio, size) or _about(ratio, 1 / size)]
        hint = f", which looks like {slips[0]}" if slips else ""
        return (
            f"The slope is {readable(ratio, 3)} times {usual.source} ({readable(usual.slope, 5)}){hint}. "
            "Check the model, its pulse count and the units."
        )
    if usual.offset is not None and abs(line.offset - usual.offset) > OFFSET_TOLERANCE_MPS:
        return (
            f"The offset is {line.offset - usual.offset:+.2f} m/s from {usual.source} "
            f"({usual.offset:.2f} m/s). Check the bearings and the lowest points."
        )
    return None


def _about(value: float, size: float) -> bool:
    return abs(value / size - 1) < 0.05
