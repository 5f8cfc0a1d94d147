"""The table in a file of past results."""

import re

from apps.core.files.uploads import TableKind
from apps.tabular import Reading
from apps.tabular.vocabulary import history

MAX_ROWS = 25_000
KIND = TableKind(history.FIELDS, history.REQUIRED, MAX_ROWS, sample="simulated_history.csv")


def unit_problems(reading: Reading) -> list[str]:
    """The slope's unit depends on the instrument, so the reader cannot convert it."""
    slope = reading.column_of("slope")
    if slope and re.search(history.OTHER_SLOPE_UNITS, slope.heading, re.IGNORECASE):
        return [f'"{slope.heading}": give the slope in m/s per Hz, V or mA.']
    return []
