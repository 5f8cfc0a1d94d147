"""LabVIEW TDMS files, through npTDMS, one channel at a time."""

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..report import quote
from . import scan
from .headings import describe, seconds_in
from .model import Column, Rate, Recording, SignalError, check_channel_count

_LEAD_IN_BYTES = 28
_BIG_ENDIAN = 1 << 6
# npTDMS keeps Python objects for each segment and each property.
_MOST_SEGMENTS = 200_000
_MOST_METADATA_BYTES = 20 * 1024 * 1024
_MOST_SCALED_BYTES = 128 * 1024 * 1024
_AGAIN = "Copy the file again, or open and save it in LabVIEW."


class _BoundedFile(io.BufferedReader):
    """A length in a damaged header must not become an allocation."""

    def __init__(self, path: Path) -> None:
        super().__init__(io.FileIO(path))
        self.size = path.stat().st_size

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > max(self.size, _LEAD_IN_BYTES):
            raise ValueError("A length in the file is larger than the file.")
        return super().read(size)


@contextmanager
def open_tdms(path: Path) -> Iterator[Recording]:
    """The file's channels of numbers or times. They can be loaded only inside the `with` block."""
    from nptdms import TdmsFile  # slow to import

    with _BoundedFile(path) as file:
        _check_segments(file)
        notes: list[str] = []
        with _damage_in("The TDMS file's list of channels"):
            tdms = TdmsFile.open(file)
            found = [channel for group in tdms.groups() for channel in group.channels() if len(channel)]
            found = [channel for channel in found if channel.dtype.kind in "biufM"]
            check_channel_count(len(found))
            grouped = len({channel.group_name for channel in found}) > 1
            columns = [_column(channel, grouped, file.size, notes) for channel in found]
            partial_chunk = any(
                status.read_length < status.expected_length
                for status in (tdms.file_status.channel_statuses or {}).values()
            )
        if partial_chunk:
            raise SignalError(f"The last segment of the TDMS file has fewer values than it states. {_AGAIN}")
        if not columns:
            raise SignalError("The TDMS file has no channel with numbers. Export the recording again.")
        yield Recording(columns, notes=notes)


@contextmanager
def _damage_in(place: str) -> Iterator[None]:
    try:
        yield
    except SignalError:
        raise
    # npTDMS has no error type of its own.
    except Exception as error:
        raise SignalError(f"{place} is damaged or of a kind that cannot be read. {_AGAIN}") from error


def _check_segments(file: _BoundedFile) -> None:
    """npTDMS would read a broken file as far as it goes, and only log that."""
    position = 0
    metadata = 0
    for number in range(1, _MOST_SEGMENTS + 1):
        file.seek(position)
        lead_in = file.read(_LEAD_IN_BYTES)
        place = f"segment {number:,}, from byte {position:,}"
        if len(lead_in) < _LEAD_IN_BYTES:
            raise SignalError(f"The TDMS file is cut short in {place}. {_AGAIN}")
        length, described = struct.unpack_from(">QQ" if lead_in[4] & _BIG_ENDIAN else "<QQ", lead_in, 12)
        if not lead_in.startswith(b"TDSm") or described > length:
            raise SignalError(f"The TDMS file is damaged in {place}. {_AGAIN}")
        position += _LEAD_IN_BYTES + length
        metadata += described
        if position > file.size:
            raise SignalError(f"The TDMS file is cut short, or was not closed, in {place}. {_AGAIN}")
        if metadata > _MOST_METADATA_BYTES:
            break
        if position == file.size:
            file.seek(0)
            return
    raise SignalError("The TDMS file is in too many pieces. Run TDMS Defragment on it in LabVIEW.")


def _column(channel: Any, grouped: bool, file_bytes: int, notes: list[str]) -> Column:
    name = f"{channel.group_name}/{channel.name}" if grouped else channel.name
    if len(channel) > file_bytes:
        raise SignalError(f"{quote(name)} states more values than the TDMS file can hold. {_AGAIN}")
    role, unit = describe(channel.name, str(channel.properties.get("unit_string", "")))
    if channel.dtype.kind == "M":
        role = "time"
        unit = "s"
    rate = _rate(channel.properties)
    if rate and role == "time" and not seconds_in(unit) and channel.name.casefold() != "time":
        role = ""
    return Column(name, partial(_load, channel, name, notes), role, unit, rate, channel.group_name)


def _rate(properties: dict[str, Any]) -> Rate | None:
    increment = properties.get("wf_increment")
    seconds = seconds_in(str(properties.get("wf_xunit_string", ""))) or 1.0
    # LabVIEW writes one second where nobody has set the increment.
    if increment is None or (step := float(increment) * seconds) in (0, 1):
        return None
    return Rate(float(f"{1 / step:.12g}"), "the channel's wf_increment")


def _load(channel: Any, name: str, notes: list[str]) -> np.ndarray:
    with _damage_in(f"The channel {quote(name)}"):
        values = _raw_if_large(channel)
        if values is None:
            values = channel.read_data()
        elif values.dtype != channel.dtype:
            notes.append(f"{quote(name)} is long, so it was read in the converter's counts, without scaling.")
        if len(values) != len(channel):
            raise ValueError("Values are missing.")
        if values.dtype.kind == "M":
            times = np.empty(len(values))
            for start, block in scan.blocks(values):
                times[start : start + len(block)] = (block - values[0]) / np.timedelta64(1, "s")
            return times
        return values.view(np.uint8) if values.dtype.kind == "b" else values


def _raw_if_large(channel: Any) -> np.ndarray | None:
    """Scaling turns two bytes into eight, and a rotor's timing does not depend on it."""
    if len(channel) * channel.dtype.itemsize <= _MOST_SCALED_BYTES:
        return None
    raw = channel.read_data(scaled=False)
    return next(iter(raw.values())) if isinstance(raw, dict) else raw
