"""A simulated calibration whose truth is known. It uses nothing of the product."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

TARGETS_MPS = np.array([4, 6, 8, 10, 12, 14, 16, 15, 13, 11, 9, 7, 5], dtype=float)
DURATION_S = 30
CELSIUS = 20.0
HECTOPASCALS = 1000.0
OFFSET_MPS = 0.24
SLOPES = {"frequency": 0.046, "voltage": 10.0}


@dataclass(frozen=True)
class Rig:
    """The sizes of the errors. Each common error is drawn once for a run."""

    samples: int = 3000
    turbulence: float = 0.01
    time_scale_s: float = 1.0
    spectrum: str = "exponential"  # Or "von_karman", or "white" for independent samples.
    sensor_noise: float = 0.0  # Independent from sample to sample, as a share of the speed.
    ripple: float = 0.0  # The fan's, at 7.3 Hz.
    tunnel_factor_sd: float = 0.005
    transducer_half_width_pa: float = 0.05
    thermometer_sd_k: float = 0.2
    output: str = "frequency"
    meter_offset_half_width: float = 0.0
    meter_gain_sd: float = 0.0
    overspeeding_sd: float = 0.0


@dataclass(frozen=True)
class Run:
    """A row for each point. The true values are those of the steady flow, as the rotor feels it."""

    pressures_pa: np.ndarray
    outputs: np.ndarray
    celsius: float
    felt_speeds_mps: np.ndarray
    true_outputs: np.ndarray


def _exponential(chance, rig):
    memory = np.exp(-DURATION_S / rig.samples / rig.time_scale_s)
    kicks = chance.normal(size=(len(TARGETS_MPS), rig.samples))
    kicks[:, 1:] *= np.sqrt(1 - memory**2)
    return signal.lfilter([1], [1, -memory], kicks)


def _von_karman(chance, rig):
    # Cut from a longer series, whose slow eddies move the mean of the part.
    length = 4 * rig.samples
    hertz = np.fft.rfftfreq(length, DURATION_S / rig.samples)
    gain = (1 + 70.8 * (hertz * rig.time_scale_s) ** 2) ** (-5 / 12)
    white = np.fft.rfft(chance.normal(size=(len(TARGETS_MPS), length)))
    return np.fft.irfft(white * gain, length)[:, : rig.samples] / np.sqrt(np.mean(gain**2))


def _white(chance, rig):
    return chance.normal(size=(len(TARGETS_MPS), rig.samples))


GUSTS = {"exponential": _exponential, "von_karman": _von_karman, "white": _white}


def _seen(chance, rig, speeds):
    """The speed at one sensor. The Pitot tube and the cups stand apart, and meet different eddies."""
    seconds = np.arange(rig.samples) * DURATION_S / rig.samples
    phases = chance.uniform(0, 2 * np.pi, (len(speeds), 1))
    share = rig.turbulence * GUSTS[rig.spectrum](chance, rig)
    share += rig.ripple * np.sin(2 * np.pi * 7.3 * seconds + phases)
    if rig.sensor_noise:
        share += rig.sensor_noise * _white(chance, rig)
    return speeds[:, None] * (1 + share)


def calibrate(chance, rig):
    speeds = TARGETS_MPS + chance.uniform(-0.1, 0.1, len(TARGETS_MPS))
    dry_air_density = 100 * HECTOPASCALS / (287.05 * (CELSIUS + 273.15))
    pressures = dry_air_density * _seen(chance, rig, speeds) ** 2 / 2
    pressures /= chance.normal(1, rig.tunnel_factor_sd)
    pressures += rig.transducer_half_width_pa * chance.uniform(-1, 1)

    slope = SLOPES[rig.output]
    felt = speeds * chance.normal(1, rig.overspeeding_sd)
    outputs = (_seen(chance, rig, felt) - OFFSET_MPS) / slope * chance.normal(1, rig.meter_gain_sd)
    outputs += rig.meter_offset_half_width * chance.uniform(-1, 1)
    celsius = chance.normal(CELSIUS, rig.thermometer_sd_k)
    return Run(pressures, outputs, celsius, felt, (felt - OFFSET_MPS) / slope)
