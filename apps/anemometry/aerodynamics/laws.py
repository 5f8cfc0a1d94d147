"""A_r and B from a rotor's dimensions in mm (Pindado et al. 2012, eqs. 20 and 22).

Given their exponents, both laws are linear. So each exponent of a grid gets a linear fit, and the best wins:
this needs no starting values, has no local minimum, and gives exact leave-one-out errors at no extra cost.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from ..arrays import Floats
from ..line import CannotFit
from .rotors import CupSize, Dimensions, MeasuredRotor

FEWEST_OF_ONE_SIZE = 3
FEWEST_OF_SEVERAL_SIZES = 4
FEWEST_FOR_EXPONENTS = 8
XI = np.arange(5, 301) / 100
GAMMA_AND_PSI = np.array([(gamma / 10, psi / 10) for gamma in range(1, 31) for psi in range(31)])


class Form(StrEnum):
    """How much of the laws is fitted: few rotors or cup sizes cannot determine every coefficient.

    Source: this project's choice.
    """

    FULL = "full"
    FIXED_EXPONENTS = "fixed_exponents"
    ONE_CUP_SIZE = "one_cup_size"

    @classmethod
    def supported_by(cls, counts: Sequence[int]) -> "Form":
        """From the number of rotors of each cup size."""
        sizes = np.count_nonzero(counts)
        if sizes == 1:
            return cls.ONE_CUP_SIZE
        return cls.FULL if sizes > 2 and sum(counts) >= FEWEST_FOR_EXPONENTS else cls.FIXED_EXPONENTS


@dataclass(frozen=True)
class Laws:
    """A_r = s·R_rc − S_c·(δ + η·S_c^−ξ) and B = (ε + φ·S_c^−γ)·R_rc − μ·S_c^−ψ.

    R_rc is in mm and S_c in mm². A_r is in metres per turn, and the offset B in m/s. The laws hold for one
    cup shape on one anemometer body.
    Source: Pindado et al. (2012), eqs. 20 and 22.
    """

    form: Form
    s: float
    delta: float
    eta: float
    xi: float
    epsilon: float
    phi: float
    gamma: float
    mu: float
    psi: float

    def slope_per_revolution(self, rotor: Dimensions) -> float:
        area = rotor.cup_area_mm2
        return float(self.s * rotor.cup_center_radius_mm - area * (self.delta + self.eta * area**-self.xi))

    def offset(self, rotor: Dimensions) -> float:
        area = rotor.cup_area_mm2
        per_radius = self.epsilon + self.phi * area**-self.gamma
        return float(per_radius * rotor.cup_center_radius_mm - self.mu * area**-self.psi)


@dataclass(frozen=True)
class Miss:
    """Law less measurement: as a fraction of A_r, and in m/s of B.

    Source: this project's choice.
    """

    slope_fraction: float
    offset_mps: float


@dataclass(frozen=True)
class _Solution:
    candidate: int
    coefficients: list[float]
    # Each row's error in a fit that leaves that row out; NaN if the other rows cannot predict it.
    left_out: Floats


def _best_of(columns: Sequence[Floats], targets: Floats) -> _Solution:
    """Least squares for each candidate. A column is indexed by candidate and row, or by row alone."""
    designs = np.stack(np.broadcast_arrays(*map(np.atleast_2d, columns)), axis=-1)
    scales = np.linalg.norm(designs, axis=1, keepdims=True)
    u, singular, vt = np.linalg.svd(designs / scales, full_matrices=False)
    sound = singular[:, -1] > 1e-7 * singular[:, 0]
    if not sound.any():
        raise CannotFit("These rotors cannot tell the effect of cup size from that of radius. Add others.")
    projections = targets @ u
    errors = np.einsum("crk,ck->cr", u, projections) - targets
    squares = np.where(sound, (errors**2).sum(axis=1), np.inf)
    best = int(squares.argmin())
    coefficients = (projections[best] / singular[best]) @ vt[best] / scales[best, 0]

    # Without row i, its error is e/(1 − h), and the sum of squares falls by e²/(1 − h).
    spare = 1 - (u**2).sum(axis=2)
    deleted = errors / np.where(sound[:, None] & (spare > 1e-9), spare, np.nan)
    winners = np.nan_to_num(squares[:, None] - errors * deleted, nan=np.inf).argmin(axis=0)
    return _Solution(best, coefficients.tolist(), deleted[winners, np.arange(len(targets))])


def _fit(rotors: Sequence[MeasuredRotor], form: Form) -> tuple[Laws, list[Miss | None]]:
    rows = [(r.cup_center_radius_mm, r.cup_area_mm2, r.slope_per_revolution, r.offset) for r in rotors]
    radius, area, slope, offset = np.array(rows).T
    # A_r is fitted in relative terms, since a share of A_r is that share of the wind speed.
    ones = np.ones(len(rotors))
    if form == Form.ONE_CUP_SIZE:
        a = _best_of([radius / slope, -1 / slope], ones)
        b = _best_of([radius, -ones], offset)
        s, eta = a.coefficients
        epsilon, mu = b.coefficients
        laws = Laws(form, s, delta=0.0, eta=eta, xi=1.0, epsilon=epsilon, phi=0.0, gamma=0.0, mu=mu, psi=0.0)
    else:
        xis = XI if form == Form.FULL else np.ones(1)
        pairs = GAMMA_AND_PSI if form == Form.FULL else np.ones((1, 2))
        a = _best_of([radius / slope, -area / slope, -(area ** (1 - xis[:, None])) / slope], ones)
        b = _best_of([radius, radius * area ** -pairs[:, :1], -(area ** -pairs[:, 1:])], offset)
        s, delta, eta = a.coefficients
        epsilon, phi, mu = b.coefficients
        gamma, psi = pairs[b.candidate].tolist()
        laws = Laws(form, s, delta, eta, float(xis[a.candidate]), epsilon, phi, gamma, mu, psi)
    misses = np.column_stack([a.left_out, b.left_out])
    return laws, [None if np.isnan(pair).any() else Miss(*pair.tolist()) for pair in misses]


def _check_enough(counts: Sequence[int]) -> None:
    fewest = FEWEST_OF_ONE_SIZE if len(counts) == 1 else FEWEST_OF_SEVERAL_SIZES
    if sum(counts) < fewest:
        raise CannotFit(
            f"The geometry laws need {FEWEST_OF_ONE_SIZE} centre radii with one cup size, or "
            f"{FEWEST_OF_SEVERAL_SIZES} different rotors with several. "
            f"Here the number of different rotors is {sum(counts)}."
        )
    if max(counts) < 2:
        raise CannotFit(
            "Each cup size was tried at one centre radius, so their effects cannot be told apart. "
            "Add a rotor with the same cups on other arms."
        )


def fit_laws(sizes: Sequence[CupSize]) -> tuple[Laws, list[Miss | None]]:
    """The laws, fitted to all rotors at once, and each rotor's error when it is left out of the fit.

    An error is None if the other rotors cannot predict that one. A_r is fitted by its relative error, and B
    in m/s. All rotors must have one cup shape. Raises CannotFit.
    Source: Pindado et al. (2012), eqs. 20 and 22; the joint fit is this project's choice.
    """
    counts = [len(size.rotors) for size in sizes]
    _check_enough(counts)
    rotors = [rotor for size in sizes for rotor in size.rotors]
    whole = Form.supported_by(counts)
    fits = {whole: _fit(rotors, whole)}
    left_out: list[Miss | None] = []
    for index, count in enumerate(counts):
        # The others may support a simpler form, and one cup size says nothing about another.
        form = Form.supported_by([*counts[:index], count - 1, *counts[index + 1 :]])
        if form == Form.ONE_CUP_SIZE and len(sizes) > 1:
            left_out += [None] * count
            continue
        if form not in fits:
            fits[form] = _fit(rotors, form)
        left_out += fits[form][1][len(left_out) : len(left_out) + count]
    return fits[whole][0], left_out
