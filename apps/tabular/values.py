"""Data rows to values in each field's own unit."""

import math
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from apps.anemometry.rounding import readable

from .date_columns import DateColumn, OrderInDoubt
from .decimals import MARK_NAMES, find_marks
from .grid import Cell, Line, cell_text
from .identifiers import check_identifier
from .missing import is_missing_text, missing_codes, missing_note
from .model import Row
from .numerals import bare_values, readings, split_unit
from .report import Report, column_name, quote, sentence
from .scales import Scale
from .shapes import Shapes
from .table import Table
from .units import convert, is_bare_degree, tidy, unit_for

_THOUSANDS = re.compile(r"[1-9][0-9]?([.,])[0-9]{3}")
_HUNDREDS_THAT_SHOW_A_SIZE = 3
_LEAST_THOUSAND = 1000


class _Ambiguous(ValueError):
    """A number that depends on the decimal mark. One answer settles all of them."""


class RowReader:
    """Reads a table's rows as values, and reports each cell that cannot be read.

    With `missing`, a reading that the logger marks as missing is left out of its row, and counted.
    """

    def __init__(
        self,
        table: Table,
        scales: dict[int, Scale],
        decimal: str | None,
        report: Report,
        *,
        date_order: str | None = None,
        missing: bool = False,
    ) -> None:
        self.table = table
        self.scales = scales
        self.report = report
        # A mark that the user chose needs no note.
        self.noted = set(scales) if decimal else set()
        kinds = {index: scale.field.kind for index, scale in scales.items()}
        self.marks = find_marks(table, [i for i in kinds if kinds[i] == "number"], decimal, report)
        if None in self.marks.values() and (mark := self._mark_by_size() or self._mark_by_neighbours()):
            self.marks = {index: known or mark for index, known in self.marks.items()}
        if not decimal:
            self._correct_borrowed_marks()
        self.dates = {
            index: DateColumn(
                map(cell_text, table.cells(index)), table.headings[index], date_order, titles=table.remarks
            )
            for index in kinds
            if kinds[index] == "date"
        }
        # For each column that may lack readings: the numbers that say so, and the lines where it does.
        self.codes = {index: self._codes(index) for index in self.marks} if missing else {}
        self.missing: dict[int, list[int]] = {index: [] for index in self.codes}
        self.asked: set[type[ValueError]] = set()

    def read(self, required: Sequence[Sequence[str]]) -> list[Row]:
        shapes = Shapes(self.table, self.scales)
        groups = [[i for i, s in self.scales.items() if s.field.key in group] for group in required]
        filled = [group for group in groups if self.missing.keys().isdisjoint(group)]
        rows = []
        for line, plain in zip(self.table.rows, self._plain_rows(), strict=True):
            if fault := shapes.fault(line):
                self.report.problems.append(fault)
            elif plain:
                rows.append(plain)
            elif not self.missing and all(line.cell(index) == "" for index in self.scales):
                place = f"{self.table.grid.counted_in} {line.number}"
                self.report.notes.append(f"{place} is empty in the columns used, and was left out.")
            else:
                for group in filled:
                    if group and all(line.cell(index) == "" for index in group):
                        self._problem(line, group[0], "the cell is empty. Fill it in, or delete the row.")
                rows.append(self._row(line))
        if self.table.rows and (doubt := shapes.doubt(self.table.rows[-1])):
            self.report.notes.append(doubt)
        self._report_columns(groups)
        return rows

    def _report_columns(self, groups: list[list[int]]) -> None:
        for group in groups:
            if group and all(len(self.missing.get(index, ())) == len(self.table.rows) for index in group):
                name = sentence(column_name(self.table.headings, group[0]))
                self.report.problems.append(f"{name} holds no readings. Choose another column.")
        for column in self.dates.values():
            self.report.notes += column.notes
        for index, lines in self.missing.items():
            if lines:
                self.report.notes.append(
                    missing_note(sentence(column_name(self.table.headings, index)), lines)
                )

    def _codes(self, index: int) -> set[float]:
        scale = self.scales[index]
        usual = scale.field.usual
        if usual and scale.unit:
            lowest, highest = (convert(limit, scale.field.unit, scale.unit) for limit in usual)
            usual = lowest, highest
        values = (self._value(cell, index) for cell in set(self.table.cells(index)))
        return missing_codes([value for value in values if value is not None], usual)

    def _plain_rows(self) -> Iterator[Row | None]:
        """Each row that can raise no doubt, read a column at a time, which is far quicker. Else None."""
        numbers: dict[str, list[Any]] = {}
        texts: dict[str, list[Any]] = {}
        for index, scale in self.scales.items():
            cells = self.table.column(index)
            field = scale.field
            if field.kind == "text" and not field.identifies:
                texts[field.key] = [cell_text(cell) or None for cell in cells]
            elif field.kind == "number" and not scale.is_relative and not field.counts_decimals:
                values = bare_values(cells, self.marks[index])
                if codes := self.codes.get(index):
                    values = [None if value in codes else value for value in values]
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
        counts_decimals = any(scale.field.counts_decimals for scale in self.scales.values())
        row = Row(line.number, {}, decimals={} if counts_decimals else None)
        for index in self.scales:
            cell = line.cell(index)
            try:
                if index in self.missing and self._is_missing(cell, index):
                    self.missing[index].append(line.number)
                elif cell != "":
                    self._read_cell(cell, index, row)
            except (_Ambiguous, OrderInDoubt) as question:
                if type(question) not in self.asked:
                    self._problem(line, index, str(question))
                self.asked.add(type(question))
            except ValueError as error:
                self._problem(line, index, str(error))
        self._finish(line, row.values)
        return row

    def _value(self, cell: Cell, index: int) -> float | None:
        """The number as it is written, if the cell is one."""
        return readings(cell).get(self.marks[index] or ".") if isinstance(cell, str) else cell

    def _is_missing(self, cell: Cell, index: int) -> bool:
        value = self._value(cell, index)
        return is_missing_text(cell) if value is None else value in self.codes[index]

    def _read_cell(self, cell: Cell, index: int, row: Row) -> None:
        scale = self.scales[index]
        field = scale.field
        text = cell_text(cell)
        if field.kind == "date":
            row.dates[field.key] = self.dates[index].read(text)
        elif field.kind == "number":
            value = self._number(cell, index)
            row.values[field.key] = scale.apply(value)
            if field.counts_decimals and row.decimals is not None:
                row.decimals[field.key] = _decimals(cell, value)
        else:
            if field.identifies:
                check_identifier(text)
            row.texts[field.key] = text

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

    def _mark_by_neighbours(self) -> str | None:
        """The mark in a column of whole numbers that grows from "597" and "890" to "1,273"."""
        for index in (index for index, mark in self.marks.items() if mark is None):
            if number := self._thousands_among_hundreds(index):
                return self._read_as_thousands(number, index)
        return None

    def _correct_borrowed_marks(self) -> None:
        """Speeds such as "3.5" do not make 1.273 of the "1.273" that follows "597" and "890"."""
        for index, mark in self.marks.items():
            # The quantity must reach the thousands: a direction of "1.250" is just past north.
            usual = self.scales[index].field.usual
            if not mark or not usual or usual[1] < _LEAST_THOUSAND:
                continue
            number = self._thousands_among_hundreds(index)
            if mark in number:
                self.marks[index] = self._read_as_thousands(number, index)

    def _thousands_among_hundreds(self, index: int) -> str:
        """The first number like "1,273", if the column holds only such numbers and smaller whole ones."""
        hundreds = 0
        thousands: dict[str, str] = {}
        for cell in self.table.cells(index):
            text = cell_text(cell)
            if isinstance(cell, str) and (found := _THOUSANDS.fullmatch(text)):
                thousands.setdefault(found[1], text)
            elif not text.isdecimal() or len(text) > 3:
                return ""
            elif len(text) == 3:
                hundreds += 1
        if hundreds < _HUNDREDS_THAT_SHOW_A_SIZE or len(thousands) != 1:
            return ""
        return thousands.popitem()[1]

    def _read_as_thousands(self, number: str, index: int) -> str:
        """Notes the reading, and returns the decimal mark that gives it."""
        self.report.notes.append(
            f"{quote(number)} in {column_name(self.table.headings, index)} was read as "
            f"{re.sub('[.,]', '', number)}, because the numbers beside it are in the hundreds."
        )
        self.noted.add(index)
        return "." if "," in number else ","

    def _number(self, cell: Cell, index: int) -> float:
        if not isinstance(cell, str):
            return cell
        scale = self.scales[index]
        mark = self.marks[index]
        digits, spelling = split_unit(cell)
        if is_bare_degree(spelling, scale.field):
            spelling = ""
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


def _decimals(cell: Cell, value: float) -> int:
    """The decimal place of the last digit that is written, zeros included: 4 for "0,0460" and "4.60E-2"."""
    digits = split_unit(cell)[0] if isinstance(cell, str) else cell_text(cell)
    figures = re.sub(r"\D", "", re.split("[eE]", digits)[0])
    if not value:
        return len(figures) - 1
    return len(figures.lstrip("0")) - 1 - Decimal(repr(value)).adjusted()
