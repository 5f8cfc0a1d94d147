"""Which mark is the decimal one, from the evidence of the whole table."""

from collections import Counter
from collections.abc import Iterable

from .grid import Cell
from .numerals import BARE, readings, split_unit
from .report import Report
from .table import Table

MARK_NAMES = {".": "point", ",": "comma"}


def find_marks(
    table: Table, indexes: Iterable[int], chosen: str | None, report: Report
) -> dict[int, str | None]:
    """The decimal mark of each column, or None where nothing settles what "1,234" is."""
    if mark := chosen or table.grid.decimal:
        return dict.fromkeys(indexes, mark)
    votes = {index: _votes(table.cells(index)) for index in indexes}
    columns = _leading_marks(votes.values())
    if not columns:
        columns = _leading_marks(_votes(table.cells(index)) for index in range(len(table.headings)))
    if not columns and table.grid.separator == ",":
        # A program that writes decimal commas between commas has to quote them, and they would show.
        has_commas = any("," in str(cell) for index in votes for cell in table.cells(index))
        if not has_commas:
            columns["."] = 1
    shared = None if columns["."] == columns[","] else max(columns, key=columns.__getitem__)
    if len(columns) > 1 and shared and not all(votes.values()):
        report.notes.append(
            f"The columns differ in their decimal mark. Where in doubt, it is the {MARK_NAMES[shared]}."
        )
    return {index: column.most_common(1)[0][0] if column else shared for index, column in votes.items()}


def _leading_marks(votes: Iterable[Counter[str]]) -> Counter[str]:
    """How many columns speak for each mark."""
    return Counter(column.most_common(1)[0][0] for column in votes if column)


def _votes(cells: list[Cell]) -> Counter[str]:
    """How many cells are numbers under one mark only."""
    votes: Counter[str] = Counter()
    for cell, count in Counter(cells).items():
        if isinstance(cell, str) and (mark := _only_mark(cell)):
            votes[mark] += count
    return votes


def _only_mark(text: str) -> str | None:
    if bare := BARE.fullmatch(text):
        return bare[1]
    found = readings(split_unit(text)[0])
    return next(iter(found)) if len(found) == 1 else None
