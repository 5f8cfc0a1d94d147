"""Simulated visits of an anemometer to a tunnel, point by point. It uses nothing of the product.

Each visit has weather, a mounting and thirteen noisy points, and its constants come from NumPy's line fit.
All values are made up.
"""

import math
from dataclasses import dataclass, field

import numpy as np

TARGETS_MPS = np.arange(4.0, 17.0)
# How a change of 1 m/s spreads over the speeds.
SHAPES = {
    "cups": TARGETS_MPS / 10,  # 1 at 10 m/s, and 0.4 at 4 m/s.
    "friction": np.ones(13),
    "bearing": (10 - TARGETS_MPS) / 6,  # 1 at 4 m/s, and none at 10 m/s.
    "tilt": (TARGETS_MPS - 10) / 6,
}
# The wind that thinner air takes from the rotor, in m/s per kg/m³: 0.8 at 4 m/s and 1.35 at 10 m/s.
AIR_LOSS = 0.45 + 0.09 * TARGETS_MPS


@dataclass(frozen=True)
class Tunnel:
    """`uncertainty_mps` is what it states, and `error_mps` what is truly wrong with it."""

    name: str
    uncertainty_mps: float
    error_mps: float


@dataclass(frozen=True)
class Visit:
    year: float
    tunnel: Tunnel
    density: float
    slope: float
    offset: float


@dataclass
class Instrument:
    """`air_response` is a multiple of AIR_LOSS. A change is a shape, and its m/s by the year."""

    slope: float
    offset: float
    air_response: float
    changes: list = field(default_factory=list)

    def wear(self, shape, mps_per_year, since):
        self.changes.append((shape, lambda year: mps_per_year * (year - since)))

    def knock(self, shape, mps, when):
        self.changes.append((shape, lambda year: mps if year >= when else 0))

    def frequencies(self, winds, year, density):
        lost = self.air_response * AIR_LOSS * (1.2 - density)
        for shape, size in self.changes:
            lost = lost + SHAPES[shape] * size(year)
        return (winds - lost - self.offset) / self.slope


def new_tunnel(rng, name, uncertainty_mps=0.025):
    return Tunnel(name, uncertainty_mps, rng.normal(0, uncertainty_mps))


def new_instrument(rng, air_response=0.0):
    """Instruments of one model differ by 20 % in their response to the air."""
    return Instrument(rng.normal(0.046, 0.0003), rng.normal(0.24, 0.02), air_response * rng.normal(1, 0.2))


def weather(rng, year, seasons):
    """The density of dry air in a hall that follows the seasons by ±9 K, or else in a hall of steady air."""
    if not seasons:
        return 1.2 + rng.normal(0, 0.002)
    kelvin = 292 - 9 * math.cos(math.tau * year) + rng.normal(0, 2)
    return rng.normal(100_600, 700) / (287.05 * kelvin)


def visit_years(rng, count, months=12, irregular=True):
    """Irregular gaps lie within a third of their mean."""
    gaps = rng.uniform(2 / 3, 4 / 3, count) if irregular else rng.normal(1, 0.02, count)
    return 2010 + rng.random() + np.cumsum(gaps) * months / 12


def calibrate(rng, instrument, tunnel, year, density, noise_mps, fault=0.0):
    """The line scatters by about `noise_mps` at both 4 and 10 m/s. `fault` is in m/s, for each point."""
    mounting = rng.normal(0, 0.79 * noise_mps) * SHAPES["cups"]
    bearings = rng.normal(0, 0.87 * noise_mps) * np.sqrt(4 / TARGETS_MPS)
    scatter = rng.normal(0, noise_mps, len(TARGETS_MPS))
    frequencies = instrument.frequencies(TARGETS_MPS - mounting - bearings, year, density)
    reference = TARGETS_MPS + tunnel.error_mps + scatter + fault
    slope, offset = np.polyfit(frequencies, reference, 1)
    return Visit(float(year), tunnel, density, float(slope), float(offset))


def wander(rng, count, deviation_mps, correlation):
    """A tunnel's error from run to run, with this standard deviation in the long run."""
    errors = [rng.normal(0, deviation_mps)]
    for _ in range(count - 1):
        errors.append(correlation * errors[-1] + rng.normal(0, deviation_mps * math.sqrt(1 - correlation**2)))
    return np.array(errors)
