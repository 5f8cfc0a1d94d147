"""The lines below the header, sorted into data rows and the rest."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace

from .dates import read_cell
from .grid import Line, cell_text
from .layout import Layout
from .numerals import is_number
from .report import Report, quote
from .vocabulary import terms
from .words import covered, split_words, without

IsSummary = Callable[[Line], bool]


def find_rows(
    layout: Layout, report: Report, date_columns: Collection[int] = ()
) -> tuple[list[Line], list[Line]]:
    """The data rows, and the comments and closing lines. Whatever is in doubt counts as data.

    A line with a date in one of `date_columns` is a record, whatever its first cell looks like.
    """
    lines = [line for line in layout.below if not line.comment]
    others = [line for line in layout.below if line.comment]
    for line in others:
        if line.numbers * 2 > len(line.filled) or (line.numbers and line.width == len(layout.headings)):
            report.notes.append(f"Line {line.number} is marked as a comment and was left out.")
    model = next((line for line in lines if line.numbers and not _is_labelled_as_summary(line)), None)

    def has_summary_label(line: Line) -> bool:
        return _is_labelled_as_summary(line) and not _is_record(line, model, date_columns)

    # A label such as "mean" on the first row describes every row.
    labelled = bool(lines) and has_summary_label(lines[0])
    end = _end_of_data(lines, has_summary_label, labelled)
    while end < len(lines) and _has_date(lines[end], date_columns):
        end += 1
    for line in lines[end:]:
        report.notes.append(f"Line {line.number} ({quote(line.text)}) is not a data row and was left out.")
    rows = []
    header = layout.header.text.casefold() if layout.header else ""
    for line in lines[:end]:
        if header.startswith(cell_text(line.cells[0]).casefold()) and line.text.casefold() == header:
            report.problems.append(f"Line {line.number}: the header comes again. Keep one table in the file.")
        elif not labelled and has_summary_label(line):
            report.problems.append(f"Line {line.number}: a summary row stands among the data. Delete it.")
        else:
            rows.append(line)
    return rows, others + lines[end:]


def with_number_signs(layout: Layout, report: Report, date_columns: Collection[int]) -> Layout:
    """The layout of a table whose first column holds names, in which "#1042" is a name and no comment."""
    below = []
    for line in layout.below:
        if line.mark == "#" and _has_date(line, date_columns):
            name = "#" + cell_text(line.cells[0])
            if line.comment:
                report.notes.append(
                    f"Line {line.number} was read as data, with the name {quote(name)}. "
                    "If it is a comment, put a space after the #."
                )
            line = replace(line, cells=(name, *line.cells[1:]), comment=False)
        below.append(line)
    return replace(layout, below=below)


def _has_date(line: Line, date_columns: Collection[int]) -> bool:
    return bool(line.numbers) and any(read_cell(cell_text(line.cell(index))) for index in date_columns)


def _is_record(line: Line, model: Line | None, date_columns: Collection[int]) -> bool:
    """Whether a line that starts as a summary does is a data row all the same, such as that of "R2"."""
    if _has_date(line, date_columns):
        return True
    index = line.filled[0]
    label = cell_text(line.cells[index])
    if model is None or without(_label_words(label), terms.SUMMARY_SYMBOLS):
        return False
    # "R2" is a name among names with a number, and "N" among single letters.
    sibling = cell_text(model.cell(index))
    if not (sibling[-1:].isdecimal() if label[-1].isdecimal() else len(sibling) == len(label)):
        return False
    return [is_number(line.cell(i)) for i in model.filled] == [is_number(model.cell(i)) for i in model.filled]


def _end_of_data(lines: list[Line], is_summary: IsSummary, labelled: bool) -> int:
    first = next((line for line in lines if line.numbers), None)
    if first is None:
        return len(lines)
    start = len(lines)
    while lines[start - 1] is not first and (
        (not labelled and is_summary(lines[start - 1])) or _may_close(lines[start - 1], first)
    ):
        start -= 1
    # "Tunnel;2" straight under the data may be a damaged row. After a gap or a summary it is not.
    for index in range(start, len(lines)):
        line = lines[index]
        if line.after_gap or not line.numbers or is_summary(line):
            return index
    return len(lines)


def _may_close(line: Line, first: Line) -> bool:
    """Whether the line starts with a label where the first row has a number."""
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


def _label_words(cell: str) -> tuple[str, ...]:
    return split_words(re.sub(r"[(\[].*|²|(?<=[Rr])\^?2", "", cell))


def _is_labelled_as_summary(line: Line) -> bool:
    for index, cell in enumerate(line.cells):
        if isinstance(cell, str) and cell and not cell[0].isdecimal() and not is_number(cell):
            words = _label_words(cell)
            labels = terms.SUMMARIES if index == line.filled[0] else terms.TOTALS
            if covered(words, labels) and not without(words, labels + terms.FILLER):
                return True
    return False
