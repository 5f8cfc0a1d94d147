"""Overspeeding by the rotor's inertia in stable and unstable air (Busch and Kristensen 1976, eqs. 28–31).

`stability` is z/L, the height over the Monin-Obukhov length: negative when the ground heats the air.
"""

import math

from .overspeeding import VON_KARMAN

KOLMOGOROV = 1.5
FACTOR = 18 / 55 * math.pi / math.sqrt(3) * KOLMOGOROV * VON_KARMAN ** (4 / 3)


def shear(stability: float) -> float:
    """The dimensionless wind shear φ_m at z/L in the surface layer. It is 1 in neutral air.

    Source: Busch and Kristensen (1976), eq. 31.
    """
    return 1 + 5 * stability if stability >= 0 else (1 - 15 * stability) ** (-1 / 3)


def profile_correction(stability: float) -> float:
    """ψ_m at z/L, without a unit: what stability takes from ln(z/z₀) in the wind profile.

    Source: Busch and Kristensen (1976), eq. 28, integrated for the shear of eq. 31.
    """
    if stability >= 0:
        return -5 * stability
    x = 1 / shear(stability)
    root = math.sqrt(3)
    return 1.5 * math.log((1 + x + x**2) / 3) - root * math.atan((2 * x + 1) / root) + math.pi / root


def inertial_bias(distance_m: float, height_m: float, roughness_m: float, stability: float) -> float | None:
    """The overspeeding from the rotor's inertia, as a fraction. None where the profile gives next to no wind.

    `distance_m` is the distance constant, taken as far below the scale of the turbulence. It assumes
    Monin-Obukhov similarity, and a = 1.
    Source: Busch and Kristensen (1976), the first term of eq. 29, with the Kolmogorov constant of eq. 27.
    """
    profile = math.log(height_m / roughness_m) - profile_correction(stability)
    if height_m <= roughness_m or profile < 0.1:
        return None
    return float(FACTOR * ((shear(stability) - stability) * distance_m / height_m) ** (2 / 3) / profile**2)


def height_of(bias: float, distance_m: float, roughness_m: float, stability: float) -> float | None:
    """The height in m at which `inertial_bias` has fallen to this fraction; None if there is no such height.

    Source: Busch and Kristensen (1976), eq. 30, whose contours figures 1 and 2 show.
    """
    low = roughness_m
    high = 1e9 * roughness_m
    for _ in range(40):
        middle = math.sqrt(low * high)
        found = inertial_bias(distance_m, middle, roughness_m, stability)
        if found is None or found > bias:
            low = middle
        else:
            high = middle
    found = inertial_bias(distance_m, high, roughness_m, stability)
    return high if found and math.isclose(found, bias, rel_tol=1e-6) else None
