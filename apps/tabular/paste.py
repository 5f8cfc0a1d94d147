"""A block of numbers pasted into a grid of inputs."""

import re

from .aligned import split_at_spaces
from .decoding import clean
from .delimited import split_cells
from .limits import MAX_FILE_BYTES, TableError
from .numerals import is_number


def split_paste(text: str) -> list[list[str]] | None:
    """The cells of a block without a header, in rows of equal length. None if it is for `read_table`."""
    if len(text) > MAX_FILE_BYTES:
        return None
    try:
        lines = [line for line in clean(text).split("\n") if line.strip(" \t;")]
    except TableError:
        return None
    separator = _separator(lines)
    rows = [split_at_spaces(line) if separator == " " else split_cells(line, separator) for line in lines]
    if not rows:
        return []
    # A mistyped number in the first row still starts with a digit, and a heading does not.
    if any(re.match(r"[\W_]*[^\W\d]|#", cell) for cell in rows[0]) or not any(map(is_number, rows[0])):
        return None
    width = max(index + 1 for row in rows for index, cell in enumerate(row or [""]) if cell or not index)
    return [(row + [""] * width)[:width] for row in rows]


def _separator(lines: list[str]) -> str:
    for mark in "\t;":
        if any(mark in line for line in lines):
            return mark
    # A comma separates only where it cannot be a decimal mark: "3.936,80.67" or "4, 80".
    cut = [line for line in lines if "," in line and not all(map(is_number, split_at_spaces(line)))]
    if len(cut) * 2 > len(lines):
        return ","
    return " "
