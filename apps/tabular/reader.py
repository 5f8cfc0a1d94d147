"""The steps from a source to a reading."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import replace

from apps.anemometry.rounding import readable

from .body import find_rows
from .dates import find_date
from .decimals import MARK_NAMES
from .decoding import guessed_code_page
from .grid import Grid, Line
from .layout import Layout, Score, find_layout, report_lines_above
from .limits import TableError, TooLarge, too_many_rows
from .mapping import HeaderScore, Required, map_columns
from .model import Choices, Column, Field, Reading
from .report import Report, digest, listing, quote, shorten
from .scales import Scale, find_scales
from .sources import open_source
from .table import Table
from .values import RowReader
from .words import split_words

_EXAMPLES = 3
_AS_UTF8 = "Save it as CSV UTF-8, or as a workbook."
_NO_CHOICES = Choices()


def read_table(
    source: bytes | str,
    fields: Iterable[Field],
    *,
    required: Required = (),
    choices: Choices = _NO_CHOICES,
    max_rows: int = 200,
) -> Reading:
    """Reads `fields` from a file or pasted text. Each row needs one key of every group in `required`.

    Raises TableError if there is no table or a limit is passed. Any other fault is in `problems`.
    """
    wanted = {field.key: field for field in fields}
    grids = open_source(source, max_rows)
    score = HeaderScore(wanted, required)
    layouts = {name: _layout(grid, score) for name, grid in grids.items()}
    report = Report()
    sheet = _pick_sheet(layouts, choices.sheet, len(required), report)
    grid = grids[sheet]
    layout = layouts[sheet]
    assert isinstance(grid, Grid)
    assert isinstance(layout, Layout)
    reading = _read(grid, layout, wanted, required, choices, max_rows, report)
    if isinstance(source, bytes) and sheet is None:
        reading = _with_doubtful_text(reading, guessed_code_page(source))
    return replace(reading, sheets=[name for name in grids if name is not None], sheet=sheet)


def _with_doubtful_text(reading: Reading, code_page: str) -> Reading:
    """Numbers read the same in every code page, but names do not."""
    doubtful = ((row.line, text) for row in reading.rows for text in row.texts.values() if not text.isascii())
    for line, text in doubtful:
        if "\ufffd" in text:
            problem = f"Line {line}: {quote(text)} has a damaged character. Correct it."
        elif code_page and (code_page != "cp1252" or "Ã" in text):
            problem = f"Line {line}: the file's encoding is not certain; this reads {quote(text)}. {_AS_UTF8}"
        else:
            continue
        return replace(reading, rows=[], problems=[problem])
    example = next((text for row in reading.rows for text in row.texts.values() if not text.isascii()), "")
    note = (
        f"The file was read as Western European text, which gives {quote(example)}. If that is wrong: "
        f"{_AS_UTF8}"
    )
    return replace(reading, notes=[*reading.notes, note]) if code_page and example else reading


def _layout(grid: Grid | TableError, score: Score) -> Layout | TableError:
    if isinstance(grid, TableError):
        return grid
    try:
        return find_layout(grid.lines, score)
    except TableError as error:
        return error


def _pick_sheet(
    layouts: Mapping[str | None, Layout | TableError], chosen: str | None, groups: int, report: Report
) -> str | None:
    """The chosen sheet or the only one that fits. Otherwise the best, with a question."""
    tables = {name: layout for name, layout in layouts.items() if isinstance(layout, Layout)}
    too_large = {name: error for name, error in layouts.items() if isinstance(error, TooLarge)}
    if chosen and chosen in tables:
        return chosen
    if chosen and chosen in too_large:
        raise too_large[chosen]
    if not tables:
        errors = [*too_large.values(), *(e for e in layouts.values() if isinstance(e, TableError))]
        raise errors[0] if errors else TableError("The workbook has no visible sheet.")
    fitting = [name for name, layout in tables.items() if layout.score[0] == groups and layout.score[1]]
    if too_large and not fitting:
        raise next(iter(too_large.values()))
    options = fitting or list(tables)
    best = max(options, key=lambda name: tables[name].score)
    if chosen:
        report.problems.append(
            f"There is no table on a sheet named {quote(str(chosen))}. Choose the sheet again."
        )
    elif len(options) > 1:
        names = listing(quote(str(name)) for name in options)
        report.problems.append(f"The sheets {names} each hold a table. Choose the sheet to use.")
    elif len(tables) + len(too_large) > 1:
        report.notes.append(f"Only the sheet {quote(str(best))} was read.")
    return best


def _read(
    grid: Grid,
    layout: Layout,
    fields: Mapping[str, Field],
    required: Required,
    choices: Choices,
    max_rows: int,
    report: Report,
) -> Reading:
    report_lines_above(layout, report)
    lines, others = find_rows(layout, report)
    if len(lines) > max_rows:
        raise too_many_rows(max_rows)
    table = Table(grid, _headings(grid, layout, lines), lines)
    mapped = map_columns(table, fields, required, choices.columns, report)
    scales = find_scales(table, mapped, choices, report)
    decimal = choices.decimal or None
    if decimal not in (None, *MARK_NAMES):
        report.problems.append(f"{quote(str(decimal))} is not a decimal mark. Choose the point or the comma.")
        decimal = None
    rows = RowReader(table, scales, decimal, report).read(required) if scales else []
    if not rows and not report.problems:
        report.problems.append("The columns used hold no values. Choose other columns.")
    date = find_date(table, scales, layout.above + others, report)
    return Reading(
        columns=[_column(table, index, scales.get(index)) for index in range(len(table.headings))],
        rows=[] if report.problems else rows,
        problems=digest(report.problems, "problems"),
        notes=digest(report.notes, "notes"),
        sheets=[],
        sheet=None,
        has_header=layout.header is not None,
        signature=_signature(table.headings),
        date=date,
    )


def _headings(grid: Grid, layout: Layout, rows: list[Line]) -> list[str]:
    """Cells beyond the header form a column of their own only if its place is certain."""
    width = max((row.width for row in rows), default=0)
    if grid.separator and layout.header:
        # A separator at the end of every line makes no room for the second half of "80,67".
        counts = {len(row.cells) for row in rows}
        width = min(width, len(layout.header.cells)) if counts == {len(layout.header.cells)} else 0
    return layout.headings + [""] * (width - len(layout.headings))


def _column(table: Table, index: int, scale: Scale | None) -> Column:
    cells = table.cells(index)[:_EXAMPLES]
    examples = [shorten(cell) if isinstance(cell, str) else readable(cell, 15) for cell in cells]
    field = scale.field.key if scale else ""
    unit = scale.unit if scale else ""
    return Column(index, table.headings[index], field, unit, examples)


def _signature(headings: list[str]) -> str:
    """The same for the same headings in the same order, whatever their case and punctuation."""
    text = "\n".join("".join(split_words(heading)) for heading in headings)
    return hashlib.sha256(text.encode()).hexdigest()[:32]
