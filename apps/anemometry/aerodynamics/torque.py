"""The wind's torque on a turning cup (Pindado et al. 2012, eqs. 7 to 11), over ½ρ·S_c·R_rc·V².

Means over a turn are integrated in α, not in the rotor's angle θ. The edges of the shielded sectors then
stay put whatever K is, and fall on the borders of the quadrature's panels.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .cup import Force

# Where a cup lies in the wake of another (Pindado et al. 2012, figure 14).
SHIELDED_DEG = ((70, 130), (255, 280))
# Two Gauss points in each degree; their weights are equal.
NODES = np.radians(np.add.outer(np.arange(360) + 0.5, np.array([-0.5, 0.5]) / math.sqrt(3))).ravel()


@dataclass(frozen=True)
class Correction:
    """The improved model: the force is c_N(α + δ), and acts at R_rc + R_c·e·sin(α + γ) from the axis.

    `phase_deg` is δ, `eccentricity` is e, in cup radii, and `eccentricity_phase_deg` is γ.
    Source: Roibas-Millan et al. (2017), eqs. 17 and 18.
    """

    phase_deg: float = 0.0
    eccentricity: float = 0.0
    eccentricity_phase_deg: float = 90.0

    def applied(self, force: Force, radius_ratio: float) -> Force:
        delta = math.radians(self.phase_deg)
        gamma = math.radians(self.eccentricity_phase_deg)
        shift = radius_ratio * self.eccentricity
        return lambda alpha: force(alpha + delta) * (1 + shift * np.sin(alpha + gamma))


def shielded(force: Force) -> Force:
    """The same force, but zero at the angles where a cup lies in the wake of another.

    The angles were measured on one rotor with three conical cups.
    Source: Pindado et al. (2012), figure 14.
    """

    def outside_wakes(alpha: Floats) -> Floats:
        degrees = np.degrees(alpha) % 360
        hidden = np.any([(start < degrees) & (degrees < end) for start, end in SHIELDED_DEG], axis=0)
        return np.where(hidden, 0.0, force(alpha))

    return outside_wakes


def attack_angle(theta: Floats, factor: float) -> Floats:
    """The wind's angle α at a cup, for the rotor's angle θ and the anemometer factor K. Both are in radians.

    Source: Pindado et al. (2012), eq. 11.
    """
    return np.arctan2(factor * np.sin(theta), factor * np.cos(theta) - 1)


def cup_torque(theta: Floats, factor: float, force: Force) -> Floats:
    """One cup's torque over ½ρ·S_c·R_rc·V², at the rotor's angle θ in radians and the anemometer factor K.

    The cup's own aerodynamic moment is left out.
    Source: Pindado et al. (2012), eqs. 7 and 8.
    """
    return (1 + 1 / factor**2 - 2 * np.cos(theta) / factor) * force(attack_angle(theta, factor))


def weights(speed_ratio: ArrayLike) -> Floats:
    """Quadrature weights: `weights(1/K) @ force(NODES)` is the mean of `cup_torque` over a turn.

    `speed_ratio` is 1/K, the cups' speed over the wind's, and must be below 1.
    Source: Pindado et al. (2012), eq. 16; the quadrature is this project's choice.
    """
    ratio = np.asarray(speed_ratio, dtype=float)[..., None]
    along = np.sqrt(1 - (ratio * np.sin(NODES)) ** 2)
    relative_wind = along - ratio * np.cos(NODES)
    # dθ/dα is relative_wind/along.
    return relative_wind**3 / along / len(NODES)
