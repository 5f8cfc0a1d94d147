"""What a caller asks for and what it gets back."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal

from .report import column_name, listing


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
    # For a text that tells one thing from another, such as a serial number: every digit of it counts.
    identifies: bool = False
    # For a number: whether each row says how many decimals it was written with.
    counts_decimals: bool = False


@dataclass(frozen=True)
class Choices:
    """The user's answers. Columns count from 0, and the key "" ignores a column."""

    columns: Mapping[int, str] = field(default_factory=dict)
    units: Mapping[int, str] = field(default_factory=dict)
    decimal: str | None = None
    sheet: str | None = None
    pulses_per_revolution: int | None = None
    # What comes first in a date such as 03/04/21: "day", "month" or "year".
    date_order: str | None = None
    # For a power curve: the density that it holds for.
    air_density_kgm3: float | None = None


@dataclass(frozen=True)
class Column:
    """A column of the file. `unit` is the one that its cells are written in."""

    index: int
    heading: str
    field: str
    unit: str
    examples: list[str]
    # Whether `unit` was assumed because the file gives none.
    unit_assumed: bool = False


@dataclass(frozen=True)
class Row:
    """A data row by field key: numbers in each field's own unit, and the cells of text and date fields."""

    line: int
    values: dict[str, float]
    texts: dict[str, str] = field(default_factory=dict)
    dates: dict[str, datetime.date] = field(default_factory=dict)
    # For the fields that count them: 4 for "0.0460". None where there are no such fields.
    decimals: dict[str, int] | None = None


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
    # The titles, comments and closing lines around the table.
    remarks: list[str] = field(default_factory=list)
    # What the file states for all its rows, by key: a power curve's "air_density_kgm3".
    stated: dict[str, float] = field(default_factory=dict)
    # What a row's `line` counts: "Line", "Column" in a table that runs across, or "Point".
    counted_in: str = "Line"

    def place(self, row: Row) -> str:
        """Where the row stands in the file, to start a message with."""
        return f"{self.counted_in} {row.line}"

    def column_of(self, key: str) -> Column | None:
        """The column that holds the field, if the table has one."""
        return next((column for column in self.columns if column.field == key), None)

    def name_of(self, key: str) -> str:
        """The column that holds the field, as a message names it."""
        column = self.column_of(key)
        return column_name([each.heading for each in self.columns], column.index) if column else key

    def notes_using(self, keys: Collection[str]) -> list[str]:
        """The notes for a caller that uses only these fields: the other columns are named too."""
        others = [column for column in self.columns if column.field and column.field not in keys]
        names = [self.name_of(column.field) for column in others if column.examples]
        return [*self.notes, f"Recognised, but not used: {listing(names)}."] if names else list(self.notes)
