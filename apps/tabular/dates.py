"""Dates as people write them. Day and month are never told apart by guessing."""

import contextlib
import datetime
import re
from collections.abc import Iterable, Iterator
from typing import Literal

from .grid import Line, cell_text
from .numerals import BARE
from .report import Report, quote
from .table import Table
from .words import MAX_CHARACTERS, covered, split_words, vocabulary

DayOrder = Literal["day", "month"] | None

_MONTH_NAMES = (
    "jan january januar janner enero ene janvier janv",
    "feb february februar febrero fevrier fevr fev",
    "mar march marz maerz mrz marzo marts mars",
    "apr april abril abr avril avr",
    "may mai mayo maj",
    "jun june juni junio juin",
    "jul july juli julio juillet juil",
    "aug august agosto ago aout",
    "sep sept september septiembre septembre",
    "oct october okt oktober octubre octobre",
    "nov november noviembre novembre",
    "dec december dez dezember diciembre dic decembre",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, start=1) for name in names.split()}
_YEAR = r"(?P<year>(?:19|20)[0-9]{2})"
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_FORMS = [
    re.compile(rf"(?<![^\W_])(?<![0-9][-./]){form}(?![0-9]|[./][0-9])")
    for form in (
        rf"{_YEAR}(?P<mark>[-./])(?P<month>[0-9]{{1,2}})(?P=mark)(?P<day>[0-9]{{1,2}})",
        # With points the day comes first everywhere.
        rf"(?P<day>[0-9]{{1,2}})\. ?(?P<month>[0-9]{{1,2}})\. ?{_YEAR}",
        rf"(?P<either>[0-9]{{1,2}})(?P<mark>[-/])(?P<other>[0-9]{{1,2}})(?P=mark){_YEAR}",
        rf"(?P<day>[0-9]{{1,2}})(?:\.|st|nd|rd|th|er| de)?[- ]?{_NAME}(?: de|,)?[- ]{_YEAR}",
        rf"{_NAME} (?P<day>[0-9]{{1,2}})(?:st|nd|rd|th)?,? {_YEAR}",
    )
]
_OTHER_DATES = vocabulary(
    "due next valid expir* until export* printed saved generated previous last fallig* gultig* nachste* "
    "gedruckt vence proxima naeste gyldig echeance prochain*"
)


def _find(text: str) -> Iterator[tuple[str, dict[DayOrder, datetime.date]]]:
    """Each date in `text` with its readings. The key None marks a form that has only one."""
    for form in _FORMS:
        for match in form.finditer(text[:MAX_CHARACTERS]):
            parts = match.groupdict()
            options: dict[DayOrder, tuple[int, int]]
            if "either" in parts:
                first = int(parts["either"])
                second = int(parts["other"])
                options = {"day": (second, first), "month": (first, second)}
            else:
                month = parts.get("month") or _MONTHS.get("".join(split_words(parts["name"])), 0)
                options = {None: (int(month), int(parts["day"]))}
            found = {}
            for order, (month_number, day) in options.items():
                with contextlib.suppress(ValueError):
                    found[order] = datetime.date(int(parts["year"]), month_number, day)
            if found:
                yield match[0], found


def day_order(texts: Iterable[str]) -> DayOrder:
    """What comes first in these dates, if some of them show it and none disagrees."""
    orders = {order for text in texts for _, found in _find(text) if len(found) == 1 for order in found}
    orders.discard(None)
    return orders.pop() if len(orders) == 1 else None


def _settle(text: str, found: dict[DayOrder, datetime.date], order: DayOrder) -> datetime.date:
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if order is None:
        raise ValueError(f"{quote(text)} could be {found['day']} or {found['month']}.")
    return found[order]


def parse_date(text: str, order: DayOrder) -> datetime.date:
    """The one date in `text`. Raises ValueError if there is none, or if `order` is needed and not known."""
    found = list(_find(text))
    if len(found) != 1:
        raise ValueError(f"{quote(text)} is not a date. Write it as year-month-day.")
    try:
        return _settle(*found[0], order)
    except ValueError as error:
        raise ValueError(f"{error} Write it as year-month-day.") from None


def find_date(
    table: Table, skipped: Iterable[int], others: list[Line], report: Report
) -> datetime.date | None:
    """The one day that the rows give or, failing that, the titles and comments."""
    columns = set(range(len(table.headings))) - set(skipped)
    own = (cell for i in sorted(columns) if _is_own(table.headings[i]) for cell in table.cells(i))
    cells = [text for text in map(cell_text, own) if not BARE.fullmatch(text)]
    for texts in (dict.fromkeys(cells), [line.text for line in others if _is_own(line.text)]):
        order = day_order(texts)
        try:
            days = sorted({_settle(text, found, order) for whole in texts for text, found in _find(whole)})
        except ValueError as error:
            report.notes.append(f"The date was not taken from the file: {error}")
            return None
        if len(days) > 1:
            report.notes.append(
                f"The date was not taken from the file: it has both {days[0]} and {days[-1]}."
            )
            return None
        if days:
            return days[0]
    return None


def _is_own(text: str) -> bool:
    """False beside the date of an export or of a next calibration."""
    return not covered(split_words(text), _OTHER_DATES)
