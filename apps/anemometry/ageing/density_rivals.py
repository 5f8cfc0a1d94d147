"""Whether one calibration, or one step, could have made what looks like an effect of the air.

An instrument that changes once, and is next calibrated in other air, fits a sensitivity perfectly.
"""

import math
from dataclasses import dataclass

import numpy as np

from .density_design import Design
from .departures import LEAST_WEIGHT, Departures, tail_sums
from .history import AT_4, AT_10, SPEEDS_MPS, Observation
from .regression import Matrix, projector, site_errors, student_factor, without_levels

# The chance, over all places together, under which an outlier or a step is taken as real.
CERTAIN_CHANCE = 0.01
# With less of the density's variance left than this, the other calibrations say next to nothing.
LEAST_SHARE_LEFT = 0.1
# In a shorter group, ageing and a step together can follow any air.
FEWEST_FOR_STEP = 5
# A rival fits as well as the air does if its χ² is no more than this above.
AS_GOOD = 4


@dataclass(frozen=True)
class Rival:
    """A calibration that may be an outlier, or a step just before it. `row` is its place in the design.

    Source: this project's choice.
    """

    row: int
    observation: Observation
    is_step: bool


@dataclass(frozen=True)
class Scrutiny:
    """The result of `scrutinise`.

    `certain` is a rival that is significant with the air allowed for. `sufficient` is one that could have
    made the effect. `holds` says that the effect at 10 m/s is significant at 95 % beside every rival.
    Source: this project's choice.
    """

    certain: Rival | None
    sufficient: Rival | None
    holds: bool


class _Rivals:
    """Each row as an outlier, then a step before each row, as one list of further terms for the fit."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.count = len(design.observations)
        sites = design.cleared(site_errors(design.observations, AT_10))
        self.sites = projector(sites[:, :0], sites, design.floor)
        basis = np.hstack([design.unit_terms(), self.sites])
        ones = np.ones(self.count)
        self.after = tail_sums(ones, design.rows)
        self.sizes = np.concatenate([np.full(len(group), len(group)) for group in design.groups])
        # A step beside the first or the last calibration is the same term as that outlier.
        self.inner = (self.after >= 2) & (self.sizes - self.after >= 2)
        step_weights = self.after - np.sum(tail_sums(basis, design.rows) ** 2, axis=1)
        step_weights[~self.inner | (self.sizes < FEWEST_FOR_STEP)] = 0
        self.weights = np.concatenate([1 - np.sum(basis**2, axis=1), step_weights])

    def left_of(self, values: Matrix) -> Matrix:
        cleared = self.design.cleared(values.reshape(-1, 1))[:, 0]
        return cleared - self.sites @ (self.sites.T @ cleared)

    def products(self, left: Matrix) -> Matrix:
        return np.concatenate([left, tail_sums(left, self.design.rows)])

    def named(self, index: int) -> Rival:
        row = index % self.count
        return Rival(row, self.design.observations[row], is_step=index >= self.count)


class _Effect:
    """The air's effect at one speed, in m/s per kg/m³: alone, and beside each rival."""

    def __init__(self, rivals: _Rivals, speed_mps: float) -> None:
        design = rivals.design
        self.rivals = rivals
        constants = np.array([[each.slope, each.offset] for each in design.observations])
        slope, offset = constants.mean(axis=0)
        self.speeds = without_levels(constants @ [(speed_mps - offset) / slope, 1], design.rows)
        air = without_levels(design.densities[:, 0], design.rows)
        air_left = rivals.left_of(air)
        air_weight = float(air @ air_left)
        self.rate = float(self.speeds @ air_left) / air_weight
        residuals = rivals.left_of(self.speeds) - self.rate * air_left
        self.squares = max(float(self.speeds @ residuals), 0)
        freedom = rivals.count - design.removed - 1
        self.variance = max(self.squares / freedom, design.floor**2)
        self.uncertainty = math.sqrt(self.variance / air_weight)
        self.least_uncertainty = design.floor / math.sqrt(air_weight)
        excess = 1 - design.floor**2 / self.variance
        self.factor = student_factor(freedom / excess**2 if excess > 1e-6 else math.inf)

        self.tried = np.flatnonzero(rivals.weights > LEAST_WEIGHT)
        weights = rivals.weights[self.tried]
        with_air = rivals.products(air_left)[self.tried]
        products = rivals.products(residuals)[self.tried]
        self.shares = np.maximum(1 - with_air**2 / weights / air_weight, LEAST_WEIGHT)
        self.rates = self.rate - with_air * products / (weights * self.shares * air_weight)
        misfit = self.squares / design.floor**2
        self.departures = Departures(weights * self.shares, products, misfit, freedom, design.floor)

    def certain(self) -> tuple[float, Rival] | None:
        # With one degree of freedom, every rival removes the whole misfit, so none can be named.
        if self.departures.freedom < 2 or not self.tried.size:
            return None
        found = self.departures.strongest()
        if found.chance * len(self.tried) > CERTAIN_CHANCE:
            return None
        return found.chance, self.rivals.named(int(self.tried[found.row]))

    def holds(self) -> bool:
        margins = self.factor * self.uncertainty / np.sqrt(self.shares)
        return bool(np.all(np.sign(self.rate) * self.rates > margins))

    def sufficient(self) -> Rival | None:
        if abs(self.rate) <= student_factor(math.inf) * self.least_uncertainty:
            return None
        halved = np.sign(self.rate) * self.rates < abs(self.rate) / 2
        moved = np.abs(self.rates - self.rate) > self.uncertainty
        margins = self.factor * self.uncertainty / np.sqrt(self.shares)
        lost = np.sign(self.rate) * self.rates <= margins
        enough = np.flatnonzero(lost & ((halved & moved) | (self.shares < LEAST_SHARE_LEFT)))
        if enough.size:
            return self.rivals.named(int(self.tried[enough[self.shares[enough].argmin()]]))
        return self._step_alone()

    def _step_alone(self) -> Rival | None:
        """A step in a short group that fits as well as the air does, with no ageing."""
        rivals = self.rivals
        rows = np.flatnonzero(rivals.inner & (rivals.sizes < FEWEST_FOR_STEP))
        if not rows.size or abs(self.rate) <= self.factor * self.uncertainty:
            return None
        weights = (rivals.after * (1 - rivals.after / rivals.sizes))[rows]
        gains = tail_sums(self.speeds, rivals.design.rows)[rows] ** 2 / weights
        if self.speeds @ self.speeds - gains.max() > self.squares + AS_GOOD * self.variance:
            return None
        return rivals.named(rivals.count + int(rows[gains.argmax()]))


def scrutinise(design: Design) -> Scrutiny:
    """Fit the air's effect at 4 and 10 m/s again without each calibration, and with a step at each date.

    The design must leave a degree of freedom, and some density that time does not explain.
    Source: common practice for the deletion formulas; the rules are this project's choice.
    """
    rivals = _Rivals(design)
    main = _Effect(rivals, float(SPEEDS_MPS[AT_10]))
    low = _Effect(rivals, float(SPEEDS_MPS[AT_4]))
    certain = [found for found in (main.certain(), low.certain()) if found]
    likeliest = min(certain, key=lambda found: found[0])[1] if certain else None
    sufficient = main.sufficient()
    holds = main.holds()
    if sufficient is None and not holds:
        sufficient = low.sufficient()
    return Scrutiny(likeliest, sufficient, holds)
