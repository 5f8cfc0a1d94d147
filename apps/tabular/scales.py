"""The unit that each column is written in, and its way to the field's own unit."""

from collections import Counter
from dataclasses import dataclass
from statistics import median

from apps.anemometry.rounding import readable

from .headings import parse_heading, read_name
from .matching import Fit, Match, match
from .missing import missing_codes
from .model import Choices, Field
from .numerals import BARE, parse_number, split_unit
from .report import Report, column_name, listing, quote, sentence
from .table import Table
from .title_units import may_be_imperial, units_in_titles
from .units import convert, is_unit, tidy, unit_for, units_of
from .vocabulary.units import RELATIVE

# No anemometer calibration is this good, in %. Such a column holds fractions that a sheet showed as %.
_LEAST_RELATIVE_UNCERTAINTY = 0.03


@dataclass(frozen=True)
class Scale:
    """How a column's numbers become values of its field. `factor` is for pulses per turn and coverage."""

    field: Field
    # Empty if the field has no unit, or while the unit is in question.
    unit: str
    factor: float = 1
    assumed: bool = False

    @property
    def is_relative(self) -> bool:
        return bool(self.field.of) and self.unit in RELATIVE

    def apply(self, value: float) -> float:
        """The value in the field's unit or, if relative, as a fraction of its quantity."""
        if self.is_relative:
            value = convert(value, self.unit, "fraction")
        elif self.unit:
            value = convert(value, self.unit, self.field.unit)
        return value if self.factor == 1 else tidy(value * self.factor)


def find_scales(table: Table, mapped: dict[int, Match], choices: Choices, report: Report) -> dict[int, Scale]:
    """The scale of each mapped column. A unit that is in doubt is reported as a problem."""
    for index, unit in choices.units.items():
        if table.has_column(index, report) and index not in mapped and unit and not is_unit(str(unit)):
            report.problems.append(f"{quote(str(unit))} is not a known unit. Choose another.")
    keys = {found.field.key for found in mapped.values()}
    scales = {}
    for index, found in mapped.items():
        field = found.field
        name = sentence(column_name(table.headings, index))
        try:
            unit, assumed = _unit(table, index, found, choices.units.get(index), report)
        except _Question as question:
            report.problems.append(f"{name}: {question} Choose its unit: {listing(units_of(field), 'or')}.")
            unit = ""
            assumed = False
        factor = _pulses(name, choices, report) if unit == "rpm" else 1.0
        if field.statistic == "uncertainty" and table.cells(index):
            factor *= _expansion(name, table.headings[index], field, report)
        scales[index] = Scale(field, unit, factor, assumed)
        if scales[index].is_relative and field.of in keys:
            report.notes.append(f"{name} is relative, and was converted to {field.unit}.")
        elif scales[index].is_relative:
            report.problems.append(
                f"{name} is relative to a column that the table lacks. Give it in {field.unit}."
            )
    return scales


class _Question(Exception):
    """Why the unit of a column has to be asked for."""


def _unit(table: Table, index: int, found: Match, chosen: str | None, report: Report) -> tuple[str, bool]:
    """The column's unit, and whether it had to be assumed."""
    if (unit := _given_unit(table, index, found, chosen)) is not None:
        return unit, False
    field = found.field
    name = sentence(column_name(table.headings, index))
    in_titles = units_in_titles(table.remarks, field)
    if len(in_titles) > 1:
        raise _Question(f"the lines above the table give {listing(in_titles)}.")
    if not in_titles and may_be_imperial(table.remarks, field):
        raise _Question("the lines above the table give imperial units.")
    unit = in_titles[0] if in_titles else field.unit
    typical = _typical(table, index, field)
    if typical is not None and not in_titles and (found.strange or not _is_usual(typical, field)):
        raise _Question("the heading gives no unit that is known.")
    if in_titles:
        report.notes.append(f"{name} was read in {unit}, as a line above the table says.")
    elif len(field.units) > 1 and field.unit != "%":
        report.notes.append(f"{name} has no unit, and was read in {unit}.")
    return unit, not in_titles


def _given_unit(table: Table, index: int, found: Match, chosen: str | None) -> str | None:
    """The unit that the user, the heading or the cells give. None if they give none."""
    field = found.field
    if not field.unit or field.kind != "number":
        return ""
    if chosen:
        if unit := unit_for(field, str(chosen)):
            return unit
        raise _Question(f"{quote(str(chosen))} is not a unit of this quantity.")
    text = table.headings[index]
    name = read_name(parse_heading(text), field)
    own = match(text, field)
    keyed = own is not None and own.fit == Fit.KEY
    if name.foreign:
        raise _Question(f"{quote(name.foreign)} is not a known unit of this quantity.")
    stated = list(dict.fromkeys([field.unit, *name.units] if keyed else name.units))
    if len(stated) > 1:
        raise _Question(f"the heading gives both {listing(stated)}.")
    if stated and stated[0] != "%" and found.fit != Fit.UNIT:
        return stated[0]  # The cells could change nothing.
    texts = (cell for cell in table.cells(index) if isinstance(cell, str))
    beside = (split_unit(text)[1] for text in texts if not BARE.fullmatch(text))
    in_cells = next(filter(None, (unit_for(field, spelling) for spelling in beside)), None)
    unit = stated[0] if stated else in_cells
    typical = _typical(table, index, field)
    if typical is None:
        return unit or field.unit
    if unit is None:
        return None
    if unit == "%" and not in_cells and 0 < typical <= (_LEAST_RELATIVE_UNCERTAINTY if field.of else 1):
        shown = readable(typical)
        raise _Question(f"{shown} may be {shown} % or, as a fraction, {readable(typical * 100)} %.")
    if found.fit == Fit.UNIT and not _is_usual(Scale(field, unit).apply(typical), field):
        raise _Question(
            f"{readable(typical)} {unit} is unusual for {quote(field.label)}. Check what the column holds."
        )
    return unit


def _is_usual(value: float, field: Field) -> bool:
    return field.usual is None or field.usual[0] <= value <= field.usual[1]


def _typical(table: Table, index: int, field: Field) -> float | None:
    """The median, taken before the decimal mark is settled: it only decides whether to ask."""
    values = []
    for cell, count in Counter(table.cells(index)).items():
        try:
            values += [parse_number(split_unit(cell)[0]) if isinstance(cell, str) else cell] * count
        except ValueError:
            continue
    codes = missing_codes(values, field.usual)
    values = [value for value in values if value not in codes] or values
    return median(values) if values else None


def _pulses(name: str, choices: Choices, report: Report) -> float:
    pulses = choices.pulses_per_revolution
    if pulses is None:
        report.notes.append(f"{name} was converted from rpm as if there were 1 pulse per revolution.")
    elif isinstance(pulses, int) and 0 < pulses < 1_000_000:
        report.notes.append(f"{name} was converted from rpm with {pulses} per revolution as the pulse count.")
        return pulses
    else:
        report.problems.append("The pulses per revolution must be a whole number above 0.")
    return 1


def _expansion(name: str, text: str, field: Field, report: Report) -> float:
    """The factor that takes an uncertainty to k = 2."""
    coverage = parse_heading(text).coverage
    own = match(text, field)
    if coverage is None and not (own and own.fit == Fit.KEY):
        report.notes.append(f"{name} gives no coverage factor, and was read as expanded (k = 2).")
    elif coverage not in (None, 2):
        report.notes.append(f"{name} was converted from k = {readable(coverage)} to k = 2.")
    return 2 / (coverage or 2)
