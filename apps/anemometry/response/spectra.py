"""The share J of the wind's variance that a rotor cannot follow (Busch and Kristensen 1976, eqs. 32–42)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats

Shape = Callable[[Floats], Floats]

# Measured by Wyngaard, Bauman and Lynch on one anemometer, as Busch and Kristensen quote them.
MEASURED_A = 0.96
MEASURED_C = 0.67
# Even steps in ln x. The integrands are smooth and die away at both ends, so a plain sum is exact to 1e-9.
_X = np.exp(np.arange(-40, 60, 0.2))


@dataclass(frozen=True)
class Spectrum:
    """A named spectrum of the wind. `shape` is a function of x = k/k₀, and is not normalised.

    k₀ is the wave number at the peak of k times the spectrum.
    Source: Busch and Kristensen (1976), eqs. 32 to 36 and 39.
    """

    key: str
    name: str
    shape: Shape


SPECTRA = (
    Spectrum("kaimal_1972", "Kaimal 1972", lambda x: (1 + 1.5 * x) ** (-5 / 3)),
    Spectrum("von_karman", "von Kármán", lambda x: (1 + 1.5 * x**2) ** (-5 / 6)),
    Spectrum("davenport", "Davenport", lambda x: x * (1 + 3 * x**2) ** (-4 / 3)),
    Spectrum("kaimal_1973", "Kaimal 1973", lambda x: 1 / (1 + 1.5 * x ** (5 / 3))),
    Spectrum("busch_kristensen", "Risø 1976", lambda x: x ** (1 / 3) / (1 + 2 * x**2)),
    Spectrum("lorentzian", "Lorentzian", lambda x: 1 / (1 + x**2)),
)


def unfollowed_share(shape: Shape, ratio: float) -> float:
    """J, the fraction of the wind's variance that a first-order rotor cannot follow.

    `ratio` is the distance constant times the wave number at x = 1, and has no unit.
    Source: Busch and Kristensen (1976), eq. 38.
    """
    energy = _X * shape(_X)
    squared = (ratio * _X) ** 2
    return float(energy @ (squared / (1 + squared)) / energy.sum())


def approximate_share(ratio: float) -> float:
    """Roughly J, as 1/(1 + Λ/ℓ₀). `ratio` is the distance constant ℓ₀ over the turbulence's scale Λ.

    It is exact for the Lorentzian spectrum, and too low for the others at small ratios.
    Source: Busch and Kristensen (1976), eq. 42.
    """
    return ratio / (1 + ratio)


def variance_density(shape: Shape, x: Floats) -> Floats:
    """The share of the variance per unit of ln x, where x = k/k₀. Its integral over ln x is 1.

    Source: Busch and Kristensen (1976), eq. 37, for the normalisation.
    """
    return np.asarray(x * shape(x) / (0.2 * (_X @ shape(_X))))


def spectral_bias(share: float, intensity: float, intensity_w: float, a: float, c: float) -> float:
    """The excess over the mean horizontal speed, as a fraction: a·I²·J + c·I_w².

    `share` is J. The horizontal and vertical intensities are fractions, taken as small. `a` and `c` are
    dimensionless constants of the instrument.
    Source: Busch and Kristensen (1976), eqs. 18 and 41.
    """
    return a * intensity**2 * share + c * intensity_w**2
