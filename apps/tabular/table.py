"""Headings and data rows, once they are found."""

from dataclasses import dataclass, field

from .grid import Cell, Grid, Line
from .numerals import is_number
from .report import Report, column_name


@dataclass(frozen=True)
class Table:
    """The data rows of a grid, with one heading for each column."""

    grid: Grid
    headings: list[str]
    rows: list[Line]
    # The titles and comments around the table.
    remarks: list[str] = field(default_factory=list)
    _cells: dict[int, list[Cell]] = field(default_factory=dict, init=False, repr=False, compare=False)

    def column(self, index: int) -> list[Cell]:
        """A cell for each row."""
        cells = self.cells(index)
        return cells if len(cells) == len(self.rows) else [row.cell(index) for row in self.rows]

    def cells(self, index: int) -> list[Cell]:
        """The cells of a column that are not empty. The list is shared, so do not change it."""
        if index not in self._cells:
            lines = (row.cells for row in self.rows)
            self._cells[index] = [line[index] for line in lines if index < len(line) and line[index] != ""]
        return self._cells[index]

    def has_cells(self, index: int) -> bool:
        return any(row.cell(index) != "" for row in self.rows)

    def has_numbers(self, index: int) -> bool:
        return any(map(is_number, self.cells(index)))

    def place(self, row: Line, index: int) -> str:
        return f"{self.grid.counted_in} {row.number}, {column_name(self.headings, index)}"

    def has_column(self, index: object, report: Report) -> bool:
        """Checks the index of a user's choice."""
        if isinstance(index, int) and 0 <= index < len(self.headings):
            return True
        number = index + 1 if isinstance(index, int) else repr(index)
        report.problems.append(f"The table has no column {number}. Choose the columns again.")
        return False
