"""Rising edges of a sampled pulse train, by a Schmitt trigger that follows the baseline.

The record is cut into cells of a few pulses. Each cell's extremes give the local middle level, and the
trigger then runs over blocks of cells, so that memory does not grow with the record.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..rounding import readable
from .results import Unusable, median, unevenness

Samples = NDArray[Any]

CELL_SIZES = [256 * 4**power for power in range(7)]
BLOCK = 1 << 16
TRIAL_CELLS = 16
# Each threshold lies this share of the swing from the middle level.
HYSTERESIS = 0.17
FEWEST_SAMPLES_PER_PULSE = 5
FEWEST_EDGES = 11
# Noise gives about 0.6 or more; a pulse train stays below this even when it is coarsely sampled.
MOST_UNEVEN = 0.3

FLAT = "The signal is a flat line. Check the sensor's supply, the cable and the channel, and record again."
NOISE = (
    "The signal is noise with no pulse train in it, or it is sampled too slowly to show one. "
    "Check the cable, the channel and the sample rate, and record again."
)
SHORT = "The signal holds too few pulses. Check the channel, and record at least ten turns; 20 s is ample."


def find_edges(values: Samples, sample_rate_hz: float) -> Floats:
    """Times of the rising edges, in seconds from the first sample.

    `values` are evenly spaced samples in any unit, at least five to a pulse. The baseline may drift slowly.
    Raises Unusable.
    Source: common practice for the Schmitt trigger; its levels are this project's choice.
    """
    values = np.asarray(values)
    if not (math.isfinite(sample_rate_hz) and sample_rate_hz > 0):
        raise Unusable("The sample rate is not a positive number. Give it in samples per second.")
    if values.ndim != 1 or values.dtype.kind not in "biuf":
        raise Unusable("The signal is not one column of numbers. Give a single channel.")
    if len(values) < FEWEST_EDGES * FEWEST_SAMPLES_PER_PULSE:
        raise Unusable(SHORT)
    cell = min(CELL_SIZES[0], len(values))
    lows, highs = _extremes(values, cell)
    _check_levels(values, lows, highs)
    cell, middles, swing, period = _choose_cell(values, cell, lows, highs)
    if period < FEWEST_SAMPLES_PER_PULSE:
        raise Unusable(
            f"The sample rate of {readable(sample_rate_hz)} Hz is too low: "
            f"a pulse lasts only {period:.1f} samples. "
            "Record again with at least 20 samples a pulse."
        )
    edges = _collect(_trigger(values, cell, middles, swing), int(1.05 * len(values) / period))
    if len(edges) < FEWEST_EDGES:
        raise Unusable(SHORT)
    edges /= sample_rate_hz
    return edges


def _extremes(values: Samples, cell: int) -> tuple[Floats, Floats]:
    """Each whole cell's lowest and highest sample."""
    whole = values[: len(values) // cell * cell]
    step = BLOCK // cell * cell
    starts = np.arange(0, step, cell)
    lows = np.empty(len(whole) // cell)
    highs = np.empty(len(whole) // cell)
    for start in range(0, len(whole), step):
        block = whole[start : start + step]
        count = len(block) // cell
        cells = slice(start // cell, start // cell + count)
        lows[cells] = np.minimum.reduceat(block, starts[:count])
        highs[cells] = np.maximum.reduceat(block, starts[:count])
    return lows, highs


def _check_levels(values: Samples, lows: Floats, highs: Floats) -> None:
    low = float(lows.min())
    high = float(highs.max())
    if not (math.isfinite(high - low) and np.isfinite(values[-CELL_SIZES[0] :]).all()):
        raise Unusable(
            "The signal has samples that are empty or not finite numbers. "
            "Export it again without gaps, or cut it to a stretch that has none."
        )
    if low == high:
        raise Unusable(FLAT)


def _choose_cell(values: Samples, cell: int, lows: Floats, highs: Floats) -> tuple[int, Floats, float, float]:
    """The shortest cell that holds a pulse train, its middle levels, the swing and the samples a pulse.

    Short cells follow the baseline best, but one shorter than a pulse sees only noise.
    """
    whole_swing = _wide_swing(lows, highs)
    irregular = None
    few_pulses = False
    while True:
        swing = median(highs - lows)
        last = len(lows) < 8 or cell == CELL_SIZES[-1]
        # Hum or ringing on the flat parts of slow pulses is regular too, but small.
        if swing > 0.15 * whole_swing:
            middles = _smooth((lows + highs) / 2)
            for trial in _trials(highs - lows, swing):
                part = values[trial.start * cell : trial.stop * cell]
                intervals = np.diff(np.concatenate(list(_trigger(part, cell, middles[trial], swing))))
                if len(intervals) < 8:
                    few_pulses = last
                    continue
                period = float(intervals.mean())
                if period > cell / 1.5 and not last:
                    continue
                if unevenness(intervals) < MOST_UNEVEN and _middle_share(part, cell, swing) < 0.55:
                    return cell, middles, swing, period
                if period > 4 * FEWEST_SAMPLES_PER_PULSE and _middle_share(part, cell, swing) < 0.35:
                    # Clean pulses at uneven times, as from a rotor that swings to and fro.
                    irregular = cell, middles, swing, period
        if last:
            break
        cell *= 4
        lows = _merge(lows, np.minimum)
        highs = _merge(highs, np.maximum)
    if irregular:
        return irregular
    raise Unusable(SHORT if few_pulses or swing == 0 else NOISE)


def _merge(levels: Floats, extreme: np.ufunc) -> Floats:
    return extreme.reduceat(levels[: len(levels) // 4 * 4], np.arange(0, len(levels) - 3, 4))


def _wide_swing(lows: Floats, highs: Floats) -> float:
    """The usual swing over an eighth of the record, which a lone spike does not move."""
    starts = np.arange(0, len(lows), max(len(lows) // 8, 1))
    return median(np.maximum.reduceat(highs, starts) - np.minimum.reduceat(lows, starts))


def _trials(swings: Floats, swing: float) -> Iterator[slice]:
    """Stretches of cells to try the trigger on. There are three, in case the signal drops out in one."""
    room = max(len(swings) - TRIAL_CELLS, 0)
    for start in dict.fromkeys((room // 2, room // 6, 5 * room // 6)):
        trial = slice(start, start + TRIAL_CELLS)
        if median(swings[trial]) > swing / 2:
            yield trial


def _middle_share(part: Samples, cell: int, swing: float) -> float:
    """The share of samples between the thresholds: none of a square wave, 0.2 of a sine, 0.7 of noise."""
    cells = part[: len(part) // cell * cell].reshape(-1, cell)
    middles = (cells.min(axis=1).astype(float) + cells.max(axis=1)) / 2
    thinned = cells[:, :: cell // 512 * 2 + 1]
    return float(np.mean(np.abs(thinned - middles[:, None]) < HYSTERESIS * swing))


def _smooth(levels: Floats) -> Floats:
    """A running median of three, so that a spike does not move the thresholds."""
    before = levels[:-2]
    here = levels[1:-1]
    after = levels[2:]
    levels[1:-1] = np.maximum(np.minimum(before, here), np.minimum(np.maximum(before, here), after))
    return levels


def _centred(values: Samples, cell: int, middles: Floats) -> Iterator[Samples]:
    """Blocks of the signal less its baseline, each led by the sample before it. The buffer is reused."""
    # Single precision is quicker, and enough unless the type itself is wider.
    dtype = np.result_type(values.dtype, np.float32)
    # One more cell, for the samples after the last whole one.
    padded = np.concatenate([middles[:1], middles, middles[-1:], middles[-1:]])
    borders = ((padded[:-1] + padded[1:]) / 2).astype(dtype)
    lines = np.column_stack([borders[:-1], np.diff(borders)])
    ramp = np.ones((2, cell), dtype)
    ramp[1] = np.arange(cell) / cell
    rows = min(max(BLOCK // cell, 1), len(lines))
    buffer = np.empty(1 + rows * cell, dtype)
    for start in range(0, len(values), rows * cell):
        block = values[start : start + rows * cell]
        cells = lines[start // cell : start // cell + rows]
        last = buffer[-1]
        np.matmul(cells, ramp, out=buffer[1 : 1 + len(cells) * cell].reshape(-1, cell))
        centred = buffer[: 1 + len(block)]
        np.subtract(block, centred[1:], out=centred[1:])
        centred[0] = last if start else centred[1]
        yield centred


def _trigger(values: Samples, cell: int, middles: Floats, swing: float) -> Iterator[Floats]:
    """Edges in samples, block by block: midway between leaving the low level and reaching the high one."""
    offset = -1
    # When the signal last left the low level, unless it has reached the high one since.
    armed = np.empty(0)
    for block in _centred(values, cell, middles):
        left = np.concatenate([armed, _upward_crossings(block, -HYSTERESIS * swing) + offset])
        reached = _upward_crossings(block, HYSTERESIS * swing) + offset
        # A rise counts if the signal has been low since the rise before it.
        latest = np.searchsorted(left, reached)
        fresh = latest > np.concatenate([[0], latest[:-1]])
        yield (left[latest[fresh] - 1] + reached[fresh]) / 2
        armed = left[latest[-1] if len(latest) else 0 :][-1:]
        offset += len(block) - 1


def _upward_crossings(signal: Samples, level: float) -> Floats:
    above = signal > level
    before = np.flatnonzero(above[1:] > above[:-1])
    start = signal[before]
    return before + (level - start) / (signal[before + 1] - start)


def _collect(blocks: Iterator[Floats], expected: int) -> Floats:
    """Join the blocks in place: the edges of a long 8-bit record take as much memory as its samples."""
    edges = np.empty(expected)
    count = 0
    for block in blocks:
        if count + len(block) > len(edges):
            edges.resize(int(1.1 * count) + len(block), refcheck=False)
        edges[count : count + len(block)] = block
        count += len(block)
    edges.resize(count, refcheck=False)
    return edges
