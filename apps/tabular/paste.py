"""A block of numbers pasted into a grid of inputs."""

import re

from .aligned import split_at_spaces
from .decoding import clean
from .delimited import split_cells
from .limits import MAX_COLUMNS, MAX_FILE_BYTES, MAX_LINE_CHARACTERS, TableError
from .numerals import is_number

_WORD = re.compile(r"[\W_]*[^\W\d]|#")
_MAX_LINES = 1000


def split_paste(text: str) -> list[list[str]] | None:
    """The cells of a block without a header, in rows of equal length. None if it is for `read_table`."""
    if len(text) > MAX_FILE_BYTES:
        return None
    try:
        lines = clean(text).rstrip().lstrip("\n").split("\n")
    except TableError:
        return None
    if len(lines) > _MAX_LINES or any(len(line) > MAX_LINE_CHARACTERS for line in lines):
        return None
    separator = _separator([line for line in lines if line.strip(" \t;")])
    rows = [split_at_spaces(line) if separator == " " else split_cells(line, separator) for line in lines]
    filled = [row for row in rows if any(row)]
    if not filled:
        return []
    if _has_heading(filled):
        return None
    width = max(index + 1 for row in filled for index, cell in enumerate(row) if cell)
    if width > MAX_COLUMNS:
        return None
    # A gap in one column stays, or the values below it would move up beside the wrong neighbours.
    return [(row + [""] * width)[:width] for row in (rows if width == 1 else filled)]


def _has_heading(rows: list[list[str]]) -> bool:
    """A mistyped number still starts with a digit, and a heading does not."""
    worded = [[bool(_WORD.match(cell)) for cell in row if cell] for row in rows[:2]]
    under_title = len(worded) == 2 and len(worded[1]) > len(worded[0]) and all(worded[1])
    return any(worded[0]) or under_title or not any(map(is_number, rows[0]))


def _separator(lines: list[str]) -> str:
    for mark in "\t;":
        if any(mark in line for line in lines):
            return mark
    # No column holds "011,0", so the space in "1 011,0" marks thousands.
    if all(is_number(line.strip()) for line in lines) and any(re.search(r"\d 0\d\d", line) for line in lines):
        return ""
    # A comma separates only where it cannot be a decimal mark: "3.936,80.67" or "4, 80".
    cut = [line for line in lines if "," in line and not all(map(is_number, split_at_spaces(line)))]
    if len(cut) * 2 > len(lines):
        return ","
    return " "
