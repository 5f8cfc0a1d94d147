"""Mean winds from an uploaded series of a cup and a vane, and of a sonic beside them."""

from dataclasses import asdict
from typing import Any, NoReturn

import numpy as np
from django.core.exceptions import ValidationError

from apps import tabular
from apps.anemometry.arrays import Floats
from apps.anemometry.outputs import FREQUENCY
from apps.anemometry.response import vane
from apps.core.roles import Actor
from apps.tabular.vocabulary.dynamics import CUP_SPEED, DIRECTION, SONIC_U, SONIC_V

from .. import file_tables
from . import constants, series_faults
from .overspeeding import Values
from .series_faults import Columns

MOST_PERIODS = 5000
FASTEST_MPS = 150
# Kristensen (1999) found the second-order prediction good up to here.
LARGEST_ERROR = 0.1


def _refuse(field: str, cause: str) -> NoReturn:
    raise ValidationError({field: cause})


def _with_calibration(user: Actor, values: Values, notes: list[str], counts_turns: bool) -> Values:
    """A typed slope and offset win over the anemometer's."""
    if anemometer := values.get("anemometer"):
        pulses = values["pulses_per_revolution"] or anemometer.model.pulses_per_revolution
        values = values | {"pulses_per_revolution": pulses}
        calibrations = constants.calibrations_of(user, anemometer.pk, anemometer.rotor_id)
        line = constants.in_force(calibrations.filter(output=FREQUENCY.key))
        if line and values["slope"] is None and values["offset"] is None:
            notes.append(f"The slope and the offset are those of {str(line).lower()}.")
            values |= {"slope": line.slope, "offset": line.offset}
    needed = ["slope", "offset"]
    if counts_turns:
        needed.append("pulses_per_revolution")
    for name in needed:
        if values[name] is None:
            _refuse(name, "The table's speeds need it. Give it, or name an anemometer with a calibration.")
    return values


def _clock(reading: tabular.Reading, choices: tabular.Choices, values: Values) -> tabular.Clock:
    if values["sample_rate_hz"] and values["row_per_turn"]:
        _refuse("sample_rate_hz", "Turns do not come at an even rate. Leave this out, and give their times.")
    if values["sample_rate_hz"]:
        return tabular.even_clock(reading, values["sample_rate_hz"])
    return file_tables.clock_of(reading, choices, needs_day=True)


def _notes(reading: tabular.Reading, values: Values) -> list[str]:
    used = [DIRECTION.key, SONIC_U.key, SONIC_V.key]
    if not values["sample_rate_hz"]:
        used += file_tables.TIME_KEYS
    if not values["row_per_turn"]:
        used.append(file_tables.first_of(reading, CUP_SPEED.key, FREQUENCY.field))
    return reading.notes_using(used)


def _cup(
    user: Actor, columns: Columns, times_s: Floats, values: Values, notes: list[str]
) -> tuple[Floats, Floats]:
    """Each row's duration and speed, which is NaN where the reading is missing."""
    reading = columns.reading
    if values["row_per_turn"]:
        line = _with_calibration(user, values, notes, counts_turns=True)
        return vane.turn_speeds(times_s, line["slope"] * line["pulses_per_revolution"], line["offset"])
    key = file_tables.first_of(reading, CUP_SPEED.key, FREQUENCY.field)
    if not key:
        _refuse(
            "file", "No column was recognised as the cup's speed or frequency. Choose the one that holds it."
        )
    if key == CUP_SPEED.key:
        return vane.durations(times_s), columns.numbers(CUP_SPEED, 0, FASTEST_MPS)
    in_rpm = any(column.field == key and column.unit == "rpm" for column in reading.columns)
    line = _with_calibration(user, values, notes, counts_turns=in_rpm)
    hertz = columns.numbers(tabular.POINT_FIELDS[key], 0, FREQUENCY.largest)
    if in_rpm:  # The reader gives turns a second.
        hertz *= line["pulses_per_revolution"]
        notes.append(f"That was then multiplied by {line['pulses_per_revolution']:g} pulses a turn.")
    # The offset belongs to a turning rotor: one that stands reads a calm.
    return vane.durations(times_s), np.where(hertz == 0, 0, line["slope"] * hertz + line["offset"])


def _sonic(columns: Columns) -> Floats | None:
    components = [each for each in (SONIC_U, SONIC_V) if columns.reading.column_of(each.key)]
    if not components:
        return None
    if len(components) == 1:
        _refuse(
            "file", "A sonic needs both u and v, and the table has one. Choose the other, or use neither."
        )
    return np.column_stack([columns.numbers(each, -FASTEST_MPS, FASTEST_MPS) for each in components])


def _without_missing(
    times_s: Floats, durations_s: Floats, speeds: Floats, directions: Floats, sonic: Floats | None
) -> vane.Series:
    """A row that lacks a reading counts for neither instrument, so that both see the same wind."""
    columns = [speeds, directions] if sonic is None else [speeds, directions, sonic]
    rows = file_tables.complete_rows(*columns)
    components = None if sonic is None else sonic[rows]
    return vane.Series(times_s[rows], durations_s[rows], speeds[rows], directions[rows], components)


def _warnings(series: vane.Series, found: list[vane.Period]) -> list[str]:
    short = sum(not period.complete for period in found)
    wide = sum((period.cup.processing_error or 0) > LARGEST_ERROR for period in found)
    left_out = np.count_nonzero(series.durations_s) - sum(period.readings for period in found)
    doubts = {
        f"Periods that the readings cover by less than {100 * vane.COMPLETE:.0f} %: {short}. "
        "They do not count in the summary or the line, unless no period is complete.": short,
        f"Periods with an error above {100 * LARGEST_ERROR:.0f} %: {wide}. The wind swung too widely in them "
        "for the lateral variance to hold.": wide,
        f"Readings left out, in periods with fewer than {vane.FEWEST_READINGS}: {left_out}.": left_out,
        "The readings are over 10 s apart. If each is a mean, the swings within it are lost, "
        "and the errors come out too small.": np.median(series.durations_s) > 10,
        'No direction is above 6.3. If they are in radians, choose the unit "rad".': (
            np.abs(series.directions_deg).max() < 6.3
        ),
    }
    return [text for text, applies in doubts.items() if applies]


def analyse(user: Actor, reading: tabular.Reading, choices: tabular.Choices, **values: Any) -> Values:
    if len(reading.rows) < vane.FEWEST_READINGS:
        _refuse("file", f"A series needs at least {vane.FEWEST_READINGS} rows; this has {len(reading.rows)}.")
    times = _clock(reading, choices, values)
    notes = [*_notes(reading, values), *times.notes]
    length_s = 60 * values["period_minutes"]
    columns = Columns(reading)
    durations, speeds = _cup(user, columns, times.seconds, values, notes)
    if len(bad := np.flatnonzero((speeds > FASTEST_MPS) & (durations > 0))):
        cause = f"the speed comes out as {speeds[bad[0]]:.4g} m/s. Check the row, the slope and the times."
        _refuse("file", f"{reading.place(reading.rows[bad[0]])}: {cause}")
    directions = columns.numbers(DIRECTION, -360, 720)
    series = _without_missing(times.seconds, durations, np.maximum(speeds, 0), directions, _sonic(columns))
    if not (found := vane.periods(series, length_s)):
        cause = f"No period holds {vane.FEWEST_READINGS} readings. Give the logger's samples, not its means."
        _refuse("file", cause)
    if len(found) > MOST_PERIODS:
        _refuse(
            "period_minutes", f"This gives over {MOST_PERIODS:,} periods. Lengthen them, or split the file."
        )
    line = vane.intercalibration(found)
    warnings = [*_warnings(series, found), *columns.warnings]
    warnings += series_faults.stuck_sensors(reading, times.seconds, series)
    if not values["row_per_turn"]:  # Turns pause in every calm.
        warnings += series_faults.gaps(reading, times.seconds)
    if series.sonic_mps is not None and line is None:
        warnings.append("The line between sonic and cup needs three complete periods at different speeds.")
    counted = [period.cup for period in [each for each in found if each.complete] or found]
    scalar, vector = (
        float(np.mean([getattr(cup, f"{kind}_mean_mps") for cup in counted])) for kind in ("scalar", "vector")
    )
    return {
        "scalar_mean_mps": scalar,
        "vector_mean_mps": vector,
        "processing_error": max(scalar / vector - 1, 0) if vector > vane.CALM_MPS else None,
        "periods": [
            asdict(period) | {"start": times.label(period.start_s) or None, "complete": period.complete}
            for period in found
        ],
        "line": line and asdict(line),
        "warnings": warnings,
        "notes": notes,
    }
