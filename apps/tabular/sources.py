"""A file or pasted text to grids. The format is told by content, since names mislead."""

from .decoding import clean, decode
from .delimited import split_text
from .grid import Grid, cell_text
from .labview import is_labview, split_labview
from .limits import MAX_FILE_BYTES, TableError, TooLarge
from .workbooks import is_workbook, read_sheets

Grids = dict[str | None, Grid | TableError]


def open_source(source: bytes | str, max_rows: int, max_bytes: int = MAX_FILE_BYTES) -> Grids:
    """The grid of each sheet. Text has one, under the name None."""
    check_size(source, max_bytes)
    if isinstance(source, bytes) and is_workbook(source):
        sheets = read_sheets(source, max_rows)
        return {name: _unpack(g, max_rows) if isinstance(g, Grid) else g for name, g in sheets.items()}
    text = clean(source if isinstance(source, str) else decode(source))
    if not text.strip():
        raise TableError("The file is empty." if isinstance(source, bytes) else "There is no text to read.")
    if is_labview(text):
        return {None: split_labview(text, max_rows)}
    return {None: _unpack(split_text(text, max_rows, is_file=isinstance(source, bytes)), max_rows)}


def check_size(source: bytes | str, max_bytes: int = MAX_FILE_BYTES) -> None:
    """Raises TooLarge if the source is over the limit."""
    if len(source) > max_bytes:
        raise TooLarge(f"The file is larger than {max_bytes // 1024**2} MB. Keep only the table.")


def _unpack(grid: Grid, max_rows: int) -> Grid:
    """A spreadsheet that opened a CSV file with the wrong separator keeps each line in one cell."""
    if not grid.lines or any(line.numbers or line.width > 1 for line in grid.lines):
        return grid
    parts = []
    previous = 1
    for line in grid.lines:
        parts.append("\n" * (line.number - previous))
        if line.comment:
            parts.append(line.mark)
        parts.append(cell_text(line.cells[0]))
        previous = line.number
    return split_text("".join(parts), max_rows)
