"""Which mark is the decimal one, from the evidence of the whole table."""

from collections import Counter
from collections.abc import Iterable

from .grid import Cell
from .numerals import readings, split_unit
from .table import Table

MARK_NAMES = {".": "point", ",": "comma"}


def find_marks(table: Table, indexes: Iterable[int], chosen: str | None) -> dict[int, str | None]:
    """The decimal mark of each column, or None where nothing settles what "1,234" is."""
    if mark := chosen or table.grid.decimal:
        return dict.fromkeys(indexes, mark)
    votes = {index: _votes(table.cells(index)) for index in indexes}
    seen = {mark for column in votes.values() for mark in column}
    if not seen:
        seen = {mark for index in range(len(table.headings)) for mark in _votes(table.cells(index))}
    if not seen and table.grid.separator == ",":
        # A program that writes decimal commas between commas has to quote them, and they would show.
        has_commas = any("," in str(cell) for index in votes for cell in table.cells(index))
        seen = set() if has_commas else {"."}
    shared = seen.pop() if len(seen) == 1 else None
    return {index: column.most_common(1)[0][0] if column else shared for index, column in votes.items()}


def _votes(cells: list[Cell]) -> Counter[str]:
    """How many cells are numbers under one mark only."""
    options = (readings(split_unit(cell)[0]) for cell in cells if isinstance(cell, str))
    return Counter(next(iter(found)) for found in options if len(found) == 1)
