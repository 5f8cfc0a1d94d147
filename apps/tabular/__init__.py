"""People's files and pasted text to columns with units."""

from .clock import Clock, ClockError, even_clock, read_clock
from .curves import read_power_curve
from .identifiers import check_identifier
from .limits import MAX_FILE_BYTES, TableError, TooLarge, TooManyRows
from .model import Choices, Column, Field, Reading, Row
from .numerals import parse_number
from .paste import split_paste
from .reader import read_table
from .typed import AmbiguousNumber, parse_number_within, two_readings, unmistakable
from .vocabulary.points import POINT_FIELDS

__all__ = [
    "MAX_FILE_BYTES",
    "POINT_FIELDS",
    "AmbiguousNumber",
    "Choices",
    "Clock",
    "ClockError",
    "Column",
    "Field",
    "Reading",
    "Row",
    "TableError",
    "TooLarge",
    "TooManyRows",
    "check_identifier",
    "even_clock",
    "parse_number",
    "parse_number_within",
    "read_clock",
    "read_power_curve",
    "read_table",
    "split_paste",
    "two_readings",
    "unmistakable",
]
