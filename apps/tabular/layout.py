"""Where the table is among the lines: its header, and what stands above it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from .grid import Line, cell_text
from .headings import is_qualifier, stands_for_a_unit
from .limits import MAX_COLUMNS, TableError, too_many_columns
from .missing import is_missing_text
from .report import Report
from .units import is_unit

# How well a line would serve as the header. All zeros if none of its cells is recognised.
Score = Callable[[list[str]], tuple[int, int]]

_HEADER_LINES = 20
_MAX_BLOCKS = 30
_PLACEHOLDER = re.compile(r"[-–—#1\s()\[\]]*")


@dataclass(frozen=True)
class Layout:
    """A grid's lines, divided at the header. `header` is None if the table has none."""

    above: list[Line]
    header: Line | None
    # One for each column, and empty where the file has none.
    headings: list[str]
    below: list[Line]
    score: tuple[int, int] = (0, 0)
    # The headings of the header's main line, if other lines of words were joined to it.
    main_headings: list[str] | None = None


def find_layout(lines: list[Line], score: Score) -> Layout:
    """Find the header that scores best, or else where the numbers start.

    Raises TableError without numbers.
    """
    if not any(line.numbers for line in lines):
        raise TableError("No table was found: there is no row with numbers.")
    if any(line.width > MAX_COLUMNS for line in lines):
        raise too_many_columns()
    # Where every row of numbers starts with "#", the mark numbers the rows.
    if not any(line.numbers and not line.comment for line in lines):
        if not any(line.numbers > 1 for line in lines):
            raise TableError("No table was found: there is no row with numbers.")
        lines = [replace(line, comment=line.comment and not line.numbers) for line in lines]
    starts = [i for i in range(1, len(lines)) if _is_data(lines[i]) and not _is_data(lines[i - 1])]
    options = [option for start in _likely(starts, lines) if (option := _header_above(lines, start, score))]
    if known := [option for option in options if any(option.score)]:
        return max(known, key=lambda option: option.score)
    # Words that nobody recognises, below rows of numbers, are more likely a damaged row than a header.
    options = [o for o in options if not any(_is_data(x) and x.numbers == len(x.filled) for x in o.above)]
    if options:
        return max(options, key=lambda option: _run_of_numbers(option.below))
    start = next(i for i, line in enumerate(lines) if _is_data(line))
    start = next((i for i, line in enumerate(lines) if _starts_with_number(line)), start)
    while start and lines[start - 1].numbers and len(lines[start - 1].cells) == len(lines[start].cells):
        start -= 1
    width = max(line.width for line in lines[start:] if _is_data(line))
    return Layout(lines[:start], None, [""] * width, lines[start:])


def _likely(starts: list[int], lines: list[Line]) -> list[int]:
    """The first blocks of numbers, and the first wide ones: a logger may list hundreds of settings."""
    if len(starts) <= _MAX_BLOCKS:
        return starts
    most = max(lines[start].numbers for start in starts)
    wide = [start for start in starts if lines[start].numbers * 2 > most]
    return sorted({*starts[:_MAX_BLOCKS], *wide[:_MAX_BLOCKS]})


def _is_data(line: Line) -> bool:
    return bool(line.numbers) and not line.comment


def _starts_with_number(line: Line) -> bool:
    return _is_data(line) and (line.numbers > 1 or len(line.filled) == 1)


def _run_of_numbers(lines: list[Line]) -> int:
    end = next((i for i, line in enumerate(lines) if not line.numbers), len(lines))
    return sum(line.numbers for line in lines[:end])


def _header_above(lines: list[Line], start: int, score: Score) -> Layout | None:
    """The best header among the lines of words that end where the data starts."""
    options = []
    for index in _word_lines(lines, start):
        line = lines[index]
        if len(line.filled) < min(2, len(lines[start].filled)):
            continue
        headings = [cell_text(cell) for cell in line.cells[: line.width]]
        end = index + 1
        while end < start and continues_header(lines[end], score):
            headings = merge_line(headings, lines[end])
            end += 1
        option = Layout(lines[:index], line, headings, lines[end:], score(headings))
        if any(option.score) or len(line.filled) * 2 > len(lines[start].filled):
            options.append(option)
    # The lines come nearest first, and the first of equals wins.
    return max(options, key=lambda option: _rank(option, lines[start], score), default=None)


def _rank(option: Layout, first_row: Line, score: Score) -> tuple[int, ...]:
    """A comment that mentions the quantities does not beat a header, nor do units beat their names."""
    assert option.header
    groups, fields = option.score
    is_plain = bool(fields) and not option.header.comment
    is_names = not continues_header(option.header, score)
    return groups, is_plain, fields, is_names, len(option.headings) == first_row.width


def _word_lines(lines: list[Line], start: int) -> Iterator[int]:
    """The lines of words above `start`, the nearest first."""
    looked_at = 0
    for index in range(start - 1, -1, -1):
        line = lines[index]
        if _is_data(line) or looked_at == _HEADER_LINES:
            return
        if _has_no_readings(line) or (line.mark == "#" and line.numbers):
            continue
        looked_at += 1
        if not line.numbers:
            yield index


def _has_no_readings(line: Line) -> bool:
    """Whether this is a logger's row with a time stamp, whose readings are all missing."""
    texts = [cell_text(line.cells[index]) for index in line.filled]
    return texts[0][0].isdecimal() and all(text[0].isdecimal() or is_missing_text(text) for text in texts)


def continues_header(line: Line, score: Score) -> bool:
    """Whether the line holds units, or words such as "mean" and "SD", for the headings above it."""
    cells = [cell_text(cell) for cell in line.cells if not _PLACEHOLDER.fullmatch(cell_text(cell))]
    if not cells:
        return True  # A row of dashes: no column has a unit.
    if line.numbers:
        return False
    # A Campbell logger's row of units starts with "TS", and brackets mark any other.
    if cells[0] == "TS" or all(cell[0] in "([" and cell[-1] in ")]" for cell in cells):
        return True
    # A letter is as likely a heading: "v", "f".
    fitting = [cell for cell in cells if is_unit(cell) or is_qualifier(cell) or stands_for_a_unit(cell)]
    sure = [cell for cell in fitting if len(cell) > 1 or cell in "%°"]
    # Below a column without a unit, even a lone "W" is one.
    if len(cells) < line.width and fitting == cells:
        return True
    if not sure or len(fitting) * 2 < len(cells):
        return False
    # The rest may be unknown units, but not names: "Speed", "RPM".
    return not any(score([cell for cell in cells if cell not in fitting]))


def merge_line(headings: list[str], line: Line) -> list[str]:
    """The headings with the units, or the words such as "mean", of the line below them."""
    merged = []
    group = ""
    for index in range(max(len(headings), line.width)):
        heading = headings[index] if index < len(headings) else ""
        cell = cell_text(line.cell(index))
        group = heading or group
        if _PLACEHOLDER.fullmatch(cell):
            merged.append(heading)
        elif is_qualifier(cell) and not is_unit(cell):
            # A merged cell leaves its heading over the first of its columns only.
            merged.append(f"{group} {cell}".strip())
        else:
            bracketed = cell if cell[0] in "([" else f"({cell})"
            merged.append(f"{heading} {bracketed}".strip())
    return merged


def report_lines_above(layout: Layout, report: Report) -> None:
    """Titles need no mention, but numbers that are passed over do."""
    numeric = [line for line in layout.above if _is_data(line)]
    bare = [line for line in numeric if line.numbers == len(line.filled) > 1]
    for line in bare:
        if line.width >= len(layout.headings) or len(bare) > 2:
            report.problems.append(
                f"Line {line.number}: a row of numbers stands above the header. Move it below, or delete it."
            )
    if numeric:
        first = numeric[0].number
        last = numeric[-1].number
        span = f"Line {first} stands" if first == last else f"Lines {first} to {last} stand"
        report.notes.append(f"{span} above the table and gave no data.")
