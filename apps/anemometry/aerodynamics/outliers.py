"""Rows of a table of rotors that the other rows contradict."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..line import CannotFit
from .laws import Form, Laws, Miss, fit_laws
from .rotors import SAME_SIZE, MeasuredRotor, by_cup_size

FEWEST_ROTORS = 6
# Laws from fewer rotors than this go astray beyond the rotors that they were fitted to.
FEWEST_TO_EXTRAPOLATE = 12
MOST_NAMED = 3
SUSPECTS = 3
# An outlier is this many times further off than the other rotors typically are.
LEAST_RATIO = 5
# The laws miss sound rotors of Pindado et al. (2012) by less than these.
SMALLEST_SLOPE_FRACTION = 0.04
SMALLEST_OFFSET_MPS = 0.2
# In these two limits. Where every row fits this closely, no search is needed.
CLOSE_FIT = 0.7


@dataclass(frozen=True)
class Outlier:
    """A row by its index, and the line that the other rows give it: A_r in metres per turn, and B in m/s.

    Source: this project's choice.
    """

    index: int
    slope_per_revolution: float
    offset: float
    slope_is_off: bool
    offset_is_off: bool


def outlying(rows: Sequence[MeasuredRotor]) -> list[Outlier]:
    """Up to three rows whose A_r or B is far from what the other rows predict, the worst first.

    The limit is five times the others' typical leave-one-out error, and at least 4 % of A_r or 0.2 m/s of B.
    It needs six other rotors. With under twelve, it judges only a row between two others of its cup size.
    The rows are those that `study` takes.
    Source: this project's choice.
    """
    kept = dict(enumerate(rows))
    found: list[Outlier] = []
    # Two wrong rows hide each other, so the worst rows are set aside first and judged afterwards.
    set_aside = []
    for _ in range(MOST_NAMED):
        worst = _worst(kept)
        if worst is None:
            break
        set_aside.append(worst)
        del kept[worst]
        found = _judged({index: rows[index] for index in set_aside}, list(kept.values())) or found
    return _confirmed(found, rows)


def _fitted(rows: Sequence[MeasuredRotor]) -> tuple[Laws, list[Miss]] | None:
    sizes = by_cup_size(rows)
    try:
        laws, left_out = fit_laws(sizes)
    except CannotFit:
        return None
    known = [miss for miss in left_out if miss]
    return (laws, known) if len(known) >= FEWEST_ROTORS else None


def _miss(laws: Laws, row: MeasuredRotor) -> Miss:
    return Miss(laws.slope_per_revolution(row) / row.slope_per_revolution - 1, laws.offset(row) - row.offset)


def _size(miss: Miss) -> float:
    return float(
        np.hypot(miss.slope_fraction / SMALLEST_SLOPE_FRACTION, miss.offset_mps / SMALLEST_OFFSET_MPS)
    )


def _worst(rows: dict[int, MeasuredRotor]) -> int | None:
    """Of the rows that fit worst, the one without which the others fit best."""
    whole = _fitted(list(rows.values()))
    if whole is None:
        return None
    laws, left_out = whole
    sizes = {index: _size(_miss(laws, row)) for index, row in rows.items()}
    if max(sizes.values()) < CLOSE_FIT and max(map(_size, left_out)) < 1:
        return None
    suspects = sorted(sizes, key=sizes.__getitem__, reverse=True)[:SUSPECTS]
    misfits = {}
    for suspect in suspects:
        others = [row for index, row in rows.items() if index != suspect]
        if fit := _fitted(others):
            misfits[suspect] = sum(_size(_miss(fit[0], row)) ** 2 for row in others)
    return min(misfits, key=misfits.__getitem__, default=None)


def _judged(suspects: dict[int, MeasuredRotor], others: Sequence[MeasuredRotor]) -> list[Outlier]:
    fit = _fitted(others)
    if fit is None:
        return []
    laws, misses = fit
    errors = np.array([(miss.slope_fraction, miss.offset_mps) for miss in misses])
    typical_slope, typical_offset = np.sqrt(np.mean(errors**2, axis=0)).tolist()
    found = []
    for index, row in suspects.items():
        extrapolates = len(misses) >= FEWEST_TO_EXTRAPOLATE and laws.form == Form.FULL
        if not extrapolates and not _lies_among(row, others):
            continue
        miss = _miss(laws, row)
        slope_is_off = abs(miss.slope_fraction) > max(LEAST_RATIO * typical_slope, SMALLEST_SLOPE_FRACTION)
        offset_is_off = abs(miss.offset_mps) > max(LEAST_RATIO * typical_offset, SMALLEST_OFFSET_MPS)
        if slope_is_off or offset_is_off:
            line = laws.slope_per_revolution(row), laws.offset(row)
            found.append(Outlier(index, *line, slope_is_off, offset_is_off))
    return found


def _lies_among(row: MeasuredRotor, others: Sequence[MeasuredRotor]) -> bool:
    """Whether rotors with its cups were measured on arms both as short and as long as its own."""
    radii = [
        other.cup_center_radius_mm / row.cup_center_radius_mm
        for other in others
        if abs(other.cup_diameter_mm / row.cup_diameter_mm - 1) <= SAME_SIZE
    ]
    return bool(radii) and min(radii) <= 1 + SAME_SIZE and max(radii) >= 1 - SAME_SIZE


def _confirmed(found: Sequence[Outlier], rows: Sequence[MeasuredRotor]) -> list[Outlier]:
    """Judged again with the sound rows back in, since leaving those out made the laws look too good."""
    suspects = {each.index: rows[each.index] for each in found}
    if not suspects:
        return []
    return _judged(suspects, [row for index, row in enumerate(rows) if index not in suspects])
