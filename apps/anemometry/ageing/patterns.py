"""What a series of shifts shows: outliers, even wear, a step, disagreement, or no change."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .departures import LEAST_WEIGHT, Departure
from .history import AT_4, AT_10, Observation
from .regression import misfit_chance, student_chance, student_factor
from .series import Series

# A shift is linear in the speed, so that at 7 m/s lies between these two. The first is preferred in reasons.
JUDGED = (AT_10, AT_4)

# Chances from noise alone, at one speed. Those of steps and outliers are over all places together.
WEAR_CHANCE = 0.05
CONCLUSIVE_WEAR_CHANCE = 0.018
STEP_CHANCE = 0.004
OUTLIER_CHANCE = 0.05
DISAGREEMENT_CHANCE = 0.01

# What a pattern must take off χ², beyond what even wear does, to be preferred.
STEP_PRICE = 2
OUTLIER_PRICE = 7
FEWEST_FOR_OUTLIER = 5
RESULTS_PER_OUTLIER = 10
MOST_ROUNDS = 10
# Many results make any excess significant, so they disagree only beyond this many reproducibilities.
MOST_SCATTER = 1.5
# From this many results up, their own scatter is the measure of one that lies far out.
MANY_RESULTS = 30
# To hide a change the air must also cancel it, so less is allowed for than where it may raise an alarm.
# This is a standard uncertainty in m/s per kg/m³.
HIDING_SENSITIVITY = 1.2


@dataclass(frozen=True)
class Outlier:
    """A calibration that lies `size_mps` off the line through the others. `speed` indexes SPEEDS_MPS.

    Source: this project's choice.
    """

    observation: Observation
    speed: int
    size_mps: float


@dataclass(frozen=True)
class Wear:
    """A drift in m/s a year, and its chance from noise alone. `speed` indexes SPEEDS_MPS.

    Source: this project's choice.
    """

    speed: int
    drift_mps_per_year: float
    chance: float

    @property
    def is_conclusive(self) -> bool:
        return self.chance < CONCLUSIVE_WEAR_CHANCE


@dataclass(frozen=True)
class Jump:
    """A step in m/s between two calibrations, with its 95 % margin. `speed` indexes SPEEDS_MPS.

    Source: this project's choice.
    """

    speed: int
    before: Observation
    after: Observation
    size_mps: float
    margin_mps: float

    @property
    def is_conclusive(self) -> bool:
        """Only a conclusive step is reported."""
        return True


def _outliers_at(series: Series, speed: int, most: int) -> list[Departure]:
    """The results that lie furthest off the line, unless one step explains them better."""
    departures = series.about_line(speed).outliers()
    rows = np.argsort(-departures.gains(), kind="stable")[:most]
    found = [departures.at(int(row)) for row in rows]
    found = [each for each in found if each.chance * len(series) < OUTLIER_CHANCE]
    if not found:
        return []
    step = series.about_level(speed).steps().strongest()
    return found if found[0].misfit + OUTLIER_PRICE < step.misfit + STEP_PRICE else []


def without_outliers(series: Series) -> tuple[Series, list[Outlier]]:
    """The series without the results that lie off the line through the others, and those results.

    It takes five results to name one outlier, and ten for each if there are more.
    Source: common practice for the deleted residuals; the limits are this project's choice.
    """
    allowed = max(len(series) // RESULTS_PER_OUTLIER, 1) if len(series) >= FEWEST_FOR_OUTLIER else 0
    at_a_time = max(allowed // MOST_ROUNDS, 1)
    outliers: list[Outlier] = []
    for _ in range(min(allowed, MOST_ROUNDS)):
        found = {speed: _outliers_at(series, speed, at_a_time) for speed in JUDGED}
        speeds = [speed for speed in JUDGED if found[speed]]
        if not speeds:
            break
        speed = min(speeds, key=lambda speed: found[speed][0].chance)
        if [each.row for each in found[AT_10]] == [each.row for each in found[speed]]:
            speed = AT_10
        rest = series.without([each.row for each in found[speed]])
        if not rest.span_years:
            break
        outliers += [Outlier(series.observations[each.row], speed, each.size_mps) for each in found[speed]]
        series = rest
    return series, sorted(outliers, key=lambda each: each.observation.performed_at)


def wear_at(series: Series, speed: int) -> Wear:
    """The drift at one speed, significant or not. It is taken as linear in time.

    Source: common practice.
    """
    drift, uncertainty, fit = series.slope(speed)
    chance = student_chance(drift / uncertainty, fit.freedom)
    return Wear(speed, drift, chance)


def _change_at(series: Series, speed: int) -> Wear | Jump | None:
    wear = wear_at(series, speed)
    step = series.about_level(speed).steps().strongest()
    step_chance = step.chance * (len(series) - 1)
    # A tunnel wanders by its own reproducibility, however many results there are.
    worn = wear.chance < WEAR_CHANCE and abs(wear.drift_mps_per_year) * series.span_years > series.floor_mps
    stepped = step_chance < STEP_CHANCE and abs(step.size_mps) > series.floor_mps
    if worn and wear.is_conclusive:
        # The change is proved, and only its shape is in question.
        stepped = step.misfit + STEP_PRICE < series.about_line(speed).misfit
    if stepped:
        before = series.observations[step.row - 1]
        after = series.observations[step.row]
        margin = student_factor(step.freedom) * step.uncertainty_mps
        return Jump(speed, before, after, step.size_mps, margin)
    return wear if worn else None


def change_in(series: Series) -> Wear | Jump | None:
    """Significant wear or a significant step, at the judged speed where it shows best. Needs three results.

    Source: common practice for the tests; their limits are this project's choice.
    """
    changes = [change for speed in JUDGED if (change := _change_at(series, speed))]
    candidates = [change for change in changes if change.is_conclusive] or changes
    # Rounded, so that a shift of the offset alone is told at 10 m/s.
    return max(candidates, key=lambda change: round(series.about_level(change.speed).misfit, 3), default=None)


def disagreement_in(series: Series) -> int | None:
    """The speed, as an index into SPEEDS_MPS, at which the results scatter too much for no change.

    The noise is taken as normal, at the reproducibility.
    Source: common practice for the χ² test; the limits are this project's choice.
    """
    for speed in JUDGED:
        residuals = series.about_level(speed)
        too_wide = residuals.misfit > MOST_SCATTER**2 * residuals.freedom
        if too_wide and misfit_chance(residuals.misfit, residuals.freedom) < DISAGREEMENT_CHANCE:
            return speed
        furthest = math.sqrt(residuals.outliers().gains().max())
        scale = math.sqrt(max(residuals.misfit / residuals.freedom, 1)) if len(series) >= MANY_RESULTS else 1
        if student_chance(furthest / scale, math.inf) * len(series) < DISAGREEMENT_CHANCE:
            return speed
    return None


def largest_unseen_mps(series: Series) -> float:
    """The largest lasting change, at a judged speed, that these results do not rule out at 95 %.

    The change is taken to be even wear over the whole series, or one step at any date. The results must
    agree within their reproducibility.
    Source: this project's choice.
    """
    series = replace(series, unknown_air=np.minimum(series.unknown_air, HIDING_SENSITIVITY))
    margin_mps = student_factor(math.inf) * series.floor_mps
    reaches = []
    for speed in JUDGED:
        drift, _, fit = series.slope(speed)
        reaches.append((abs(drift) + margin_mps * math.sqrt(fit.unit_covariance[0, 0])) * series.span_years)
        steps = series.about_level(speed).steps()
        weights = np.maximum(steps.weights[1:], LEAST_WEIGHT)
        sizes = steps.products[1:] / weights
        reaches.append(float(np.max(np.abs(sizes) + margin_mps / np.sqrt(weights))))
    return max(reaches)
