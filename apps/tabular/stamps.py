"""One time stamp, taken apart."""

import re
from typing import NamedTuple

from .report import quote

_ZONE = (
    r" ?(?P<half>[AP]\.?M\.?)? ?(?:Z|(?:UTC|GMT)?(?:(?P<sign>[-+])(?P<zone>\d\d):?(?P<zone_minutes>\d\d)?)?)"
)
# Some loggers put a colon before the milliseconds.
_SECOND = r"(?P<second>\d\d(?:[.,]\d{1,9}|:\d{3})?)"
_FORMS = [
    re.compile(form + _ZONE, re.IGNORECASE | re.ASCII)
    for form in (
        rf"(?:(?P<day>.{{6,30}}?)[T _,]+)?(?P<hour>\d\d?):(?P<minute>\d\d)(?::{_SECOND})?",
        # Danish and Finnish clocks have points.
        rf"(?:(?P<day>.{{6,30}}?)[T _,]+)?(?P<hour>\d\d?)\.(?P<minute>\d\d)\.{_SECOND}",
        rf"(?P<day>(?:19|20)\d\d-?[01]\d-?[0-3]\d)[T _]?(?P<hour>\d\d)(?P<minute>\d\d){_SECOND}?",
    )
]


class Stamp(NamedTuple):
    """The date as it is written, if any, the seconds since its midnight, and the zone's lead on UTC."""

    day: str
    seconds: float
    zone_s: int = 0


def _match(text: str) -> re.Match[str] | None:
    for form in _FORMS:
        if parts := form.fullmatch(text):
            return parts
    return None


def is_stamp(text: str) -> bool:
    """Whether the text is a time of day, with or without a date."""
    return _match(text) is not None


def parse_stamp(text: str) -> Stamp:
    """A bare date is its midnight. Raises ValueError if the text is no stamp."""
    parts = _match(text) or (None if ":" in text else _match(f"{text} 00:00"))
    if not parts:
        raise ValueError(f"{quote(text)} is not a time stamp such as 2024-05-06 10:00:00.")
    hour = int(parts["hour"])
    minute = int(parts["minute"])
    second = float((parts["second"] or "0").replace(",", ".").replace(":", "."))
    if hour > 24 or minute > 59 or second >= 61:
        raise ValueError(f"{quote(text)} is not a time of day.")
    if parts["half"]:
        hour = hour % 12 + (12 if parts["half"][0] in "Pp" else 0)
    zone_s = 3600 * int(parts["zone"] or 0) + 60 * int(parts["zone_minutes"] or 0)
    return Stamp(
        parts["day"] or "", 3600 * hour + 60 * minute + second, -zone_s if parts["sign"] == "-" else zone_s
    )
