"""The anemometer factor K = V/(ω·R_rc) by each model, and back from K to the cup."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache

import numpy as np

from ..arrays import Floats
from ..rounding import readable
from .cup import Cup, Force
from .torque import NODES, Correction, shielded, weights

LARGEST_FACTOR = 10_000
# The values of 1/K between which a balance is looked for.
SPEED_RATIOS = np.linspace(1 / LARGEST_FACTOR, 0.999, 50)

NO_DRIVE = "the wind does not drive this rotor forwards. c_N must be positive at 0° and on average"
NO_BRAKE = (
    "nothing holds the cups below the speed of the wind. "
    "c_N must be negative on the way back, near 180°, so c₁/c₀ must be above 1"
)


class Model(StrEnum):
    """The models that give K from a cup's force.

    Source: Pindado et al. (2012), eqs. 6, 14 and 16; Roibas-Millan et al. (2017), eqs. 15, 17 and 18.
    """

    TWO_CUP = "two_cup"
    RAMACHANDRAN = "ramachandran"
    KONDO = "kondo"
    KONDO_SHIELDED = "kondo_shielded"
    IDR = "idr"
    IDR_IMPROVED = "idr_improved"


class NoSolution(ValueError):
    """The model has no steady rate for this cup. The message says why."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"No solution: {cause}.")


def two_cup(drag_ratio: float) -> float:
    """K by the two-cup model. `drag_ratio` is the drag of the cup's back over that of its open side.

    Two opposite cups stand square to the wind, and their drags balance. Raises NoSolution unless the ratio is
    from 0 to below 1.
    Source: Pindado et al. (2012), eq. 6; Kristensen et al. (2014), eq. 7.
    """
    if drag_ratio < 0:
        raise NoSolution(NO_BRAKE)
    root = math.sqrt(drag_ratio)
    if 1 + root >= LARGEST_FACTOR * (1 - root):
        raise NoSolution("the back of the cup must have less drag than its open side, a ratio below 1")
    return (1 + root) / (1 - root)


def drag_ratio_for(factor: float) -> float:
    """The drag ratio that gives this K, which must be above 1: the inverse of `two_cup`.

    Source: Pindado et al. (2012), eq. 6.
    """
    return ((factor - 1) / (factor + 1)) ** 2


def drag_ratio_of(force: Force) -> float:
    """The drag ratio of the two-cup model: −c_N(180°)/c_N(0°). Raises NoSolution unless c_N(0°) is positive.

    Source: Pindado et al. (2012), section 1.1.
    """
    front, back = force(np.array([0, math.pi])).tolist()
    if front <= 0:
        raise NoSolution(NO_DRIVE)
    return -back / front


def force_ratio(cup: Cup) -> float:
    """c₁/c₀ of the cup's Fourier series. Raises NoSolution unless the mean force c₀ drives the rotor.

    Source: Roibas-Millan et al. (2017), eq. 12.
    """
    if cup.c0 <= 0 or abs(cup.c1) > LARGEST_FACTOR * cup.c0:
        raise NoSolution(NO_DRIVE)
    return cup.c1 / cup.c0


def ramachandran(cup: Cup) -> float:
    """K by Ramachandran's model. For a Fourier series, its integrals reduce to c₁/c₀.

    The model takes the wind's angle at the cup to be the rotor's angle. Raises NoSolution below 1.
    Source: Pindado et al. (2012), eqs. 12 to 15.
    """
    if (ratio := force_ratio(cup)) < 1:
        raise NoSolution(NO_BRAKE)
    return ratio


@cache
def _scan() -> Floats:
    return weights(SPEED_RATIOS)


def kondo(force: Force) -> float:
    """K by Kondo's model: the first balance that a rotor reaches as it speeds up from rest.

    The mean torque over a turn is zero there, at a steady rate and without friction. Raises NoSolution.
    Source: Pindado et al. (2012), eq. 16.
    """
    from scipy.optimize import brentq

    values = force(NODES)
    values = values / (np.abs(values).max() or 1)
    driven = _scan() @ values > 0
    if not driven[0]:
        raise NoSolution(NO_DRIVE)
    if driven.all():
        raise NoSolution(NO_BRAKE)
    end = int(driven.argmin())
    low, high = SPEED_RATIOS[end - 1 : end + 1].tolist()

    def torque(ratio: float) -> float:
        return float(weights(ratio) @ values)

    if torque(low) * torque(high) >= 0:  # The balance is at one end, and rounding decides the sign.
        return 1 / min(low, high, key=lambda ratio: abs(torque(ratio)))
    return 1 / float(brentq(torque, low, high, xtol=1e-14))


def idr_force_ratio(factor: float) -> float:
    """The c₁/c₀ that gives this K in the IDR/UPM model. K must be above 1.

    The model takes c_N = c₀ + c₁·cos α, and a cubic in cos θ for cos α.
    Source: Roibas-Millan et al. (2017), eq. 15, solved for c₁/c₀.
    """
    square = factor**2
    root = math.hypot(1, factor)
    mean = 1 + 1 / square
    return mean / (mean / (2 * root) + (factor / root + (3 * square - 4) / (square - 1)) / (4 * factor))


@cache
def idr_least_factor() -> float:
    """The least K of the IDR/UPM model, where the two roots of its equation meet.

    The smaller root is an artefact of the model's series for cos α.
    Source: Roibas-Millan et al. (2017), eq. 15; leaving out the smaller root is this project's choice.
    """
    from scipy.optimize import minimize_scalar

    return float(minimize_scalar(idr_force_ratio, bounds=(1.2, 2), options={"xatol": 1e-10}).x)


def idr(c1_over_c0: float) -> float:
    """K by the IDR/UPM model: the larger root of its equation. Raises NoSolution for c₁/c₀ below 1.5937.

    Source: Roibas-Millan et al. (2017), eq. 15.
    """
    from scipy.optimize import brentq

    least = idr_least_factor()
    if c1_over_c0 < idr_force_ratio(least):
        raise NoSolution(f"the IDR/UPM model needs c₁/c₀ of {idr_force_ratio(least):.4f} or more")
    return float(brentq(lambda factor: idr_force_ratio(factor) - c1_over_c0, least, 2 * c1_over_c0))


@dataclass(frozen=True)
class Solver:
    """One model, from a cup to K and back. No figure has a unit.

    Only the improved model uses the radius ratio R_c/R_rc and the correction.
    Source: Pindado et al. (2012), eqs. 6, 14 and 16; Roibas-Millan et al. (2017), eqs. 15, 17 and 18.
    """

    model: Model
    radius_ratio: float = 0.0
    correction: Correction = field(default_factory=Correction)

    def _effective(self, force: Force) -> Force:
        if self.model == Model.IDR_IMPROVED:
            return self.correction.applied(force, self.radius_ratio)
        return shielded(force) if self.model == Model.KONDO_SHIELDED else force

    def factor(self, cup: Cup) -> float:
        """K for this cup. Raises NoSolution."""
        match self.model:
            case Model.TWO_CUP:
                return two_cup(drag_ratio_of(cup.force))
            case Model.RAMACHANDRAN:
                return ramachandran(cup)
            case Model.IDR:
                return idr(force_ratio(cup))
        return kondo(self._effective(cup.force))

    def force_ratio(self, factor: float) -> float:
        """The c₁/c₀ for which c_N = c₀ + c₁·cos α gives this K. Raises NoSolution."""
        if factor <= 1 / SPEED_RATIOS[-1]:
            raise NoSolution("cups are slower than the wind, so K must be above 1")
        match self.model:
            case Model.TWO_CUP:
                return (1 + drag_ratio_for(factor)) / (1 - drag_ratio_for(factor))
            case Model.RAMACHANDRAN:
                return factor
            case Model.IDR if factor < idr_least_factor():
                raise NoSolution(f"the IDR/UPM model gives no K below {idr_least_factor():.4f}")
            case Model.IDR:
                return idr_force_ratio(factor)
        # The mean torque is linear in c₀ and c₁.
        drive, brake = (
            float(weights(1 / factor) @ self._effective(term)(NODES)) for term in (np.ones_like, np.cos)
        )
        if not 0 < drive < -brake * LARGEST_FACTOR:
            raise NoSolution(f"no cup with c₀ and c₁ above 0 gives K = {readable(factor, 4)} in this model")
        return -drive / brake
