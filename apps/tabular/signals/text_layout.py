"""Where the numbers are in a text file, judged from its first lines."""

import re
from collections import Counter
from dataclasses import dataclass, field

from ..numerals import readings, split_unit
from ..report import quote
from .headings import describe, seconds_in
from .levels import PACKED_LEVELS
from .model import SignalError, check_channel_count
from .text_cells import BLANKS, is_comment, is_numeric, split

_SEPARATORS = ("\t", ";", "|", ",", BLANKS)
_MOST_LINES = 2000
_JUDGED_LINES = 60
_KEPT_ROWS = 200
_MISTYPED = re.compile(r"[-+]?(\d*[.,]\d*[^\d\s.,]{1,2}\d*|(\d\w{1,2}|[Oo]|\d+[.,])[.,]\d+)")
_POLARITIES = (
    {"rising", "falling"},
    {"rise", "fall"},
    {"r", "f"},
    {"up", "down"},
    {"posedge", "negedge"},
    {"steigend", "fallend"},
    {"subida", "bajada"},
    {"↑", "↓"},
)
_NO_NUMBERS = (
    "The file has no rows of numbers near its start. Save one sample or edge to a line, "
    "with times as numbers of seconds."
)


@dataclass
class Layout:
    """How a text file writes its rows. `decimal` is empty until a number shows the mark."""

    separator: str
    decimal: str
    # The lines before the first row of numbers.
    above: list[str]
    # The first rows, as cells.
    rows: list[list[str]]
    # Which cells of a row are numbers.
    indexes: tuple[int, ...]
    # Whether other cells, which hold remarks or settings, are passed over.
    has_text: bool
    notes: list[str] = field(default_factory=list)

    def suffix(self, index: int) -> str:
        """The unit that follows each number of a column."""
        return split_unit(self.rows[0][index])[1] if index < len(self.rows[0]) else ""


def is_labview(lines: list[str]) -> bool:
    """Whether these are the first lines of a LabVIEW measurement file."""
    return any(line.lstrip('" ').startswith("LabVIEW Measurement") for line in lines[:3])


def find_layout(head: str) -> Layout:
    """The layout that the start of a file shows. Raises SignalError if it has no rows of numbers."""
    lines = head.split("\n", _MOST_LINES)[:_MOST_LINES]
    labview = is_labview(lines)
    first = next((n + 1 for n, line in enumerate(lines) if labview and "X_Value" in line[:9]), 0)
    filled = [n for n in range(first, len(lines)) if lines[n].strip(' \t,;|"') and not is_comment(lines[n])]
    if not filled:
        raise SignalError(_NO_NUMBERS)
    for number in filled:
        if len(lines[number]) > 20_000:
            raise SignalError(f"Line {number + 1} is too long for a row. Save one sample or edge to a line.")
    judged = [lines[number] for number in filled if re.search(r"\d", lines[number])][-_JUDGED_LINES:]
    separator = max(_SEPARATORS, key=lambda separator: _merit(judged, separator))
    if separator == BLANKS and sum(len(line.split()) == 1 for line in judged) > len(judged) / 2:
        # One column: the blanks are in its heading or in a slip.
        separator = "\t"
    notes: list[str] = []
    if separator == "," and _comma_is_decimal([lines[number] for number in filled], notes):
        separator = ";"
    patterns = [pattern for line in judged if (pattern := _numeric(split(line, separator)))]
    if not patterns:
        raise SignalError(_NO_NUMBERS)
    # From the end, so that a tie goes to the data and not to the settings above it.
    indexes = Counter(reversed(patterns)).most_common(1)[0][0]
    check_channel_count(len(indexes))
    start = next(n for n in filled if set(indexes) <= set(_numeric(split(lines[n], separator))))
    filled = filled[: filled.index(start) + _KEPT_ROWS]
    cells = {number: split(lines[number], separator) for number in filled}
    for position in reversed(range(filled.index(start))):
        above = cells[filled[position - 1]] if position else []
        if not _is_faulty_row(cells[filled[position]], above, indexes):
            break
        start = filled[position]
    rows = [cells[number] for number in filled if number >= start]
    if _numbers_the_columns(rows):
        start += 1
        rows = rows[1:]
    _refuse_both_edges(rows, start + 1)
    has_text = labview or sum(len(row) > indexes[-1] + 1 for row in rows) > len(rows) / 2
    has_text = has_text or len(indexes) <= indexes[-1]
    if dated := next((cell for cell in rows[0] if re.search(r"\d:\d\d:\d\d", cell)), None):
        notes.append(f"Times of day, such as {quote(dated)}, were not read and not checked for gaps.")
    decimal = _decimal_mark(rows, indexes, separator, notes)
    return Layout(separator, decimal, lines[:start], rows, indexes, has_text, notes)


def _refuse_both_edges(rows: list[list[str]], line: int) -> None:
    """Cells of text are passed over, which must not make two edges of one pulse."""
    cells = {cell.casefold().removesuffix(" edge") for row in rows for cell in row}
    if any(pair <= cells for pair in _POLARITIES):
        raise SignalError(f"Line {line} and below list rising and falling edges. Export one kind only.")
    if sum(bool(re.fullmatch(r"0x[\da-f]+|0b[01 ]+", cell)) for cell in cells) > 1:
        raise SignalError(f"Line {line} and below: a column {PACKED_LEVELS}")


def _numeric(cells: list[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(cells) if is_numeric(cell))


def _merit(lines: list[str], separator: str) -> float:
    """Numbers speak for a separator, and cells with digits that are no number against it."""
    merit = 0.0
    for line in lines:
        for cell in split(line, separator)[:20]:
            if is_numeric(cell):
                merit += 1
            elif re.search(r"\d", cell):
                merit -= 1.5 if re.search(r"[\t;|,]", cell) else 0.1
    return merit


def _numbers_the_columns(rows: list[list[str]]) -> bool:
    """pandas heads unnamed columns "0,1". As a time and a value, a later time would follow."""
    return len(rows) > 2 and rows[0] == ["0", "1"] and bool(re.fullmatch(r"0\.0+|-[\d.]+", rows[1][0]))


def _is_faulty_row(cells: list[str], above: list[str], indexes: tuple[int, ...]) -> bool:
    """A first row with a slip in it must not pass for a heading or a setting."""
    first, *others = (cells[index] if index < len(cells) else "" for index in indexes)
    if others and len(cells) == 1:
        return False
    if is_numeric(first) or _MISTYPED.fullmatch(first):
        return True
    if not others and len(above) == 1 and describe(above[0])[0]:
        return bool(re.fullmatch(r"[^\W\d]+ [-+]?\d*[.,]\d+", first))
    # Single digits are how some programs head their channels.
    if not others or not all(map(is_numeric, others)) or all(len(cell) == 1 for cell in others):
        return False
    headed = len(above) == len(cells) and not _numeric(above) and describe(above[indexes[0]])[0] == "time"
    return headed or not first or bool(re.search(r"\d$", first))


def _comma_is_decimal(lines: list[str], notes: list[str]) -> bool:
    """Whether lines such as "0,125" hold one number or two."""
    lines = [line.strip() for line in lines]
    start = next((n for n, line in enumerate(lines) if all(map(is_numeric, split(line, ",")))), len(lines))
    rows = lines[start:]
    pairs = [match for row in rows if (match := re.fullmatch(r"([-+]?[\d.]+),(\d+)([eE][-+]?\d+)?", row))]
    whole = sum(bool(re.fullmatch(r"[-+]?\d+", row)) for row in rows)
    pairs = [pair for pair in pairs if readings(pair[0])]
    if not pairs or len(pairs) + whole < 0.9 * len(rows):
        return False
    if whole > 1 or any(pair[3] or pair[1] == "-0" or re.match(r"0\d", pair[2]) for pair in pairs):
        return True
    if any("." in pair[1] for pair in pairs):
        return False
    heading = split(lines[start - 1], ",") if start else []
    if len(heading) == 2 and not seconds_in(heading[1]) and heading[1] not in ("V", "mV"):
        return False
    if len({pair[1] for pair in pairs}) == len(pairs) > 2:
        return False
    if len(heading) != 1:
        notes.append(f'The comma in "{pairs[0][0]}" was read as a decimal mark, not as between two columns.')
    return True


def _decimal_mark(rows: list[list[str]], indexes: tuple[int, ...], separator: str, notes: list[str]) -> str:
    cells = [split_unit(row[index])[0] for row in rows for index in indexes if index < len(row)]
    votes = Counter(next(iter(found)) for cell in cells if len(found := readings(cell)) == 1)
    if votes:
        return votes.most_common(1)[0][0]
    doubtful = next((cell for cell in cells if "," in cell), None)
    if doubtful:
        notes.append(f'The comma in "{doubtful}" was read as a decimal mark, not as marking thousands.')
        return ","
    if separator == "," or any("." in cell for cell in cells):
        return "."
    # With whole numbers only so far, the first mark that comes will be the decimal one.
    return ""
