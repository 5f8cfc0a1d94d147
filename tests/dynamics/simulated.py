"""Simulated tests of an instrument whose constants are known."""

import math

import numpy as np

from apps.anemometry.response import overspeeding, recording, simulator, tilt
from apps.anemometry.response.overspeeding import Dynamics, Intensities

ROTOR = Dynamics(distance_constant_m=1.8, mu1=0.05, mu2=0.5)
METRES_PER_TURN = 1.7
WIND_MPS = 8.0
ANGLES = np.arange(-30.0, 31, 2)


def motion(chance, distance=ROTOR.distance_constant_m, wind=WIND_MPS, **options):
    options = {"ripple": 0.017, "intensity": 0.005} | options
    return simulator.release(chance, distance, wind, METRES_PER_TURN, **options)


def edges(chance, slots=37, releases=1, **options):
    """From a disc whose slots are uneven by 1 %. The rotor is held for two seconds between releases."""
    disc = (np.arange(slots) + chance.normal(0, 0.01, slots)) / slots
    parts = []
    start = 0.0
    for _ in range(releases):
        parts.append(start + motion(chance, **options).edges((disc + chance.uniform()) % 1))
        start = parts[-1][-1] + 2
    return np.concatenate(parts)


def log(chance, rate_hz=100, noise=0.003, **options):
    """Times, and the frequency of 37 pulses a turn, from half a second before the release."""
    moved = motion(chance, **options)
    times = np.arange(0, moved.times_s[-1] + 0.5, 1 / rate_hz)
    hertz = 37 * np.interp(times - 0.5, moved.times_s, moved.turns_per_s)
    return times, hertz + noise * hertz[-1] * chance.normal(size=len(times))


def pulse_rates(chance, slots=37, **options):
    return recording.from_edges(edges(chance, slots, **options), slots)


def tilted(chance, mu1=ROTOR.mu1, mu2=ROTOR.mu2, noise=0.001):
    """Indicated speeds at ANGLES."""
    return WIND_MPS * (tilt.angular_response(ANGLES, mu1, mu2) + chance.normal(0, noise, len(ANGLES)))


def _bias(chance, rotor, wind, wave_numbers, step_m, size):
    shapes = (overspeeding.longitudinal_spectrum, *[overspeeding.transverse_spectrum] * 2)
    parts = zip((wind.u, wind.v, wind.w), shapes, wave_numbers, strict=True)
    u, v, w = (sd * simulator.turbulence(chance, shape, q, step_m, size) for sd, shape, q in parts)
    return simulator.mean_reading(rotor, u, v, w, step_m) - 1


def bias_in_tunnel(chance, rotor, integral_scale_m, intensity):
    q = overspeeding.SCALE_TIMES_WAVE_NUMBER / integral_scale_m
    step = min(rotor.distance_constant_m, integral_scale_m) / 20
    return _bias(chance, rotor, Intensities(*[intensity] * 3), [q] * 3, step, (4096, 48))


def bias_in_surface_layer(chance, rotor, height_m, wind):
    """Each component's small eddies carry the dissipation u*³/κz (the 2014 paper, eqs. 49 and 99)."""
    dissipation = (wind.u / 2.39) ** 3 / (0.4 * height_m)
    level = 9 / 55 * 1.7 * dissipation ** (2 / 3) * math.gamma(1 / 2) * math.gamma(1 / 3) / math.gamma(5 / 6)
    wave_numbers = [(level / sd**2) ** 1.5 if sd else 1 for sd in (wind.u, wind.v, wind.w)]
    return _bias(chance, rotor, wind, wave_numbers, rotor.distance_constant_m / 20, (8192, 48))


def csv(header, *columns):
    rows = (
        ",".join(f"{v:.10g}" if isinstance(v, float) else str(v) for v in row)
        for row in zip(*columns, strict=True)
    )
    return "\n".join([header, *rows, ""])


def wind_series(chance, periods=4, rate_hz=1):
    """Times, and the wind's east and north components. It blows from about north, and freshens."""
    times = np.arange(periods * 600 * rate_hz) / rate_hz
    mean = 5 + 1.5 * (times // 600)
    return times, mean * chance.normal(0, 0.12, len(times)), -mean * chance.normal(1, 0.15, len(times))


def cup_and_vane(east, north):
    return np.hypot(east, north), np.degrees(np.arctan2(-east, -north)) % 360
