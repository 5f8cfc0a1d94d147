"""WAV files. The standard library reads no floats, and SciPy cannot map 24 bits, so this is done here."""

import struct
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from . import scan
from .model import Column, Rate, Recording, SignalError, check_channel_count

_PCM = 1
_FLOAT = 3
_EXTENSIBLE = 0xFFFE
# By format and bytes per sample. Three bytes have no type of their own.
_TYPES = {
    (_PCM, 1): "u1",
    (_PCM, 2): "i2",
    (_PCM, 3): "",
    (_PCM, 4): "i4",
    (_FLOAT, 4): "f4",
    (_FLOAT, 8): "f8",
}
_UNKNOWN_SIZE = 0xFFFFFFFF
_MOST_CHUNKS = 1000
_AGAIN = "Copy or export the recording again."


def read_wav(path: Path) -> Recording:
    """The channels of a PCM or float WAV file, unscaled, with the header's rate. Raises SignalError."""
    with path.open("rb") as file:
        start = file.read(12)
        if start[8:] != b"WAVE":
            raise SignalError("This RIFF file is not a WAV file. Save the signal as PCM or float WAV.")
        order = ">" if start.startswith(b"RIFX") else "<"
        description, size = _find_data(file, order)
        offset = file.tell()
    kind, count, rate, frame = _format(description, order)
    present = path.stat().st_size - offset
    notes = []
    if size in (0, _UNKNOWN_SIZE) and present:
        size = present
        notes.append("The WAV header gives no length, so the samples were read to the end of the file.")
    if size > present:
        raise SignalError(
            f"The WAV file is cut short after sample {present // frame:,} of {size // frame:,}. {_AGAIN}"
        )
    if size < frame:
        raise SignalError(f"The WAV file has no samples. {_AGAIN}")
    shape = (size // frame, count)
    data = np.memmap(path, order + kind if kind else "u1", "r", offset, shape if kind else (*shape, 3))
    names = ["left", "right"] if count == 2 else [f"channel {number + 1}" for number in range(count)]
    load = np.asarray if kind else partial(_widen, order=order)
    columns = [
        Column(name, partial(load, data[:, number]), "value", rate=Rate(float(rate), "the WAV header"))
        for number, name in enumerate(names)
    ]
    return Recording(columns, notes=notes, is_audio=True)


def _find_data(file: BinaryIO, order: str) -> tuple[bytes, int]:
    """The format chunk and the size of the data, with `file` left at the first sample."""
    description = b""
    long_size = _UNKNOWN_SIZE
    for _ in range(_MOST_CHUNKS):
        if len(header := file.read(8)) < 8:
            break
        name, size = struct.unpack(order + "4sI", header)
        if name == b"data":
            return description, long_size if size == _UNKNOWN_SIZE else size
        end = file.tell() + size + size % 2
        if name == b"fmt ":
            description = file.read(min(size, 40))
        elif name == b"ds64":
            long_size = int.from_bytes(file.read(16)[8:], "little")
        file.seek(end)
    raise SignalError(f"The WAV file is cut short or damaged before its first sample. {_AGAIN}")


def _format(description: bytes, order: str) -> tuple[str, int, int, int]:
    if len(description) < 16:
        raise SignalError(f"The WAV header does not describe the samples. {_AGAIN}")
    code, count, rate, _, frame, bits = struct.unpack_from(order + "HHIIHH", description)
    if code == _EXTENSIBLE and len(description) >= 28:
        (code,) = struct.unpack_from(order + "I", description, 24)
    if code not in (_PCM, _FLOAT):
        raise SignalError(f"The WAV file is compressed (format {code}). Save it as PCM or float WAV.")
    width = frame // count if count else 0
    if (code, width) not in _TYPES or frame != width * count or not 0 < bits <= 8 * width:
        raise SignalError(
            f"The WAV header gives {count} channels of {bits} bits in {frame} bytes, which cannot be read. "
            "Save the recording as PCM of 8 to 32 bits, or as float."
        )
    check_channel_count(count)
    return _TYPES[code, width], count, rate, frame


def _widen(triples: np.ndarray, order: str) -> np.ndarray:
    values = np.empty(len(triples), np.int32)
    for start, block in scan.blocks(triples):
        low, middle, high = block.T if order == "<" else block.T[::-1]
        signed = high.astype(np.int8).astype(np.int32)
        values[start : start + len(block)] = signed << 16 | middle.astype(np.int32) << 8 | low
    return values
