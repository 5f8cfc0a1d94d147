"""The calibration line V = A·f + B, by ordinary least squares of reference speed on output."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

FEWEST_POINTS = 3
# Below this share of their size, values differ by rounding alone.
SMALLEST_SPREAD = 1e-9


class CannotFit(ValueError):
    """The data do not determine the fit. The message says why."""


@dataclass(frozen=True)
class Line:
    """V = slope · output + offset. The offset is in m/s, and the slope in m/s per unit of output.

    Uncertainties are standard and come from the scatter about the line alone. `covariance` is that of slope
    and offset, and `correlation` is r of speed and output.
    Source: Roibas-Millan et al. (2017), eq. 1.
    """

    slope: float
    offset: float
    slope_uncertainty: float
    offset_uncertainty: float
    covariance: float
    correlation: float
    residual_sd_mps: float

    def speed(self, output: float) -> float:
        """The speed in m/s that the line gives for this output."""
        return self.slope * output + self.offset


def all_equal(values: ArrayLike) -> bool:
    """Whether the values, in any one unit, differ by rounding alone. There must be at least one.

    Source: this project's choice.
    """
    array = np.asarray(values, dtype=float)
    return bool(np.ptp(array) <= SMALLEST_SPREAD * max(np.abs(array).max(), 1.0))


def fit_line(outputs: ArrayLike, speeds: ArrayLike) -> Line:
    """Fit V = A·f + B to outputs f, in any one unit, and reference speeds V in m/s.

    The fit is ordinary least squares of speed on output: it takes the outputs as exact, and the speeds'
    errors as independent and of one size. Raises CannotFit with under three points, or if all outputs or all
    speeds are equal.
    Source: Roibas-Millan et al. (2017), eq. 1, for the line; common practice for the fit.
    """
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
    """How much each point's speed (columns) moves the fitted speed at each output in `at` (rows).

    The weights have no unit, and each row adds up to 1. They are those of `fit_line`, so the outputs must not
    all be equal.
    Source: common practice (the hat matrix of least squares).
    """
    x = np.asarray(outputs, dtype=float)
    dx = x - x.mean()
    return 1 / len(x) + np.outer(np.asarray(at, dtype=float) - x.mean(), dx) / (dx @ dx)


def calibration_length(slope_per_revolution: float) -> float:
    """Metres of air that turn the rotor by one radian.

    `slope_per_revolution` is in metres per turn: the slope A times the pulses per turn.
    Source: Kristensen (1999), eq. 2.
    """
    return slope_per_revolution / math.tau


def anemometer_factor(slope_per_revolution: float, cup_center_radius_mm: float) -> float:
    """K, the wind speed over the speed of the cups' centres.

    `slope_per_revolution` is in metres per turn. K has no unit. It leaves out the offset B, which is small
    beside the wind speed.
    Source: Roibas-Millan et al. (2017), eq. 11.
    """
    return calibration_length(slope_per_revolution) / (cup_center_radius_mm / 1000)
