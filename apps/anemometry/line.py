"""The calibration line V = A·f + B, by ordinary least squares of reference speed on output."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

FEWEST_POINTS = 3
# Below this share of their size, values differ by rounding alone.
SMALLEST_SPREAD = 1e-9


class CannotFit(ValueError):
    pass


@dataclass(frozen=True)
class Line:
    """Uncertainties are standard and come from the scatter about the line alone."""

    slope: float
    offset: float
    slope_uncertainty: float
    offset_uncertainty: float
    covariance: float
    correlation: float
    residual_sd_mps: float

    def speed(self, output: float) -> float:
        return self.slope * output + self.offset


def all_equal(values: ArrayLike) -> bool:
    array = np.asarray(values, dtype=float)
    return bool(np.ptp(array) <= SMALLEST_SPREAD * max(np.abs(array).max(), 1.0))


def fit_line(outputs: ArrayLike, speeds: ArrayLike) -> Line:
    x = np.asarray(outputs, dtype=float)
    y = np.asarray(speeds, dtype=float)
    count = len(x)
    if count < FEWEST_POINTS:
        raise CannotFit(f"A fit needs at least {FEWEST_POINTS} points; this run has {count}.")
    x_mean = float(x.sum()) / count
    y_mean = float(y.sum()) / count
    dx = x - x_mean
    dy = y - y_mean
    sxx = float(dx @ dx)
    syy = float(dy @ dy)
    sxy = float(dx @ dy)
    if not math.isfinite(sxx + syy):
        raise CannotFit("A point is not a finite number.")
    if sxx <= (SMALLEST_SPREAD * max(abs(x_mean), 1.0)) ** 2:
        raise CannotFit("Every point has the same output, so no line can be fitted.")
    if syy <= (SMALLEST_SPREAD * max(abs(y_mean), 1.0)) ** 2:
        raise CannotFit("Every point has the same reference speed, so no line can be fitted.")
    slope = sxy / sxx
    residuals = dy - slope * dx
    variance = float(residuals @ residuals) / (count - 2)
    return Line(
        slope=slope,
        offset=y_mean - slope * x_mean,
        slope_uncertainty=math.sqrt(variance / sxx),
        offset_uncertainty=math.sqrt(variance * (1 / count + x_mean**2 / sxx)),
        covariance=-x_mean * variance / sxx,
        correlation=max(-1.0, min(1.0, sxy / math.sqrt(sxx * syy))),
        residual_sd_mps=math.sqrt(variance),
    )


def influence(outputs: ArrayLike, at: ArrayLike) -> NDArray[np.float64]:
    """How much each point's speed (columns) moves the fitted speed at each output in `at` (rows)."""
    x = np.asarray(outputs, dtype=float)
    dx = x - x.mean()
    return 1 / len(x) + np.outer(np.asarray(at, dtype=float) - x.mean(), dx) / (dx @ dx)


def calibration_length(slope_per_revolution: float) -> float:
    """Metres of air that turn the rotor by one radian (Kristensen 1999, eq. 2)."""
    return slope_per_revolution / math.tau


def anemometer_factor(slope_per_revolution: float, cup_center_radius_mm: float) -> float:
    """K, the wind speed over the speed of the cups' centres."""
    return calibration_length(slope_per_revolution) / (cup_center_radius_mm / 1000)
