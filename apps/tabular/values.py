"""Data rows to values in each field's own unit."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from apps.anemometry.rounding import readable

from .dates import DayOrder, day_order, parse_date
from .decimals import MARK_NAMES, find_marks
from .grid import Cell, Line, cell_text
from .model import Row
from .numerals import bare_values, readings, split_unit
from .report import Report, column_name, quote
from .scales import Scale
from .shapes import Shapes
from .table import Table
from .units import tidy, unit_for


class _Ambiguous(ValueError):
    """A number that depends on the decimal mark. One answer settles all of them."""


class RowReader:
    """Reads a table's rows as values, and reports each cell that cannot be read."""

    def __init__(self, table: Table, scales: dict[int, Scale], decimal: str | None, report: Report) -> None:
        self.table = table
        self.scales = scales
        self.report = report
        kinds = {index: scale.field.kind for index, scale in scales.items()}
        self.marks = find_marks(table, [i for i in kinds if kinds[i] == "number"], decimal, report)
        if None in self.marks.values() and (mark := self._mark_by_size()):
            self.marks = {index: known or mark for index, known in self.marks.items()}
        self.orders: dict[int, DayOrder] = {
            i: day_order(map(cell_text, table.cells(i))) for i in kinds if kinds[i] == "date"
        }
        self.asked_for_mark = False
        # A mark that the user chose needs no note.
        self.noted = set(scales) if decimal else set()

    def read(self, required: Sequence[Sequence[str]]) -> list[Row]:
        shapes = Shapes(self.table, self.scales)
        groups = [[i for i, s in self.scales.items() if s.field.key in group] for group in required]
        rows = []
        for line, plain in zip(self.table.rows, self._plain_rows(), strict=True):
            if fault := shapes.fault(line):
                self.report.problems.append(fault)
            elif plain:
                rows.append(plain)
            elif all(line.cell(index) == "" for index in self.scales):
                self.report.notes.append(
                    f"Line {line.number} is empty in the columns used, and was left out."
                )
            else:
                for group in groups:
                    if group and all(line.cell(index) == "" for index in group):
                        self._problem(line, group[0], "the cell is empty. Fill it in, or delete the row.")
                rows.append(self._row(line))
        return rows

    def _plain_rows(self) -> Iterator[Row | None]:
        """Each row that can raise no doubt, read a column at a time, which is far quicker. Else None."""
        numbers: dict[str, list[Any]] = {}
        texts: dict[str, list[Any]] = {}
        for index, scale in self.scales.items():
            cells = self.table.column(index)
            field = scale.field
            if field.kind == "text":
                texts[field.key] = [cell_text(cell) or None for cell in cells]
            elif field.kind == "number" and not scale.is_relative:
                values = bare_values(cells, self.marks[index])
                if scale.unit != field.unit or scale.factor != 1:
                    values = [None if value is None else scale.apply(value) for value in values]
                numbers[field.key] = values
            else:
                numbers[field.key] = [None] * len(cells)
        for line, *found in zip(self.table.rows, *numbers.values(), *texts.values(), strict=True):
            if None in found:
                yield None
            else:
                named = dict(zip(texts, found[len(numbers) :], strict=True))
                yield Row(line.number, dict(zip(numbers, found, strict=False)), named)

    def _problem(self, line: Line, index: int, text: str) -> None:
        self.report.problems.append(f"{self.table.place(line, index)}: {text}")

    def _row(self, line: Line) -> Row:
        row = Row(line.number, {})
        for index, scale in self.scales.items():
            cell = line.cell(index)
            key = scale.field.key
            if cell == "":
                continue
            try:
                if scale.field.kind == "text":
                    row.texts[key] = cell_text(cell)
                elif scale.field.kind == "date":
                    row.dates[key] = parse_date(cell_text(cell), self.orders[index])
                else:
                    row.values[key] = scale.apply(self._number(cell, index))
            except _Ambiguous as question:
                if not self.asked_for_mark:
                    self._problem(line, index, str(question))
                self.asked_for_mark = True
            except ValueError as error:
                self._problem(line, index, str(error))
        self._finish(line, row.values)
        return row

    def _finish(self, line: Line, values: dict[str, float]) -> None:
        """Turns relative uncertainties into absolute ones, and refuses what overflowed."""
        for index, scale in self.scales.items():
            key = scale.field.key
            of = scale.field.of
            if key not in values:
                continue
            if scale.is_relative and of in values:
                values[key] = tidy(values[key] * abs(values[of]))
            elif scale.is_relative and any(
                s.field.key == of and line.cell(i) == "" for i, s in self.scales.items()
            ):
                self._problem(line, index, "the value that this is relative to is missing. Fill it in.")
            if not math.isfinite(values[key]):
                self._problem(line, index, f"{quote(cell_text(line.cell(index)))} is too large.")

    def _mark_by_size(self) -> str | None:
        """The mark of a number whose other reading is absurd, such as a speed of 3936 m/s."""
        for index in (index for index, mark in self.marks.items() if mark is None):
            scale = self.scales[index]
            if not scale.field.usual or scale.unit != scale.field.unit:
                continue
            lowest, highest = scale.field.usual
            for cell in self.table.cells(index):
                found = readings(split_unit(cell)[0]) if isinstance(cell, str) else {}
                sane = [mark for mark, value in found.items() if lowest <= value <= highest]
                if len(sane) == 1 and max(found.values()) > 20 * highest:
                    self.report.notes.append(
                        f"{quote(str(cell))} in {column_name(self.table.headings, index)} cannot be "
                        f"{readable(max(found.values()))}, so the decimal mark is the {MARK_NAMES[sane[0]]}."
                    )
                    return sane[0]
        return None

    def _number(self, cell: Cell, index: int) -> float:
        if not isinstance(cell, str):
            return cell
        scale = self.scales[index]
        mark = self.marks[index]
        digits, spelling = split_unit(cell)
        found = readings(digits)
        if not found or (spelling and not unit_for(scale.field, spelling)):
            raise ValueError(f"{quote(cell)} is not a number.")
        if spelling and scale.unit and unit_for(scale.field, spelling) != scale.unit:
            raise ValueError(f"{quote(cell)} is not in {scale.unit}. Use one unit in the column.")
        low = min(found.values(), key=abs)
        high = max(found.values(), key=abs)
        if mark is None and low != high:
            raise _Ambiguous(
                f"{quote(cell)} could be {readable(low)} or {readable(high)}. Choose the decimal mark."
            )
        if mark is None:
            return low
        if mark not in found:
            raise ValueError(
                f"{quote(cell)} is not a number with a decimal {MARK_NAMES[mark]}. Use one mark."
            )
        if found[mark] != low and index not in self.noted:
            self.noted.add(index)
            self.report.notes.append(
                f"{quote(cell)} in {column_name(self.table.headings, index)} was read as {readable(high)}, "
                f"because other numbers have a decimal {MARK_NAMES[mark]}."
            )
        return found[mark]
