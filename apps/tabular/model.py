"""What a caller asks for and what it gets back."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Field:
    """A quantity to look for. Its key and its label are always recognised as headings.

    Words are written in lower case without accents. One that ends in `*` also matches inside a compound.
    """

    key: str
    label: str
    unit: str = ""
    units: tuple[str, ...] = ()
    # Words or phrases that name the quantity.
    names: tuple[str, ...] = ()
    # Names that count only if no other word is unknown: "v", "output".
    short_names: tuple[str, ...] = ()
    # Short names that also need a unit: "t" may be time.
    symbols: tuple[str, ...] = ()
    # Words that often go with a name: "ambient".
    hints: tuple[str, ...] = ()
    # Words that make the column something else.
    unless: tuple[str, ...] = ()
    # Whether a fitting unit is enough to recognise a column.
    by_unit: bool = False
    # The range, in `unit`, outside which an assumption about the column becomes a question.
    usual: tuple[float, float] | None = None
    # For an uncertainty or a standard deviation: which, and the key of the quantity that it describes.
    statistic: Literal["", "uncertainty", "sd"] = ""
    of: str = ""
    kind: Literal["number", "text", "date"] = "number"


@dataclass(frozen=True)
class Choices:
    """The user's answers. Columns count from 0, and the key "" ignores a column."""

    columns: Mapping[int, str] = field(default_factory=dict)
    units: Mapping[int, str] = field(default_factory=dict)
    decimal: str | None = None
    sheet: str | None = None
    pulses_per_revolution: int | None = None


@dataclass(frozen=True)
class Column:
    """A column of the file. `unit` is the one that its cells are written in."""

    index: int
    heading: str
    field: str
    unit: str
    examples: list[str]


@dataclass(frozen=True)
class Row:
    """A data row by field key: numbers in each field's own unit, and the cells of text and date fields."""

    line: int
    values: dict[str, float]
    texts: dict[str, str] = field(default_factory=dict)
    dates: dict[str, datetime.date] = field(default_factory=dict)


@dataclass(frozen=True)
class Reading:
    """What was read. There are no rows as long as there are problems."""

    columns: list[Column]
    rows: list[Row]
    problems: list[str]
    notes: list[str]
    sheets: list[str]
    sheet: str | None
    has_header: bool
    signature: str
    date: datetime.date | None
