"""Rows whose cells may have slipped out of their columns, or been cut off."""

import re
from collections.abc import Collection
from statistics import mode

from .grid import Line, cell_text
from .numerals import is_number
from .table import Table

_ROWS_THAT_SHOW_A_FORMAT = 5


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
        if row.number == self.table.grid.open_line and self._is_cut(row):
            return (
                f"{self.table.place(row, count - 1)}: the file seems to be cut off in this number. "
                "Complete it or, if it is right, add a line end."
            )
        return None

    def _is_long(self, row: Line) -> bool:
        """A remark may run on past the last heading. The second half of "80,67" may not."""
        if self.table.grid.separator == "," and len(row.cells) > self.most:
            last = self.most - 1
            pushed = len(row.cells) > self.usual_count and last not in self.used and is_number(row.cell(last))
            if pushed:
                return True
        return row.width > self.most and not re.match(r"[#(]|[^\W\d]{2}", cell_text(row.cell(self.most)))

    def _is_cut(self, row: Line) -> bool:
        """Whether the last number lacks decimals that all those above it have."""
        index = len(row.cells) - 1
        if index not in self.used or row.cells[index] == "":
            return False
        *others, last = (_decimals(cell_text(cell)) for cell in self.table.cells(index))
        return len(others) >= _ROWS_THAT_SHOW_A_FORMAT and len(set(others)) == 1 and last < others[0]


def _decimals(text: str) -> int:
    match = re.search(r"[.,]([0-9]*(?:[eE][-+]?[0-9]*)?)$", text)
    return len(match[1]) if match else 0
