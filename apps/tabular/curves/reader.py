"""The steps from a source to a power curve."""

from dataclasses import replace
from itertools import pairwise

from apps.anemometry.energy import REFERENCE_DENSITY_KGM3
from apps.anemometry.rounding import readable

from ..decoding import clean, decode
from ..grid import Grid
from ..headings import parse_heading, read_name
from ..matching import Fit, match
from ..model import Choices, Column, Reading
from ..reader import Request, read_grids
from ..report import quote
from ..sources import Grids, check_size, open_source
from ..vocabulary.curves import FIELDS, POWER, REQUIRED, SPEED
from ..workbooks import is_workbook
from .datasheets import with_blocks_stacked, with_density_headings
from .density import densities_in, density_of_heading, with_density
from .formats import is_wtg, split_pow, split_wtg
from .power_unit import unit_by_size

_NO_CHOICES = Choices()


def read_power_curve(source: bytes | str, *, choices: Choices = _NO_CHOICES, max_rows: int = 2000) -> Reading:
    """Reads `speed_mps` and `power_kw` from a table, a .wtg file or a .pow file.

    `stated` holds `air_density_kgm3` if the choices or the file give it. Of several curves for different
    densities, that for the chosen density is read, or else that for 1.225 kg/m³. Raises as `read_table` does.
    """
    grids = _open(source, max_rows)

    def read(answers: Choices) -> Reading:
        fields = {field.key: field for field in FIELDS}
        return read_grids(grids, Request(fields, REQUIRED, answers, max_rows, dated=False))

    wanted = choices.air_density_kgm3 or REFERENCE_DENSITY_KGM3
    notes = []
    sheets = [name for name in grids if name and densities_in([name]) == [wanted]]
    if not choices.sheet and len(grids) > 1 and len(sheets) == 1:
        choices = replace(choices, sheet=sheets[0])
        notes.append(f"The file has {len(grids)} tables. That for {wanted:g} kg/m³ was read.")
    reading = read(choices)
    if reading.column_of(POWER.key) is None and (column := _column_for(wanted, reading, choices)):
        choices = replace(choices, columns={**choices.columns, column.index: POWER.key})
        notes.append(f"The file has curves for several air densities. That for {wanted:g} kg/m³ was read.")
        reading = read(choices)
    power = reading.column_of(POWER.key)
    if power and _has_no_unit(power, choices):
        as_written = read(replace(choices, units={**choices.units, power.index: POWER.unit}))
        highest = max((row.values[POWER.key] for row in as_written.rows), default=0)
        if found := unit_by_size(highest, as_written.remarks):
            unit, reason = found
            reading = read(replace(choices, units={**choices.units, power.index: unit}))
            notes.append(
                f"{quote(power.heading or POWER.label)} has no unit, and was read in {unit}, {reason}."
            )
        elif reading.rows:
            notes.append(
                f"The highest power is thus {readable(highest)} kW. If the file is in W, choose that unit."
            )
    if reading.problems:
        return reading
    reading = with_density(replace(reading, notes=[*reading.notes, *notes]), choices.air_density_kgm3)
    return replace(reading, notes=reading.notes + _order_notes(reading))


def _open(source: bytes | str, max_rows: int) -> Grids:
    check_size(source)
    if isinstance(source, str) or not is_workbook(source):
        text = clean(source if isinstance(source, str) else decode(source))
        if is_wtg(text):
            return split_wtg(text, max_rows)
        if grid := split_pow(text):
            return {None: grid}
    return {
        name: with_blocks_stacked(with_density_headings(grid)) if isinstance(grid, Grid) else grid
        for name, grid in open_source(source, max_rows).items()
    }


def _column_for(density: float, reading: Reading, choices: Choices) -> Column | None:
    """The one column of powers that is headed with this density."""
    columns = [
        column
        for column in reading.columns
        if column.index not in choices.columns
        and match(column.heading, POWER)
        and density_of_heading(column.heading) == density
    ]
    return columns[0] if len(columns) == 1 else None


def _has_no_unit(power: Column, choices: Choices) -> bool:
    """Whether the unit was assumed, or is in question only because the heading gives none."""
    if power.unit or choices.units.get(power.index):
        return power.unit_assumed
    name = read_name(parse_heading(power.heading), POWER)
    found = match(power.heading, POWER)
    return not name.units and not name.foreign and not (found and (found.strange or found.fit == Fit.KEY))


def _order_notes(reading: Reading) -> list[str]:
    """A line of settings above a curve without headings shows as a speed that is out of order."""
    steps = [(b, b.values[SPEED.key] - a.values[SPEED.key]) for a, b in pairwise(reading.rows)]
    falling = [row for row, step in steps if step < 0]
    if not falling or len(falling) == len(steps):
        return []
    return [
        f"{reading.place(falling[0])}: the speed is below the one before it. Check that each row is a point."
    ]
