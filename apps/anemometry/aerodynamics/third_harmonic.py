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
    """ρ·S_c·R_rc³/2I: the air's grip on the rotor against its inertia."""
    area = math.pi * (cup_diameter_mm / 2000) ** 2
    return air_density_kgm3 * area * (cup_center_radius_mm / 1000) ** 3 / (2 * inertia_kgm2)


def bracket(factor: float) -> float:
    """(K² + 1)·η₃ − 2K·η₂ of R17 eq. 20, with the η of its eq. 14."""
    root = math.hypot(1, factor)
    eta_2 = 1 / root
    eta_3 = factor**2 / (factor**2 - 1) - factor / root
    return root**2 * eta_3 - 2 * factor * eta_2


def by_series(cup: Cup, rotor_lightness: float) -> float:
    """R17 eq. 20, at the K of its eq. 15. Raises NoSolution."""
    return rotor_lightness * abs(bracket(idr(force_ratio(cup)))) * cup.c1 / 4


def by_torque(force: Force, rotor_lightness: float) -> float:
    """The same balance of inertia and torque, with the whole c_N and no series for cos α, at Kondo's K."""
    factor = kondo(force)
    amplitude = 2 * abs(np.mean(cup_torque(_TURN, factor, force) * np.exp(-3j * _TURN)))
    return rotor_lightness * factor**2 * float(amplitude)
