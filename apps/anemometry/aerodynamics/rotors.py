"""Calibrated rotors, grouped by their dimensions, and the straight lines of each cup size."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from ..line import anemometer_factor
from ..rounding import readable

# Dimensions this close are one size, as measured on two specimens.
SAME_SIZE = 0.02
POSSIBLE_FACTORS = (1, 50)


@dataclass(frozen=True)
class Dimensions:
    """A rotor's cup diameter D_c, and the radius R_rc from the axis to a cup's centre, both in mm.

    Source: Pindado et al. (2012), table 1.
    """

    cup_diameter_mm: float
    cup_center_radius_mm: float

    def __str__(self) -> str:
        return f"{readable(self.cup_diameter_mm, 4)}/{readable(self.cup_center_radius_mm, 4)}"

    @property
    def cup_area_mm2(self) -> float:
        return math.pi * self.cup_diameter_mm**2 / 4

    @property
    def radius_ratio(self) -> float:
        """R_c/R_rc (Roibas-Millan et al. 2017, eq. 16)."""
        return self.cup_diameter_mm / 2 / self.cup_center_radius_mm

    def fault(self) -> str:
        """Why no such rotor can exist, if it cannot."""
        if self.radius_ratio <= 1:
            return ""
        return (
            f"A cup of {readable(self.cup_diameter_mm)} mm would reach across the axis from a centre "
            f"radius of {readable(self.cup_center_radius_mm)} mm. Check both, and their units."
        )


@dataclass(frozen=True)
class MeasuredRotor(Dimensions):
    """The line V = A_r·f_r + B, as the mean of so many `calibrations`.

    A_r is in metres per turn, and the offset B in m/s.
    Source: Pindado et al. (2012), eq. 2.
    """

    slope_per_revolution: float
    offset: float
    calibrations: int = 1

    @property
    def anemometer_factor(self) -> float:
        return anemometer_factor(self.slope_per_revolution, self.cup_center_radius_mm)

    def fault(self) -> str:
        """Why this line or these dimensions are impossible; empty if they are not."""
        low, high = POSSIBLE_FACTORS
        if low < self.anemometer_factor <= high:
            return super().fault()
        return (
            f"A slope per turn of {readable(self.slope_per_revolution)} m at a radius of "
            f"{readable(self.cup_center_radius_mm)} mm gives K = {readable(self.anemometer_factor, 3)}, "
            f"outside {low} to {high}. The slope per turn is A times the pulses per turn."
        )

    def offset_share(self, speed_mps: float) -> float:
        """The fraction by which K at this speed exceeds the K without B (Pindado et al. 2012, eq. 23)."""
        return self.offset / (speed_mps - self.offset)


@dataclass(frozen=True)
class StraightLine:
    """A_r or B against the centre radius in mm. Two points, or a constant, have no R².

    Source: Pindado et al. (2012), eqs. 19 and 21.
    """

    slope: float
    intercept: float
    r_squared: float | None


@dataclass(frozen=True)
class CupSize:
    """The rotors of one cup diameter, and their lines. A size that was tried at one radius has no lines.

    Source: Pindado et al. (2012), eqs. 19 and 21.
    """

    cup_diameter_mm: float
    rotors: list[MeasuredRotor]
    slope_per_revolution: StraightLine | None
    offset: StraightLine | None


def _alike(rotors: Iterable[MeasuredRotor], dimension: str) -> list[list[MeasuredRotor]]:
    groups: dict[float, list[MeasuredRotor]] = defaultdict(list)
    smallest = 0.0
    for rotor in sorted(rotors, key=lambda each: getattr(each, dimension)):
        if getattr(rotor, dimension) > smallest * (1 + SAME_SIZE):
            smallest = getattr(rotor, dimension)
        groups[smallest].append(rotor)
    return list(groups.values())


def _mean(repeats: Sequence[MeasuredRotor]) -> MeasuredRotor:
    def mean(name: str) -> float:
        # Averaging the differences from the first value leaves equal values exactly as they are.
        first = getattr(repeats[0], name)
        return float(first + fmean(getattr(each, name) - first for each in repeats))

    diameter = mean("cup_diameter_mm")
    radius = mean("cup_center_radius_mm")
    return MeasuredRotor(diameter, radius, mean("slope_per_revolution"), mean("offset"), len(repeats))


def _line(rotors: Sequence[MeasuredRotor], name: str) -> StraightLine | None:
    if len(rotors) < 2:
        return None
    x = np.array([each.cup_center_radius_mm for each in rotors])
    y = np.array([getattr(each, name) for each in rotors])
    dx = x - x.mean()
    dy = y - y.mean()
    slope = float(dx @ dy / (dx @ dx))
    varies = len(rotors) > 2 and np.ptp(y) > 1e-12
    r_squared = min(slope * float(dx @ dy / (dy @ dy)), 1.0) if varies else None
    return StraightLine(slope, float(y.mean() - slope * x.mean()), r_squared)


def by_cup_size(calibrated: Iterable[MeasuredRotor]) -> list[CupSize]:
    """Group rotors by cup diameter, and fit each group's A_r and B against the centre radius in mm.

    Dimensions within 2 % count as equal. Repeats of one geometry become their mean: left apart, they would
    predict each other.
    Source: Pindado et al. (2012), eqs. 19 and 21; the grouping is this project's choice.
    """
    sizes = []
    for group in _alike(calibrated, "cup_diameter_mm"):
        rotors = [_mean(repeats) for repeats in _alike(group, "cup_center_radius_mm")]
        diameter = fmean(each.cup_diameter_mm for each in rotors)
        sizes.append(
            CupSize(diameter, rotors, _line(rotors, "slope_per_revolution"), _line(rotors, "offset"))
        )
    return sizes
