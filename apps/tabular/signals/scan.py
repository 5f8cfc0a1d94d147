"""Questions about long arrays, answered block by block so that no copy is made."""

from collections.abc import Callable, Iterator

import numpy as np

BLOCK = 1 << 18
_SAMPLE = 1 << 16


def blocks(values: np.ndarray, overlap: int = 0) -> Iterator[tuple[int, np.ndarray]]:
    """Each block's first index and a view of it. A block runs `overlap` values into the next."""
    for start in range(0, len(values) - overlap, BLOCK):
        yield start, values[start : start + BLOCK + overlap]


def first_where(values: np.ndarray, test: Callable[[np.ndarray], np.ndarray]) -> int | None:
    """The first row whose value passes `test`, or None."""
    for start, block in blocks(values):
        if (found := test(block)).any():
            return start + int(found.argmax())
    return None


def first_step(values: np.ndarray, test: Callable[[np.ndarray], np.ndarray]) -> int | None:
    """The first row whose difference from the row before passes `test`."""
    for start, block in blocks(values, overlap=1):
        if (found := test(np.diff(block.astype(np.float64)))).any():
            return start + int(found.argmax()) + 1
    return None


def first_steps(values: np.ndarray) -> np.ndarray:
    """The differences between neighbours at the start of the values."""
    return np.diff(values[:_SAMPLE].astype(np.float64))


def rises(values: np.ndarray) -> bool:
    """Whether the values climb as times do. A few faults are allowed, so that they can be named later."""
    up = 0
    down = 0
    for _, block in blocks(values, overlap=1):
        up += int(np.count_nonzero(block[1:] > block[:-1]))
        down += int(np.count_nonzero(block[1:] < block[:-1]))
    # A sawtooth climbs as well, but falls back again and again.
    return up >= min(3, len(values) - 1) and up > 3 * down and (down <= 5 or _gains(values, up, down))


def _gains(values: np.ndarray, up: int, down: int) -> bool:
    fifths = [float(values[(len(values) - 1) * part // 5]) for part in range(6)]
    return up > 20 * down and bool((np.diff(fifths) > 0.1 * spread(values)).all())


def counts(values: np.ndarray) -> bool:
    """Whether the values number the rows."""
    steps = first_steps(values)
    return len(steps) > 0 and float(values[0]).is_integer() and (steps == 1).mean() > 0.75 and rises(values)


def spread(values: np.ndarray) -> float:
    """The highest value less the lowest."""
    return float(values.max()) - float(values.min())


def same(one: np.ndarray, other: np.ndarray) -> bool:
    """Whether two arrays hold the same values."""
    return len(one) == len(other) and all(
        np.array_equal(block, other[start : start + BLOCK]) for start, block in blocks(one)
    )
