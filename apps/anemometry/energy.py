"""Annual energy production (AEP) by the method of bins, and what a wrong wind speed does to it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .rounding import readable

HOURS_PER_YEAR = 8760
LEAD_IN_MPS = 0.5
# The mean of two powers stands for a step only while the wind is about equally likely all across it.
WIDEST_STEP_MPS = 1.0
SPLIT_STEP_MPS = 0.5
REFERENCE_DENSITY_KGM3 = 1.225
RAYLEIGH_SHAPE = 2.0
LEAST_CAPACITY_FACTOR = 1e-5

Speeds = NDArray[np.float64]


class CannotAssess(ValueError):
    """These inputs give no meaningful energy figure. The message says why."""


@dataclass(frozen=True)
class Curve:
    """A turbine's power in kW at rising speeds in m/s, valid in air of the given density.

    The turbine gives nothing past the last speed.
    Source: common practice.
    """

    speeds_mps: tuple[float, ...]
    powers_kw: tuple[float, ...]
    air_density_kgm3: float = REFERENCE_DENSITY_KGM3

    @property
    def nodes(self) -> tuple[Speeds, Speeds]:
        """The points, after one of no power half a metre per second before the first.

        A step wider than 1 m/s is split into equal ones of at most 0.5 m/s, along a straight line.
        """
        speeds, powers = self._split
        return speeds.copy(), powers.copy()

    @cached_property
    def _split(self) -> tuple[Speeds, Speeds]:
        speeds = np.array([self.speeds_mps[0] - LEAD_IN_MPS, *self.speeds_mps])
        powers = np.array([0, *self.powers_kw])
        widths = np.diff(speeds).round(9)  # 4.4 − 3.4 comes out a little over 1.
        counts = np.where(widths > WIDEST_STEP_MPS, np.ceil(widths / SPLIT_STEP_MPS), 1).astype(int)
        places = np.append(0, np.cumsum(counts))
        every = np.arange(places[-1] + 1)
        return np.interp(every, places, speeds), np.interp(every, places, powers)

    @property
    def cut_out_mps(self) -> float:
        """The last speed with power. Some tables go on past it, with zeros."""
        return max(speed for speed, power in zip(self.speeds_mps, self.powers_kw, strict=True) if power > 0)


@dataclass(frozen=True)
class Wind:
    """A site's Weibull distribution of speeds. The default shape of 2 makes it a Rayleigh distribution.

    Source: common practice.
    """

    mean_mps: float
    shape: float = RAYLEIGH_SHAPE

    def share_below(self, speeds: Speeds) -> Speeds:
        """The fraction of the time that the wind is below each speed in m/s."""
        scale = self.mean_mps / math.gamma(1 + 1 / self.shape)
        return -np.expm1(-((np.maximum(speeds, 0) / scale) ** self.shape))


@dataclass(frozen=True)
class Constants:
    """The line V = slope · output + offset, with V and the offset in m/s.

    Source: Roibas-Millan et al. (2017), eq. 1.
    """

    slope: float
    offset: float

    def reading_as(self, other: "Constants") -> Callable[[Speeds], Speeds]:
        """From a speed by these constants to the speed that the same output is by the other's."""
        return lambda speeds: other.slope * (speeds - self.offset) / self.slope + other.offset


def _energy(speeds: Speeds, powers: Speeds, wind: Wind) -> float:
    mean_kw = np.diff(wind.share_below(speeds)) @ (powers[1:] + powers[:-1]) / 2
    return float(HOURS_PER_YEAR * mean_kw / 1000)


def annual_energy(curve: Curve, wind: Wind) -> float:
    """The annual energy production in MWh, by the method of bins.

    Each step between two of the curve's `nodes` gives the mean of their powers. The turbine is taken to be
    available for all 8760 hours.
    Source: common practice.
    """
    return _energy(*curve.nodes, wind)


def productive_energy(curve: Curve, wind: Wind) -> float:
    """The annual energy in MWh, if there is enough of it to state a change in percent.

    Raises CannotAssess below a capacity factor of LEAST_CAPACITY_FACTOR.
    Source: this project's choice.
    """
    aep = annual_energy(curve, wind)
    if aep < LEAST_CAPACITY_FACTOR * max(curve.powers_kw) * HOURS_PER_YEAR / 1000:
        raise CannotAssess(
            f"At a mean speed of {readable(wind.mean_mps)} m/s, this turbine yields next to nothing."
        )
    return aep


def energy_change(curve: Curve, wind: Wind, moved: Callable[[Speeds], Speeds]) -> float:
    """MWh a year gained when each speed of the curve, in m/s, is replaced by `moved` of it.

    The powers and the wind stay as they are. `moved` must keep the speeds in order.
    Source: this project's choice.
    """
    speeds, powers = curve.nodes
    return _energy(moved(speeds), powers, wind) - _energy(speeds, powers, wind)


def resource_assessment_error(curve: Curve, wind: Wind, used: Constants, true: Constants) -> float:
    """MWh by which a site's estimate is too high when its wind is measured with the `used` constants.

    The figure is for one year. The power curve is taken as correct, and the anemometer as following the
    `true` constants.
    Source: this project's choice.
    """
    return energy_change(curve, wind, used.reading_as(true))


def power_curve_test_error(curve: Curve, wind: Wind, used: Constants, true: Constants) -> float:
    """MWh by which a turbine is overrated when its curve is measured with the `used` constants.

    The figure is for one year. The site's wind is taken as correct, and the anemometer as following the
    `true` constants.
    Source: this project's choice.
    """
    return energy_change(curve, wind, true.reading_as(used))


def turbine_density_change(curve: Curve, wind: Wind, site_density_kgm3: float) -> float:
    """MWh gained because the site's air is denser than the curve's. The cut-out speed stays as it is.

    The figure is for one year. Each speed of the curve is scaled by (ρ_curve/ρ_site)^⅓, which suits a
    pitch-regulated turbine.
    Source: common practice.
    """
    speeds, powers = curve.nodes
    cut_out = curve.cut_out_mps
    running = speeds <= cut_out
    speeds = speeds[running]
    powers = powers[running]
    moved = speeds * (curve.air_density_kgm3 / site_density_kgm3) ** (1 / 3)
    below = moved < cut_out
    # Past the last moved point, interpolation holds the last power.
    site_speeds = np.append(moved[below], cut_out)
    site_powers = np.append(powers[below], np.interp(cut_out, moved, powers))
    return _energy(site_speeds, site_powers, wind) - _energy(speeds, powers, wind)
