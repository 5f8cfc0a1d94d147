"""A column of dates, whose order of day, month and year is settled once for all its cells."""

import datetime
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from .date_forms import has_day_in_the_middle, order_in_titles, stated_order
from .dates import ORDERS, Written, read_cell
from .report import quote

# Six dates in a random order are sorted once in 360 files.
_DATES_THAT_SHOW_A_SEQUENCE = 6


class OrderInDoubt(ValueError):
    """A date that depends on the order of day and month. One answer settles all of them."""


class DateColumn:
    """The order comes from the user's choice, else the heading, a title, the dates or their sequence.

    In a `continuous` column, which is a logger's, each day follows the one before.
    """

    def __init__(
        self,
        texts: Iterable[str],
        heading: str,
        chosen: str | None,
        *,
        titles: Iterable[str] = (),
        continuous: bool = False,
    ) -> None:
        self.name = quote(heading) if heading else "the column of dates"
        self.stated = chosen or stated_order(heading)
        self.source = "was chosen" if chosen else "the heading says"
        if not self.stated and (in_titles := order_in_titles(titles)):
            self.stated = in_titles
            self.source = "a line above the table says"
        self.day_in_the_middle = not chosen and has_day_in_the_middle(heading)
        self.continuous = continuous
        self.notes: list[str] = []
        distinct = list(dict.fromkeys(texts))
        # Beside "240321", a "40321" is such a date that has lost its zero, and no day number.
        padded = any(len(text) == 6 and text.isdecimal() for text in distinct)
        self.written = {
            text: read_cell(text.zfill(6) if padded and text.isdecimal() else text) for text in distinct
        }
        dates = [written for written in self.written.values() if written]
        doubtful = [written for written in dates if "" not in written.days]
        points = [written for written in doubtful if written.mark == "."]
        others = [written for written in doubtful if written.mark != "."]
        # Where the marks are mixed, a stated order is about the dates that need one.
        self.binds_points = not others
        self.order = self.stated or self._find_order(others)
        self.point_order = (self.stated if self.binds_points else None) or self._find_order(points)
        self._note_forms(dates)

    def read(self, text: str) -> datetime.date:
        """Raises OrderInDoubt, or ValueError if the text is no date."""
        if self.day_in_the_middle:
            raise OrderInDoubt(
                "the heading gives the order year-day-month, which is not read. "
                "Write the dates as year-month-day, and correct the heading."
            )
        written = self.written[text]
        if written is None:
            raise ValueError(f"{quote(text)} is not a date. Write it as year-month-day.")
        order = self.point_order if written.mark == "." else self.order
        bound = self.stated and "" not in written.days and (written.mark != "." or self.binds_points)
        if bound and order not in written.days:
            raise ValueError(
                f"{quote(text)} is not a date with the {order} first, as {self.source}. "
                "Correct it, or choose the order of the dates."
            )
        try:
            return written.settle(order)
        except ValueError as error:
            raise OrderInDoubt(f"{error} Choose the order of the dates, or write year-month-day.") from None

    def _find_order(self, dates: list[Written]) -> str | None:
        if not dates:
            return None
        fitting = [order for order in ORDERS if all(order in written.likely() for written in dates)]
        if not fitting and dates[0].mark == ".":
            fitting = ["month"] if all("month" in written.days for written in dates) else []
        if len(fitting) < 2:
            if fitting == ["month"] and dates[0].mark == ".":
                self.notes.append(
                    f"Some dates in {self.name} have the month first, so all were read that way."
                )
            return fitting[0] if fitting else None
        sequences = {order: [written.days[order] for written in dates] for order in fitting}
        if len(set(map(tuple, sequences.values()))) == 1:
            return fitting[0]
        in_sequence = [order for order, days in sequences.items() if self._is_sequence(days, dates)]
        if len(in_sequence) != 1:
            return None
        self.notes.append(
            f"The dates in {self.name} follow each other only with the {in_sequence[0]} first, "
            "and were read that way."
        )
        return in_sequence[0]

    def _is_sequence(self, days: list[datetime.date], dates: list[Written]) -> bool:
        if self.continuous:
            return all(0 <= (later - earlier).days <= 1 for earlier, later in pairwise(days))
        # A spreadsheet that took the dates for text sorts them by their first number.
        as_text = [tuple(map(int, re.findall("[0-9]+", written.text))) for written in dates]
        return len(set(days)) >= _DATES_THAT_SHOW_A_SEQUENCE and _is_sorted(days) and not _is_sorted(as_text)

    def _note_forms(self, dates: list[Written]) -> None:
        """Shows by an example how a form was read that leaves something unsaid."""
        forms = {
            "has two-digit years": [written for written in dates if written.short_year],
            "holds a spreadsheet's day numbers": [written for written in dates if written.day_number],
        }
        for form, examples in forms.items():
            if not examples:
                continue
            first = examples[0]
            try:
                day = first.settle(self.point_order if first.mark == "." else self.order)
            except ValueError:
                continue
            self.notes.append(
                f"{self.name[0].upper()}{self.name[1:]} {form}: {quote(first.text)} was read as {day}."
            )


def _is_sorted(values: Sequence[datetime.date] | Sequence[tuple[int, ...]]) -> bool:
    rising = sorted(values)
    return list(values) in (rising, rising[::-1])
