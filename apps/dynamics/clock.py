"""A table's column of times: elapsed time as numbers, or a logger's time stamps."""

import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np
from django.core.exceptions import ValidationError

from apps import tabular
from apps.anemometry.arrays import Floats
from apps.tabular import dates, headings, numerals, units
from apps.tabular.report import quote
from apps.tabular.words import vocabulary

# Read as text, since only its cells tell whether it holds numbers or stamps.
TIME = tabular.Field(
    "time",
    "Time",
    "s",
    ("s", "ms", "min"),
    names=vocabulary(
        "timestamp datetime elapsed zeit zeitstempel uhrzeit tiempo hora tid temps heure x_value"
    ),
    short_names=("t", "seconds"),
    hints=vocabulary("date datum fecha dato stamp utc local ts"),
    unless=("constant", "step"),
    kind="text",
)
DATE = tabular.Field(
    "date", "Date", names=vocabulary("datum fecha dato"), unless=("time", *TIME.names), kind="text"
)
_STAMP = re.compile(
    r"(?:(?P<day>.{6,30}?)[T ,]+)?(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d{1,9})?))?"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|(?P<sign>[-+])(?P<zone>\d\d):?(?P<zone_minutes>\d\d)?)?",
    re.IGNORECASE | re.ASCII,
)
DAY_S = 86_400
# What a spreadsheet stores for the years 1982 to 2064.
DAY_NUMBERS = (30_000, 60_000)
LARGEST_S = 1e11


@dataclass(frozen=True)
class Clock:
    """Rising times. Stamps count from midnight, so that periods fall on the clock's ten minutes."""

    seconds: Floats
    stamped: bool = False
    first_day: date | None = None

    def label(self, seconds: float) -> str:
        """The moment as a time stamp, or nothing if the table has none."""
        if not self.stamped:
            return ""
        moment = datetime.combine(self.first_day or date.min, datetime.min.time()) + timedelta(
            seconds=seconds
        )
        return f"{moment:%Y-%m-%d %H:%M:%S}" if self.first_day else f"{moment:%H:%M:%S}"


def read(reading: tabular.Reading, choices: tabular.Choices) -> Clock:
    column = next(each for each in reading.columns if each.field == TIME.key)
    texts = [row.texts.get(TIME.key, "") for row in reading.rows]
    if (first := _STAMP.fullmatch(texts[0])) and not first["day"]:
        days = (row.texts.get(DATE.key, "") for row in reading.rows)
        texts = [f"{day} {text}".strip() for day, text in zip(days, texts, strict=True)]
    name = quote(column.heading or TIME.label)
    # The first may be a midnight, which a workbook gives as a bare date.
    stamps = _Stamps(texts) if any(":" in text for text in texts[:2]) else None
    unit = "s" if stamps else _unit(column.heading, choices.units.get(column.index), name)
    seconds = np.empty(len(texts))
    for index, text in enumerate(texts):
        try:
            seconds[index] = stamps.seconds(text) if stamps else _elapsed(text, unit or "s")
        except ValueError as error:
            raise ValidationError({"file": f"Line {reading.rows[index].line}, {name}: {error}"}) from None
    if not unit and DAY_NUMBERS[0] < seconds[0] <= seconds[-1] < min(
        DAY_NUMBERS[1], seconds[0] + len(texts) / 100
    ):
        cause = "may be a spreadsheet's day number. Format the column as date and time, or choose the unit s."
        raise ValidationError({"file": f"Line {reading.rows[0].line}, {name}: {quote(texts[0])} {cause}"})
    if len(back := np.flatnonzero(np.diff(seconds) < 1e-7)):
        before, here = (quote(texts[back[0] + offset]) for offset in (0, 1))
        raise ValidationError(
            {
                "file": f"Line {reading.rows[back[0] + 1].line}, {name}: {here} is not after {before}. "
                "Export one recording in order, with enough digits to tell the times apart."
            }
        )
    return Clock(seconds, True, stamps.first_day) if stamps else Clock(seconds - seconds[0])


def _unit(heading: str, chosen: str | None, name: str) -> str:
    if chosen and (unit := units.unit_for(TIME, chosen)):
        return unit
    found = headings.read_name(headings.parse_heading(heading), TIME)
    if chosen or found.foreign or len(found.units) > 1:
        raise ValidationError({"file": f'{name}: give the times in s, ms or min, as in "Time (s)".'})
    return found.units[0] if found.units else ""


def _elapsed(text: str, unit: str) -> float:
    digits, spelling = numerals.split_unit(text)
    if not text:
        raise ValueError("the cell is empty. Fill it in, or delete the row.")
    if (own := units.unit_for(TIME, spelling) if spelling else unit) is None:
        raise ValueError(f"{quote(text)} is not a time.")
    if abs(value := units.convert(tabular.parse_number(digits), own, "s")) > LARGEST_S:
        raise ValueError(f"{quote(text)} is too large for a time in seconds.")
    return value


class _Stamps:
    """Reads stamps in order, into the first one's time zone."""

    def __init__(self, texts: list[str]) -> None:
        self.order = dates.day_order({re.split("[T ]", text)[0] for text in texts if ":" in text})
        self.days: dict[str, date] = {}
        self.first_day: date | None = None
        self.first_zone_s: float | None = None
        self.last_s = 0.0

    def seconds(self, text: str) -> float:
        if not (parts := _STAMP.fullmatch(text if ":" in text else f"{text} 00:00")):
            raise ValueError(f"{quote(text)} is not a time stamp such as 2024-05-06 10:00:00.")
        hour = int(parts["hour"])
        minute = int(parts["minute"])
        second = parts["second"] or "0"
        if parts["half"]:
            hour = hour % 12 + 12 * (parts["half"].upper() == "PM")
        if hour > 24 or minute > 59 or int(second[:2]) > 60:
            raise ValueError(f"{quote(text)} is not a time of day.")
        zone_s = (3600 * int(parts["zone"] or 0) + 60 * int(parts["zone_minutes"] or 0)) * (
            -1 if parts["sign"] == "-" else 1
        )
        if self.first_zone_s is None:
            self.first_zone_s = zone_s
        seconds = 3600 * hour + 60 * minute + float(second.replace(",", ".")) - zone_s + self.first_zone_s
        if parts["day"]:
            day = self._day(parts["day"])
            self.first_day = self.first_day or day
            seconds += (day - self.first_day).days * DAY_S
        elif self.first_day:
            raise ValueError(f"{quote(text)} has no date, though the rows above have.")
        elif seconds < self.last_s:  # Without dates, a fall by half a day or more is a midnight.
            seconds += round((self.last_s - seconds) / DAY_S) * DAY_S
        self.last_s = seconds
        return seconds

    def _day(self, text: str) -> date:
        if text not in self.days:
            self.days[text] = dates.parse_date(text, self.order)
        return self.days[text]
