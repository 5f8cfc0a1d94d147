"""How well samples of a turbulent flow fix their mean (the type A uncertainty)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats

COVERAGE_FACTOR = 2
# From 30 independent samples on, k = 2 covers 94.5 % or more.
AMPLE_FREEDOM = 29
FEWEST_TO_SHOW_CORRELATION = 10
BLOCKS = 30
# Neighbours that correlate less than this change an uncertainty by under a tenth.
LEAST_CORRELATION = 0.1
# In standard errors. It is low because a missed correlation understates U, and a false one costs little.
HINT = 0.5
# Independent samples pass this ratio of variances by chance about twice in 100.
LARGEST_CHANCE_RATIO = 2.5


@dataclass(frozen=True)
class Scatter:
    """The standard uncertainty of a mean, in the samples' unit, and how much evidence stands behind it.

    `effective_count` independent samples would fix the mean as well. `freedom` is the degrees of freedom of
    the uncertainty.
    Source: common practice.
    """

    uncertainty: float
    effective_count: float
    freedom: float


def from_summary(
    sd: float, count: int, duration_s: float | None = None, time_scale_s: float | None = None
) -> Scatter:
    """The scatter of a mean, from the standard deviation of two or more evenly spaced samples.

    A standard deviation cannot show correlation. With both times, the correlation is taken to decay as
    exp(−t/time_scale_s). Without them, the samples are taken as independent.
    Source: common practice.
    """
    if not duration_s or not time_scale_s:
        return Scatter(sd / math.sqrt(count), count, count - 1)
    step = duration_s / count / time_scale_s
    memory = math.exp(-step)
    effective = max(count * (1 - memory) / (1 + memory) + 2 * memory / (1 + memory) ** 2, 2)
    # Correlated samples lie close to their own mean, so their standard deviation is too small.
    uncertainty = sd * math.sqrt((1 - 1 / count) / (effective - 1))
    return Scatter(uncertainty, effective, max(count * math.tanh(step) - 1, 1))


def from_samples(
    samples: ArrayLike, duration_s: float | None = None, time_scale_s: float | None = None
) -> Scatter:
    """The scatter of the mean of two or more evenly spaced samples, in their unit.

    The samples are averaged in 30 blocks, which removes noise and ripple. Their correlation is taken to decay
    exponentially. Samples that show no correlation count as independent. Under ten
    samples cannot show any, and are treated as `from_summary` does.
    Source: common practice for the method of batch means; the limits are this project's choice.
    """
    values = np.asarray(samples, dtype=float)
    count = len(values)
    sd = float(values.std(ddof=1))
    if count < FEWEST_TO_SHOW_CORRELATION:
        return from_summary(sd, count, duration_s, time_scale_s)
    independent = from_summary(sd, count)
    if np.ptp(values) == 0:
        return independent
    variance, freedom = _variance_by_blocks(values)
    ratio = variance / independent.uncertainty**2
    neighbours_agree = _neighbour_correlation(values) > max(HINT / math.sqrt(count), LEAST_CORRELATION)
    if ratio <= (1 if neighbours_agree else LARGEST_CHANCE_RATIO):
        return independent
    return Scatter(math.sqrt(variance), max(count / ratio, 1), freedom)


def _neighbour_correlation(values: Floats) -> float:
    deviations = values - values.mean()
    squares = float(deviations @ deviations)
    if not squares:
        return 0.0
    # Taking out the mean lowers the estimate by 1/n.
    return float(deviations[1:] @ deviations[:-1]) / squares + 1 / len(values)


def _variance_by_blocks(values: Floats) -> tuple[float, float]:
    """The variance of the mean, and its degrees of freedom."""
    # Blocks of one sample beside blocks of two would not be one series.
    count = len(values) if len(values) < 2 * BLOCKS else BLOCKS
    means = np.array([block.mean() for block in np.array_split(values, count)])
    correlation = max(_neighbour_correlation(means), 0)
    # Averaging makes neighbouring blocks agree more than those further apart would suggest.
    carried = correlation if count == len(values) else correlation / 3
    effective = max(count * (1 - correlation) / (1 + carried), 2)
    freedom = count * effective / (2 * count + effective)
    return float(means.var()) / (effective - 1), max(freedom, 1)


def widening(combined: float, *parts: tuple[float, float]) -> float:
    """The factor on a combined standard uncertainty that lets k = 2 cover 95 % in spite of few samples.

    Each part is a standard uncertainty within `combined`, and its degrees of freedom. A part that stands
    alone gets Student's t over 2. Among others it counts by the cube of its size over `combined`: the
    Welch–Satterthwaite formula covers too little with under five samples.
    Source: common practice for Student's t; the weights are this project's choice.
    """
    from scipy.special import stdtrit

    factor = 1.0
    for uncertainty, freedom in parts:
        if uncertainty and freedom < AMPLE_FREEDOM:
            excess = float(stdtrit(freedom, 0.975)) / COVERAGE_FACTOR - 1
            factor += excess * (uncertainty / combined) ** 3
    return factor


def expanded(scatter: Scatter | None, *others: float) -> float:
    """The expanded uncertainty (k = 2) of a mean, widened for few samples, in the unit of its parts.

    `others` are standard uncertainties, independent and well known.
    Source: common practice.
    """
    if scatter is None:
        return COVERAGE_FACTOR * math.hypot(*others)
    combined = math.hypot(scatter.uncertainty, *others)
    return COVERAGE_FACTOR * combined * widening(combined, (scatter.uncertainty, scatter.freedom))
