"""Mean wind from a cup and a vane, and from a sonic beside them (Kristensen 1999, eqs. 17–27).

Directions are compass degrees that the wind comes from. A sonic's u points east and its v north.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..line import CannotFit, Line, fit_line

FEWEST_READINGS = 10
COMPLETE = 0.8
# Beyond this many usual steps, a pause is a gap in the record.
LONGEST_STEP = 10
LONGEST_TURN_S = 60
CALM_MPS = 1e-6


@dataclass(frozen=True)
class Means:
    """The mean wind of one period. A calm has no direction and no errors.

    The errors are fractions: `processing_error` is the scalar mean's excess over the vector mean, and
    `predicted_error` is ⟨v²⟩/2U².
    Source: Kristensen (1999), eqs. 12 and 13.
    """

    scalar_mean_mps: float
    vector_mean_mps: float
    direction_deg: float | None
    lateral_variance_m2s2: float
    processing_error: float | None
    predicted_error: float | None


@dataclass(frozen=True)
class Series:
    """Readings of a cup and a vane, and perhaps a sonic. Each stands for `durations_s` of wind. Times rise.

    Source: this project's choice.
    """

    times_s: Floats
    durations_s: Floats
    speeds_mps: Floats
    directions_deg: Floats
    sonic_mps: Floats | None = None  # Rows of u and v.


@dataclass(frozen=True)
class Period:
    """The means of one averaging period. `coverage` is the fraction of its time that has readings.

    Source: this project's choice.
    """

    start_s: float
    readings: int
    coverage: float
    cup: Means
    sonic: Means | None

    @property
    def complete(self) -> bool:
        return self.coverage >= COMPLETE


def durations(times_s: Floats) -> Floats:
    """The seconds that each reading stands for: the time since the reading before.

    The first reading, and one after a gap, get the usual step. It needs two or more rising times.
    Source: this project's choice.
    """
    steps = np.diff(times_s)
    usual = np.median(steps)
    return np.append(usual, np.where(steps > LONGEST_STEP * usual, usual, steps))


def turn_speeds(times_s: Floats, metres_per_turn: float, offset_mps: float) -> tuple[Floats, Floats]:
    """The duration in s and the speed in m/s of each turn, from the times at which turns end.

    The first turn and one after a gap have no known start, and get no weight.
    Source: Kristensen (1999), eq. 17; adding the offset is this project's choice.
    """
    steps = np.diff(times_s, prepend=-np.inf)
    return np.where(steps > LONGEST_TURN_S, 0, steps), metres_per_turn / steps + offset_mps


def _means(scalar: float, east: float, north: float, variance: float) -> Means:
    vector = math.hypot(east, north)
    if vector < CALM_MPS:
        return Means(scalar, vector, None, variance, None, None)
    direction = round(math.degrees(math.atan2(-east, -north)), 9) % 360
    return Means(scalar, vector, direction, variance, max(scalar / vector - 1, 0), variance / vector**2 / 2)


def cup_means(speeds_mps: Floats, directions_deg: Floats, weights: Floats) -> Means:
    """Means from a cup and a vane: add up the air that has passed, as lengths and as vectors.

    `weights` are the readings' durations, in any unit. The lateral variance holds to second order in the
    fluctuations.
    Source: Kristensen (1999), eqs. 17 to 21.
    """
    runs = speeds_mps * weights / weights.sum()
    angles = np.radians(directions_deg)
    scalar = float(runs.sum())
    east = -float(runs @ np.sin(angles))
    north = -float(runs @ np.cos(angles))
    return _means(scalar, east, north, max(scalar**2 - east**2 - north**2, 0))


def sonic_means(components_mps: Floats, weights: Floats) -> Means:
    """The same means from a sonic's rows of u (east) and v (north), in m/s.

    `weights` are the readings' durations, in any unit. A calm reading has no say in the spread of directions.
    Source: Kristensen (1999), eqs. 22 to 25 and 27.
    """
    speeds = np.hypot(*components_mps.T)
    shares = weights / weights.sum()
    east, north = (shares @ components_mps).tolist()
    moving = speeds > CALM_MPS
    heading = shares[moving] @ (components_mps[moving] / speeds[moving, None]) / (shares[moving].sum() or 1)
    variance = (east**2 + north**2) * max(1 - float(heading @ heading), 0)
    return _means(float(shares @ speeds), east, north, variance)


def periods(series: Series, length_s: float) -> list[Period]:
    """The series' means over periods of `length_s` seconds.

    Periods start at multiples of their length. One with under ten readings is left out.
    Source: common practice.
    """
    numbers, starts = np.unique(np.floor(series.times_s / length_s + 1e-12), return_index=True)
    found = []
    for number, start, end in zip(numbers.tolist(), starts, [*starts[1:], len(series.times_s)], strict=True):
        weights = series.durations_s[start:end]
        if (count := int(np.count_nonzero(weights))) >= FEWEST_READINGS:
            cup = cup_means(series.speeds_mps[start:end], series.directions_deg[start:end], weights)
            sonic = None if series.sonic_mps is None else sonic_means(series.sonic_mps[start:end], weights)
            found.append(
                Period(number * length_s, count, min(float(weights.sum()) / length_s, 1), cup, sonic)
            )
    return found


def intercalibration(found: list[Period]) -> Line | None:
    """The line of the sonic's scalar mean against the cup's, both in m/s, over the complete periods.

    The two are taken to stand in the same wind. The result is None if the periods define no line.
    Source: Kristensen (1999), eq. 26.
    """
    pairs = [(each.cup, each.sonic) for each in found if each.sonic and each.complete]
    try:
        return fit_line(
            [cup.scalar_mean_mps for cup, _ in pairs], [sonic.scalar_mean_mps for _, sonic in pairs]
        )
    except CannotFit:
        return None
