"""From a signal's file to its analysis, without storing it."""

from pathlib import Path
from typing import Any

import numpy as np

from apps.anemometry import rotor
from apps.core import files
from apps.core.version import VERSION
from apps.tabular import signals as readers

from ..models import Signal, SignalKind, SignalStatus

ENVELOPE_STEPS = 300
EXCERPT_SAMPLES = 1200
EXCERPT_PULSES = 12
EXCERPT_INTERVALS = 600


def _rounded(values: np.ndarray) -> list[float]:
    return [
        float(f"{value:.6g}") for value in np.nan_to_num(values.astype(float), posinf=0, neginf=0).tolist()
    ]


def _envelope(values: np.ndarray, rate: float) -> dict[str, Any]:
    starts = np.unique(np.linspace(0, len(values), ENVELOPE_STEPS, endpoint=False).astype(int))
    parts = np.split(values, starts[1:])
    lowest = np.array([part.min() for part in parts])
    highest = np.array([part.max() for part in parts])
    return {"time_s": _rounded(starts / rate), "lowest": _rounded(lowest), "highest": _rounded(highest)}


def _excerpt(values: np.ndarray, rate: float, edges: np.ndarray | None) -> dict[str, Any]:
    count = EXCERPT_SAMPLES
    if edges is not None and len(edges) > EXCERPT_PULSES:
        count = int(edges[EXCERPT_PULSES] * rate)
    step = max(count // EXCERPT_SAMPLES, 1)
    return {"step_s": step / rate, "values": _rounded(values[:count:step])}


def _edges_of(signal: Signal, path: Path, result: dict[str, Any]) -> np.ndarray:
    """Also fills in the notes and the preview, which help most when the analysis fails."""
    if signal.kind == SignalKind.EDGES:
        edges = readers.read_edges(path, signal.channel)
        result["notes"] = edges.notes
        return edges.times_s
    waveform = readers.read_waveform(path, signal.sample_rate_hz, signal.channel)
    values = waveform.values
    rate = waveform.sample_rate_hz
    result["notes"] = waveform.notes
    result["analysed_rate_hz"] = rate
    result["preview"] = {"envelope": _envelope(values, rate), "excerpt": _excerpt(values, rate, None)}
    times = rotor.find_edges(values, rate)
    result["preview"]["excerpt"] = _excerpt(values, rate, times)
    return times


def analyse(signal: Signal) -> dict[str, Any]:
    """Values for the signal's fields."""
    pulses = signal.run.anemometer.model.pulses_per_revolution
    result: dict[str, Any] = {"analysis": {}, "preview": {}, "notes": [], "error": ""}
    result |= {"pulses_per_revolution": pulses, "software_version": VERSION}
    try:
        with files.on_disk(signal.file) as path:
            edges = _edges_of(signal, path, result)
        result["preview"]["intervals_ms"] = _rounded(1000 * np.diff(edges[: EXCERPT_INTERVALS + 1]))
        if not pulses:
            raise rotor.Unusable("The anemometer's model states no pulses per turn.")
        return result | {
            "status": SignalStatus.ANALYSED,
            "analysis": rotor.analyse_edges(edges, pulses).to_data(),
        }
    except (readers.SignalError, rotor.Unusable) as error:
        return result | {"status": SignalStatus.FAILED, "error": str(error).replace("\x00", "")}
