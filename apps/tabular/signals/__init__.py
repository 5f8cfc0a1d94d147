"""Recordings of an anemometer's output, as text, WAV, NumPy or TDMS, to samples or edge times."""

from .model import MAX_SIGNAL_BYTES, Edges, SignalError, Waveform
from .reader import read_edges, read_waveform

__all__ = ["MAX_SIGNAL_BYTES", "Edges", "SignalError", "Waveform", "read_edges", "read_waveform"]
