"""Run as a script: a workbook on standard input to its sheets as JSON on standard output.

The parser allocates a sheet's whole rectangle and aborts the process if it cannot, so one stray cell
or one damaged length would otherwise take the server down.
"""

import contextlib
import datetime
import io
import json
import math
import re
import sys
import zipfile
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MEMORY_BYTES = 512 * 1024 * 1024
_ODS_ERROR = re.compile(rb'( office:string-value="")? calcext:value-type="error"')
# The type byte of a FORMULA record's result, and the error flag of a BOOLERR record.
_XLS_FORMULA_ERROR = re.compile(rb"(?<=\x06\x00.{8})\x02(?=\x00.\x00\x00\x00\xff\xff)", re.DOTALL)
_XLS_PLAIN_ERROR = re.compile(rb"(?<=\x05\x02\x08\x00.{7})\x01", re.DOTALL)


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))


def _with_visible_errors(data: bytes, is_xls: bool) -> io.BytesIO:
    """The parser gives "#DIV/0!" as an empty cell, so a row of errors would vanish."""
    if is_xls:
        # An xls record has no room for text, so there an error becomes a truth value.
        return io.BytesIO(_XLS_PLAIN_ERROR.sub(b"\x00", _XLS_FORMULA_ERROR.sub(b"\x01", data)))
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        for name in dict.fromkeys(source.namelist()):
            content = source.read(name)
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                content = content.replace(b' t="e"', b' t="str"')
            elif name == "content.xml":
                content = _ODS_ERROR.sub(b"", content)
            target.writestr(name, content)
    copy.seek(0)
    return copy


def _cell(value: object, is_xls: bool, max_characters: int) -> str | float:
    if isinstance(value, bool):
        return "#ERROR! or TRUE/FALSE" if is_xls else str(value).upper()
    if isinstance(value, int | float) and math.isfinite(value):
        return float(value)
    text = value.isoformat() if isinstance(value, datetime.date) else str(value)
    return " ".join(text[:max_characters].split())


def _sheet(
    sheet: CalamineSheet, is_xls: bool, max_lines: int, max_columns: int, max_characters: int
) -> dict[str, Any]:
    if sheet.end and sheet.end[1] >= max_columns:
        return {"excess": "columns"}
    lines = []
    for number, row in enumerate(sheet.to_python(skip_empty_area=False), start=1):
        if any(value != "" for value in row):
            lines.append((number, [_cell(value, is_xls, max_characters) for value in row]))
        if len(lines) > max_lines:
            return {"excess": "rows"}
    return {"lines": lines}


def main() -> None:
    """Convert the workbook. The arguments are the most sheets, lines, columns and characters in a cell."""
    _limit_memory()
    max_sheets, *limits = map(int, sys.argv[1:])
    data = sys.stdin.buffer.read()
    is_xls = not data.startswith(b"PK")
    workbook = CalamineWorkbook.from_filelike(_with_visible_errors(data, is_xls))
    names = [
        sheet.name
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    # One sheet more than the limit tells the caller that it was passed.
    sheets = {
        name: _sheet(workbook.get_sheet_by_name(name), is_xls, *limits) for name in names[: max_sheets + 1]
    }
    json.dump(sheets, sys.stdout)


if __name__ == "__main__":
    main()
