"""Run as a script: a workbook on standard input to its sheets as JSON on standard output.

The parser allocates a sheet's whole rectangle and aborts the process if it cannot, so one stray cell
or one damaged length would otherwise take the server down.
"""

import contextlib
import datetime
import io
import json
import math
import sys
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MEMORY_BYTES = 512 * 1024 * 1024


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))


def _cell(value: object, max_characters: int) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    text = value.isoformat() if isinstance(value, datetime.date) else str(value)
    return " ".join(text[:max_characters].split())


def _sheet(sheet: CalamineSheet, max_lines: int, max_columns: int, max_characters: int) -> dict[str, Any]:
    if sheet.end and sheet.end[1] >= max_columns:
        return {"excess": "columns"}
    lines = []
    for number, row in enumerate(sheet.to_python(skip_empty_area=False), start=1):
        if any(value != "" for value in row):
            lines.append((number, [_cell(value, max_characters) for value in row]))
        if len(lines) > max_lines:
            return {"excess": "rows"}
    return {"lines": lines}


def main() -> None:
    _limit_memory()
    max_sheets, *limits = map(int, sys.argv[1:])
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    names = [
        sheet.name
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    # One sheet more than the limit tells the caller that it was passed.
    sheets = {name: _sheet(workbook.get_sheet_by_name(name), *limits) for name in names[: max_sheets + 1]}
    json.dump(sheets, sys.stdout)


if __name__ == "__main__":
    main()
