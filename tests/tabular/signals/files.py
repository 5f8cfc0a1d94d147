"""Recordings for the tests."""

import io
import struct
import tempfile
from pathlib import Path

import numpy as np
from nptdms import ChannelObject, TdmsWriter

from apps.tabular.signals import read_edges, read_waveform

RATE = 10_000
TIMES = np.arange(400) / RATE
VOLTS = np.round(2.5 * np.sin(1900 * TIMES + 0.3), 4)
EDGES = np.round(np.cumsum(0.0033 + 1e-4 * np.sin(np.arange(300))), 6)


def _read(reader, content, *args, **options):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "upload")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return reader(path, *args, **options)


def waveform(content, rate=None, channel=""):
    return _read(read_waveform, content, rate, channel)


def edges(content, channel=""):
    return _read(read_edges, content, channel)


def rows(pattern, *columns):
    return "".join(pattern.format(*row) + "\n" for row in zip(*columns, strict=True))


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def wav(data, bits, channels=1, code=1, extensible=False, size=None, rate=RATE):
    frame = channels * bits // 8
    description = struct.pack("<HHIIHH", 0xFFFE if extensible else code, channels, rate, 0, frame, bits)
    if extensible:
        description += struct.pack("<HHII12x", 22, bits, 0, code)
    chunks = b"WAVEfmt " + struct.pack("<I", len(description)) + description + b"LIST\3\0\0\0odd\0"
    chunks += b"data" + struct.pack("<I", len(data) if size is None else size) + data
    return b"RIFF" + struct.pack("<I", len(chunks)) + chunks


def tdms(channels, segments=1, **properties):
    """`channels` maps "group/name" to values."""
    file = io.BytesIO()
    with TdmsWriter(file) as writer:
        for part in range(segments):
            writer.write_segment(
                [
                    ChannelObject(*name.split("/"), np.array_split(values, segments)[part], properties)
                    for name, values in channels.items()
                ]
            )
    return file.getvalue()
