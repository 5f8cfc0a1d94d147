"""A rotor's rate over time, from logged values or from pulses, cut into its releases."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..arrays import SD_PER_MAD, Floats
from ..line import CannotFit

FEWEST_SAMPLES = 12
MOST_RELEASES = 50
MOST_PULSES = 1_000_000
# A release passes from below the first of these shares of the step to above the second.
HELD = 0.2
RUNNING = 0.85
# One lost pulse halves the rate, and two leave a third of it.
STOPPED = 0.3
# A reading this far from its neighbours comes from a lost or doubled pulse.
SLIP = 0.25
MOST_FILLED = 3
RISE_TIMES_KEPT = 6
HYSTERESIS = 0.17

NO_STEP = (
    "The recording shows no rise from rest to a steady rate. Hold the rotor in a steady wind, "
    "start recording, let it go, and record for some seconds more."
)


@dataclass(frozen=True)
class Rates:
    """Each value, in any unit, is the mean over `widths_s` around its time. Times rise.

    Source: this project's choice.
    """

    times_s: Floats
    values: Floats
    widths_s: Floats
    slots: int = 0  # Pulses per turn, if each value is one pulse.

    def __getitem__(self, part: slice | NDArray[np.bool_]) -> "Rates":
        return Rates(self.times_s[part], self.values[part], self.widths_s[part], self.slots)

    def thinned(self, most: int) -> "Rates":
        """The means of neighbours, so that at most this many values remain."""
        size = math.ceil(len(self.values) / most)
        if size <= 1:
            return self
        times, values, widths = (
            each[: len(each) // size * size].reshape(-1, size)
            for each in (self.times_s, self.values, self.widths_s)
        )
        if widths.any():
            times = np.average(times, axis=1, weights=widths)
            values = np.average(values, axis=1, weights=widths)
            return Rates(times, values, widths.sum(axis=1))
        means = Rates(times.mean(axis=1), values.mean(axis=1), widths.sum(axis=1))
        # A mean across a gap in the recording lies off the curve, so it is dropped.
        spans = np.ptp(times, axis=1)
        return means[spans <= 2 * np.median(spans)]

    def overview(self, most: int) -> "Rates":
        """As `thinned`, but pulses are counted in equal spans of time, so that a held rotor shows as one."""
        if not self.slots:
            return self.thinned(most)
        edges = np.append(0, np.cumsum(self.widths_s))
        borders = np.linspace(0, edges[-1], most + 1)
        spans = np.diff(borders)
        counts = np.diff(np.interp(borders, edges, np.arange(len(edges))))
        return Rates(borders[:-1] + spans / 2, counts / spans, spans)


def logged(times_s: Floats, values: Floats) -> Rates:
    """Rates from a logger's values, in any unit, each taken as instantaneous. Times count from the first.

    Source: this project's choice.
    """
    return Rates(times_s - times_s[0], values, np.zeros(len(values)))


def from_edges(edges_s: Floats, pulses_per_revolution: int) -> Rates:
    """The frequency in Hz between each pulse and the next.

    `edges_s` are rising times, one for each pulse. Raises CannotFit for too few or too many pulses.
    Source: common practice.
    """
    if len(edges_s) <= FEWEST_SAMPLES:
        raise CannotFit(
            f"The recording holds only {len(edges_s)} pulses. Check the channel, and record longer."
        )
    if len(edges_s) > MOST_PULSES:
        raise CannotFit(
            f"The recording holds over {MOST_PULSES:,} pulses. Check that it is not noise, or shorten it."
        )
    with np.errstate(all="ignore"):
        widths = np.diff(edges_s)
    if not 1e-9 < widths.min() <= widths.max() < 1e6:
        raise CannotFit("Some pulses are under a nanosecond or many days apart. Give their times in seconds.")
    return Rates(edges_s[:-1] - edges_s[0] + widths / 2, 1 / widths, widths, pulses_per_revolution)


def rising_edges(values: NDArray[np.generic], sample_rate_hz: float) -> Floats:
    """The times of a sampled signal's rising edges, in seconds from its first sample.

    The Schmitt trigger has fixed levels, because moving ones get lost while the rotor is held. So the
    baseline must be steady. Raises CannotFit for a flat signal.
    Source: common practice; the levels are this project's choice.
    """
    stride = len(values) // 200_000 * 2 + 1  # A sample of a long recording shows its levels well enough.
    low, high = np.percentile(values[::stride].astype(float), [0.5, 99.5]).tolist()
    if not 0 < high - low < 1e100:
        raise CannotFit("The signal is a flat line, or no voltage at all. Check the cable and the channel.")
    middle = (low + high) / 2
    margin = HYSTERESIS * (high - low)
    left = _crossings(values, middle - margin)
    reached = _crossings(values, middle + margin)
    # A rise counts if the signal has been low since the rise before it.
    latest = np.searchsorted(left, reached)
    fresh = np.diff(latest, prepend=0) > 0
    return np.asarray((left[latest[fresh] - 1] + reached[fresh]) / 2 / sample_rate_hz)


def _crossings(values: NDArray[np.generic], level: float) -> Floats:
    above = np.greater(values, level)
    before = np.flatnonzero(above[1:] > above[:-1])
    start = values[before].astype(float)
    end = values[before + 1].astype(float)
    return np.asarray(before + (level - start) / (end - start))


def robust_sd(values: Floats) -> float:
    """The standard deviation from the median absolute deviation, in the values' unit.

    It assumes normal scatter, and a few outliers do not move it.
    Source: common practice.
    """
    return SD_PER_MAD * float(np.median(np.abs(values - np.median(values))))


def _running_median(values: Floats) -> Floats:
    return np.asarray(np.median(sliding_window_view(np.pad(values, 2, "edge"), 5), axis=1))


def _without_holes(rates: Rates) -> Rates:
    """A logger's values with each short run of missing ones filled in. A longer gap stays."""
    if rates.slots or len(rates.values) < 2:
        return rates
    steps = np.diff(rates.times_s)
    counts = np.round(steps / np.median(steps))
    counts = np.where((counts > 1) & (counts <= MOST_FILLED + 1), counts, 1).astype(int)
    places = np.append(0, np.cumsum(counts))
    every = np.arange(places[-1] + 1)
    times = np.interp(every, places, rates.times_s)
    return Rates(times, np.interp(every, places, rates.values), np.zeros(len(times)))


def by_passage(rates: Rates, pulses_per_passage: float, rest_hz: float) -> Rates:
    """Frequencies averaged over the angle from one cup to the next, which cancels the cups' ripple.

    Readings that are too far apart to show the ripple stay as they are. `rates` are in Hz above `rest_hz`.
    `pulses_per_passage` is the pulses per turn over the number of cups.
    Source: Busch and Kristensen (1976), eq. 1, which is smoothed over this angle.
    """
    even = _without_holes(rates)
    smooth = _running_median(even.values)
    values = np.where(np.abs(even.values - smooth) > SLIP * smooth, smooth, even.values)
    widths = even.widths_s if even.slots else np.gradient(even.times_s)
    borders = rates.times_s[0] - widths[0] / 2 + np.append(0, np.cumsum(widths))
    passages = np.append(0, np.cumsum(np.maximum(values + rest_hz, 0) * widths)) / pulses_per_passage
    has_gaps = not rates.slots and np.diff(passages).max() > 0.5
    if has_gaps or not FEWEST_SAMPLES <= passages[-1] <= len(values) / 2:
        return rates
    times = np.interp(np.arange(int(passages[-1]) + 1), passages, borders)
    spans = np.diff(times)
    return Rates(times[:-1] + spans / 2, pulses_per_passage / spans - rest_hz, spans)


def releases(rates: Rates) -> tuple[list[Rates], float]:
    """Each rise with the steady running after it, less the output at rest; and that output.

    Values keep their unit. All releases must be in one steady wind. Raises CannotFit if there is no rise, or
    too many.
    Source: this project's choice.
    """
    if len(rates.values) < FEWEST_SAMPLES:
        raise CannotFit(f"A step needs at least {FEWEST_SAMPLES} readings; this has {len(rates.values)}.")
    smooth = _running_median(rates.values)
    rest, top = _levels(rates, smooth)
    moving = Rates(rates.times_s, rates.values - rest, rates.widths_s, rates.slots)
    level = (smooth - rest) / (top - rest)
    if rates.slots:  # A held rotor leaves one long interval, which the median hides.
        level = np.where(rates.values < STOPPED * top, 0, level)
    marked = np.flatnonzero((level < HELD) | (level > RUNNING))
    running = level[marked] > RUNNING
    # With few pulses a turn, the rotor is well under way by its second pulse.
    if rates.slots and level[0] < min(RUNNING, level[FEWEST_SAMPLES - 1] - 0.1):
        marked = np.append(-1, marked)
        running = np.append(False, running)
    rises = np.flatnonzero(running[1:] > running[:-1])
    if not len(rises):
        raise CannotFit(NO_STEP)
    if len(rises) > MOST_RELEASES:
        raise CannotFit(
            f"The rate rises {len(rises):,} times, and a test has at most {MOST_RELEASES} releases. "
            "Check that this is the right signal, or split the recording."
        )
    return [_release(moving, level, marked[rise] + 1, marked[rise + 1]) for rise in rises], rest


def _levels(rates: Rates, smooth: Floats) -> tuple[float, float]:
    """The output at rest and in steady running."""
    rest = 0.0 if rates.slots else float(smooth.min())
    peak = float(smooth.max())
    if not rates.slots and (still := smooth[smooth < rest + 0.05 * (peak - rest)]).size:
        rest = float(np.median(still))
    top = float(np.median(smooth[smooth >= rest + 0.85 * (peak - rest)]))
    noise = robust_sd(np.diff(rates.values)) / 2**0.5
    if top - rest <= max(6 * noise, 0.05 * abs(top), 1e-9):
        raise CannotFit(NO_STEP)
    return rest, top


def _release(rates: Rates, level: Floats, start: int, risen: int) -> Rates:
    times = rates.times_s
    drops = np.flatnonzero(level[risen:] < RUNNING - 0.1)
    end = risen + int(drops[0]) if len(drops) else len(level)
    if len(drops):  # Leave out the braking before the next release.
        end = risen + int(np.flatnonzero(level[risen:end] >= np.median(level[risen:end]))[-1]) + 1
    rise_s = times[risen] - times[start] + rates.widths_s[start]
    release = _without_disc(rates[start:end], times[risen] + 2 * rise_s)
    return release[release.times_s <= times[risen] + RISE_TIMES_KEPT * rise_s]


def _without_disc(release: Rates, steady_from_s: float) -> Rates:
    """Take out what repeats each turn in steady running: uneven slots, and the cups' own ripple."""
    slots = release.slots
    first = int(np.searchsorted(release.times_s, steady_from_s))
    turns = (len(release.values) - first) // slots if slots > 1 else 0
    if turns < 3:
        return release
    steady = release.values[first : first + turns * slots].reshape(turns, slots)
    relative = steady / steady.mean(axis=1, keepdims=True)
    if np.abs(relative - np.median(relative, axis=0)).max() > SLIP:
        return release  # A lost or doubled pulse has shifted the slots.
    pattern = relative.mean(axis=0)[(np.arange(len(release.values)) - first) % slots]
    return Rates(release.times_s, release.values / pattern, release.widths_s, slots)
