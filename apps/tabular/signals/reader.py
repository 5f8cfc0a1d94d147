"""Opens a recording with the reader that its first bytes call for."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np

from apps.anemometry.rounding import readable

from .interpret import to_edges, to_waveform
from .model import MAX_SIGNAL_BYTES, Edges, Recording, SignalError, Waveform
from .npy import read_npy
from .tdms import open_tdms
from .text import read_text
from .wav import read_wav

_FORMATS = "Save the signal as text, WAV, NumPy .npy or TDMS."
_OTHER_FORMATS = {
    b"PK\x03\x04": "a ZIP archive, a workbook or a NumPy .npz",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF-": "a PDF",
    b"\x89HDF": "an HDF5 file",
    b"MATLAB 5.0": "a MATLAB file",
    b"MATLAB 7.3": "a MATLAB file",
    b"fLaC": "FLAC audio",
    b"OggS": "Ogg audio",
    b"TDSh": "the index of a TDMS file, without its data",
}


def read_waveform(path: Path, sample_rate_hz: float | None = None, channel: str = "") -> Waveform:
    """Sampled voltage. `channel` is a name, or a number from 1 that does not count time columns."""
    if sample_rate_hz is not None and not 0 < sample_rate_hz < math.inf:
        raise SignalError(f"The sample rate is {readable(sample_rate_hz)} Hz. Give a number above zero.")
    with _opened(Path(path), partial(read_text, needs_times=sample_rate_hz is None)) as recording:
        return to_waveform(recording, sample_rate_hz, channel)


def read_edges(path: Path, channel: str = "") -> Edges:
    """The time of one edge of each pulse. In a logic analyser's list, `channel` chooses among the levels."""
    with _opened(Path(path), partial(read_text, needs_times=True, level_words=True)) as recording:
        return to_edges(recording, channel)


@contextmanager
def _opened(path: Path, as_text: Callable[[Path], Recording]) -> Iterator[Recording]:
    size = path.stat().st_size
    if size > MAX_SIGNAL_BYTES:
        raise SignalError(f"The file is larger than {MAX_SIGNAL_BYTES >> 20} MB. Save a shorter recording.")
    if size == 0:
        raise SignalError("The file is empty. Export the recording again.")
    with path.open("rb") as file:
        start = file.read(16)
    for mark, kind in _OTHER_FORMATS.items():
        if start.startswith(mark):
            raise SignalError(f"This is {kind}. {_FORMATS}")
    # Values that are not finite get a message of their own; NumPy need not warn of them first.
    with np.errstate(all="ignore"):
        if start.startswith(b"TDSm"):
            with open_tdms(path) as recording:
                yield recording
        elif start.startswith((b"RIFF", b"RIFX", b"RF64")):
            yield read_wav(path)
        elif start.startswith(b"\x93NUMPY"):
            yield read_npy(path)
        else:
            yield as_text(path)
