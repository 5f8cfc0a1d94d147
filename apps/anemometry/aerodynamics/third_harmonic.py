"""The ripple ω₃/ω₀ that three cups give the rotor in a steady wind."""

import math

import numpy as np

from .cup import Cup, Force
from .factor import force_ratio, idr, kondo
from .torque import cup_torque

_TURN = np.linspace(0, math.tau, 1440, endpoint=False)


def lightness(
    cup_diameter_mm: float, cup_center_radius_mm: float, inertia_kgm2: float, air_density_kgm3: float
) -> float:
    """ρ·S_c·R_rc³/2I, without a unit: the air's force on the rotor against its inertia.

    Source: Roibas-Millan et al. (2017), eq. 20, whose leading factors this gathers.
    """
    area = math.pi * (cup_diameter_mm / 2000) ** 2
    return air_density_kgm3 * area * (cup_center_radius_mm / 1000) ** 3 / (2 * inertia_kgm2)


def bracket(factor: float) -> float:
    """(K² + 1)·η₃ − 2K·η₂, without a unit, for K above 1. The third harmonic is proportional to its size.

    Source: Roibas-Millan et al. (2017), eq. 20, with the η of eq. 14.
    """
    root = math.hypot(1, factor)
    eta_2 = 1 / root
    eta_3 = factor**2 / (factor**2 - 1) - factor / root
    return root**2 * eta_3 - 2 * factor * eta_2


def by_series(cup: Cup, rotor_lightness: float) -> float:
    """ω₃/ω₀ as a fraction, at the IDR/UPM model's K. Raises NoSolution.

    It takes c_N = c₀ + c₁·cos α, three equal cups and a small ripple. `rotor_lightness` is from `lightness`.
    Source: Roibas-Millan et al. (2017), eqs. 15 and 20.
    """
    return rotor_lightness * abs(bracket(idr(force_ratio(cup)))) * cup.c1 / 4


def by_torque(force: Force, rotor_lightness: float) -> float:
    """ω₃/ω₀ as a fraction, from the whole c_N and at Kondo's K. Raises NoSolution.

    It takes three equal cups and a small ripple, and needs no series for cos α. `rotor_lightness` is from
    `lightness`.
    Source: Roibas-Millan et al. (2017), eq. 7; solving it numerically is this project's choice.
    """
    factor = kondo(force)
    amplitude = 2 * abs(np.mean(cup_torque(_TURN, factor, force) * np.exp(-3j * _TURN)))
    return rotor_lightness * factor**2 * float(amplitude)
