"""Messages for the user, collected while a table is read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

MAX_MESSAGES = 20


@dataclass
class Report:
    """Problems stop the import. Notes say what was assumed or left out."""

    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def shorten(text: str, length: int = 60) -> str:
    """The text, cut to `length` characters with an ellipsis if it is longer."""
    return text if len(text) <= length else text[: length - 1] + "…"


def quote(text: str) -> str:
    """A user's text for a message: shortened, and in quotes."""
    return f'"{shorten(text)}"'


def listing(items: Iterable[str], conjunction: str = "and") -> str:
    """One or more items as "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def column_name(headings: Sequence[str], index: int) -> str:
    """The heading in quotes, with the column's number where the heading does not single it out."""
    heading = headings[index]
    if not heading:
        return f"column {index + 1}"
    return quote(heading) if headings.count(heading) == 1 else f"{quote(heading)} (column {index + 1})"


def sentence(text: str) -> str:
    """The text with a capital first letter, and the rest unchanged."""
    return text[:1].upper() + text[1:]


def digest(messages: list[str], noun: str) -> list[str]:
    """The first messages, each once."""
    distinct = list(dict.fromkeys(messages))
    if len(distinct) <= MAX_MESSAGES + 1:
        return distinct
    return [*distinct[:MAX_MESSAGES], f"There are {len(distinct) - MAX_MESSAGES:,} more {noun}."]
