"""Lines of text to cells, and cells to numbers."""

import csv
import re

from ..numerals import readings, split_unit

# The separator that stands for any run of blanks.
BLANKS = " "
COMMENT_MARKS = ("#", "%", "//", "!", "```")
_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity|∞|1\.#(inf|ind|qnan)0*)|#?n/?a|#(value|num|div/0)!", re.I)
_WORDS = re.compile(r'"[^"]*"|\S+')


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, without the empty ones at its end."""
    if separator == BLANKS:
        cells = _WORDS.findall(line)
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    cells = [cell.strip().removeprefix('="').strip("\"'").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_comment(line: str) -> bool:
    """Whether the line starts with a comment mark. A spreadsheet error such as "#N/A" is no comment."""
    text = line.lstrip(' \t"')
    return text.startswith(COMMENT_MARKS) and not re.match(r"#(N/A|[A-Z/0]+[!?]|###+\W*\d)", text)


def is_numeric(cell: str) -> bool:
    """Also true of NaN and its kin: they stand in rows of data."""
    return bool(readings(split_unit(cell)[0]) or _NOT_FINITE.fullmatch(cell))
