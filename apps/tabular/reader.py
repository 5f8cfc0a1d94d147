"""The steps from a source to a reading."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import islice

from apps.anemometry.rounding import readable

from .across import turned
from .body import find_rows, with_number_signs
from .dates import ORDERS, dates_in_rows, find_date
from .decimals import MARK_NAMES
from .decoding import guessed_code_page
from .grid import Grid, Line, cell_text
from .layout import Layout, find_layout, report_lines_above
from .limits import MAX_FILE_BYTES, TableError, TooLarge, too_many_rows
from .mapping import HeaderScore, Required, map_columns, unused_note
from .model import Choices, Column, Field, Reading
from .report import Report, digest, listing, quote, shorten
from .scales import Scale, find_scales
from .sources import Grids, open_source
from .stacked import stack_headings
from .table import Table
from .values import RowReader
from .words import split_words

_EXAMPLES = 3
_AS_UTF8 = "Save it as CSV UTF-8, or as a workbook."
_NO_CHOICES = Choices()


@dataclass(frozen=True)
class Request:
    """What to read from a source. `read_table` explains the parts."""

    fields: Mapping[str, Field]
    required: Required
    choices: Choices
    max_rows: int
    missing: bool = False
    dated: bool = True


def read_table(
    source: bytes | str,
    fields: Iterable[Field],
    *,
    required: Required = (),
    choices: Choices = _NO_CHOICES,
    max_rows: int = 200,
    missing: bool = False,
    dated: bool = True,
    max_bytes: int = MAX_FILE_BYTES,
) -> Reading:
    """Reads `fields` from a file or pasted text. Each row needs one key of every group in `required`.

    With `missing`, the table is a series: a number that is missing is left out of its row and counted in a
    note, and the row stays, so that it keeps its place in time. Without `dated`, no date is looked for.

    Raises TableError if there is no table or a limit is passed. Any other fault is in `problems`.
    """
    request = Request({field.key: field for field in fields}, required, choices, max_rows, missing, dated)
    reading = read_grids(open_source(source, max_rows, max_bytes), request)
    if isinstance(source, bytes) and reading.sheet is None:
        return _with_doubtful_text(reading, guessed_code_page(source))
    return reading


def read_grids(grids: Grids, request: Request) -> Reading:
    """Reads the sheet that was chosen, or the only one that fits."""
    score = HeaderScore(request.fields, request.required)
    found = {name: _find_table(grid, score) for name, grid in grids.items()}
    layouts = {name: layout for name, (_, layout) in found.items()}
    report = Report()
    sheet = _pick_sheet(layouts, request.choices.sheet, len(request.required), report)
    grid, layout = found[sheet]
    assert isinstance(grid, Grid)
    assert isinstance(layout, Layout)
    reading = _read(grid, layout, request, score, report)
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


def _find_table(grid: Grid | TableError, score: HeaderScore) -> tuple[Grid | TableError, Layout | TableError]:
    """The grid, turned if its table runs across, and where the table is in it."""
    if isinstance(grid, TableError):
        return grid, grid
    try:
        layout = stack_headings(find_layout(grid.lines, score), score)
        if not score.is_whole(layout.headings) and (across := turned(grid, score)):
            other = find_layout(across.lines, score)
            if other.score > layout.score and (score.is_whole(other.headings) or layout.header is None):
                return across, other
    except TableError as error:
        return grid, error
    return grid, layout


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


def _read(grid: Grid, layout: Layout, request: Request, score: HeaderScore, report: Report) -> Reading:
    choices = _checked(request.choices, report)
    report.notes += grid.notes
    report_lines_above(layout, report)
    date_columns = score.columns_of("date", layout.headings, choices.columns)
    if date_columns and 0 in score.columns_of("text", layout.headings, choices.columns):
        layout = with_number_signs(layout, report, date_columns)
    lines, others = find_rows(layout, report, date_columns)
    if len(lines) > request.max_rows:
        raise too_many_rows(request.max_rows)
    around = layout.above + others
    table = Table(grid, _headings(grid, layout, lines), lines, [_as_written(line, grid) for line in around])
    mapped = map_columns(table, request.fields, request.required, choices.columns, report)
    columns_are_known = not report.problems
    scales = find_scales(table, mapped, choices, report)
    report.notes += [note for index, note in grid.derived.items() if index in scales]
    reader = RowReader(
        table, scales, choices.decimal, report, date_order=choices.date_order, missing=request.missing
    )
    rows = reader.read(request.required) if scales else []
    if not rows and not report.problems:
        report.problems.append("The columns used hold no values. Choose other columns.")
    date = find_date(table, scales, around, report, choices.date_order) if request.dated else None
    # Remembered choices are filed under the signature, so it stays that of the main line.
    main_line = replace(layout, headings=layout.main_headings or layout.headings)
    used = set(scales)
    if date:
        used.update(index for index, _ in dates_in_rows(table, scales))
    # Added after the digest, so that a flood of other notes cannot push it out.
    unused = unused_note(table, used) if columns_are_known else ""
    return Reading(
        columns=[_column(table, index, scales.get(index)) for index in range(len(table.headings))],
        rows=[] if report.problems else rows,
        problems=digest(report.problems, "problems"),
        notes=digest(report.notes, "notes") + ([unused] if unused else []),
        sheets=[],
        sheet=None,
        has_header=layout.header is not None,
        signature=_signature(_headings(grid, main_line, lines)),
        date=date,
        remarks=table.remarks,
        counted_in=grid.counted_in,
    )


def _checked(choices: Choices, report: Report) -> Choices:
    """The choices without a decimal mark or an order of dates that does not exist, which is a problem."""
    decimal = choices.decimal or None
    if decimal not in (None, *MARK_NAMES):
        report.problems.append(f"{quote(str(decimal))} is not a decimal mark. Choose the point or the comma.")
        decimal = None
    order = choices.date_order or None
    if order not in (None, *ORDERS):
        report.problems.append(
            f"{quote(str(order))} is not an order of dates. Choose {listing(ORDERS, 'or')}."
        )
        order = None
    return replace(choices, decimal=decimal, date_order=order)


def _as_written(line: Line, grid: Grid) -> str:
    """Commas are put back, since a title's "1,12" was cut at its decimal mark."""
    if grid.separator != ",":
        return line.text
    return ",".join(cell_text(line.cells[index]) for index in line.filled)


def _headings(grid: Grid, layout: Layout, rows: list[Line]) -> list[str]:
    """Cells beyond the header form a column of their own only if its place is certain."""
    width = max((row.width for row in rows), default=0)
    if grid.separator and layout.header:
        # A separator at the end of every line makes no room for the second half of "80,67".
        counts = {len(row.cells) for row in rows}
        width = min(width, len(layout.header.cells)) if counts == {len(layout.header.cells)} else 0
    return layout.headings + [""] * (width - len(layout.headings))


def _column(table: Table, index: int, scale: Scale | None) -> Column:
    filled = (cell for row in table.rows if (cell := row.cell(index)) != "")
    cells = islice(filled, _EXAMPLES)
    examples = [shorten(cell) if isinstance(cell, str) else readable(cell, 15) for cell in cells]
    field = scale.field.key if scale else ""
    unit = scale.unit if scale else ""
    return Column(index, table.headings[index], field, unit, examples, bool(scale and scale.assumed))


def _signature(headings: list[str]) -> str:
    """The same for the same headings in the same order, whatever their case and punctuation."""
    text = "\n".join("".join(split_words(heading)) for heading in headings)
    return hashlib.sha256(text.encode()).hexdigest()[:32]
