"""LabVIEW measurement files (.lvm): a file header, then segments that each have a header of their own."""

import contextlib
import re
from dataclasses import replace
from datetime import datetime

from .delimited import numbered_lines, split_lines
from .grid import Grid, Line, cell_text
from .limits import TableError
from .numerals import parse_number
from .units import tidy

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
    axis = _Axis()
    # A program that writes one point at a time may repeat the segment header for each.
    for line in split_lines(numbered_lines(text, max_rows * _SEGMENT_HEADER_LINES), separator):
        tag = cell_text(line.cells[0])
        if tag == "X_Value":
            line = _with_units(line, units)
            in_header = False
            axis.start_segment()
            if header is None or line.cells != header.cells:
                header = line
                lines.append(line)
        elif in_header or tag in ("Channels", "Notes"):
            in_header = True
            axis.settings[tag] = line
            if tag == "Y_Unit_Label":
                units = line
            elif tag == "Date" and header is None:
                lines.append(Line(line.number, (line.text,), comment=True))
            elif line.numbers == len(line.filled):
                raise TableError(
                    f"Line {line.number}: the numbers have no X_Value line of headings above them."
                )
        else:
            lines.append(axis.with_time(line))
    open_line = lines[-1].number if lines and not text.endswith("\n") else None
    return Grid(lines, separator, decimal[1] if decimal else None, open_line, derived=axis.notes())


class _Axis:
    """The times of a file that has no column for them: each segment gives its start and its step."""

    def __init__(self) -> None:
        self.settings: dict[str, Line] = {}
        self.first: tuple[float, datetime | None] | None = None
        self.start_s = 0.0
        self.step_s: float | None = None
        self.count = 0
        self.step_used_s: float | None = None

    def start_segment(self) -> None:
        self.count = 0
        is_time = self._text("X_Dimension").casefold() in ("", "time")
        self.step_s = self._number("Delta_X") if is_time else None
        self.start_s = self._number("X0") or 0.0
        moment = self._moment()
        first_s, first_moment = self.first = self.first or (self.start_s, moment)
        # Where each segment counts from the same start, the clock in its header places it.
        if self.start_s == first_s and moment and first_moment:
            self.start_s += (moment - first_moment).total_seconds()

    def with_time(self, line: Line) -> Line:
        if line.cells[0] != "" or not self.step_s:
            return line
        seconds = tidy(self.start_s + self.count * self.step_s)
        self.count += 1
        self.step_used_s = self.step_s
        return replace(line, cells=(seconds, *line.cells[1:]))

    def notes(self) -> dict[int, str]:
        if self.step_used_s is None:
            return {}
        note = f"The file has no times, so they were made from its Delta_X of {self.step_used_s:g} s."
        if self.step_used_s == 1:
            note += " LabVIEW also writes 1 where the step was never set, so check it."
        return {0: note}

    def _text(self, tag: str) -> str:
        return cell_text(self.settings[tag].cell(1)) if tag in self.settings else ""

    def _number(self, tag: str) -> float | None:
        """The setting, if all channels share it."""
        line = self.settings.get(tag)
        try:
            values = {parse_number(cell_text(line.cells[i])) for i in line.filled[1:]} if line else set()
        except ValueError:
            return None
        return values.pop() if len(values) == 1 else None

    def _moment(self) -> datetime | None:
        with contextlib.suppress(ValueError):
            moment = datetime.fromisoformat(f"{self._text('Date').replace('/', '-')} {self._text('Time')}")
            return moment.replace(tzinfo=None)
        return None


def _with_units(header: Line, units: Line | None) -> Line:
    cells = [cell_text(cell) for cell in header.cells]
    if units:
        for index in units.filled[1:]:
            if index < len(cells) and not cells[index].endswith((")", "]")):
                cells[index] += f" ({units.cells[index]})"
    return replace(header, cells=tuple(cells))
