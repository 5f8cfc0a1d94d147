"""A table's column of times: elapsed time as numbers, or a logger's time stamps."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import TypeVar

import numpy as np

from apps.anemometry.arrays import Floats

from .date_columns import DateColumn, OrderInDoubt
from .date_forms import stated_time_form
from .dates import SPREADSHEET_EPOCH
from .headings import parse_heading, read_name
from .model import Choices, Column, Reading
from .numerals import parse_number, split_unit
from .report import listing, quote
from .stamps import Stamp, is_stamp, parse_stamp
from .time_numbers import DAY_S, clock_seconds, day_seconds, find_unit
from .title_units import units_in_titles
from .units import convert, unit_for
from .vocabulary.dynamics import DATE, ELAPSED_UNITS, TIME

T = TypeVar("T")

_LARGEST_S = 1e11
_LAST_DAY_NUMBER = 100_000
_HOUR_S = 3600
# What a spreadsheet shows of a time stamp with fractions of a second: "59:58.5".
_MINUTES = re.compile(r"([0-9]{1,3}):([0-5][0-9](?:[.,][0-9]{1,9})?)")
_READ_AS = {
    "hhmmss": "times of day in the form hhmmss",
    "hhmm": "times of day in the form hhmm",
    "day number": "a spreadsheet's day numbers",
    "ms": "milliseconds",
}


class ClockError(ValueError):
    """The times cannot be read. The message names the place and the cure."""


@dataclass(frozen=True)
class Clock:
    """A rising time for each row. Stamps count from midnight, so that periods fall on the clock's minutes."""

    seconds: Floats
    stamped: bool = False
    first_day: date | None = None
    notes: tuple[str, ...] = ()

    def label(self, seconds: float) -> str:
        """The moment as a time stamp, or nothing if the table has none."""
        if not self.stamped:
            return ""
        moment = datetime.combine(self.first_day or date.min, time()) + timedelta(seconds=seconds)
        return f"{moment:%Y-%m-%d %H:%M:%S}" if self.first_day else f"{moment:%H:%M:%S}"


def even_clock(reading: Reading, rate_hz: float) -> Clock:
    """The times of rows that come at an even rate."""
    return Clock(np.arange(len(reading.rows)) / rate_hz)


def read_clock(reading: Reading, choices: Choices, *, needs_day: bool = True) -> Clock:
    """The times of a reading with rows, from its fields `time` and `date`. Raises ClockError.

    Without `needs_day`, times that all fall on one day are read whichever day that is.
    """
    column = reading.column_of(TIME.key) or reading.column_of(DATE.key)
    if column is None:
        raise ClockError("No column was recognised as the time. Choose it, or give the sample rate.")
    return _ClockReader(reading, column, choices, needs_day).read()


class _ClockReader:
    def __init__(self, reading: Reading, column: Column, choices: Choices, needs_day: bool) -> None:
        self.reading = reading
        self.column = column
        self.choices = choices
        self.needs_day = needs_day
        self.name = quote(column.heading or TIME.label)
        self.texts = [row.texts.get(column.field, "") for row in reading.rows]
        self.date_column = reading.column_of(DATE.key) if column.field == TIME.key else None
        self.notes: list[str] = []

    def read(self) -> Clock:
        form = self._stated_unit()
        # The first may be a midnight, which a workbook gives as a bare date.
        first_texts = self.texts[:2]
        in_minutes = form == "mmss" or not all(map(is_stamp, first_texts))
        if in_minutes and all(map(_MINUTES.fullmatch, first_texts)):
            seconds = _unwrapped(np.array(self._each(_minutes)), _HOUR_S)
            clock = Clock(seconds - seconds[0])
        elif any(":" in text or is_stamp(text) for text in first_texts):
            clock = self._from_stamps(self._each(parse_stamp))
        else:
            clock = self._from_numbers(form)
        self._check_rising(clock.seconds)
        return Clock(clock.seconds, clock.stamped, clock.first_day, tuple(self.notes))

    def _error(self, index: int, cause: str) -> ClockError:
        return ClockError(f"{self.reading.place(self.reading.rows[index])}, {self.name}: {cause}")

    @contextmanager
    def _at(self, index: int) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise self._error(index, str(error)) from None

    def _each(self, parse: Callable[[str], T]) -> list[T]:
        found: list[T] = []
        try:
            for text in self.texts:
                if not text:
                    raise ValueError("the cell is empty. Fill it in, or delete the row.")
                found.append(parse(text))
        except ValueError as error:
            raise self._error(len(found), str(error)) from None
        return found

    def _stated_unit(self) -> str | None:
        """The unit that the user or the heading gives. "?" if that is none of a time's."""
        if chosen := self.choices.units.get(self.column.index):
            return unit_for(TIME, chosen) or "?"
        if form := stated_time_form(self.column.heading):
            return form
        name = read_name(parse_heading(self.column.heading), TIME)
        if name.foreign or len(name.units) > 1:
            return "?"
        if name.units:
            return name.units[0]
        # A title's "ms" may as well be m/s, so it only casts doubt on seconds.
        return "?" if set(units_in_titles(self.reading.remarks, TIME)) - {"s"} else None

    def _from_numbers(self, unit: str | None) -> Clock:
        if unit == "?":
            raise ClockError(f"{self.name}: its unit is not known. Choose it: {listing(TIME.units, 'or')}.")
        if split_unit(self.texts[0])[1] or split_unit(self.texts[-1])[1]:
            return self._elapsed(np.array(self._each(lambda text: _with_unit(text, unit))))
        values = np.array(self._each(parse_number))
        if unit is None:
            with self._at(0):
                unit = find_unit(self.texts, values, self.date_column is not None)
            if unit in _READ_AS:
                self.notes.append(
                    f"{self.name} was read as {_READ_AS[unit]}. If that is wrong, choose its unit."
                )
        if unit in ELAPSED_UNITS:
            return self._elapsed(values * convert(1, unit, "s"))
        if unit == "day number":
            return self._from_day_numbers(values)
        seconds = clock_seconds(values * 100 if unit == "hhmm" else values)
        self._refuse_first(np.isnan(seconds), f"is not a time in the form {unit}.")
        if unit == "mmss":
            return self._elapsed(_unwrapped(seconds, _HOUR_S))
        return self._from_stamps([Stamp("", second) for second in seconds.tolist()])

    def _elapsed(self, seconds: Floats) -> Clock:
        self._refuse_first(np.abs(seconds) > _LARGEST_S, "is too large for a time in seconds.")
        return Clock(seconds - seconds[0])

    def _from_day_numbers(self, values: Floats) -> Clock:
        self._refuse_first((values < 0) | (values > _LAST_DAY_NUMBER), "is not a spreadsheet's day number.")
        seconds = day_seconds(values)
        if values.max() <= 1:
            return self._from_stamps([Stamp("", second) for second in seconds.tolist()])
        first = int(seconds[0] // DAY_S)
        return Clock(seconds - first * DAY_S, True, SPREADSHEET_EPOCH + timedelta(first))

    def _from_stamps(self, stamps: list[Stamp]) -> Clock:
        """The stamps, in the first one's time zone."""
        seconds = np.array([stamp.seconds - stamp.zone_s for stamp in stamps]) + stamps[0].zone_s
        heading = self.column.heading
        days = [stamp.day for stamp in stamps]
        if not days[0] and self.date_column:
            heading = self.date_column.heading
            days = [row.texts.get(DATE.key, "") for row in self.reading.rows]
        if not any(days):
            return Clock(_unwrapped(seconds, DAY_S), True)
        if not days[0]:
            raise self._error(0, f"{quote(self.texts[0])} has no date, though rows below have.")
        self._refuse_first(np.array([not day for day in days]), "has no date, though the rows above have.")
        column = DateColumn(
            days, heading, self.choices.date_order, titles=self.reading.remarks, continuous=True
        )
        dates = {}
        for text in column.written:
            try:
                dates[text] = column.read(text)
            except ValueError as error:
                if isinstance(error, OrderInDoubt) and len(column.written) == 1 and not self.needs_day:
                    return Clock(seconds, True)
                raise self._error(days.index(text), str(error)) from None
        self.notes += column.notes
        first_day = dates[days[0]]
        offsets = {text: (day - first_day).days * DAY_S for text, day in dates.items()}
        return Clock(seconds + np.array([offsets[text] for text in days]), True, first_day)

    def _refuse_first(self, faulty: np.ndarray, cause: str) -> None:
        if faulty.any():
            index = int(faulty.argmax())
            raise self._error(index, f"{quote(self.texts[index])} {cause}")

    def _check_rising(self, seconds: Floats) -> None:
        back = np.flatnonzero(np.diff(seconds) < 1e-7)
        if len(back):
            index = int(back[0]) + 1
            raise self._error(
                index,
                f"{quote(self.texts[index])} is not after {quote(self.texts[index - 1])}. "
                "Export one recording in order, with enough digits to tell the times apart.",
            )


def _minutes(text: str) -> float:
    parts = _MINUTES.fullmatch(text)
    if not parts:
        raise ValueError(f"{quote(text)} is not minutes and seconds, as the times above are.")
    return 60 * int(parts[1]) + parse_number(parts[2])


def _with_unit(text: str, unit: str | None) -> float:
    """Seconds from a cell such as "20 ms"."""
    digits, spelling = split_unit(text)
    own = unit_for(TIME, spelling) if spelling else unit or "s"
    if own not in ELAPSED_UNITS:
        raise ValueError(f"{quote(text)} is not a time.")
    return convert(parse_number(digits), own, "s")


def _unwrapped(seconds: Floats, turn_s: int) -> Floats:
    """A clock that falls back by half a turn or more has passed its midnight."""
    turns = np.round(np.maximum(-np.diff(seconds, prepend=seconds[0]), 0) / turn_s)
    return seconds + np.cumsum(turns) * turn_s
