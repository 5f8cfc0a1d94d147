"""What an uncertainty budget is made of."""

import math
from dataclasses import dataclass

from .rounding import up_to_two_digits

# Quantity: (name, unit of an absolute value).
QUANTITIES = {
    "speed": ("Reference speed", "m/s"),
    "dynamic_pressure": ("Dynamic pressure", "Pa"),
    "calibration_factor": ("Tunnel calibration factor", ""),
    "blockage_factor": ("Blockage factor", ""),
    "pitot_head_coefficient": ("Pitot head coefficient", ""),
    "temperature": ("Air temperature", "K"),
    "pressure": ("Air pressure", "hPa"),
    "humidity": ("Relative humidity", "% RH"),
}
# A percentage of these could be read in two ways.
ABSOLUTE_ONLY = ("temperature", "humidity")

# Distribution: (name, divisor that gives the standard uncertainty).
DISTRIBUTIONS = {
    "normal": ("Normal, standard (k = 1)", 1.0),
    "normal_k2": ("Normal, expanded (k = 2)", 2.0),
    "rectangular": ("Rectangular, half-width", math.sqrt(3)),
    "triangular": ("Triangular, half-width", math.sqrt(6)),
    "u_shaped": ("U-shaped, half-width", math.sqrt(2)),
}


@dataclass(frozen=True)
class Term:
    """One source of error, common to all the points of a run.

    `value` is in the unit that QUANTITIES gives or, if `relative`, in percent of the reading. Different terms
    are taken as independent.
    Source: common practice.
    """

    source: str
    quantity: str
    value: float
    relative: bool = False
    distribution: str = "normal"

    def standard_uncertainty(self, reading: float) -> float:
        """The standard uncertainty at this reading, both in the quantity's unit."""
        size = abs(reading) * self.value / 100 if self.relative else self.value
        return size / DISTRIBUTIONS[self.distribution][1]


@dataclass(frozen=True)
class Floor:
    """The smallest expanded uncertainty that the lab may state: the larger of its two parts.

    The floor is in m/s, at k = 2. A part that is None counts as zero.
    Source: common practice.
    """

    absolute_mps: float | None = None
    relative_percent: float | None = None

    def at(self, speed_mps: float) -> float:
        """The floor in m/s at this speed, not rounded."""
        return max(self.absolute_mps or 0.0, (self.relative_percent or 0.0) / 100 * speed_mps)

    def stated_at(self, speed_mps: float) -> float:
        """Rounded up, so that printing two digits cannot take an uncertainty below the floor."""
        return up_to_two_digits(self.at(speed_mps))
