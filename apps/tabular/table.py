"""Headings and data rows, once they are found."""

from dataclasses import dataclass

from .grid import Cell, Grid, Line
from .numerals import is_number
from .report import Report, column_name


@dataclass(frozen=True)
class Table:
    grid: Grid
    headings: list[str]
    rows: list[Line]

    def cells(self, index: int) -> list[Cell]:
        """The cells of a column that are not empty."""
        return [cell for row in self.rows if (cell := row.cell(index)) != ""]

    def has_numbers(self, index: int) -> bool:
        return any(is_number(row.cell(index)) for row in self.rows)

    def place(self, row: Line, index: int) -> str:
        return f"Line {row.number}, {column_name(self.headings, index)}"

    def has_column(self, index: object, report: Report) -> bool:
        """Checks the index of a user's choice."""
        if isinstance(index, int) and 0 <= index < len(self.headings):
            return True
        number = index + 1 if isinstance(index, int) else repr(index)
        report.problems.append(f"The table has no column {number}. Choose the columns again.")
        return False
