"""The form of dates and times that a heading spells out, as in "Date (MM.DD.YYYY)"."""

import re
from collections.abc import Iterable

from .vocabulary.calendar import DATE_FORMS, OTHER_DATES, TIME_FORMS, YEAR_DAY_MONTH
from .words import MAX_CHARACTERS, covered, split_words


def _pattern(forms: dict[str, str], before: str, after: str) -> re.Pattern[str]:
    groups = "|".join(f"(?P<{name}>{form})" for name, form in forms.items())
    start = r"(?:(?<![^\W\d_])|(?<=date))"
    return re.compile(rf"{start}{before}(?:{groups})(?:{after}|(?![^\W\d_]))", re.IGNORECASE)


# The time may follow the date without a space: "yyyymmddhhmm".
_DATE_FORM = _pattern(DATE_FORMS, "", "(?=T?hh)")
_TIME_FORM = _pattern(TIME_FORMS, "T?", "Z")
_LONG_YEAR = re.compile(r"(\w)\1{3}")


def stated_order(text: str) -> str | None:
    """What the text says comes first in a date: "day", "month" or "year"."""
    found = _DATE_FORM.search(text[:MAX_CHARACTERS])
    # "yyyy-mm-dd" needs no order. Where the cells do, a spreadsheet has rewritten them in its own.
    if found is None or (found["year"] and _LONG_YEAR.match(found["year"])):
        return None
    return found.lastgroup


def order_in_titles(titles: Iterable[str]) -> str | None:
    """The one order that lines such as "Date format: MM.DD.YYYY" give."""
    stating = (text for text in titles if has_date_form(text))
    orders = {stated_order(text) for text in stating if not covered(split_words(text), OTHER_DATES)}
    return orders.pop() if len(orders) == 1 else None


def has_day_in_the_middle(text: str) -> bool:
    """Whether the text spells out "YYYY-DD-MM", which looks like year-month-day in the cells."""
    return bool(re.search(YEAR_DAY_MONTH, text[:MAX_CHARACTERS], re.IGNORECASE))


def has_date_form(text: str) -> bool:
    """Whether the text spells out the form of a date."""
    return bool(_DATE_FORM.search(text[:MAX_CHARACTERS]))


def stated_time_form(text: str) -> str | None:
    """The form that the text gives for a time: "hhmmss", "hhmm" or "mmss"."""
    found = _TIME_FORM.search(_DATE_FORM.sub(" ", text[:MAX_CHARACTERS]))
    return found.lastgroup if found else None


def without_forms(text: str) -> str:
    """The text without the forms of dates and times."""
    return _TIME_FORM.sub(" ", _DATE_FORM.sub(" ", text[:MAX_CHARACTERS]))
