"""Rows whose cells may have slipped out of their columns, or been cut off."""

import re
from collections.abc import Collection
from statistics import mode

from .grid import Line, cell_text
from .numerals import is_number, readings
from .report import quote
from .table import Table

_ROWS_THAT_SHOW_A_FORMAT = 5
# A number that has lost whole digits is smaller than all the others by more than this factor.
_LOST_A_DIGIT = 5


class Shapes:
    """A sheet keeps its cells in place, so only text is checked."""

    def __init__(self, table: Table, used: Collection[int]) -> None:
        self.table = table
        self.used = used
        columns = range(len(table.headings))
        # Writers often leave out an empty remark at the end of a row.
        self.least = 1 + max((i for i in columns if i in used or table.has_numbers(i)), default=0)
        self.most = len(table.headings)
        self.usual_count = mode([len(row.cells) for row in table.rows] or [0])
        if table.grid.separator == " " and any(table.headings):
            self.most = 1 + max(i for i in columns if table.headings[i])

    def fault(self, row: Line) -> str | None:
        separator = self.table.grid.separator
        if not separator:
            return None
        count = len(row.cells)
        if count < self.least:
            cells = "1 cell" if count == 1 else f"{count} cells"
            return f"Line {row.number} has {cells} where {self.least} are needed. Complete it, or delete it."
        if self._is_long(row):
            cure = "Check for decimal commas" if separator == "," else "Check the separators"
            return (
                f"Line {row.number} has {max(row.width, self.most + 1)} cells under {self.most} headings. "
                f"{cure}, and give each column a heading."
            )
        if row.number == self.table.grid.open_line and self._is_shorter(row) and self._is_stump(row):
            return (
                f"{self.table.place(row, count - 1)}: the file seems to be cut off in this number. "
                "Complete it or, if it is right, add a line end."
            )
        return None

    def doubt(self, row: Line) -> str | None:
        """A note on a last number that may be whole, though it is shorter than those above it."""
        if row.number != self.table.grid.open_line or not self._is_shorter(row):
            return None
        return (
            f"{self.table.place(row, len(row.cells) - 1)}: {quote(cell_text(row.cells[-1]))} ends the file, "
            "and has fewer decimals than the numbers above it. Check that it is complete."
        )

    def _is_stump(self, row: Line) -> bool:
        """Whether nobody would write the last number so: "104.", or "10" below numbers near 100."""
        *others, last = map(cell_text, self.table.cells(len(row.cells) - 1))
        if last.endswith((".", ",")) or (
            "e" in others[0].lower() and "e" not in last.lower() and last != "0"
        ):
            return True
        least = min((abs(value) for text in others for value in readings(text).values()), default=0)
        return last.isdecimal() and 0 < float(last) * _LOST_A_DIGIT < least

    def _is_long(self, row: Line) -> bool:
        """A remark may run on past the last heading. The second half of "80,67" may not."""
        if self.table.grid.separator == "," and len(row.cells) > self.most:
            last = self.most - 1
            pushed = len(row.cells) > self.usual_count and last not in self.used and is_number(row.cell(last))
            if pushed:
                return True
        return row.width > self.most and not re.match(r"[#(]|[^\W\d]{2}", cell_text(row.cell(self.most)))

    def _is_shorter(self, row: Line) -> bool:
        """Whether the last number lacks decimals that all those above it have."""
        index = len(row.cells) - 1
        if index not in self.used or row.cells[index] == "":
            return False
        *others, last = (_decimals(cell_text(cell)) for cell in self.table.cells(index))
        return len(others) >= _ROWS_THAT_SHOW_A_FORMAT and len(set(others)) == 1 and last < others[0]


def _decimals(text: str) -> int:
    match = re.search(r"[.,]([0-9]*(?:[eE][-+]?[0-9]*)?)$", text)
    return len(match[1]) if match else 0
