"""The improved IDR/UPM model, fitted to K against the radius ratio (Roibas-Millan et al. 2017, figure 11)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .cup import Cup
from .factor import Model, NoSolution, Solver
from .rotors import MeasuredRotor
from .torque import NODES, Correction, weights

FEWEST_ROTORS = 3
LEAST_SPREAD = 0.05


@dataclass(frozen=True)
class ImprovedFit:
    """The improved IDR/UPM model's fitted c₁/c₀ and eccentricity e, which is in cup radii.

    Source: Roibas-Millan et al. (2017), eqs. 17 and 18.
    """

    c1_over_c0: float
    eccentricity: float

    def factor(self, radius_ratio: float) -> float:
        """K at this radius ratio R_c/R_rc. Raises NoSolution."""
        solver = Solver(Model.IDR_IMPROVED, radius_ratio, Correction(eccentricity=self.eccentricity))
        return solver.factor(Cup.simple(self.c1_over_c0))


def fit_improved(rotors: Sequence[MeasuredRotor]) -> ImprovedFit | None:
    """c₁/c₀ and e, or None if the radius ratios are too alike or no e between −1 and 1 fits.

    K shows δ and γ almost wholly as c₁·cos δ and as a change of e, so they stay at 0° and 90°. All rotors
    must have one cup shape.
    Source: Roibas-Millan et al. (2017), eqs. 17 and 18; the fit is this project's choice.
    """
    from scipy.optimize import least_squares

    ratios, factors = np.array([(each.radius_ratio, each.anemometer_factor) for each in rotors]).T
    if len(rotors) < FEWEST_ROTORS or np.ptp(ratios) < LEAST_SPREAD:
        return None
    step = 1e-6
    cosines = np.cos(NODES)
    here = weights(1 / factors)
    beyond = weights(1 / (factors + step))

    def misses(parameters: Floats) -> Floats:
        # One Newton step from the measured K, which exists even where the trial has no solution.
        force = (1 + parameters[0] * cosines) * (1 + parameters[1] * np.outer(ratios, cosines))
        torque = (here * force).sum(axis=1)
        return torque * step / ((beyond * force).sum(axis=1) - torque)

    start = [max(float(factors.mean()) / 1.4, 1.1), 0.0]
    found = least_squares(misses, start, bounds=([1, -1], [100, 1]), max_nfev=50)
    if not found.success or found.active_mask.any():
        return None
    fit = ImprovedFit(*found.x.tolist())
    try:
        for ratio in (ratios.min(), ratios.max()):
            fit.factor(ratio)
    except NoSolution:
        return None
    return fit
