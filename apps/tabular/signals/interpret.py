"""From the columns of any format to a waveform or to edge times."""

import math

import numpy as np

from apps.anemometry.rounding import readable

from ..report import quote
from . import channels, clock, levels, scan
from .model import Column, Edges, Rate, Recording, SignalError, Waveform

_AS_EDGES = "If these are the times of edges, upload the file as edge times."
_AS_WAVEFORM = "Upload the file as a waveform."
# Edges a second apart or more are unlike any turning rotor.
_SLOW_STEP_S = 1.0
# Below this, times without a unit may well be milliseconds.
_SLOW_RATE_HZ = 1000


def to_waveform(recording: Recording, given_hz: float | None, channel: str) -> Waveform:
    """One channel's samples and their rate. `given_hz` must agree with a rate that the file states."""
    _guess_axes(recording)
    candidates = [column for column in recording.columns if column.role not in ("time", "index")]
    if not candidates and not scan.rises(recording.columns[-1].values):
        # A heading such as "Sample" or "wind_m_s" only looked like that of an axis.
        recording.columns[-1].role = "value"
        candidates = recording.columns[-1:]
    if not candidates:
        name = quote(recording.columns[-1].name)
        raise SignalError(f"{name} holds times or row numbers, and no signal is beside it. {_AS_EDGES}")
    column = channels.choose(candidates, channel, recording)
    values = _checked(column, recording)
    if scan.rises(values) and len(values) > 8:
        raise SignalError(f"{quote(column.name)} keeps rising, which no rotor's signal does. {_AS_EDGES}")
    if any(other.role == "time" for other in recording.columns) and levels.changes_in_each_row(values):
        raise SignalError(
            f"{quote(column.name)} changes its level in each row, as in a logic analyser's list. {_AS_EDGES}"
        )
    hz = _settle(_own_rate(column, recording), given_hz)
    native = values.dtype.newbyteorder("=")
    return Waveform(values.astype(native, copy=False), hz, recording.notes)


def to_edges(recording: Recording, channel: str) -> Edges:
    """One channel's edge times in seconds. Raises SignalError unless they keep rising."""
    if recording.is_audio:
        raise SignalError(f"A WAV file holds a sampled waveform, not edge times. {_AS_WAVEFORM}")
    column, rows = _edge_rows(recording, channel.strip())
    values = column.values if rows is None else column.values[rows]
    if (row := scan.first_step(values, lambda steps: steps <= 0)) is not None:
        before = float(values[row - 1]) + column.origin
        here = float(values[row]) + column.origin
        raise SignalError(
            f"{recording.place(row if rows is None else int(rows[row]))}, {quote(column.name)}: "
            f"the time does not increase: {readable(here, 15)} follows {readable(before, 15)}. "
            "Export one unbroken recording, with enough digits to tell the edges apart."
        )
    seconds = clock.unit_seconds(column)
    times = np.multiply(values, seconds, dtype=np.float64)
    if column.origin:
        recording.notes.append(f"The times count from {column.origin} {column.unit or 's'} in the file.")
    if not column.unit and len(times) > 1 and np.median(scan.first_steps(times)) >= _SLOW_STEP_S:
        recording.notes.append(
            "The times have no unit and were read as seconds, which puts the edges far apart. "
            'If they are milliseconds, head the column "Time (ms)".'
        )
    return Edges(np.asarray(times), recording.notes)


def _checked(column: Column, recording: Recording) -> np.ndarray:
    values = column.values
    if values.dtype.kind == "f" and (row := scan.first_where(values, lambda x: ~np.isfinite(x))) is not None:
        raise SignalError(
            f"{recording.place(row)}, {quote(column.name)}: {values[row]} is not a measured value. "
            "Export a part of the recording that has none, or record it again."
        )
    if len(values) < 2:
        raise SignalError(f"{quote(column.name)} has only one value. Upload the whole recording.")
    return values


def _guess_axes(recording: Recording) -> None:
    """Leading columns without a telling heading are row numbers or times if they behave so."""
    if recording.is_audio:
        return
    for column in recording.columns[:-1][:2]:
        if column.role == "" and not column.rate:
            if scan.counts(column.values):
                column.role = "index"
            elif scan.rises(column.values) and all(other.role != "time" for other in recording.columns):
                column.role = "time"
        if column.role not in ("index", "time"):
            break


def _own_rate(column: Column, recording: Recording) -> Rate | None:
    position = recording.columns.index(column)
    # The nearest to the left first: some programs give each channel a time column of its own.
    others = [*reversed(recording.columns[:position]), *recording.columns[position + 1 :]]
    others = [other for other in others if other.group == column.group]
    time = next((other for other in others if other.role == "time"), None)
    if time is None:
        for index in (other for other in others if other.role == "index"):
            _check_numbering(index, recording)
        return column.rate
    if len(time.values) != len(column.values):
        raise SignalError(
            f"{quote(time.name)} has {len(time.values):,} times, but {quote(column.name)} has "
            f"{len(column.values):,} values. Export the recording again."
        )
    _checked(time, recording)
    rate = clock.rate_of(time, recording)
    if column.rate and not (column.rate.agrees_with(rate.hz) or rate.agrees_with(column.rate.hz)):
        conflict = (
            f"By {rate.source} the rate is {readable(rate.hz, 9)} Hz, but by {column.rate.source} it is"
        )
        if not time.unit:
            raise SignalError(
                f"{conflict} {readable(column.rate.hz, 9)} Hz. Put the unit in the heading of the times."
            )
        recording.notes.append(f"{conflict} {readable(column.rate.hz, 9)} Hz. The times were used.")
    elif not time.unit and rate.hz < _SLOW_RATE_HZ:
        recording.notes.append(
            'The times have no unit and were read as seconds. If not, use a heading like "Time (ms)".'
        )
    return rate


def _check_numbering(index: Column, recording: Recording) -> None:
    values = _checked(index, recording)
    usual = np.median(scan.first_steps(values))
    if (row := scan.first_step(values, lambda steps: np.abs(steps - usual) > abs(usual) / 2)) is not None:
        raise SignalError(
            f"{recording.place(row)}, {quote(index.name)}: there is a gap or a repeat: "
            f"{readable(values[row], 15)} follows {readable(values[row - 1], 15)}. "
            "Export one unbroken recording."
        )


def _settle(own: Rate | None, given_hz: float | None) -> float:
    if own is None:
        if given_hz is None:
            raise SignalError(
                "The file states no sample rate, and has no column of times as plain numbers. "
                "Give the sample rate in Hz."
            )
        return float(given_hz)
    if not 0 < own.hz < math.inf:
        raise SignalError(
            f"By {own.source} the sample rate is {readable(own.hz)} Hz. Export the recording again."
        )
    if given_hz is not None and not own.agrees_with(given_hz):
        raise SignalError(
            f"The sample rate was given as {readable(given_hz, 9)} Hz, "
            f"but by {own.source} it is {readable(own.hz, 9)} Hz. "
            "Leave the sample rate out, or correct the file."
        )
    # Where the file's figure is coarse, the given one has the digits that it lacks.
    return float(given_hz) if given_hz is not None and own.tolerance > Rate.tolerance else own.hz


def _edge_rows(recording: Recording, channel: str) -> tuple[Column, np.ndarray | None]:
    """The column of times and, unless each row is one, the rows that are rising edges."""
    columns = [column for column in recording.columns if column.role != "index"]
    columns = [column for column in columns if column.role == "time" or not scan.counts(column.values)]
    if not columns:
        raise SignalError(
            f"{quote(recording.columns[0].name)} only numbers the rows. Add the time of each edge in seconds."
        )
    times = [column for column in columns if column.role == "time" or scan.rises(column.values)]
    if not times:
        _checked(columns[-1], recording)
        raise _not_times(columns[-1])
    headed = [column for column in times if column.role == "time"] or times
    names_times = any(channels.has_name(column, channel) for column in times)
    # Beside one column of times, a channel may also be one of the levels.
    may_name_level = len(headed) == 1 and not names_times and bool(levels.levels_beside(headed[0], recording))
    if channel and not may_name_level:
        column = channels.named(times, channel)
    else:
        column = channels.choose(headed, "", recording)
    values = _checked(column, recording)
    if not scan.rises(values) and not (column.role == "time" and len(values) <= 8):
        raise _not_times(column)
    if found := levels.levels_beside(column, recording):
        return column, levels.rising_rows(found, channel if may_name_level else "", recording)
    for other in columns:
        beside = other not in times and other.group == column.group and len(values) > 8
        if beside and not channel and scan.spread(other.values) > 0 and _samples(other, column):
            raise SignalError(
                f"{quote(other.name)} is sampled at the times in {quote(column.name)}, "
                f"so these are not the times of edges. {_AS_WAVEFORM}"
            )
    return column, None


def _samples(other: Column, time: Column) -> bool:
    """Whether `other` is a waveform, and not something noted about each edge, such as its period."""
    if other.role == "value" and clock.seconds_in(other.unit):
        return False
    if clock.is_even(time.values):
        return True
    # Rounded or broken times are uneven too, but a signal swings widely and crosses its middle seldom.
    sample = other.values[: scan.BLOCK].astype(np.float64)
    high = sample > (sample.max() + sample.min()) / 2
    swings = scan.spread(sample) > 0.8 * np.abs(sample).max()
    return bool(swings and 0.1 < high.mean() < 0.9 and 0.0 < (high[1:] != high[:-1]).mean() < 0.4)


def _not_times(column: Column) -> SignalError:
    return SignalError(
        f"{quote(column.name)} does not keep rising, so it does not hold the times of edges. "
        "If it is a sampled voltage, upload the file as a waveform. "
        "If it holds periods, add them up to times."
    )
