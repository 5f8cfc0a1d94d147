"""Lines of cells: what every file format is reduced to."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from .numerals import is_number

# A workbook's numbers stay numbers, so that no decimal mark is read into them.
Cell = str | float

# Spreadsheet errors also start with "#", and must not pass for comments.
COMMENT_MARK = re.compile(r"\s*(?:#(?!#*$|N/?[AV]\b|[¡¿]?[A-ZÆØÅ/0]+[!?]|#+[,;\t])#*|//|%(?= \w))\s*")


def cell_text(cell: Cell) -> str:
    """The cell as text. A workbook's number keeps 15 significant digits."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


@dataclass(frozen=True)
class Line:
    """A line that is not empty. The cells of a comment come without its mark."""

    number: int
    cells: tuple[Cell, ...]
    comment: bool = False
    after_gap: bool = False
    # The comment's mark, with the spaces after it.
    mark: str = ""

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    @cached_property
    def filled(self) -> list[int]:
        return [i for i, cell in enumerate(self.cells) if cell != ""]

    @cached_property
    def numbers(self) -> int:
        return sum(map(is_number, self.cells))

    @property
    def width(self) -> int:
        return len(self.cells) if self.cells[-1] != "" else self.filled[-1] + 1

    @property
    def text(self) -> str:
        return " ".join(cell_text(self.cells[i]) for i in self.filled)


def marked_line(number: int, cells: tuple[Cell, ...], mark: re.Match[str] | None, previous: int) -> Line:
    """The line that follows line `previous`. It is a comment if it had a `mark`."""
    return Line(number, cells, bool(mark), number > previous + 1, mark[0] if mark else "")


@dataclass(frozen=True)
class Grid:
    """The lines of one text or one sheet, and what is known of how they were written."""

    lines: list[Line]
    # Empty for a sheet, and for text with one column.
    separator: str = ""
    # The decimal mark, where the file declares it.
    decimal: str | None = None
    # The number of a file's last line if it has no line end, as when a copy was cut off.
    open_line: int | None = None
    # What the lines' numbers count.
    counted_in: str = "Line"
    # How the format was read.
    notes: tuple[str, ...] = ()
    # Columns that the file does not spell out, each with the note to give if it is used.
    derived: Mapping[int, str] = field(default_factory=dict)
