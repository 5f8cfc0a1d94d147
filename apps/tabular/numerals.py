"""Numbers as people write them: either decimal mark, thousands marks, perhaps a unit."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from .report import quote
from .units import is_unit

# Not NFKC, which would turn 10² into 102.
_PLAIN = str.maketrans("０１２３４５６７８９．，－＋−–’\u00a0\u2009\u202f", "0123456789.,-+--'   ")
_WITH_UNIT = re.compile(r"([-+]?[0-9.,' ]*[0-9](?:[eE][-+]?[0-9]+)?) ?((?:[^\W\d]|[%°℃℉]).*)")
_MAX_CHARACTERS = 64


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[1-9][0-9]{{0,2}}([{thousands}' ])[0-9]{{3}}(?:\1[0-9]{{3}})*"
    plain = rf"(?:[0-9]+(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?"
    return re.compile(rf"[-+]?(?:{whole}(?:[{decimal}][0-9]+)?|{plain})")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
# Nearly every cell of a long table is bare: digits and at most one mark. Such a cell takes a short cut.
# The group holds the mark, unless it may as well set off thousands.
BARE = re.compile(r"[-+]?(?:[1-9][0-9]{0,2}[.,][0-9]{3}|[0-9]{1,30}(?:([.,])[0-9]{1,30})?)")
_TIME_STAMP = re.compile(r"[-./0-9T ]*+:[0-9]")


def _plain(text: str) -> str:
    return text if text.isascii() else text.translate(_PLAIN)


def readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark that makes it a finite number."""
    text = _plain(text).strip()
    found = {}
    for mark, pattern in _PATTERNS.items():
        if len(text) <= _MAX_CHARACTERS and (match := pattern.fullmatch(text)):
            digits = text.replace(match[1], "") if match[1] else text
            if math.isfinite(value := float(digits.replace(",", "."))):
                found[mark] = value
    return found


def split_unit(text: str) -> tuple[str, str]:
    """The number and the unit of "80.67 Hz". Any other text comes back whole."""
    if len(text) <= _MAX_CHARACTERS:
        match = _WITH_UNIT.fullmatch(_plain(text))
        if match and is_unit(match[2]):
            return match[1], match[2]
    return text, ""


def is_number(cell: str | float) -> bool:
    """Whether the cell is a number under either decimal mark, with or without a unit."""
    if not isinstance(cell, str) or BARE.fullmatch(cell):
        return True
    return 0 < len(cell) <= _MAX_CHARACTERS and not _TIME_STAMP.match(cell) and _is_numeral(cell)


@lru_cache(maxsize=8192)
def _is_numeral(text: str) -> bool:
    return bool(readings(split_unit(text)[0]))


def bare_values(cells: Iterable[str | float], mark: str | None) -> list[float | None]:
    """The value of each cell that is bare and has no other mark than `mark`, and None for the rest."""
    fraction = rf"(?:[{mark}][0-9]{{1,30}})?" if mark else ""
    is_bare = re.compile(rf"[-+]?[0-9]{{1,30}}{fraction}").fullmatch
    values: list[float | None] = []
    for cell in cells:
        if isinstance(cell, str):
            values.append(float(cell.replace(",", ".")) if is_bare(cell) else None)
        else:
            values.append(cell if abs(cell) < 1e30 else None)
    return values


def parse_number(text: str) -> float:
    """One typed number. A single comma or point is the decimal mark."""
    if BARE.fullmatch(text):
        return float(text.replace(",", "."))
    found = readings(text)
    if not found:
        raise ValueError(f"{quote(text.strip())} is not a number.")
    # Where both marks read it, the one taken as a thousands mark gives the larger value.
    return min(found.values(), key=abs)
