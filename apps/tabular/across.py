"""Tables that run across: each quantity fills a row, after its name."""

from dataclasses import replace
from itertools import takewhile, zip_longest

from .grid import Cell, Grid, Line, cell_text
from .limits import MAX_COLUMNS
from .mapping import HeaderScore
from .numerals import is_number
from .units import is_unit

_NOTE = "The quantities are in rows, so each column of the file was read as one point."


def turned(grid: Grid, score: HeaderScore) -> Grid | None:
    """The grid with its rows as columns, if their names are the headings that are looked for."""
    if len(grid.lines) > MAX_COLUMNS:
        return None
    rows = [line for line in grid.lines if line.numbers > 1 and not line.comment]
    named = [_split(line, grid) for line in rows]
    names = list(dict.fromkeys(name for name, _, _ in named))
    if not names or not all(names) or not any(score(names)):
        return None
    # A long table is wrapped: the same names come again further down.
    if [name for name, _, _ in named] != names * (len(named) // len(names)):
        return None
    remarks = [Line(line.number, line.cells, comment=True) for line in grid.lines if line not in rows]
    lines = [*remarks, Line(1, tuple(names), after_gap=True)]
    for first in range(0, len(named), len(names)):
        block = named[first : first + len(names)]
        columns = zip_longest(*(cells for _, _, cells in block), fillvalue="")
        for number, cells in enumerate(columns, start=block[0][1] + 1):
            if any(cell != "" for cell in cells):
                lines.append(Line(number, cells))
    return replace(grid, lines=lines, open_line=None, counted_in="Column", notes=(*grid.notes, _NOTE))


def _split(line: Line, grid: Grid) -> tuple[str, int, tuple[Cell, ...]]:
    """The row's name, the count of cells up to its values, and the values."""
    start = line.filled[0]
    words = [cell_text(cell) for cell in takewhile(lambda cell: not is_number(cell), line.cells[start:])]
    if grid.separator == " ":
        return " ".join(words), 1, line.cells[len(words) :]
    name = words[0] if words else ""
    if len(words) > 1 and (is_unit(words[1]) or words[1] in ("-", "[-]")):
        return f"{name} ({words[1].strip('()[]')})", start + 2, line.cells[start + 2 :]
    return name, start + 1, line.cells[start + 1 :]
