"""Text to lines of cells, whatever separates them."""

import re
from collections import Counter
from collections.abc import Iterator

from .aligned import split_aligned, split_at_spaces
from .grid import COMMENT_MARK, Grid, Line, marked_line
from .limits import (
    MAX_COLUMNS,
    MAX_LINE_CHARACTERS,
    MAX_OTHER_LINES,
    TooLarge,
    too_many_columns,
    too_many_rows,
)
from .numerals import is_number

# In order of trust: a comma or a space may well be part of a cell, a tab hardly ever.
SEPARATORS = ("\t", ";", "|", ",", " ")
_FILLED_LINE = re.compile(r"^[^\S\n]*+[,;|\t ]*+[^\n]+", re.MULTILINE)
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
# A code fence, or a rule drawn across the table.
_DECORATION = re.compile(r"\s*+```\w*\s*|(?=[-=_*~+|:\s,;]*+\Z).*(?:---|===|___|\*\*\*|~~~).*")
# What a wrong separator leaves behind: "936;80", "936 80", "3.936,".
_FRAGMENT = re.compile(r'.*[0-9]"?[;|\t]|[;|\t]|[-+0-9.,]+ +[-+0-9., ]+$|[-+0-9.]+,$')
_MAX_CELL_LINES = 6
_SAMPLE_LINES = 100
_SAMPLE_CHARACTERS = 1000

Numbered = list[tuple[int, str]]


def split_text(text: str, max_rows: int, *, is_file: bool = False) -> Grid:
    """The text as a grid, cut at the separator that it declares or that fits best.

    With `is_file`, a last line without a line end is noted, since the file may be cut off there.
    """
    lines = numbered_lines(text, max_rows)
    if lines and (declared := _DECLARATION.fullmatch(lines[0][1])):
        separator = declared[1]
        lines = lines[1:]
    else:
        separator = find_separator([line for _, line in lines])
    open_line = lines[-1][0] if is_file and lines and not text.endswith("\n") else None
    return Grid(split_lines(lines, separator), separator, open_line=open_line)


def numbered_lines(text: str, max_rows: int) -> Numbered:
    """The lines that hold more than separators and rules, with their numbers in the file."""
    lines: Numbered = []
    number = 1
    position = 0
    for count, match in enumerate(_FILLED_LINE.finditer(text), start=1):
        number += text.count("\n", position, match.start())
        position = match.start()
        line = match[0]
        if len(line) > MAX_LINE_CHARACTERS:
            raise TooLarge(f"Line {number} is longer than {MAX_LINE_CHARACTERS:,} characters.")
        if not _DECORATION.fullmatch(line):
            lines.append((number, line))
        if count > max_rows + MAX_OTHER_LINES:
            raise too_many_rows(max_rows)
    return lines


def split_lines(lines: Numbered, separator: str) -> list[Line]:
    """Cut numbered lines into cells, and mark the comments. Empty lines are left out."""
    # Checked roughly before the cells are looked at, and exactly once they are known.
    long = (text for _, text in lines if len(text) > 2 * MAX_COLUMNS)
    if separator and any(sum(map(bool, text.split(separator))) > 2 * MAX_COLUMNS for text in long):
        raise too_many_columns()
    if separator == " ":
        return split_aligned(lines)
    found = []
    previous = 0
    for first, last, text in _records(lines, separator):
        # A "#" with a cell to itself heads a column of step numbers.
        mark = None if separator and text.startswith("#" + separator) else COMMENT_MARK.match(text)
        cells = split_cells(text[mark.end() :] if mark else text, separator)
        if any(cells):
            found.append(marked_line(first, tuple(cells[: _length(cells)]), mark, previous))
            previous = last
    return found


def _length(cells: list[str]) -> int:
    """Spreadsheets may pad a line with thousands of empty cells."""
    return len(cells) if any(cells[MAX_COLUMNS:]) else MAX_COLUMNS


def split_cells(text: str, separator: str) -> list[str]:
    """The cells of one record. A quote that is never closed stays in its cell, and swallows nothing."""
    if separator == "|":
        text = re.sub(r"^\s*\|(.*)\|\s*$", r"\1", text)
    if '"' not in text:
        return [" ".join(cell.split()) for cell in (text.split(separator) if separator else [text])]
    mark = re.escape(separator or "\0")
    cells = re.findall(rf'(?:^|{mark})(?: *=?"((?:[^"]|"")*)" *(?={mark}|\Z)|([^{mark}]*))', " " + text)
    return [" ".join((quoted.replace('""', '"') or bare).split()) for quoted, bare in cells]


def _records(lines: Numbered, separator: str) -> Iterator[tuple[int, int, str]]:
    """First line number, last line number and text of each record: a quoted cell may hold line breaks."""
    start = 0
    while start < len(lines):
        end = start + 1
        if lines[start][1].count('"') % 2:
            end += _continuation([text for _, text in lines[start : start + _MAX_CELL_LINES]], separator)
        yield lines[start][0], lines[end - 1][0], "\n".join(text for _, text in lines[start:end])
        start = end


def _continuation(texts: list[str], separator: str) -> int:
    """How many of the lines after the first belong to it."""
    if (
        not split_cells(texts[0], separator)[-1].startswith('"')
        and f'{separator}"' not in separator + texts[0]
    ):
        return 0
    for count, text in enumerate(texts[1:], start=1):
        # Ditto marks and stray quotes must not join data rows into one cell.
        inside = split_cells(text.replace('""', "'").partition('"')[0], separator)
        if len(inside) > 1 and any(map(is_number, inside)):
            return 0
        if text.count('"') % 2:
            return count
    return 0


def find_separator(texts: list[str]) -> str:
    """The separator that cuts the most lines cleanly into numbers, or "" for a single column."""
    sample = texts if len(texts) <= 2 * _SAMPLE_LINES else texts[:_SAMPLE_LINES] + texts[-_SAMPLE_LINES:]
    sample = [text[:_SAMPLE_CHARACTERS] for text in sample]
    sample = [text for text in sample if not COMMENT_MARK.match(text)] or sample
    scores = Counter({mark: sum(_cuts_cleanly(text, mark) for text in sample) for mark in SEPARATORS})
    whole = [is_number(split_cells(text, "")[0]) and "\t" not in text for text in sample]
    best = max(scores.values())
    if best == 0 and not any(whole):
        return next((mark for mark in SEPARATORS[:-1] if any(mark in text for text in sample)), "")
    separator = next(mark for mark in SEPARATORS if scores[mark] * 2 > best or best == 0)
    if sum(whole) > 2 * best:
        return ""
    # "3,936" under a heading without a comma is one number.
    if separator == "," and sum(whole) >= best and True in whole[1:]:
        first = whole.index(True)
        if first and not any("," in text for text in sample[max(first - 2, 0) : first]):
            return ""
    return separator


def _cuts_cleanly(text: str, separator: str) -> bool:
    cells = split_at_spaces(text) if separator == " " else split_cells(text, separator)
    if len(cells) < 2 or not any(map(is_number, cells)):
        return False
    # A space may be a thousands mark, except where commas are in question: "4 127,6".
    return not any(_FRAGMENT.match(cell) and (separator == "," or not is_number(cell)) for cell in cells)
