"""The limits for one figure of a tunnel's reference runs, learnt from the good runs so far."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from ..energy import Speeds
from .regression import student_factor

FEWEST_FOR_FIGURE = 10
BASELINE_RUNS = 20
RUNS_ON_ONE_SIDE = 8
THREE_SIGMA = 0.9973

# Runs count as independent only while each correlates negatively with the next. Otherwise twenty runs show
# only a part of the tunnel's wander. These hold for a correlation of 0.7.
UNSEEN_WANDER = 1.15
RUNS_WORTH_ONE = 5
# How far the mean of eight runs on one side may lie out, in standard deviations.
ONE_SIDED_INDEPENDENT = 1.5
ONE_SIDED_WANDERING = 2.25
# Such a wander scatters by about 1.3 of its steps from run to run. Much more than that is a drift.
MOST_SCATTER_IN_STEPS = 1.5
# Air whose effect is not yet known never excuses more than this share of the tolerance.
MOST_EXCUSED = 0.7
# No run may lie further from the first few than the tolerance, unless that is within their noise.
FIRST_RUNS = 3
LEAST_REACH = 5


@dataclass(frozen=True)
class Check:
    """Where a run was expected and how far from there it may lie, in m/s, and what it did.

    Source: this project's choice.
    """

    centre_mps: float
    limit_mps: float
    beyond_limits: bool
    one_sided: bool = False


def _deviation(residuals: Speeds) -> float:
    """Without what a drift adds. It is rounded up to 1 mm/s, so that it settles and is never zero."""
    scatter = math.sqrt(residuals @ residuals / (len(residuals) - 1))
    steps = np.diff(residuals)
    deviation = min(scatter, MOST_SCATTER_IN_STEPS * math.sqrt(steps @ steps / len(steps)))
    return max(math.ceil(round(1000 * deviation, 6)), 1) / 1000


class Track:
    """One figure in m/s, such as the shift at 10 m/s, over one series of reference runs.

    The air's effect is learnt from the good runs before the one that is judged, starting from a standard
    uncertainty of `unknown_air` in m/s per kg/m³. A `coarse` track keeps the limits of a wandering
    tunnel, whose scatter is at least `assumed_mps`. No learnt limit lets the figure move by more than
    `tolerance_mps` from the first runs.
    Source: common practice for the prediction interval; the rest is this project's choice.
    """

    def __init__(
        self, assumed_mps: float, unknown_air: float, tolerance_mps: float, coarse: bool = False
    ) -> None:
        self.assumed_mps = assumed_mps
        self.unknown_air = unknown_air
        self.tolerance_mps = tolerance_mps
        self.coarse = coarse
        self.baseline: list[tuple[float, float]] = []
        self.recent: deque[tuple[float, float]] = deque(maxlen=RUNS_ON_ONE_SIDE - 1)
        # Running means and sums of squares of all good runs.
        self.count = 0
        self.mean_value = 0.0
        self.mean_air = 0.0
        self.air_squares = 0.0
        self.air_products = 0.0

    def add(self, value: float, air: float, good: bool) -> None:
        self.recent.append((value, air))
        if not good:
            return
        if len(self.baseline) < BASELINE_RUNS:
            self.baseline.append((value, air))
        self.count += 1
        other_air = air - self.mean_air
        self.mean_air += other_air / self.count
        self.mean_value += (value - self.mean_value) / self.count
        self.air_squares += other_air * (air - self.mean_air)
        self.air_products += other_air * (value - self.mean_value)

    def _air_effect(self) -> tuple[float, float]:
        """In m/s per kg/m³, with a standard uncertainty that allows for a wandering tunnel."""
        weight = self.air_squares + (self.assumed_mps / self.unknown_air) ** 2
        variance = 1 / (self.air_squares / (RUNS_WORTH_ONE * self.assumed_mps**2) + self.unknown_air**-2)
        return self.air_products / weight, math.sqrt(variance)

    def _residuals(self) -> Speeds:
        values, airs = np.array(self.baseline).T
        corrected = values - self._air_effect()[0] * airs
        return np.asarray(corrected - corrected.mean())

    def figure(self) -> float | None:
        """The standard deviation of the first twenty good runs in m/s, from ten runs up."""
        if len(self.baseline) < FEWEST_FOR_FIGURE:
            return None
        return _deviation(self._residuals())

    def _limits(self) -> tuple[float, float]:
        """For one run, and for the mean of eight on one side."""
        count = len(self.baseline)
        if count < FEWEST_FOR_FIGURE:
            return 3 * self.assumed_mps * math.sqrt(1 + 1 / count), ONE_SIDED_WANDERING * self.assumed_mps
        residuals = self._residuals()
        figure = _deviation(residuals)
        reach = max(self.tolerance_mps, LEAST_REACH * self.assumed_mps)
        room = max(reach - abs(float(residuals[:FIRST_RUNS].mean())), self.assumed_mps)
        limit = student_factor(count - 1, THREE_SIGMA) * figure * math.sqrt(1 + 1 / count)
        if not self.coarse and residuals[1:] @ residuals[:-1] < 0:
            return min(limit, room), ONE_SIDED_INDEPENDENT * figure
        deviation = max(UNSEEN_WANDER * figure, self.assumed_mps)
        wandering = 3 * deviation * math.sqrt(1 + RUNS_WORTH_ONE / count)
        return min(max(limit, wandering), room), ONE_SIDED_WANDERING * deviation

    def _widened(self, limit: float, other_air: float) -> float:
        by_air = 3 * self._air_effect()[1] * other_air
        return max(limit, min(math.hypot(limit, by_air), MOST_EXCUSED * self.tolerance_mps))

    def check(self, value: float, air: float) -> Check:
        """Judge one run. There must be a good run to judge it by."""
        count = len(self.baseline)
        level = sum(each for each, _ in self.baseline) / count
        usual_air = sum(each for _, each in self.baseline) / count
        rate = self._air_effect()[0]
        single, lasting = self._limits()
        centre = level + rate * (air - usual_air)
        limit = self._widened(single, air - usual_air)
        runs = [*self.recent, (value, air)]
        offsets = [each - level - rate * (its_air - usual_air) for each, its_air in runs]
        one_sided = False
        if len(runs) == RUNS_ON_ONE_SIDE and (min(offsets) > 0 or max(offsets) < 0):
            recent_air = sum(each for _, each in runs) / len(runs)
            one_sided = abs(sum(offsets)) / len(runs) > self._widened(lasting, recent_air - usual_air)
        return Check(centre, limit, abs(value - centre) > limit, one_sided)
