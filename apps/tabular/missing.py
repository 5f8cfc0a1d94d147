"""What loggers write where they have no reading."""

import re
from collections.abc import Sequence
from functools import lru_cache

from .grid import Cell
from .vocabulary import terms
from .words import split_words, without

_PLACEHOLDER = re.compile(r"[-–—*?/. ]*")
# A spreadsheet's "#DIV/0!", and the "-1.#IND" of programs on Windows.
_FAILED_CALCULATION = re.compile(r"#[A-Z]{3,8}(?:/0)?!|-?1[.,]#[A-Z]{1,4}0*")
_NINES = re.compile(r"9{4,}")
# Instruments write 9.9E+37 for an overload.
_OVERLOAD = 1e30
# Among numbers up to here, -1 may be a reading just below zero.
_LARGEST_BESIDE_MINUS_ONE = 180
# A code in the range of a quantity still counts if it is this many times any reading.
_FAR = 5
_LEAST_CODE_BY_SIZE = 999
_LINES_NAMED = 5


@lru_cache(maxsize=1024)
def is_missing_text(cell: Cell) -> bool:
    """Whether the cell is empty, or holds "NAN", "#N/A", "---" or the like."""
    if not isinstance(cell, str):
        return False
    if _FAILED_CALCULATION.fullmatch(cell):
        return True
    words = split_words(cell)
    return not without(words, terms.MISSING) if words else bool(_PLACEHOLDER.fullmatch(cell))


def missing_codes(values: Sequence[float], usual: tuple[float, float] | None) -> set[float]:
    """The numbers such as -9999 in a column that cannot be readings. `usual` is in the column's unit."""
    distinct = set(values)
    codes = set(filter(_looks_like_a_code, distinct))
    readings = distinct - codes
    lowest = min(readings, default=0)
    largest = max(map(abs, readings), default=0)

    def is_impossible(code: float) -> bool:
        if usual and not usual[0] <= code <= usual[1]:
            return True
        if code == -1:
            return lowest >= 0 and largest > _LARGEST_BESIDE_MINUS_ONE
        if code < 0 <= lowest:
            return True
        return bool(readings) and abs(code) >= _LEAST_CODE_BY_SIZE and abs(code) > _FAR * largest

    return set(filter(is_impossible, codes))


def _looks_like_a_code(value: float) -> bool:
    if abs(value) in terms.MISSING_CODES or -value in terms.NEGATIVE_MISSING_CODES or abs(value) >= _OVERLOAD:
        return True
    return value < 0 and bool(_NINES.fullmatch(f"{-value:.12g}".replace(".", "")))


def missing_note(name: str, lines: list[int]) -> str:
    """Counts the missing readings of a column, and names the first lines."""
    if len(lines) == 1:
        return f"{name}: 1 reading is missing, and was skipped (line {lines[0]})."
    named = ", ".join(map(str, lines[:_LINES_NAMED]))
    more = " and others" if len(lines) > _LINES_NAMED else ""
    return f"{name}: {len(lines):,} readings are missing, and were skipped (lines {named}{more})."
