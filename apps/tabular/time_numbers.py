"""What a column of bare numbers under "Time" counts, where its heading does not say."""

import math
import re

import numpy as np

from apps.anemometry.arrays import Floats

from .report import quote

DAY_S = 86_400
# What a spreadsheet stores for the years 1982 to 2064.
_DAY_NUMBERS = (30_000, 60_000)
# Milliseconds since 1970, for the years 2001 to 2096.
_UNIX_MILLISECONDS = (1e12, 4e12)
# Seconds of the day at over 100 Hz look like day numbers.
_LONGEST_DAY_STEP = 0.01
# Loggers' intervals are these numbers times a power of ten.
_ROUND_STEPS = (1, 1.2, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 10)
_ROUND_WITHIN = 0.01
_CLOCK_DIGITS = re.compile(r"[0-9]{1,6}(?:[.,][0-9]+)?")


def find_unit(texts: list[str], values: Floats, beside_dates: bool) -> str:
    """The unit that the numbers show: "s" unless they are a clock's. Raises ValueError if it is open."""
    if _UNIX_MILLISECONDS[0] < values[0] < _UNIX_MILLISECONDS[1]:
        return "ms"
    if len(values) < 2:
        return "s"
    if _are_day_numbers(texts, values, beside_dates):
        return "day number"
    if all(map(_CLOCK_DIGITS.fullmatch, texts)):
        return _clock_unit(texts, values, beside_dates)
    return "s"


def clock_seconds(values: Floats) -> Floats:
    """Seconds of the day from numbers written as hhmmss. NaN where one is no time of day."""
    hours, rest = np.divmod(values, 10_000)
    minutes, seconds = np.divmod(rest, 100)
    is_time = (values >= 0) & (values <= 240_000) & (minutes < 60) & (seconds < 60)
    return np.where(is_time, 3600 * hours + 60 * minutes + seconds, np.nan)


def day_seconds(values: Floats) -> Floats:
    """Seconds since day 0. Few decimals of a day cannot hold a whole second, so they are rounded to it."""
    seconds = values * DAY_S
    in_whole_seconds = len(seconds) < 2 or np.median(np.diff(seconds)) > 0.8
    return np.round(seconds, 0 if in_whole_seconds else 3)


def _are_day_numbers(texts: list[str], values: Floats, beside_dates: bool) -> bool:
    mean_step = float(values[-1] - values[0]) / (len(values) - 1)
    steps = (mean_step, float(np.median(np.diff(values))))
    are_days = _DAY_NUMBERS[0] < values[0] <= values[-1] < _DAY_NUMBERS[1] and mean_step < _LONGEST_DAY_STEP
    are_fractions = beside_dates and values.min() >= 0 and values.max() <= 1
    if not are_days and not are_fractions:
        return False
    if any(_is_round(step * DAY_S) and not _is_round(step) for step in steps):
        return True
    if are_days:
        raise ValueError(
            f"{quote(texts[0])} may be seconds or a spreadsheet's day number. "
            'Choose its unit: s or "day number".'
        )
    return False


def _is_round(step: float) -> bool:
    if step <= 0:
        return False
    leading = step / 10 ** math.floor(math.log10(step))
    return any(math.isclose(leading, number, rel_tol=_ROUND_WITHIN) for number in _ROUND_STEPS)


def _clock_unit(texts: list[str], values: Floats, beside_dates: bool) -> str:
    as_clock = clock_seconds(values)
    if np.isnan(as_clock).any():
        return "s"
    widths = {len(re.split("[.,]", text)[0]) for text in texts}
    is_padded = len(texts[0]) > 1 and texts[0][0] == "0" and texts[0][1].isdecimal()
    steps = np.diff(values)
    clock_steps = np.diff(as_clock) % DAY_S
    # Read as seconds, a clock jumps from 59 to 100 at each minute.
    jumps = _unevenness(clock_steps) + 1e-3 < _unevenness(steps)
    # Elapsed time starts near 0, and has no date beside it.
    looks_like_a_clock = jumps or (is_padded and min(widths) > 3) or (beside_dates and min(widths) > 2)
    if looks_like_a_clock and max(widths) > 4:
        return "hhmmss"
    if looks_like_a_clock or (min(widths) > 4 and not np.allclose(steps, clock_steps)):
        raise ValueError(f"{quote(texts[0])} may be a time of day. Choose its unit: hhmm, hhmmss or s.")
    return "s"


def _unevenness(steps: Floats) -> float:
    usual = float(np.median(steps))
    return float(np.abs(steps - usual).sum()) / usual if usual > 0 else math.inf
