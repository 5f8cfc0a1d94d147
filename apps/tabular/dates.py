"""Dates as people write them. Day and month are never told apart by guessing."""

import contextlib
import datetime
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from .date_forms import order_in_titles, stated_order
from .grid import Line, cell_text
from .numerals import BARE
from .report import Report, listing, quote
from .table import Table
from .vocabulary.calendar import DATE_WORDS, MONTH_NAMES, OTHER_DATES
from .words import MAX_CHARACTERS, covered, split_words

DayOrder = Literal["day", "month"] | None
ORDERS = ("day", "month", "year")
# Day 0 of a spreadsheet, and its numbers for the years 1950 to 2099.
SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)
_DAY_NUMBERS = range(18_264, 73_051)
# As in POSIX: 68 is 2068, and 69 is 1969.
_LAST_SHORT_YEAR = 68

_MONTHS = {name: number for number, names in enumerate(MONTH_NAMES, start=1) for name in names.split()}
_YEAR = r"(?P<year>(?:19|20)[0-9]{2})"
_SHORT_YEAR = r"'?(?P<year>[0-9]{2})(?!:)"
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"


def _forms(year: str) -> list[str]:
    return [
        rf"(?P<first>[0-9]{{1,2}})(?P<mark>\.) ?(?P<second>[0-9]{{1,2}})\. ?{year}",
        rf"(?P<first>[0-9]{{1,2}})(?P<mark>[-/])(?P<second>[0-9]{{1,2}})(?P=mark){year}",
        rf"(?P<day>[0-9]{{1,2}})(?:\.|st|nd|rd|th|er| de)?[-/ ]?{_NAME}(?: de|,)?[-/ ]?{year}",
        rf"{_NAME} (?P<day>[0-9]{{1,2}})(?:st|nd|rd|th)?,? {year}",
    ]


def _compiled(forms: list[str]) -> list[re.Pattern[str]]:
    return [re.compile(rf"(?<![^\W_])(?<![0-9][-./]){form}(?![0-9]|[./][0-9])") for form in forms]


_YEAR_FIRST = rf"{_YEAR}(?P<mark>[-./])(?P<month>[0-9]{{1,2}})(?P=mark)(?P<day>[0-9]{{1,2}})"
_LONG_FORMS = _compiled([_YEAR_FIRST, rf"{_YEAR}[- ]{_NAME}[- ](?P<day>[0-9]{{1,2}})", *_forms(_YEAR)])
_SHORT_FORMS = _compiled(_forms(_SHORT_YEAR))
# Digits alone are a date only where they fill a cell of a column of dates.
_DIGIT_FORMS = [
    re.compile(rf"{_YEAR}(?P<month>[01][0-9])(?P<day>[0-9]{{2}})(?:[T _]?[0-9:]{{4,8}}Z?)?"),
    re.compile(rf"(?P<first>[0-9]{{1,2}})(?P<mark>)(?P<second>[0-9]{{2}}){_YEAR}"),
    re.compile(r"(?P<first>[0-9]{2})(?P<mark>)(?P<second>[0-9]{2})(?P<year>[0-9]{2})"),
]
_DAY_NUMBER = re.compile(r"([0-9]{5})(?:[.,][0-9]+)?")


@dataclass(frozen=True)
class Written:
    """A date as it is written, with what it means in each order. A form without doubt has the order ""."""

    text: str
    days: dict[str, datetime.date]
    # What stands between day and month.
    mark: str = ""
    short_year: bool = False
    day_number: bool = False

    def likely(self) -> dict[str, datetime.date]:
        """Without the orders that nobody uses with this mark, as long as another is left."""
        unusual = {".": ("month", "year"), "/": ("year",)}.get(self.mark, ())
        return {order: day for order, day in self.days.items() if order not in unusual} or self.days

    def settle(self, order: str | None) -> datetime.date:
        """The date. Raises ValueError if that depends on an order which is not given."""
        if order in self.days:
            return self.days[order]
        days = list(dict.fromkeys(self.likely().values()))
        if len(days) > 1:
            raise ValueError(f"{quote(self.text)} could be {listing(map(str, days), 'or')}.")
        return days[0]


def _full_year(year: int) -> int:
    if year >= 100:
        return year
    return year + (2000 if year <= _LAST_SHORT_YEAR else 1900)


def _written(match: re.Match[str]) -> Written | None:
    parts = match.groupdict()
    year = int(parts["year"])
    short_year = len(parts["year"]) == 2
    if "first" in parts:
        first = int(parts["first"])
        second = int(parts["second"])
        options = {"day": (year, second, first), "month": (year, first, second)}
        if short_year and len(parts["first"]) == 2:
            options["year"] = (first, second, year)
    else:
        month = parts.get("month") or _MONTHS.get("".join(split_words(parts["name"])), 0)
        options = {"": (year, int(month), int(parts["day"]))}
    days = {}
    for order, (year, month_number, day) in options.items():
        with contextlib.suppress(ValueError):
            days[order] = datetime.date(_full_year(year), month_number, day)
    return Written(match[0], days, parts.get("mark", ""), short_year) if days else None


def _search(text: str, forms: list[re.Pattern[str]]) -> Iterator[Written]:
    for form in forms:
        for match in form.finditer(text[:MAX_CHARACTERS]):
            if written := _written(match):
                yield written


def read_cell(text: str) -> Written | None:
    """The one date in a cell of a column of dates."""
    if (number := _DAY_NUMBER.fullmatch(text)) and int(number[1]) in _DAY_NUMBERS:
        return Written(text, {"": SPREADSHEET_EPOCH + datetime.timedelta(int(number[1]))}, day_number=True)
    for form in _DIGIT_FORMS:
        if (match := form.fullmatch(text)) and (written := _written(match)):
            return written
    found = list(_search(text, _LONG_FORMS)) or list(_search(text, _SHORT_FORMS))
    return found[0] if len(found) == 1 else None


def _shown_order(dates: Iterable[Written]) -> str | None:
    """With points the day comes first by custom, which says nothing of the dates with slashes."""
    shown = (written.likely() for written in dates if written.mark != ".")
    orders = {order for days in shown if len(days) == 1 for order in days} - {""}
    return orders.pop() if len(orders) == 1 else None


def day_order(texts: Iterable[str]) -> DayOrder:
    """What comes first in these dates, if some of them show it and none disagrees."""
    order = _shown_order(written for text in texts for written in _search(text, _LONG_FORMS))
    if order is None:
        return None
    return "day" if order == "day" else "month"


def parse_date(text: str, order: DayOrder) -> datetime.date:
    """The one date in `text`. Raises ValueError if there is none, or if `order` is needed and not known."""
    written = read_cell(text)
    if written is None:
        raise ValueError(f"{quote(text)} is not a date. Write it as year-month-day.")
    try:
        return written.settle(None if written.mark == "." else order)
    except ValueError as error:
        raise ValueError(f"{error} Write it as year-month-day.") from None


def find_date(
    table: Table, skipped: Iterable[int], others: list[Line], report: Report, order: str | None = None
) -> datetime.date | None:
    """The one day that the rows give or, failing that, the titles and comments."""
    in_rows = [(table.headings[i], written) for i, written in dates_in_rows(table, skipped)]
    in_titles = [(line.text, written) for line in others for written in _in_title(line.text)]
    for found in (in_rows, in_titles):
        shown = order_in_titles(table.remarks) or _shown_order(written for _, written in found)
        try:
            days = sorted({written.settle(order or stated_order(label) or shown) for label, written in found})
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


def dates_in_rows(table: Table, skipped: Iterable[int]) -> Iterator[tuple[int, Written]]:
    """Each column's dates, in the columns that may tell the day of the measurement."""
    for index in sorted(set(range(len(table.headings))) - set(skipped)):
        heading = table.headings[index]
        if not _is_own(heading):
            continue
        named = _names_a_date(heading)
        for text in dict.fromkeys(map(cell_text, table.cells(index))):
            if named and (written := read_cell(text)):
                yield index, written
            elif not BARE.fullmatch(text):
                yield from ((index, written) for written in _search(text, _LONG_FORMS))


def _in_title(text: str) -> list[Written]:
    """A short year counts only beside a word for the date, since "1.2.21" may be a version."""
    if not _is_own(text):
        return []
    found = list(_search(text, _LONG_FORMS))
    if not found and _names_a_date(text):
        return list(_search(text, _SHORT_FORMS))
    return found


def _names_a_date(text: str) -> bool:
    return bool(covered(split_words(text, humps=True), DATE_WORDS))


def _is_own(text: str) -> bool:
    """False beside the date of an export or of a next calibration."""
    return not covered(split_words(text), OTHER_DATES)
