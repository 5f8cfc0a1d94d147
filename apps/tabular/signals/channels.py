"""Which column or channel holds the signal."""

import re

from ..report import quote
from . import scan
from .model import Column, Recording, SignalError

# With more channels than this, the reader asks without loading them.
_MOST_COMPARED = 8
_MOST_LISTED = 20
# An unconnected input of a sound card is not exactly silent.
_SILENT_SHARE = 0.01
# A temperature or an angle that was recorded beside the signal.
_DEGREES = re.compile(r"(Â?°|[º˚]|deg(rees?)?) ?[cf]?|[℃℉]", re.IGNORECASE)


def choose(candidates: list[Column], channel: str, recording: Recording) -> Column:
    """The channel asked for, or else the only one with a signal of its own. Raises SignalError in doubt."""
    if channel := channel.strip():
        return named(candidates, channel)
    if len(candidates) == 1:
        return candidates[0]
    signals = [column for column in candidates if not _DEGREES.fullmatch(column.unit)]
    if len(signals) == 1:
        recording.notes.append(f"Read {quote(signals[0].name)}: the other channels are in degrees.")
        return signals[0]
    if len(candidates) <= _MOST_COMPARED:
        spreads = [scan.spread(column.values) for column in candidates]
        floor = _SILENT_SHARE * max(spreads) if recording.is_audio else 0
        # Written so that a channel with a NaN counts as live.
        live = [column for column, spread in zip(candidates, spreads, strict=True) if not spread <= floor]
        first, *others = live or candidates[:1]
        if all(scan.same(first.values, other.values) for other in others):
            recording.notes.append(f"Read {quote(first.name)}: the other channels are flat or the same.")
            return first
    raise SignalError(
        f"The file has several channels: {_listed(candidates)}. "
        "Give the anemometer's as the channel, by name or number."
    )


def named(candidates: list[Column], channel: str) -> Column:
    """The channel with this name, or this number from 1. Raises SignalError unless there is exactly one."""
    wanted = channel.casefold()
    found = [column for column in candidates if column.name == channel] or [
        column for column in candidates if wanted in _spellings(column)
    ]
    if len(found) == 1:
        return found[0]
    if not found and wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(candidates):
        return candidates[int(wanted) - 1]
    cause = "Several channels are called" if found else "There is no channel"
    raise SignalError(
        f"{cause} {quote(channel)}. Give one of these, by name or number: {_listed(candidates)}."
    )


def has_name(column: Column, channel: str) -> bool:
    """Whether `channel` is this column's name, with or without its group and unit."""
    return channel.casefold() in _spellings(column)


def _spellings(column: Column) -> set[str]:
    name = column.name.casefold()
    short = name.removeprefix(f"{column.group.casefold()}/")
    return {name, short, short.partition("(")[0].partition("[")[0].strip()}


def _listed(candidates: list[Column]) -> str:
    shown = [f"{number} {quote(column.name)}" for number, column in enumerate(candidates[:_MOST_LISTED], 1)]
    more = len(candidates) - len(shown)
    return ", ".join(shown) + (f" and {more} more" if more else "")
