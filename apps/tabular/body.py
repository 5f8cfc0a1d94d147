"""The lines below the header, sorted into data rows and the rest."""

import re

from . import terms
from .grid import Line, cell_text
from .layout import Layout
from .numerals import is_number
from .report import Report, quote
from .words import covered, split_words, without


def find_rows(layout: Layout, report: Report) -> tuple[list[Line], list[Line]]:
    """The data rows, and the comments and closing lines. Whatever is in doubt counts as data."""
    lines = [line for line in layout.below if not line.comment]
    others = [line for line in layout.below if line.comment]
    for line in others:
        if line.numbers * 2 > len(line.filled) or (line.numbers and line.width == len(layout.headings)):
            report.notes.append(f"Line {line.number} is marked as a comment and was left out.")
    # A label such as "mean" on the first row describes every row.
    labelled = bool(lines) and _is_summary(lines[0])
    end = _end_of_data(lines, labelled)
    for line in lines[end:]:
        report.notes.append(f"Line {line.number} ({quote(line.text)}) is not a data row and was left out.")
    rows = []
    header = layout.header.text.casefold() if layout.header else ""
    for line in lines[:end]:
        if header.startswith(cell_text(line.cells[0]).casefold()) and line.text.casefold() == header:
            report.problems.append(f"Line {line.number}: the header comes again. Keep one table in the file.")
        elif not labelled and _is_summary(line):
            report.problems.append(f"Line {line.number}: a summary row stands among the data. Delete it.")
        else:
            rows.append(line)
    return rows, others + lines[end:]


def _end_of_data(lines: list[Line], labelled: bool) -> int:
    first = next((line for line in lines if line.numbers), None)
    if first is None:
        return len(lines)
    start = len(lines)
    while lines[start - 1] is not first and _may_close(lines[start - 1], first, labelled):
        start -= 1
    # "Tunnel;2" straight under the data may be a damaged row. After a gap or a summary it is not.
    for index in range(start, len(lines)):
        line = lines[index]
        if line.after_gap or not line.numbers or _is_summary(line):
            return index
    return len(lines)


def _may_close(line: Line, first: Line, labelled: bool) -> bool:
    """Whether the line is a summary, or starts with a label where the first row has a number."""
    if not labelled and _is_summary(line):
        return True
    index = line.filled[0]
    label = cell_text(line.cells[index])
    if not re.match(r"[\W_]*[^\W\d]{2}", label) or label.startswith("#"):
        return False
    if not without(split_words(label), terms.MISSING):
        return False
    if len(line.filled) == 1:
        return len(label.split()) > 1 or not re.search(r"\d", label)
    if line.numbers and (re.search(r"\d", label) or line.numbers >= max(first.numbers - 1, 2)):
        return False
    return is_number(first.cell(index)) or (not line.numbers and len(line.filled) < len(first.filled))


def _is_summary(line: Line) -> bool:
    for index, cell in enumerate(line.cells):
        if isinstance(cell, str) and cell and not cell[0].isdecimal() and not is_number(cell):
            words = split_words(re.sub(r"[(\[].*|²|(?<=[Rr])\^?2", "", cell))
            labels = terms.SUMMARIES if index == line.filled[0] else terms.TOTALS
            if covered(words, labels) and not without(words, labels + terms.FILLER):
                return True
    return False
