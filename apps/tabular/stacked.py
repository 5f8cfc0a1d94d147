"""Headings that run over several lines: "Reference" above "speed [m/s]"."""

import re
from dataclasses import replace

from .grid import Line, cell_text
from .headings import is_qualifier
from .layout import Layout, continues_header, merge_line
from .mapping import HeaderScore
from .missing import is_missing_text

_MOST_FURTHER_LINES = 3
# A date or a label with a colon belongs to a title.
_OF_A_TITLE = re.compile(r"^\W*\d|:")


def stack_headings(layout: Layout, score: HeaderScore) -> Layout:
    """The layout with the lines of words next to its header joined to it, where they belong there."""
    main_headings = layout.headings
    for _ in range(_MOST_FURTHER_LINES):
        joined = _with_line_below(layout, score) or _with_line_above(layout, score)
        if joined is None:
            break
        layout = replace(joined, score=score(joined.headings), main_headings=main_headings)
    return layout


def _with_line_above(layout: Layout, score: HeaderScore) -> Layout | None:
    header = layout.header
    if header is None or not layout.above or header.after_gap:
        return None
    line = layout.above[-1]
    headings = _join(_texts(line), layout.headings)
    if not _fits_over(line, header) or not _belongs(line, headings, layout, score):
        return None
    return replace(layout, above=layout.above[:-1], header=line, headings=headings)


def _with_line_below(layout: Layout, score: HeaderScore) -> Layout | None:
    if layout.header is None or len(layout.below) < 2:
        return None
    line = layout.below[0]
    if line.after_gap or not _fits_over(line, layout.header):
        return None
    if line.text.casefold() == layout.header.text.casefold():
        return None
    headings = _join(layout.headings, _texts(line))
    if not _belongs(line, headings, layout, score):
        return None
    end = 1
    while end < len(layout.below) and continues_header(layout.below[end], score):
        headings = merge_line(headings, layout.below[end])
        end += 1
    return replace(layout, headings=headings, below=layout.below[end:])


def _texts(line: Line) -> list[str]:
    return [cell_text(cell) for cell in line.cells[: line.width]]


def _fits_over(line: Line, header: Line) -> bool:
    """Whether the line holds words in the header's columns."""
    if line.numbers or len(line.filled) < 2 or line.comment != header.comment:
        return False
    texts = list(filter(None, _texts(line)))
    if any(_OF_A_TITLE.search(text) or is_missing_text(text) for text in texts):
        return False
    return line.width == header.width or len(line.cells) == len(header.cells)


def _belongs(line: Line, joined: list[str], layout: Layout, score: HeaderScore) -> bool:
    """A line belongs if it makes the headings clearer, or if each of its words is one of headings.

    So "Target" above "speed" is joined, though the table then has no reference speed.
    """
    if score.clarity(joined) > score.clarity(layout.headings):
        return True
    # Two lines that each name all that is required are two headers, such as one in each language.
    return score.knows_words(line.text) and not score.is_whole(_texts(line))


def _join(upper: list[str], lower: list[str]) -> list[str]:
    joined = []
    group = ""
    quantity = ""
    for index in range(max(len(upper), len(lower))):
        top = upper[index] if index < len(upper) else ""
        bottom = lower[index] if index < len(lower) else ""
        if top:
            group = quantity = top
        # A merged cell leaves its words over the first of its columns only.
        if bottom and is_qualifier(bottom):
            top = quantity
        elif bottom and lower.count(bottom) > 1:
            top = group
        joined.append(f"{top} {bottom}".strip())
        if not is_qualifier(bottom):
            quantity = joined[-1]
    return joined
