"""The sample rate that a time column shows, and whether its samples are evenly spaced."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from apps.anemometry.rounding import readable

from ..report import quote
from . import scan
from .headings import seconds_in
from .model import RATE_TOLERANCE, Column, Rate, Recording, SignalError

# In steps. One lost sample puts a time at least half a step off any straight line.
_MOST_JITTER = 0.45
_NEGLIGIBLE = 0.01
_FEWEST_ROUNDING_SKIPS = 10
_MOST_DIGITS = 12
_CURE = "Export one unbroken recording at a fixed sample rate."


@dataclass(frozen=True)
class _Line:
    """The least-squares line through the times."""

    times: np.ndarray
    step: float
    # Of the middle row, from the first time.
    middle: float

    def misses(self) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        for start, block in scan.blocks(self.times):
            rows, elapsed = _centred(self.times, start, block)
            yield start, block, np.abs(elapsed - self.middle - self.step * rows)

    def worst(self) -> tuple[float, int]:
        return max((float(miss.max()), start + int(miss.argmax())) for start, _, miss in self.misses())


def unit_seconds(column: Column) -> float:
    """The seconds in one unit of a time column; 1 if it has no unit.

    Raises SignalError for an unknown one.
    """
    if not column.unit:
        return 1.0
    if seconds := seconds_in(column.unit):
        return seconds
    raise SignalError(
        f"{quote(column.name)}: {quote(column.unit)} is not a known unit of time. Use s, ms, us or ns."
    )


def is_even(times: np.ndarray) -> bool:
    """Whether the times rise in equal steps, to within 1 % of a step."""
    line = _fit(times)
    return line.step > 0 and line.worst()[0] <= _NEGLIGIBLE * line.step


def rate_of(column: Column, recording: Recording) -> Rate:
    """The sample rate that a time column shows.

    Rounding and slight jitter give a note. A gap or uneven times raise SignalError.
    """
    times = column.values
    seconds = unit_seconds(column)
    line = _fit(times)
    if not 0 < line.step < math.inf:
        raise _fault(column, recording, line, lambda block: np.zeros(len(block)))
    worst, _ = line.worst()
    if worst > _NEGLIGIBLE * line.step:
        resolution = _resolution(times)
        if _is_rounded(line, resolution):
            recording.notes.append("The times are rounded, so the sample rate was fitted to all of them.")
        elif worst <= _MOST_JITTER * line.step and scan.first_step(times, _skips(line.step, 0.75)) is None:
            recording.notes.append(
                f"The times jitter by up to {100 * worst / line.step:.0f} % of a step. "
                "The samples were taken as evenly spaced."
            )
        else:
            raise _fault(column, recording, line, resolution)
    doubt = worst / (line.step * len(times))
    hz = _roundest(1 / line.step / seconds, max(1e-12, doubt * min(1, 10 / math.sqrt(len(times)))))
    return Rate(hz, f"the times in {quote(column.name)}", max(RATE_TOLERANCE, 2 * doubt))


def _centred(times: np.ndarray, start: int, block: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    rows = np.arange(start, start + len(block)) - (len(times) - 1) / 2
    return rows, block.astype(np.float64) - float(times[0])


def _fit(times: np.ndarray) -> _Line:
    total = 0.0
    moment = 0.0
    for start, block in scan.blocks(times):
        rows, elapsed = _centred(times, start, block)
        total += float(elapsed.sum())
        moment += float((rows * elapsed).sum())
    count = len(times)
    return _Line(times, 12 * moment / (count * (count**2 - 1)), total / count)


def _resolution(times: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """The value of the last digit of a time, whether decimals or significant digits were fixed."""
    # Neighbours as well, because a stride could pick only the round times.
    sample = np.concatenate([times[:: len(times) // 2000 + 1], times[:1000], times[-1000:]]).astype(float)

    def decade(block: np.ndarray) -> np.ndarray:
        return 10.0 ** np.floor(np.log10(np.maximum(np.abs(block.astype(float)), 1e-30)))

    def last_digit(values: np.ndarray) -> float:
        for digits in range(_MOST_DIGITS):
            scaled = values * 10.0**digits
            if (np.abs(scaled - scaled.round()) < 1e-3).all() and scaled.any():
                return 10.0**-digits
        return 0.0

    fixed = last_digit(sample)
    relative = last_digit(sample / decade(sample))
    # Single precision shows in the values even after it was saved as double.
    binary = np.float32 if (sample.astype(np.float32) == sample).all() and fixed != 1 else np.float64
    return lambda block: np.maximum(
        np.maximum(fixed, relative * decade(block)), np.spacing(np.abs(block.astype(binary)))
    )


def _skips(step: float, share: float) -> Callable[[np.ndarray], np.ndarray]:
    return lambda steps: np.abs(steps - step) > share * step


def _is_rounded(line: _Line, resolution: Callable[[np.ndarray], np.ndarray]) -> bool:
    if any((miss > 0.55 * resolution(block) + 0.1 * line.step).any() for _, block, miss in line.misses()):
        return False
    if scan.first_step(line.times, lambda steps: steps < 0) is not None:
        return False
    # Where the last digit is one step, a lost sample looks like rounding. Rounding recurs, though.
    skips = sum(
        int(_skips(line.step, 0.75)(np.diff(block.astype(float))).sum())
        for _, block in scan.blocks(line.times, overlap=1)
    )
    return skips == 0 or skips >= _FEWEST_ROUNDING_SKIPS


def _fault(
    column: Column, recording: Recording, line: _Line, resolution: Callable[[np.ndarray], np.ndarray]
) -> SignalError:
    times = column.values
    usual = float(np.median(scan.first_steps(times)))
    row = scan.first_step(times, lambda steps: steps < 0)
    if row is None:
        last_digit = float(resolution(times[[0, -1]]).max())
        slack = 1.01 * last_digit if last_digit > 0.01 * line.step else 0
        # The widest allowance first, so that rounding is not blamed for a real gap further on.
        for allowed in (max(slack, 0.75 * usual), 0.75 * usual):
            if usual > 0 or allowed > 0 or line.step <= 0:
                row = row or scan.first_step(times, _beyond(usual, allowed))
    if row is None and line.step > 0:
        return SignalError(
            f"{recording.place(line.worst()[1])}, {quote(column.name)}: the times are not evenly spaced, "
            f"and are furthest from a fixed rate here. {_CURE}"
        )
    row = row or 1
    before = float(times[row - 1]) + column.origin
    here = float(times[row]) + column.origin
    sequence = f"{readable(here, 15)} follows {readable(before, 15)}"
    if times[row] <= times[row - 1]:
        cause = f"the time does not increase: {sequence}"
    else:
        step = float(times[row]) - float(times[row - 1])
        kind = "there is a gap" if step > usual else "the times are not evenly spaced"
        cause = f"{kind}: {sequence}, but the usual step is {readable(usual or line.step)}"
    return SignalError(f"{recording.place(row)}, {quote(column.name)}: {cause}. {_CURE}")


def _beyond(usual: float, allowed: float) -> Callable[[np.ndarray], np.ndarray]:
    return lambda steps: np.abs(steps - usual) > allowed


def _roundest(value: float, tolerance: float) -> float:
    """The number with the fewest digits that the fit cannot tell from `value`."""
    candidates = (float(f"{value:.{digits}g}") for digits in range(1, 14))
    return next((near for near in candidates if abs(near - value) <= tolerance * value), value)
