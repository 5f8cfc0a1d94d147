"""Workbooks (xlsx, xls, ods) to one grid for each visible sheet."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

from . import limits
from .grid import COMMENT_MARK, Grid, marked_line
from .limits import TableError, TooLarge

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_SCRIPT = Path(__file__).with_name("workbook_process.py")
_TIMEOUT_SECONDS = 20
_MAX_CELL_CHARACTERS = 500
_UNREADABLE = "The workbook is damaged, has a password or is not a workbook. Save it again as xlsx or CSV."
_TOO_LARGE = "The workbook is too large once unpacked. Copy the table to a new workbook, or save it as CSV."


def is_workbook(data: bytes) -> bool:
    """Whether the bytes start as an xlsx, ods or xls file does."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_sheets(data: bytes, max_rows: int) -> dict[str, Grid | TableError]:
    """A sheet that passes a limit gives its error, since the table may well be on another."""
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    sheets = _parse(data, max_rows)
    if len(sheets) > limits.MAX_SHEETS:
        raise TooLarge(f"The workbook has more than {limits.MAX_SHEETS} sheets. Copy the table to a new one.")
    errors = {"rows": limits.too_many_rows(max_rows), "columns": limits.too_many_columns()}
    return {
        name: errors[sheet["excess"]] if "excess" in sheet else _grid(sheet["lines"])
        for name, sheet in sheets.items()
    }


def _check_unpacked_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise TableError(_UNREADABLE) from error
    if size > limits.MAX_UNPACKED_BYTES:
        raise TooLarge(_TOO_LARGE)


def _parse(data: bytes, max_rows: int) -> dict[str, Any]:
    bounds = (limits.MAX_SHEETS, max_rows + limits.MAX_OTHER_LINES, limits.MAX_COLUMNS, _MAX_CELL_CHARACTERS)
    command = [sys.executable, "-P", str(_SCRIPT), *map(str, bounds)]
    try:
        result = subprocess.run(
            command, input=data, capture_output=True, timeout=_TIMEOUT_SECONDS, check=False
        )
    except subprocess.TimeoutExpired as error:
        raise TooLarge(_TOO_LARGE) from error
    if any(sign in result.stderr for sign in (b"memory allocation", b"MemoryError", b"limit exceeded")):
        raise TooLarge(_TOO_LARGE)
    if result.returncode:
        raise TableError(_UNREADABLE) from RuntimeError(result.stderr.decode(errors="replace")[-1000:])
    if len(result.stdout) > limits.MAX_UNPACKED_BYTES:
        raise TooLarge(_TOO_LARGE)
    return json.loads(result.stdout)


def _grid(rows: list[Any]) -> Grid:
    lines = []
    previous = 0
    for number, cells in rows:
        mark = COMMENT_MARK.match(cells[0]) if isinstance(cells[0], str) else None
        if mark:
            cells[0] = cells[0][mark.end() :]
        if any(cell != "" for cell in cells):
            lines.append(marked_line(number, tuple(cells), mark, previous))
            previous = number
    return Grid(lines)
