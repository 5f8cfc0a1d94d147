"""Text files to columns, a block at a time."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from ..numerals import readings, split_unit
from ..report import quote
from . import scan
from . import text_rewriting as rewriting
from .model import Column, Recording, SignalError
from .text_cells import is_comment, is_numeric, split
from .text_header import headings, stated_rate
from .text_layout import Layout, find_layout
from .text_rows import RowParser
from .text_source import BLOCK_CHARACTERS, Source, open_text

# Times from here on are dates, in seconds or a finer unit.
_DATE_LIKE = 10**8
_FEWEST_ON_ONE_LINE = 4
_MEMORY_PER_FILE_BYTE = 2.3
_MEMORY_FOR_ANY_FILE = 64 * 1024 * 1024

Blocks = Callable[[], Iterator[str]]


@dataclass
class _Lines:
    """Finds the line of a row when a message needs it, so that no number is kept for each row."""

    blocks: Callable[[], Iterator[tuple[int, str]]]
    parser: RowParser
    first_rows: list[int] = field(default_factory=list)
    # For each block that Python parsed, whether it began inside a LabVIEW segment header.
    slow: dict[int, bool] = field(default_factory=dict)

    def place(self, row: int) -> str:
        block = bisect_right(self.first_rows, row) - 1
        first_line, text = next(islice(self.blocks(), block, None))
        parser = replace(self.parser, footer=None, in_segment_header=self.slow.get(block, False))
        _, numbers = parser.parse(text, first_line)
        lines = parser.lines_of_rows(text, first_line) if numbers is None else iter(numbers)
        return parser.place(int(next(islice(lines, row - self.first_rows[block], None), first_line)))


def read_text(path: Path, needs_times: bool = False, level_words: bool = False) -> Recording:
    """The columns of numbers in a text file, with their headings and any stated rate. Raises SignalError.

    With `needs_times`, times of day are read where no numbers give the times. With `level_words`, words such
    as High and Low are read as 1 and 0.
    """
    source = open_text(path)
    head = next(source.blocks(), "")
    if level_words and rewriting.has_level_words(head):
        source = replace(source, rewrites=(rewriting.level_words_as_numbers,))
    if not (needs_times and rewriting.has_clock_times(head)):
        return _read(source)
    if not rewriting.has_only_clock_times(head):
        # A fault that the times of day do not cause comes up again below.
        with suppress(SignalError):
            recording = _read(source)
            if any(column.rate or _holds_times(column) for column in recording.columns):
                return recording
    recording = _read(replace(source, rewrites=(*source.rewrites, rewriting.clock_times_as_numbers)))
    if times := next(filter(_holds_times, recording.columns), None):
        times.role = "time"
        times.unit = "ns"
        recording.notes.append(f"{quote(times.name)} holds times of day. They count from the first.")
    return recording


def _holds_times(column: Column) -> bool:
    return column.role != "index" and scan.rises(column.values) and not scan.counts(column.values)


def _read(source: Source) -> Recording:
    blocks, on_one_line = _as_lines(source)
    layout = find_layout(next(blocks(), ""))
    described = headings(layout)
    names = [name for name, _, _ in described]
    origins = [_origin(layout, index) for index in layout.indexes]
    above = len(layout.above)

    def place(number: int) -> str:
        return f"Line {above + 1}, value {number - above:,}" if on_one_line else f"Line {number}"

    lines = _Lines(partial(_numbered, blocks, above), RowParser(layout, names, origins, place))
    arrays = _fill(lines, _most_rows(blocks), source.path.stat().st_size)
    if footer := lines.parser.footer:
        layout.notes.append(f"{place(footer[0])}: {quote(footer[1])} and what follows it was passed over.")
    rate = stated_rate(layout)
    columns = [
        Column(name, partial(np.asarray, values), role, unit, rate, origin=origin)
        for (name, role, unit), values, origin in zip(described, arrays, origins, strict=True)
    ]
    return Recording(columns, lines.place, layout.notes)


def _numbered(blocks: Blocks, skipped: int) -> Iterator[tuple[int, str]]:
    number = skipped + 1
    for position, text in enumerate(blocks()):
        if position == 0:
            text = text.split("\n", skipped)[-1]
        if len(text) > BLOCK_CHARACTERS and "\n" not in text:
            raise SignalError(f"Line {number} is too long for a row. Save one sample or edge to a line.")
        yield number, text
        number += text.count("\n")


def _most_rows(blocks: Blocks) -> int:
    return 1 + sum(text.count("\n") - text.count("\n\n") for text in blocks())


def _fill(lines: _Lines, capacity: int, file_bytes: int) -> list[np.ndarray]:
    parser = lines.parser
    count = 0
    arrays: list[np.ndarray] = []
    for block, (first_line, text) in enumerate(lines.blocks()):
        lines.first_rows.append(count)
        if parser.in_segment_header:
            lines.slow[block] = True
        rows, _ = parser.parse(text, first_line)
        if len(rows):
            arrays = arrays or _allocate(rows, capacity, file_bytes)
            for array, values in zip(arrays, rows.T, strict=True):
                array[count : count + len(rows)] = values
                if array.dtype == np.float32:
                    _check_single(values, parser.place(first_line))
            count += len(rows)
    if not count:
        raise SignalError("The file has no rows of numbers. Save one sample or edge to a line.")
    return [array[:count] for array in arrays]


def _allocate(first_rows: np.ndarray, capacity: int, file_bytes: int) -> list[np.ndarray]:
    """Doubles, unless the numbers are so short that these would take over twice the file."""
    width = first_rows.shape[1]
    # Comments count towards the capacity, but a row takes two bytes for each value.
    capacity = min(capacity, file_bytes // (2 * width) + 1)
    budget = max(_MEMORY_PER_FILE_BYTE * file_bytes, _MEMORY_FOR_ANY_FILE)
    doubles = int(budget / (4 * capacity)) - width
    # Times need the digits most, and they are what rises.
    by_need = np.argsort(-(np.diff(first_rows, axis=0) > 0).sum(axis=0), kind="stable")
    return [np.empty(capacity, np.float64 if rank < doubles else np.float32) for rank in np.argsort(by_need)]


def _check_single(values: np.ndarray, place: str) -> None:
    if np.abs(values.astype(np.float32) - values).max() > 1e-5 * np.ptp(values) > 0:
        raise SignalError(
            f"{place} and below: the file has too many values to hold them with so many digits. "
            "Save a shorter recording, or fewer columns."
        )


def _origin(layout: Layout, index: int) -> int:
    cell = layout.rows[0][index] if index < len(layout.rows[0]) else ""
    value = readings(split_unit(cell)[0]).get(layout.decimal or ".", 0)
    return int(value) if _DATE_LIKE <= value < 2**62 else 0


def _as_lines(source: Source) -> tuple[Blocks, bool]:
    """The blocks of the file, with numbers that are all on one line put one to a line."""
    head = "".join(islice(source.blocks(), 2))
    lines = head.split("\n", 200)
    filled = [
        number
        for number, line in enumerate(lines)
        if not is_comment(line) and re.match(r"""[\s\["']*[-+.]?\d|.{0,40}(\d[\s,;]+[-+.\d]+){8}""", line)
    ]
    if len(filled) != 1 or len(lines) > 200:
        return source.blocks, False
    above = lines[: filled[0]]
    line = lines[filled[0]][:2000].strip("[] \t")
    separator = next((mark for mark in ("\t", ";", ", ", " ", ",") if line.count(mark) > 1), ",")
    if sum(map(is_numeric, split(line, separator[0]))) < _FEWEST_ON_ONE_LINE:
        return source.blocks, False
    return partial(_unrolled, source, above, separator), True


def _unrolled(source: Source, above: list[str], separator: str) -> Iterator[str]:
    skipped = sum(len(line) + 1 for line in above)
    rest = ""
    start = "".join(f"{line}\n" for line in above)
    for text in source.blocks():
        length = len(text)
        text = rest + text[skipped:]
        skipped = max(0, skipped - length)
        text = text.replace("[", "").replace("]", "").replace(separator, "\n")
        if separator == " ":
            text = re.sub("\n\n+", "\n", text)
        end = text.rfind("\n") + 1 or (len(text) if len(text) > BLOCK_CHARACTERS else 0)
        if end:
            yield start + text[:end]
            start = ""
        rest = text[end:]
    yield start + rest
