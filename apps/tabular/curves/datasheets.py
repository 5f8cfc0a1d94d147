"""How data sheets print a curve: a column for each air density, or in blocks side by side."""

from dataclasses import replace

from apps.anemometry.air import DENSITY_RANGE_KGM3

from ..grid import Cell, Grid, Line, cell_text
from ..matching import match
from ..numerals import is_number, parse_number, split_unit
from ..vocabulary.curves import SPEED

_LINES_SEARCHED = 40


def with_density_headings(grid: Grid) -> Grid:
    """Makes headings of the bare densities in a line such as "Wind speed (m/s);1.225;1.10"."""
    for index, line in enumerate(grid.lines[:_LINES_SEARCHED]):
        first, *others = line.cells[: line.width]
        is_header = others and isinstance(first, str) and match(first, SPEED)
        if is_header and all(map(_is_density, others)):
            headings = [f"Power at {_number(cell):.3f} kg/m³" for cell in others]
            return _with_lines(
                grid, index, [replace(line, cells=(first, *headings)), *grid.lines[index + 1 :]]
            )
    return grid


def with_blocks_stacked(grid: Grid) -> Grid:
    """Puts blocks with the same headings below each other, if each goes on where the last one ends."""
    start = next((i for i, line in enumerate(grid.lines) if line.numbers > 1 and not line.comment), 0)
    for index in range(max(start - 2, 0), start):
        headings = grid.lines[index].cells
        firsts = [i for i, cell in enumerate(headings) if cell == headings[0]]
        if len(firsts) < 2 or not match(cell_text(headings[0]), SPEED):
            continue
        width = firsts[1]
        blocks = [_block(grid.lines[start:], first, width) for first in firsts]
        same_headings = len({tuple(filter(None, headings[first : first + width])) for first in firsts}) == 1
        speeds = [_number(line.cells[0]) for block in blocks for line in block if is_number(line.cells[0])]
        if same_headings and speeds == sorted(set(speeds)):
            lines = _block(grid.lines[index:start], 0, width) + [line for block in blocks for line in block]
            note = "The blocks of columns that stand side by side were read as one curve."
            return replace(_with_lines(grid, index, lines), open_line=None, notes=(*grid.notes, note))
    return grid


def _block(lines: list[Line], first: int, width: int) -> list[Line]:
    cut = (replace(line, cells=line.cells[first : first + width]) for line in lines)
    return [line for line in cut if line.filled]


def _with_lines(grid: Grid, start: int, lines: list[Line]) -> Grid:
    return replace(grid, lines=grid.lines[:start] + lines)


def _number(cell: Cell) -> float:
    return parse_number(split_unit(cell)[0]) if isinstance(cell, str) else cell


def _is_density(cell: Cell) -> bool:
    return is_number(cell) and DENSITY_RANGE_KGM3[0] <= _number(cell) <= DENSITY_RANGE_KGM3[1]
