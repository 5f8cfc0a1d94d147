"""LabVIEW measurement files (.lvm): a file header, then segments that each have a header of their own."""

import re
from dataclasses import replace

from .delimited import numbered_lines, split_lines
from .grid import Grid, Line, cell_text
from .limits import TableError

_SEGMENT_HEADER_LINES = 12


def is_labview(text: str) -> bool:
    """Whether the text is a LabVIEW measurement file."""
    return text.lstrip().startswith("LabVIEW Measurement")


def split_labview(text: str, max_rows: int) -> Grid:
    """The rows of all segments as one grid, with the channels' units in the headings."""
    separator = "," if re.search(r"^Separator.Comma", text, re.MULTILINE) else "\t"
    decimal = re.search(r"^Decimal_Separator.([.,])", text, re.MULTILINE)
    lines: list[Line] = []
    header: Line | None = None
    units: Line | None = None
    in_header = True
    # A program that writes one point at a time may repeat the segment header for each.
    for line in split_lines(numbered_lines(text, max_rows * _SEGMENT_HEADER_LINES), separator):
        tag = cell_text(line.cells[0])
        if tag == "X_Value":
            line = _with_units(line, units)
            in_header = False
            if header is None or line.cells != header.cells:
                header = line
                lines.append(line)
        elif in_header or tag in ("Channels", "Notes"):
            in_header = True
            if tag == "Y_Unit_Label":
                units = line
            elif tag == "Date" and header is None:
                lines.append(Line(line.number, (line.text,), comment=True))
            elif line.numbers == len(line.filled):
                raise TableError(
                    f"Line {line.number}: the numbers have no X_Value line of headings above them."
                )
        else:
            lines.append(line)
    open_line = lines[-1].number if lines and not text.endswith("\n") else None
    return Grid(lines, separator, decimal[1] if decimal else None, open_line)


def _with_units(header: Line, units: Line | None) -> Line:
    cells = [cell_text(cell) for cell in header.cells]
    if units:
        for index in units.filled[1:]:
            if index < len(cells) and not cells[index].endswith((")", "]")):
                cells[index] += f" ({units.cells[index]})"
    return replace(header, cells=tuple(cells))
