"""What repeats in the pulse intervals, found without trusting the stated pulse count.

A rotor with M pulses a turn puts lines at multiples of 1/M cycles a pulse, and its cups a strong one at 3/M.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .results import median

# Enough intervals to tell neighbouring counts apart; more would only cost time.
USUAL_LENGTH = 4096
MOST_PULSES = 1024
FLOOR_BINS = 32
# Power over the local median, which noise reaches in about one bin in ten million.
SIGNIFICANT = 40
SMALLEST_LINE = 3e-4
MOST_LINES = 12
TOLERANCE_BINS = 0.35
# Anything slower is the wind, not the rotor.
SLOWEST_LINE_HZ = 1.0
# A badly damaged rotor's third harmonic is still this share of its first.
SMALLEST_THIRD = 0.15
LONGEST_SWING = 16
STRETCH = 16


def pulses_in_pattern(intervals: Floats, stated: int) -> int | None:
    """The pulses per turn that the intervals show, or None if nothing in them repeats.

    `intervals` are in seconds. The rotor is taken to have three cups. The `stated` count wins where the
    signal fits it as well as another.
    Source: this project's choice.
    """
    length = min(len(intervals), max(USUAL_LENGTH, 16 * stated))
    if length < FLOOR_BINS:
        return None
    # The Fourier transform is quick for a length that is a small multiple of a power of two.
    grain = 1 << (length.bit_length() - 5)
    length -= length % grain
    cycles, amplitudes = _lines(intervals[:length])
    if not len(cycles):
        return None
    tolerance = TOLERANCE_BINS / length

    def amplitude_at(frequency: float) -> float:
        folded = abs(frequency - round(frequency))
        return float(amplitudes[np.abs(cycles - folded) < tolerance].sum())

    period = _best_period(cycles, length, stated)
    if period is None or period == stated:
        return period
    if 3 * period == stated and period <= 4:
        # So short a period cannot show a third harmonic of its own.
        return stated
    # With an even disc a sound rotor repeats three times a turn, so the period may be a third of the count.
    has_third = amplitude_at(3 / period) > SMALLEST_THIRD * amplitude_at(1 / period)
    found = period if has_third else 3 * period
    # One line that the stated count leaves out may be hum. Several, with the strongest, are the rotor's.
    foreign = _meets(cycles, found, tolerance) & ~_meets(cycles, stated, tolerance)
    if 3 * found == stated or (foreign[0] and foreign.sum() > 1):
        return found
    return found if amplitude_at(3 / found) >= amplitude_at(3 / stated) else stated


def _meets(cycles: Floats, period: int, tolerance: float) -> NDArray[np.bool_]:
    """Which lines are orders of this period."""
    return np.abs(cycles - np.rint(cycles * period) / period) < tolerance


def _lines(intervals: Floats) -> tuple[Floats, Floats]:
    """The sharp lines, strongest first: cycles a pulse, and relative amplitude."""
    length = len(intervals)
    mean = float(intervals.mean())
    relative = intervals / mean - 1
    plain = np.fft.rfft(relative)
    # A Hann window, applied to the spectrum; the mirrored bins let a line at half a cycle be a peak.
    mirrored = np.concatenate([plain[1:2].conj(), plain, plain[-2:-4:-1].conj()])
    spectrum = np.abs(2 * mirrored[1:-1] - mirrored[:-2] - mirrored[2:]) / length
    inner = spectrum[1:-1]
    peaks = 1 + np.flatnonzero((inner > spectrum[:-2]) & (inner >= spectrum[2:]) & (inner > SMALLEST_LINE))
    peaks = peaks[peaks >= max(3, SLOWEST_LINE_HZ * mean * length)]

    width = min(FLOOR_BINS, len(spectrum))
    floors = np.sort(spectrum[: len(spectrum) // width * width].reshape(-1, width), axis=1)[:, width // 2]
    floor = np.interp(peaks, width * (np.arange(len(floors)) + 0.5), floors)
    peaks = peaks[spectrum[peaks] ** 2 > SIGNIFICANT * floor**2]
    # Gusts make a steep slope at low frequencies, which the median underrates.
    peaks = peaks[spectrum[peaks] > 3 * spectrum[peaks - 3]]

    below = spectrum[peaks - 1]
    top = spectrum[peaks]
    above = spectrum[peaks + 1]
    cycles = (peaks + 2 * (above - below) / (below + 2 * top + above)) / length
    # Rounding the edges of a dead steady source to a sample clock makes lines of its own, up to this size.
    real = np.flatnonzero(top > 1.6 * _clock_step(relative) * np.sin(np.pi * cycles))
    strongest = real[np.argsort(-top[real])[:MOST_LINES]]
    return cycles[strongest], top[strongest]


def _clock_step(relative: Floats) -> float:
    """The step between the values that steady intervals cluster at, or 0 if they wander or do not cluster."""
    ordered = np.sort(relative)
    gaps = np.diff(ordered)
    wide = gaps[gaps > gaps.max() / 2]
    spread = ordered[-1] - ordered[0]
    if wide.sum() <= 0.3 * spread:
        return 0.0
    step = float(spread / len(wide))
    timing = np.cumsum(relative)[: len(relative) // 4 * 4].reshape(4, -1).mean(axis=1)
    return step if np.abs(np.diff(timing, 2)).max() < step else 0.0


def _best_period(cycles: Floats, length: int, stated: int) -> int | None:
    """The period whose multiples are least likely to meet so many of the lines by chance."""
    periods: NDArray[np.intp] = np.arange(2, min(length // 6, MOST_PULSES) + 1)
    if periods[-1] < stated <= length // 6:
        periods = np.append(periods, stated)
    orders = np.outer(cycles, periods)
    reach = TOLERANCE_BINS / length * periods
    met = (np.abs(orders - np.rint(orders)) < reach).sum(axis=0)
    scores = -met * np.log(2 * reach) - np.log(periods)
    # One stray line, from hum or the tunnel's fan, must not outvote the stated count.
    scores[(met > 0) & ((periods == stated) | (3 * periods == stated))] += 1
    best = np.argmax(scores)
    # A long period wins no score from one line, unless that line is the strongest and its third harmonic.
    rotor_like = abs(orders[0, best] - 3) < reach[best]
    return int(periods[best]) if scores[best] > 0 or rotor_like else None


def has_rhythm(intervals: Floats) -> bool:
    """Whether uneven pulses follow an oscillation, as those of a swinging rotor do.

    The intervals of noise are independent, or alike for a while if it comes in bursts. `intervals` may be in
    any one unit.
    Source: Roibas-Millan et al. (2017), section 2, for the swinging rotor; the test is this project's choice.
    """
    intervals = intervals[:USUAL_LENGTH]
    return _alternates(intervals) or _repeats_for_a_while(intervals)


def _alternates(intervals: Floats) -> bool:
    """Whether long intervals are followed by short ones after a set number of pulses."""
    logs = np.log(intervals)
    logs -= logs.mean()
    lowest = min(float(logs[lag:] @ logs[:-lag]) for lag in range(1, min(LONGEST_SWING, len(logs))))
    return lowest < -max(0.1, 4.5 / math.sqrt(len(logs))) * float(logs @ logs)


def _repeats_for_a_while(intervals: Floats) -> bool:
    """Whether short stretches repeat, each at its own lag: a swing's reach, and so its pulses, may vary."""
    stretches = (len(intervals) - LONGEST_SWING) // STRETCH
    if stretches < 3:
        return False
    length = stretches * STRETCH
    steps = np.array(
        [np.abs(intervals[lag : lag + length] - intervals[:length]) for lag in range(1, LONGEST_SWING)]
    )
    steps = steps.reshape(-1, stretches, STRETCH).sum(axis=2)
    ratios = steps[1:].min(axis=0) / np.maximum(steps[0], 1e-12)
    # Independent intervals give about 0.7.
    return median(ratios) < 0.6 - 0.4 / math.sqrt(stretches)
