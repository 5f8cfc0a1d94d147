"""A block of lines to an array. NumPy parses it; Python steps in for odd blocks and to name a fault."""

import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from ..numerals import readings, split_unit
from ..report import quote
from .model import SignalError
from .text_cells import BLANKS, is_comment, is_numeric, split
from .text_layout import Layout, is_labview

_LONGEST_NUMERAL = 40
_CURE = "Correct it, or export the recording again."
_SEGMENT_HEADER = re.compile(r"(?:Notes|Channels)[\t,](?:.*\n){1,30}?X_Value.*")


@dataclass
class RowParser:
    """Parses a file's blocks in order, and remembers a footer or a header that runs on into the next."""

    layout: Layout
    names: list[str]
    # Whole numbers that are subtracted from each column before it becomes a float.
    origins: list[int]
    # From a line's number to its name in a message.
    place: Callable[[int], str]
    # Text below the numbers is a footer, unless more numbers follow it.
    footer: tuple[int, str] | None = None
    in_segment_header: bool = False
    repeated: set[str] = field(init=False)

    def __post_init__(self) -> None:
        self.repeated = {line.strip() for line in self.layout.above if re.search(r"[^\W\d]", line)}

    def parse(self, text: str, first_line: int) -> tuple[np.ndarray, np.ndarray | None]:
        """The rows of a block, and their line numbers where lines with text were passed over."""
        if not self.footer and not self.in_segment_header:
            try:
                return self._quickly(text), None
            except ValueError:
                pass
        found = list(self._rows(text, first_line))
        rows = np.array([row for _, row in found], dtype=np.float64).reshape(-1, len(self.names))
        return rows, np.array([number for number, _ in found], dtype=np.int32)

    def lines_of_rows(self, text: str, first_line: int) -> Iterator[int]:
        """The line numbers of a block that NumPy parsed."""
        lines = enumerate(self._prepared(text).split("\n"), first_line)
        return (number for number, line in lines if line.strip())

    def _prepared(self, text: str) -> str:
        layout = self.layout
        separator = self.layout.separator
        # Lines are emptied, not removed, so that the rest keep their numbers.
        if "#" in text:
            text = re.sub(r"(?m)^# .*", "", text)
        if is_labview(layout.above):
            text = _SEGMENT_HEADER.sub(lambda header: "\n" * header[0].count("\n"), text)
            if "Channels" in text or "Notes" in text:
                raise ValueError("A segment header goes on in the next block.")
        if layout.decimal == "" and (mark := re.search("[.,]", text)):
            layout.decimal = mark[0]
        if layout.decimal == ",":
            if "." in text and not layout.has_text:
                raise ValueError("Points and commas are mixed.")
            text = text.replace('","', '"\t"') if separator == "," else text
            text = text.replace(",", ".")
            separator = "\t" if separator == "," else separator
        if separator != BLANKS and separator + "\n" in text:
            text = "\n".join([line.rstrip(separator) for line in text.split("\n")])
        return text

    def _quickly(self, text: str) -> np.ndarray:
        layout = self.layout
        if any(layout.suffix(index) for index in layout.indexes):
            raise ValueError("Each number has a unit to be checked.")
        text = self._prepared(text)
        if not text.strip():
            return np.empty((0, len(self.names)))
        rows = self._load(text, np.float64, layout.indexes if layout.has_text else None)
        if rows.shape[1] != len(self.names):
            raise ValueError("The number of columns has changed.")
        for position, origin in enumerate(self.origins):
            if origin:
                numerals = self._load(text, f"S{_LONGEST_NUMERAL}", (layout.indexes[position],))
                rows[:, position] = _from_origin(numerals[:, 0], origin)
        return rows

    def _load(self, text: str, dtype: type | str, indexes: tuple[int, ...] | None) -> np.ndarray:
        separator = self.layout.separator
        if separator == "," and self.layout.decimal == ",":
            separator = "\t"
        if text.count('"') % 2:
            raise ValueError("An open quote would swallow the lines below it.")
        if len(self.names) == 1 and not indexes and _is_bare(text):
            # NumPy reads one long line faster than many short ones.
            return np.loadtxt([text.replace("\n", " ")], dtype, comments=None, ndmin=1)[:, np.newaxis]
        # NumPy warns of blank lines.
        with warnings.catch_warnings(action="ignore"):
            return np.loadtxt(
                text.split("\n"),
                dtype,
                comments=None,
                delimiter=None if separator == BLANKS else separator,
                usecols=indexes,
                quotechar='"',
                ndmin=2,
            )

    def _rows(self, text: str, first_line: int) -> Iterator[tuple[int, list[float]]]:
        layout = self.layout
        labview = is_labview(self.layout.above)
        for number, line in enumerate(text.split("\n"), first_line):
            if not line.strip(' \t,;|"') or is_comment(line):
                continue
            if labview and (self.in_segment_header or line.startswith(("Channels", "Notes"))):
                self.in_segment_header = not line.startswith("X_Value")
                continue
            if line.strip() in self.repeated:
                continue
            cells = split(line.partition(" #")[0], layout.separator)
            if self._is_prose(cells):
                self.footer = self.footer or (number, line.strip())
            elif self.footer:
                raise SignalError(
                    f"{self.place(self.footer[0])}: {quote(self.footer[1])} is not a row of numbers. {_CURE}"
                )
            else:
                yield number, self._row(cells, number)

    def _is_prose(self, cells: list[str]) -> bool:
        index = self.layout.indexes[0]
        cell = cells[index] if index < len(cells) else "".join(cells[:1])
        return bool(re.match(r"\W*[^\W\d]{3}|[-=*_]{3}", cell)) and not is_numeric(cell)

    def _row(self, cells: list[str], number: int) -> list[float]:
        layout = self.layout
        if len(cells) > len(layout.indexes) and not layout.has_text:
            extra = cells[len(layout.indexes) :]
            if any(map(is_numeric, extra)):
                raise SignalError(
                    f"{self.place(number)} has {len(cells)} values, and the other rows have "
                    f"{len(layout.indexes)}. {_CURE}"
                )
        row = []
        for index, name, origin in zip(layout.indexes, self.names, self.origins, strict=True):
            cell = cells[index] if index < len(cells) else ""
            value = self._number(cell, index, origin)
            if value is None:
                cause = f"{quote(cell)} is not a number" if cell else "the value is missing"
                if index >= len(cells):
                    cause += ", or the file is cut short"
                elif readings(split_unit(cell)[0]):
                    cause = f"{quote(cell)} differs from the rows above in its decimal mark or unit"
                raise SignalError(f"{self.place(number)}, {quote(name)}: {cause}. {_CURE}")
            row.append(value)
        return row

    def _number(self, cell: str, index: int, origin: int) -> float | None:
        numeral, unit = split_unit(cell)
        options = readings(numeral)
        mark = self.layout.decimal or "."
        if unit != self.layout.suffix(index) or mark not in options:
            return None
        if len(set(options.values())) > 1 and mark not in numeral and not self._is_whole(index):
            # Among decimals, "1,234" is more likely a slip than a thousand.
            return None
        if origin and numeral.isascii():
            return float(Decimal(re.sub(rf"[^-+\deE{mark}]", "", numeral).replace(",", ".")) - origin)
        return options[mark] - origin

    def _is_whole(self, index: int) -> bool:
        mark = self.layout.decimal or "."
        return not any(mark in row[index] for row in self.layout.rows[:20] if index < len(row))


def _is_bare(text: str) -> bool:
    """Whether nothing but line ends could part two numbers."""
    return not text.encode().translate(None, b"0123456789.+-eE\n")


def _from_origin(numerals: np.ndarray, origin: int) -> np.ndarray:
    """Whole and fractional parts are parsed apart: a float holds a date only to a quarter microsecond."""
    parts = np.char.partition(np.strings.strip(numerals), b".")
    if (
        np.strings.startswith(parts[:, 0], b"-") | ~np.strings.isdigit(np.strings.add(b"0", parts[:, 2]))
    ).any():
        raise ValueError("Only plain numerals can be split.")
    try:
        elapsed = parts[:, 0].astype(np.int64) - origin
    except OverflowError as error:
        raise ValueError("The number is too long.") from error
    return elapsed + np.strings.add(b"0.", parts[:, 2]).astype(np.float64)
