"""What an uncertainty budget is made of."""

import math
from dataclasses import dataclass

from .outputs import OUTPUTS
from .rounding import two_digits, up_to_two_digits

# The floor at 16 m/s also serves a point that came out at 16.1 m/s.
FLOOR_TOLERANCE = 0.01

OVERSPEEDING = "overspeeding"
# Quantity: the kind of output. A line on one kind leaves the runs of every other kind alone.
OUTPUT_QUANTITIES = {f"output_{key}": output for key, output in OUTPUTS.items()}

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
    OVERSPEEDING: ("Overspeeding in the tunnel", "% of the speed"),
    **{key: (f"Output: {output.name.lower()}", output.unit) for key, output in OUTPUT_QUANTITIES.items()},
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
    are taken as independent. Overspeeding is always in percent of the speed. It is a bias that is left
    uncorrected, and counts in the reference speed, as the speed that the rotor feels.
    Source: common practice.
    """

    source: str
    quantity: str
    value: float
    relative: bool = False
    distribution: str = "normal"

    @property
    def is_of_the_reference(self) -> bool:
        """Whether the error arises in measuring the reference speed."""
        return self.quantity != OVERSPEEDING and self.quantity not in OUTPUT_QUANTITIES

    def standard_uncertainty(self, reading: float) -> float:
        """The standard uncertainty at this reading, in the reading's unit."""
        in_percent = self.relative or self.quantity == OVERSPEEDING
        size = abs(reading) * self.value / 100 if in_percent else self.value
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

    def allows(self, expanded_mps: float, speed_mps: float) -> bool:
        """Whether this uncertainty keeps to the floor, within 1 % of it."""
        return expanded_mps >= (1 - FLOOR_TOLERANCE) * self.at(speed_mps)

    def printable(self, expanded_mps: float, speed_mps: float) -> float:
        """The uncertainty, rounded up if it keeps to the floor and its two printed digits would not."""
        if self.allows(expanded_mps, speed_mps) and not self.allows(
            float(two_digits(expanded_mps)), speed_mps
        ):
            return up_to_two_digits(expanded_mps)
        return expanded_mps
