"""Cells that stand for numbers: times of day, and levels in words."""

import re
from collections.abc import Iterator

_SECOND_NS = 10**9
_DAY_NS = 86_400 * _SECOND_NS
_JUDGED_LINES = 60
_MOST_LINES = 2000
_STAMP = re.compile(
    r"(?<![\d:])(?:\d{1,4}[-./]\d\d?[-./]\d{1,4}[T ])?"
    r"(?P<hour>\d\d?):(?P<minute>[0-5]\d):(?P<second>[0-5]\d)"
    # A comma that may part two cells is no decimal mark.
    r"""(?:(?:\.|,(?=\d{3,12}(?:[;\t"Z+ ]|$)))(?P<fraction>\d{1,12}))?(?![\d:])"""
    r"(?: ?(?P<half>[AP])M)?(?:Z| UTC|(?P<zone>[-+]\d\d):?(?P<zone_minutes>\d\d))?",
    re.MULTILINE,
)
_HIGH = re.compile(r"(?<![^\s,;|\"])(high|hi|h|true|on)(?![^\s,;|\"])", re.IGNORECASE)
_LOW = re.compile(r"(?<![^\s,;|\"])(low|lo|l|false|off)(?![^\s,;|\"])", re.IGNORECASE)
_ROW = re.compile(r"""^[ \t"]*[-+.]?\d.*""", re.MULTILINE)


def has_clock_times(head: str) -> bool:
    """Whether the rows at the start of a file have times of day, with fractions of a second."""
    rows = _rows(head)
    stamps = [stamp for row in rows if (stamp := _STAMP.search(row)) and stamp["fraction"]]
    return len(stamps) > len(rows) / 2


def has_only_clock_times(head: str) -> bool:
    """Whether the rows hold nothing else. A decimal comma in them then parts no cells."""
    rows = _rows(head)
    return sum(bool(_STAMP.fullmatch(row.strip(' "'))) for row in rows) > len(rows) / 2


def clock_times_as_numbers(blocks: Iterator[str]) -> Iterator[str]:
    """The text with each time of day as whole nanoseconds since the first, which need no decimal mark.

    A recording is far shorter than a day, so midnight is told from the times and the date is not read.
    """
    first: int | None = None

    def elapsed(stamp: re.Match[str]) -> str:
        nonlocal first
        now = _nanoseconds(stamp)
        if first is None:
            first = now
        return str((now - first + _DAY_NS // 2) % _DAY_NS - _DAY_NS // 2)

    for text in blocks:
        yield _STAMP.sub(elapsed, text)


def has_level_words(head: str) -> bool:
    """Whether the rows at the start of a file give levels as words, such as High and Low."""
    rows = _rows(head)
    highs = sum(bool(_HIGH.search(row)) for row in rows)
    lows = sum(bool(_LOW.search(row)) for row in rows)
    return highs > 0 and lows > 0 and highs + lows > len(rows) / 2


def level_words_as_numbers(blocks: Iterator[str]) -> Iterator[str]:
    """The text with 1 and 0 for the levels in its rows."""
    for text in blocks:
        yield _ROW.sub(lambda row: _LOW.sub("0", _HIGH.sub("1", row[0])), text)


def _rows(head: str) -> list[str]:
    lines = head.split("\n", _MOST_LINES)[:_MOST_LINES]
    return [line for line in lines if re.search(r"\d", line)][-_JUDGED_LINES:]


def _nanoseconds(stamp: re.Match[str]) -> int:
    hours = int(stamp["hour"])
    if stamp["half"]:
        hours = hours % 12 + (12 if stamp["half"] == "P" else 0)
    minutes = 60 * hours + int(stamp["minute"])
    if zone := stamp["zone"]:
        minutes -= 60 * int(zone) + int(zone[0] + stamp["zone_minutes"])
    fraction = (stamp["fraction"] or "")[:9].ljust(9, "0")
    return (60 * minutes + int(stamp["second"])) * _SECOND_NS + int(fraction)
