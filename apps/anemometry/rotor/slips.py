"""Missed and doubled pulses. One of either would put every later interval in the wrong slot."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats

# No turning rotor changes its speed by this factor from one slot to the next.
JUMP = 1.4
NEIGHBOURS = np.arange(1, 13)
# The slots in a longer disturbance cannot be counted safely from its duration.
LONGEST_BRIDGE = 16
COUNT_TOLERANCE = 0.3


@dataclass(frozen=True)
class Train:
    """Consecutive slot durations in seconds. Those in `patched` are filled in, and only keep the count.

    Source: this project's choice.
    """

    intervals: Floats
    patched: NDArray[np.intp]
    warnings: list[str]


def disturbed(intervals: Floats) -> NDArray[np.bool_]:
    """Mark the pulse intervals, in any one unit, on both sides of each jump.

    A turning rotor is taken never to change its speed by the factor JUMP from one slot to the next.
    Source: this project's choice.
    """
    ratios = intervals[1:] / intervals[:-1]
    jumps = (ratios > JUMP) | (ratios < 1 / JUMP)
    marks = np.append(jumps, False)
    marks[1:] |= jumps
    # A few intervals between two jumps may all be wrong alike, as when every other pulse is missed.
    if jumps.any():
        marks[1:-1] |= marks[:-2] & marks[2:]
    return marks


def resynchronise(intervals: Floats, marks: NDArray[np.bool_]) -> Train:
    """Give each disturbance the number of slots that fits its duration.

    Where no number fits, the count is lost, and only the longest stretch without such a break is kept.
    `intervals` are in seconds, and `marks` are from `disturbed`. The speed is taken as steady across a
    disturbance.
    Source: this project's choice.
    """
    if not marks.any():
        return Train(intervals, np.empty(0, np.intp), [])
    borders = np.flatnonzero(np.diff(marks, prepend=False, append=False))
    starts = borders[::2]
    stops = borders[1::2]
    sizes = stops - starts
    durations = np.add.reduceat(intervals[marks], np.cumsum(sizes) - sizes)
    exact = durations / _usual_interval(intervals, marks, starts, stops)
    slots = np.rint(np.minimum(exact, LONGEST_BRIDGE + 1)).astype(np.intp)
    broken = (np.abs(exact - slots) > COUNT_TOLERANCE) | (slots > LONGEST_BRIDGE) | (slots < 1)

    firsts = np.append(0, stops[broken])
    ends = np.append(starts[broken], len(intervals))
    longest = np.argmax(ends - firsts)
    first = firsts[longest]
    end = ends[longest]
    inside = (starts >= first) & (stops <= end) & ~broken
    warnings = _slip_warnings(slots[inside] - sizes[inside])
    if broken.any():
        share = intervals[first:end].sum() / intervals.sum()
        warnings.append(
            f"The count of pulses was lost in {_count(int(broken.sum()), 'place')}. "
            f"Only the longest unbroken stretch was used, {100 * share:.0f} % of the signal."
        )

    # Each disturbance's first interval stands for all its slots, and the rest of it goes.
    copies = (~marks[first:end]).astype(np.int8)
    copies[starts[inside] - first] = slots[inside]
    repaired = np.repeat(intervals[first:end], copies)
    patched = np.flatnonzero(np.repeat(marks[first:end], copies))
    repaired[patched] = np.repeat(durations[inside] / slots[inside], slots[inside])
    return Train(repaired, patched, warnings)


def _usual_interval(
    intervals: Floats, marks: NDArray[np.bool_], starts: NDArray[np.intp], stops: NDArray[np.intp]
) -> Floats:
    """The mean of the sound intervals around each disturbance."""
    total = np.zeros(len(starts))
    count = np.zeros(len(starts))
    for distance in NEIGHBOURS:
        for index in (np.maximum(starts - distance, 0), np.minimum(stops + distance - 1, len(marks) - 1)):
            sound = ~marks[index]
            total += np.where(sound, intervals[index], 0.0)
            count += sound
    return total / count


def _slip_warnings(gained: NDArray[np.intp]) -> list[str]:
    counts = {
        "missed pulse": int(gained[gained > 0].sum()),
        "doubled pulse": int(-gained[gained < 0].sum()),
        "mistimed pulse": int((gained == 0).sum()),
    }
    found = " and ".join(_count(count, name) for name, count in counts.items() if count)
    return [f"Found {found}. The count was restored and the turns affected were left out."] if found else []


def _count(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
