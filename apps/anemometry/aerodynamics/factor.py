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
    TWO_CUP = "two_cup"
    RAMACHANDRAN = "ramachandran"
    KONDO = "kondo"
    KONDO_SHIELDED = "kondo_shielded"
    IDR = "idr"
    IDR_IMPROVED = "idr_improved"


class NoSolution(ValueError):
    def __init__(self, cause: str) -> None:
        super().__init__(f"No solution: {cause}.")


def two_cup(drag_ratio: float) -> float:
    """P12 eq. 6. `drag_ratio` is the drag of the cup's back over that of its open side."""
    if drag_ratio < 0:
        raise NoSolution(NO_BRAKE)
    root = math.sqrt(drag_ratio)
    if 1 + root >= LARGEST_FACTOR * (1 - root):
        raise NoSolution("the back of the cup must have less drag than its open side, a ratio below 1")
    return (1 + root) / (1 - root)


def drag_ratio_for(factor: float) -> float:
    return ((factor - 1) / (factor + 1)) ** 2


def drag_ratio_of(force: Force) -> float:
    front, back = force(np.array([0, math.pi])).tolist()
    if front <= 0:
        raise NoSolution(NO_DRIVE)
    return -back / front


def force_ratio(cup: Cup) -> float:
    """c₁/c₀."""
    if cup.c0 <= 0 or abs(cup.c1) > LARGEST_FACTOR * cup.c0:
        raise NoSolution(NO_DRIVE)
    return cup.c1 / cup.c0


def ramachandran(cup: Cup) -> float:
    """P12 eqs. 14 and 15. Of a Fourier series, their integrals leave c₁/c₀."""
    if (ratio := force_ratio(cup)) < 1:
        raise NoSolution(NO_BRAKE)
    return ratio


@cache
def _scan() -> Floats:
    return weights(SPEED_RATIOS)


def kondo(force: Force) -> float:
    """P12 eq. 16: the first balance that a rotor reaches as it speeds up from rest."""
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
    """R17 eq. 15, solved for c₁/c₀."""
    square = factor**2
    root = math.hypot(1, factor)
    mean = 1 + 1 / square
    return mean / (mean / (2 * root) + (factor / root + (3 * square - 4) / (square - 1)) / (4 * factor))


@cache
def idr_least_factor() -> float:
    """Where the two roots of R17 eq. 15 meet. The smaller root is an artefact of its series for cos α."""
    from scipy.optimize import minimize_scalar

    return float(minimize_scalar(idr_force_ratio, bounds=(1.2, 2), options={"xatol": 1e-10}).x)


def idr(c1_over_c0: float) -> float:
    """The larger root of R17 eq. 15."""
    from scipy.optimize import brentq

    least = idr_least_factor()
    if c1_over_c0 < idr_force_ratio(least):
        raise NoSolution(f"the IDR/UPM model needs c₁/c₀ of {idr_force_ratio(least):.4f} or more")
    return float(brentq(lambda factor: idr_force_ratio(factor) - c1_over_c0, least, 2 * c1_over_c0))


@dataclass(frozen=True)
class Solver:
    """One model. Only the improved one uses the radius ratio R_c/R_rc and the correction."""

    model: Model
    radius_ratio: float = 0.0
    correction: Correction = field(default_factory=Correction)

    def _effective(self, force: Force) -> Force:
        if self.model == Model.IDR_IMPROVED:
            return self.correction.applied(force, self.radius_ratio)
        return shielded(force) if self.model == Model.KONDO_SHIELDED else force

    def factor(self, cup: Cup) -> float:
        """Raises NoSolution."""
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
