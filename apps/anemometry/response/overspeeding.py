"""The bias of a cup anemometer's mean in turbulence, as a fraction of the mean wind vector's length.

Equations are those of Kristensen, Hansen and Hansen (2014). They hold to second order in the intensities.
"""

import math
from dataclasses import dataclass

from .. import energy
from ..arrays import Floats
from .spectra import unfollowed_share

SURFACE_LAYER_FACTOR = 0.325
VON_KARMAN = 0.4
SIGMA_U_PER_FRICTION_VELOCITY = 2.39
# Across the wind and upwards, over the turbulence along it: usual for neutral air over flat ground.
LATERAL_RATIO = 0.8
VERTICAL_RATIO = 8 / 15
# L·q = π/B(½, ⅓), by eqs. 34 and 50. The printed eq. 52 lacks the π.
SCALE_TIMES_WAVE_NUMBER = math.pi * math.gamma(5 / 6) / (math.gamma(1 / 2) * math.gamma(1 / 3))


@dataclass(frozen=True)
class Dynamics:
    """The distance constant ℓ₀ in m, and the dimensionless μ₁ and μ₂ of the angular response.

    Source: Kristensen et al. (2014), eqs. 66 and 83.
    """

    distance_constant_m: float
    mu1: float
    mu2: float


@dataclass(frozen=True)
class Intensities:
    """Standard deviations along the wind, across it and upwards, over the mean speed.

    Source: Kristensen et al. (2014), eq. 102.
    """

    u: float
    v: float
    w: float

    def times(self, factor: float) -> "Intensities":
        return Intensities(factor * self.u, factor * self.v, factor * self.w)


@dataclass(frozen=True)
class Bias:
    """How far the mean reads high, as fractions of the mean wind vector's length.

    The parts come from the rotor's inertia, from the wind's swinging direction, and from the angular
    response.
    Source: Kristensen et al. (2014), eq. 92.
    """

    longitudinal: float
    lateral: float
    vertical: float

    @property
    def total(self) -> float:
        return self.longitudinal + self.lateral + self.vertical

    @property
    def over_scalar_mean(self) -> float:
        """Against the mean horizontal speed, which holds the lateral part too."""
        return self.longitudinal + self.vertical


def surface_layer(rotor: Dynamics, height_m: float, wind: Intensities) -> Bias:
    """The bias of the mean speed at this height above the ground, as fractions.

    It assumes neutral air over flat ground, and a distance constant far below the scale of the turbulence.
    Source: Kristensen et al. (2014), eq. 102.
    """
    inertia = (
        SURFACE_LAYER_FACTOR * (1 + 4 * rotor.mu1**2 / 3) * (rotor.distance_constant_m / height_m) ** (2 / 3)
    )
    return Bias(inertia * wind.u**2, wind.v**2 / 2, rotor.mu2 * wind.w**2 / 2)


def usual_intensities(u: float, v: float | None = None, w: float | None = None) -> Intensities:
    """The three turbulence intensities, as fractions. One that is not given follows from that along the wind.

    The ratios, 0.8 across the wind and 0.53 upwards, are usual for neutral air over flat ground.
    Source: common practice.
    """
    return Intensities(u, LATERAL_RATIO * u if v is None else v, VERTICAL_RATIO * u if w is None else w)


def intensities_at(height_m: float, known: Intensities, known_at_m: float) -> Intensities | None:
    """The turbulence intensities at another height in m, from those known at one height.

    In a neutral layer the variances stay as they are, and the speed grows with ln z. The result is None where
    that profile leaves less than half the known speed.
    Source: Kristensen et al. (2014), eqs. 97 and 101.
    """
    speed = 1 + known.u * math.log(height_m / known_at_m) / (VON_KARMAN * SIGMA_U_PER_FRICTION_VELOCITY)
    return known.times(1 / speed) if speed >= 0.5 else None


def longitudinal_spectrum(x: Floats) -> Floats:
    """The shape of von Kármán's spectrum along the wind, not normalised. x = k/q has no unit.

    Source: Kristensen et al. (2014), eq. 50.
    """
    return (1 + x**2) ** (-5 / 6)


def transverse_spectrum(x: Floats) -> Floats:
    """The shape of von Kármán's spectrum across the wind, not normalised. x = k/q has no unit.

    Source: Kristensen et al. (2014), eq. 51.
    """
    return (x**2 + 3 / 8) * (1 + x**2) ** (-11 / 6)


def tunnel_functions(q_times_distance: float) -> tuple[float, float]:
    """φ_L and φ_T at q·ℓ₀: the shares of the variance along and across the wind that the rotor misses.

    They are integrated over von Kármán's spectra, because the closed forms are singular at 1.
    Source: Kristensen et al. (2014), eqs. 105 and 106.
    """
    return (
        unfollowed_share(longitudinal_spectrum, q_times_distance),
        unfollowed_share(transverse_spectrum, q_times_distance),
    )


def tunnel(rotor: Dynamics, integral_scale_m: float, intensity: float) -> Bias:
    """The bias of the mean speed in a wind tunnel, as fractions. `intensity` is a fraction too.

    It assumes isotropic turbulence with von Kármán's spectrum.
    Source: Kristensen et al. (2014), eq. 104.
    """
    along, across = tunnel_functions(SCALE_TIMES_WAVE_NUMBER * rotor.distance_constant_m / integral_scale_m)
    variance = intensity**2
    return Bias(variance * (along + rotor.mu1**2 * across), variance / 2, rotor.mu2 * variance / 2)


def energy_errors(bias: float, curve: energy.Curve, wind: energy.Wind) -> tuple[float, float]:
    """MWh a year by which a site and a tested turbine are overrated when all speeds read this much high.

    `bias` is a fraction, taken as the same at every speed.
    Source: this project's choice.
    """
    used = energy.Constants(1 + bias, 0)
    true = energy.Constants(1, 0)
    return (
        energy.resource_assessment_error(curve, wind, used, true),
        energy.power_curve_test_error(curve, wind, used, true),
    )
