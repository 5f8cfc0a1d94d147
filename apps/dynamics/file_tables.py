"""The tables that this app reads, and their columns as arrays. Faults are errors of the field `file`."""

import numpy as np
from django.core.exceptions import ValidationError
from numpy.typing import NDArray

from apps import tabular
from apps.anemometry.arrays import Floats
from apps.anemometry.rounding import readable
from apps.core.files.uploads import TableKind
from apps.tabular.vocabulary import dynamics

# A day at 1 Hz. Tables are read while the sender waits, at some 25,000 rows a second.
MOST_ROWS = 100_000
MOST_TILT_ROWS = 20_000

STEP = TableKind(
    dynamics.STEP_FIELDS, dynamics.STEP_REQUIRED, MOST_ROWS, missing=True, sample="simulated_step_test.csv"
)
TILT = TableKind(
    dynamics.TILT_FIELDS,
    dynamics.TILT_REQUIRED,
    MOST_TILT_ROWS,
    missing=True,
    sample="simulated_tilt_test.csv",
)
SERIES = TableKind(
    dynamics.SERIES_FIELDS,
    dynamics.SERIES_REQUIRED,
    MOST_ROWS,
    missing=True,
    sample="simulated_cup_and_vane.csv",
)
TIME_KEYS = (dynamics.TIME.key, dynamics.DATE.key)


def first_of(reading: tabular.Reading, *keys: str) -> str:
    """The first of these fields that the table has, or nothing."""
    return next((key for key in keys if reading.column_of(key)), "")


def numbers(reading: tabular.Reading, key: str, lowest: float, highest: float) -> Floats:
    """A whole column, with NaN for a missing reading. Raises at its first impossible value."""
    values = np.array([row.values.get(key, np.nan) for row in reading.rows])
    impossible = np.flatnonzero((values < lowest) | (values > highest))
    if len(impossible):
        first = impossible[0]
        place = f"{reading.place(reading.rows[first])}, {reading.name_of(key)}"
        cause = f"{readable(values[first])} is not between {readable(lowest)} and {readable(highest)}"
        raise ValidationError({"file": f"{place}: {cause}. Correct it, or delete the row."})
    return values


def complete_rows(*columns: Floats) -> NDArray[np.bool_]:
    """Which rows have a reading in each of the columns. Raises if none has."""
    complete = np.asarray(~np.isnan(np.column_stack(columns)).any(axis=1))
    if not complete.any():
        cause = "No row has a reading in each column that is used. Choose other columns, or fewer."
        raise ValidationError({"file": cause})
    return complete


def clock_of(reading: tabular.Reading, choices: tabular.Choices, *, needs_day: bool) -> tabular.Clock:
    try:
        return tabular.read_clock(reading, choices, needs_day=needs_day)
    except tabular.ClockError as error:
        raise ValidationError({"file": str(error)}) from None
