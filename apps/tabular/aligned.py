"""Text whose columns are set apart by spaces, although its headings hold spaces too."""

import re
from collections import Counter
from collections.abc import Iterator

from .grid import COMMENT_MARK, Line, marked_line
from .numerals import is_number
from .units import is_unit

_TOKEN = re.compile(r'"[^"]*"(?!\S)|[^ \t]+')
_FIGURES = re.compile(r"[-+0-9.,:/ \t]*")
_BRACKETED_WITH_NAME = re.compile(r"(?:[^\s(\[]|\s*[(\[][^()\[\]]*[)\]])+")
_UP_TO_BRACKET = re.compile(r"\S[^(\[]*(?:\s*[(\[][^()\[\]]*[)\]])*")
_SET_APART = re.compile(r"\S+(?: \S+)*")
_DATE_AND_TIME = re.compile(r"(\d{1,4}[-./]\d\d?[-./]\d{1,4}) (\d\d?:\d\d)")
_MAX_HEADER_CHARACTERS = 2000


def split_at_spaces(text: str) -> list[str]:
    """The cells of a line. A quoted text, or a number with its unit, stays in one cell."""
    if _FIGURES.fullmatch(text):
        return text.split()
    cells: list[str] = []
    for token in _TOKEN.findall(text.strip()):
        if cells and _is_unit_token(token) and is_number(cells[-1]):
            cells[-1] += " " + token
        else:
            cells.append(token[1:-1].strip() if len(token) > 1 and token[0] == token[-1] == '"' else token)
    return cells


def _is_unit_token(token: str) -> bool:
    """A lone letter is more likely a cell of its own."""
    is_word = token[0].isalpha() and len(token) > 1
    return (is_word or token[0] == "°") and is_unit(token)


def split_aligned(lines: list[tuple[int, str]]) -> list[Line]:
    """Data lines are cut at every space, and the others so as to give as many cells."""
    # A no-break space keeps a timestamp in one cell. It is needed if no heading line fits without it.
    stamped = [(n, _DATE_AND_TIME.sub("\\1\u00a0\\2", text) if ":" in text else text) for n, text in lines]
    options = [_split(lines)] if stamped == lines else [_split(lines), _split(stamped)]
    return max(options, key=lambda option: option[0])[1]


def _split(lines: list[tuple[int, str]]) -> tuple[bool, list[Line]]:
    """Whether a line of words fitted the data, and the lines."""
    rows = [split_at_spaces(text) for _, text in lines if not COMMENT_MARK.match(text)]
    widths: Counter[int] = Counter()
    for cells in rows:
        widths[len(cells)] += sum(map(is_number, cells))
    width = max(widths, key=widths.__getitem__, default=0)
    spans = _column_spans(lines, width)
    found = []
    previous = 0
    fitted = False
    for number, text in lines:
        mark = COMMENT_MARK.match(text)
        bare = text[mark.end() :] if mark else text
        cells = split_at_spaces(bare)
        if cells and not is_number(cells[0]) and sum(map(is_number, cells)) * 2 < len(cells):
            cuts = list(_cuts(bare, text))
            fitting = next((cut for cut in cuts if len(cut) == width), None)
            if not any(map(is_number, cells)):
                cells = fitting or _by_position(text, spans) or cuts[0]
                fitted = fitted or bool(fitting)
            elif fitting:
                cells = fitting
        if any(cells):
            found.append(marked_line(number, tuple(cells), mark, previous))
            previous = number
    return fitted, found


def _column_spans(lines: list[tuple[int, str]], width: int) -> list[tuple[int, int]]:
    """Where each column starts and ends in the first data row, if wide gaps set them apart."""
    for _, text in lines:
        cells = split_at_spaces(text)
        if len(cells) == width and all(map(is_number, cells)):
            spans = [cell.span() for cell in _SET_APART.finditer(text)]
            return spans if len(spans) == width and "\t" not in text else []
    return []


def _by_position(text: str, spans: list[tuple[int, int]]) -> list[str] | None:
    """A line of headings with gaps, if each of them stands over one column."""
    headings = list(_SET_APART.finditer(text))
    if not 1 < len(headings) < len(spans) or COMMENT_MARK.match(text):
        return None
    cells = [""] * len(spans)
    for heading in headings:
        below = [i for i, (start, end) in enumerate(spans) if start < heading.end() and heading.start() < end]
        if len(below) != 1 or cells[below[0]]:
            return None
        cells[below[0]] = heading[0]
    return cells


def _cuts(bare: str, text: str) -> Iterator[list[str]]:
    """Ways to cut a line of words, the safest first."""
    if len(bare) > _MAX_HEADER_CHARACTERS:
        yield [bare]
        return
    bare = re.sub(r"\s{2,}", "  ", bare)
    wide = [cell.strip('"') for cell in re.split(r"\s{2,}|\t", bare.strip())]
    yield wide
    if '"' in bare:
        yield split_at_spaces(bare)
    yield _BRACKETED_WITH_NAME.findall(bare)
    yield [cell.strip() for cell in _UP_TO_BRACKET.findall(bare)]
    if not re.search(r"\w\s+[(\[]", bare):
        yield bare.split()
    if re.match(r"\s*#\s\s", text):
        # The "#" may head a column of step numbers.
        yield ["#", *wide]
