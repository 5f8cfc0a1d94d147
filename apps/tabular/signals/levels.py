"""A logic analyser's list: a row for each change of any channel, with the level of every channel."""

import re

import numpy as np

from ..report import quote
from . import channels, clock, scan
from .headings import seconds_in, words
from .model import Column, Recording, SignalError

# A level lies within this share of the swing from the lowest or the highest value.
_NEAR_LEVEL = 0.2
# A flag beside each edge changes in fewer of the rows than this.
_LISTED_SHARE = 0.5
_FEWEST_ROWS = 4
_CHANNEL = re.compile(r"(channel|ch|kanal|canal|d|dio|digital|logic|pin) ?\d+|level|state")
_PACKED = re.compile(r"\b(hex|bin|dec|bus|port)\b")

PACKED_LEVELS = "holds all the channels in one number. Export the recording with one column for each channel."


def levels_beside(time: Column, recording: Recording) -> list[Column]:
    """The channels whose changes are listed at these times; none if the times are plain edges or samples."""
    beside = [column for column in recording.columns if _is_beside(column, time)]
    for column in beside:
        _refuse_gap_in_levels(column, recording)
    levels = [column for column in beside if _has_two_levels(column.values)]
    for column in beside:
        if column not in levels and _PACKED.search(words(column.name)):
            raise SignalError(f"{quote(column.name)} {PACKED_LEVELS}")
    live = [column for column in levels if scan.spread(column.values) > 0]
    if not live or len(time.values) < _FEWEST_ROWS:
        return []
    changed = np.zeros(len(time.values) - 1, bool)
    for column in live:
        changed |= np.diff(_is_high(column.values))
    if changed.mean() >= _LISTED_SHARE:
        return levels
    # The rows in which nothing changes may be those of channels that were not exported.
    is_named = any(_CHANNEL.fullmatch(words(column.name)) for column in live)
    return levels if is_named and not clock.is_even(time.values) else []


def rising_rows(levels: list[Column], channel: str, recording: Recording) -> np.ndarray:
    """The rows in which the chosen channel goes high. The first and the last row need not be changes."""
    live = [column for column in levels if scan.spread(column.values) > 0]
    column = live[0] if len(live) == 1 and not channel else channels.choose(levels, channel, recording)
    high = _is_high(column.values)
    rows = 1 + np.flatnonzero(high[1:] & ~high[:-1])
    if len(rows) < 2:
        raise SignalError(
            f"{quote(column.name)} goes high fewer than two times. Give the anemometer's channel, "
            "or check the cable and record again."
        )
    recording.notes.append(f"{quote(column.name)} alternates, so only its rising edges were read.")
    return rows


def changes_in_each_row(values: np.ndarray) -> bool:
    """Whether these are the levels of such a list. A sampled signal stays at a level for several rows."""
    start = values[: scan.BLOCK]
    return len(start) > _FEWEST_ROWS and _has_two_levels(start) and np.diff(_is_high(start)).mean() > 0.9


def _is_beside(column: Column, time: Column) -> bool:
    if column is time or column.group != time.group or column.role in ("time", "index"):
        return False
    return not seconds_in(column.unit) and len(column.values) == len(time.values)


def _refuse_gap_in_levels(column: Column, recording: Recording) -> None:
    """One unknown level must not make the others pass for remarks, and both edges count."""
    known = np.isfinite(column.values)
    if known.all() or not known.any():
        return
    values = column.values[known]
    if scan.spread(values) > 0 and _has_two_levels(values):
        place = recording.place(int(known.argmin()))
        raise SignalError(
            f"{place}, {quote(column.name)}: the level is not known. Export the recording again."
        )


def _has_two_levels(values: np.ndarray) -> bool:
    """Also true of a flat channel. Two periods that differ by a tick of the clock are no levels."""
    low = float(values.min())
    high = float(values.max())
    if low == high:
        return True
    if not high - low >= max(abs(low), abs(high)) / 2:
        return False
    margin = _NEAR_LEVEL * (high - low)
    return scan.first_where(values, lambda block: (block > low + margin) & (block < high - margin)) is None


def _is_high(values: np.ndarray) -> np.ndarray:
    return values > (float(values.min()) + float(values.max())) / 2
