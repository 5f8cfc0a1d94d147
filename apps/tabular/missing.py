"""What loggers write where they have no reading."""

import re
from collections.abc import Sequence
from functools import lru_cache

from .grid import Cell
from .vocabulary import terms
from .words import split_words, without

_PLACEHOLDER = re.compile(r"[-–—*?/. ]*")
# A code in the range of a quantity still counts if it is this many times any reading.
_FAR = 5
_LEAST_CODE_BY_SIZE = 999
_LINES_NAMED = 5


@lru_cache(maxsize=1024)
def is_missing_text(cell: Cell) -> bool:
    """Whether the cell is empty, or holds "NAN", "#N/A", "---" or the like."""
    if not isinstance(cell, str):
        return False
    words = split_words(cell)
    return not without(words, terms.MISSING) if words else bool(_PLACEHOLDER.fullmatch(cell))


def missing_codes(values: Sequence[float], usual: tuple[float, float] | None) -> set[float]:
    """The numbers such as -9999 in a column that cannot be readings. `usual` is in the column's unit."""
    distinct = set(values)
    codes = {v for v in distinct if abs(v) in terms.MISSING_CODES or -v in terms.NEGATIVE_MISSING_CODES}
    readings = distinct - codes
    lowest = min(readings, default=0)
    largest = max(map(abs, readings), default=0)

    def is_impossible(code: float) -> bool:
        if usual and not usual[0] <= code <= usual[1]:
            return True
        if code < 0 <= lowest:
            return True
        return bool(readings) and abs(code) >= _LEAST_CODE_BY_SIZE and abs(code) > _FAR * largest

    return set(filter(is_impossible, codes))


def missing_note(name: str, lines: list[int]) -> str:
    """Counts the missing readings of a column, and names the first lines."""
    if len(lines) == 1:
        return f"{name}: 1 reading is missing, and was skipped (line {lines[0]})."
    named = ", ".join(map(str, lines[:_LINES_NAMED]))
    more = " and others" if len(lines) > _LINES_NAMED else ""
    return f"{name}: {len(lines):,} readings are missing, and were skipped (lines {named}{more})."
