"""What a logger's series holds that is not wind: error codes, a stuck sensor and gaps."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .vane import LONGEST_STEP, Series

# What loggers write in place of a reading, with either sign.
ERROR_CODES = (
    88.8, 99, 99.9, 99.99, 99.999, 888, 888.8, 999, 999.9, 999.99, 6999, 7999, 9999, 9999.9, 32767, 32768,
    65535, 99999,
)  # fmt: skip
# A code lies this many large steps of the true readings from its neighbours, and this share of itself.
CODE_STEPS = 4
CODE_SHARE = 0.1
STUCK_SECONDS = 120
STUCK_READINGS = 30
# A vane that stands still keeps the noise of its potentiometer.
STUCK_WITHIN_DEG = 1.0
# Below this speed a sound vane may rest.
TURNS_A_VANE_MPS = 2.0

Marks = NDArray[np.bool_]


@dataclass(frozen=True)
class Stretch:
    """A part of a series, by the indexes of its first and last reading.

    Source: this project's choice.
    """

    first: int
    last: int


def error_codes(values: Floats, full_circle: float | None = None) -> Marks:
    """Which values, as the file writes them, are a logger's error code such as 99.9 or −999.

    Such a number can also be a true reading. It counts as a code if the series mostly jumps to it from far
    away. For directions, `full_circle` is 360.
    Source: this project's choice.
    """
    suspect = np.isin(np.abs(values), ERROR_CODES)
    sound = np.flatnonzero(~suspect)
    if len(sound) < 2:
        return suspect
    large_step = np.percentile(_distance(np.diff(values[sound]), full_circle), 90)
    codes = np.zeros(len(values), dtype=bool)
    for code in np.unique(values[suspect]).tolist():
        holds = values == code
        after = np.unique(np.searchsorted(sound, np.flatnonzero(holds)))
        neighbours = values[sound[np.clip([after - 1, after], 0, len(sound) - 1)]]
        on_circle = full_circle if full_circle and abs(code) <= full_circle else None
        jump = np.median(_distance(neighbours - code, on_circle).min(axis=0))
        if jump > max(CODE_STEPS * large_step, CODE_SHARE * abs(code)):
            codes |= holds
    return codes


def _distance(differences: Floats, full_circle: float | None) -> Floats:
    if full_circle is None:
        return np.abs(differences)
    return np.abs((differences + full_circle / 2) % full_circle - full_circle / 2)


def gaps(times_s: Floats) -> list[Stretch]:
    """The pauses of more than ten usual steps, each from the reading before it to the reading after it.

    It needs two or more rising times, in s.
    Source: this project's choice.
    """
    steps = np.diff(times_s)
    before = np.flatnonzero(steps > LONGEST_STEP * np.median(steps))
    return [Stretch(index, index + 1) for index in before.tolist()]


def stuck_vane(series: Series) -> list[Stretch]:
    """Where the direction stays within 1° for two minutes and 30 readings, in a wind of 2 m/s or more.

    Source: this project's choice.
    """
    directions = np.unwrap(series.directions_deg, period=360)
    return _standing(series, directions, STUCK_WITHIN_DEG)


def stuck_cup(series: Series) -> list[Stretch]:
    """Where one speed of 2 m/s or more repeats exactly, for two minutes and 30 readings.

    Source: this project's choice.
    """
    return _standing(series, series.speeds_mps, 0)


def _standing(series: Series, values: Floats, within: float) -> list[Stretch]:
    found = []
    for stretch in _level_stretches(values.tolist(), within):
        rows = slice(stretch.first, stretch.last + 1)
        lasts = series.durations_s[rows].sum() >= STUCK_SECONDS
        if lasts and np.median(series.speeds_mps[rows]) >= TURNS_A_VANE_MPS:
            found.append(stretch)
    return found


def _level_stretches(values: list[float], within: float) -> list[Stretch]:
    """The stretches of enough readings whose values span no more than `within`."""
    found = []
    first = 0
    lowest = highest = values[0]
    for index, value in enumerate([*values, np.inf]):
        lowest = min(lowest, value)
        highest = max(highest, value)
        if highest - lowest > within:
            if index - first >= STUCK_READINGS:
                found.append(Stretch(first, index - 1))
            first = index
            lowest = highest = value
    return found
