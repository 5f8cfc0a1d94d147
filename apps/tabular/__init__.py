"""People's files and pasted text to columns with units."""

from .limits import MAX_FILE_BYTES, TableError, TooLarge, TooManyRows
from .model import Choices, Column, Field, Reading, Row
from .numerals import parse_number
from .paste import split_paste
from .point_fields import POINT_FIELDS
from .reader import read_table

__all__ = [
    "MAX_FILE_BYTES",
    "POINT_FIELDS",
    "Choices",
    "Column",
    "Field",
    "Reading",
    "Row",
    "TableError",
    "TooLarge",
    "TooManyRows",
    "parse_number",
    "read_table",
    "split_paste",
]
