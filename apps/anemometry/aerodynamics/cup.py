"""A cup's normal force coefficient c_N against the angle α of the wind that it meets.

At α = 0 the wind blows into the open cup. c_N is positive where it drives the rotor.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..line import CannotFit
from ..rounding import readable

# c_N of angles in radians.
Force = Callable[[Floats], Floats]

WIDEST_GAP_DEG = 45


@dataclass(frozen=True)
class FourierSeries:
    """c_N = Σ cosines[i]·cos iα + Σ sines[i − 1]·sin iα, with α in radians. c_N has no unit.

    Source: Roibas-Millan et al. (2017), eq. 12, which has two cosines.
    """

    cosines: tuple[float, ...]
    sines: tuple[float, ...] = ()

    def __call__(self, alpha: Floats) -> Floats:
        even = np.cos(np.multiply.outer(alpha, np.arange(len(self.cosines)))) @ self.cosines
        return even + np.sin(np.multiply.outer(alpha, np.arange(1, len(self.sines) + 1))) @ self.sines

    @property
    def order(self) -> int:
        return max(len(self.cosines) - 1, len(self.sines))


@dataclass(frozen=True)
class ForceTable:
    """Measured values round the whole circle, by rising angle from 0° to under 360°.

    Called with angles in radians, it gives c_N between the measured values too.
    Source: Pindado et al. (2012), figure 2, for c_N and α; the interpolation is this project's choice.
    """

    angles_deg: tuple[float, ...]
    coefficients: tuple[float, ...]
    mirrored: bool

    @classmethod
    def of(cls, angles_deg: ArrayLike, coefficients: ArrayLike) -> "ForceTable":
        """Repeated angles are averaged, and half a circle is mirrored. Raises CannotFit at a wide gap."""
        angles = np.round(np.asarray(angles_deg, dtype=float), 6) % 360
        values = np.asarray(coefficients, dtype=float)
        mirrored = bool(np.all(angles <= 180) or np.all((angles >= 180) | (angles == 0)))
        if mirrored:
            angles = np.append(angles, -angles % 360)
            values = np.append(values, values)
        distinct, group = np.unique(np.round(angles, 6), return_inverse=True)
        means = np.bincount(group, values) / np.bincount(group)
        table = cls(tuple(distinct.tolist()), tuple(means.tolist()), mirrored)
        if table.gaps_deg.max() > WIDEST_GAP_DEG:
            widest = int(np.argmax(table.gaps_deg > WIDEST_GAP_DEG))
            start = distinct[widest]
            end = start + table.gaps_deg[widest]
            raise CannotFit(
                f"The table has no value between {readable(start)}° and {readable(end)}°. Give "
                f"angles in degrees from 0 to 180 or to 360, at most {WIDEST_GAP_DEG}° apart."
            )
        return table

    @cached_property
    def gaps_deg(self) -> Floats:
        """From each angle to the next."""
        return np.diff(self.angles_deg, append=self.angles_deg[0] + 360)

    @cached_property
    def _trend(self) -> FourierSeries:
        return self.fourier_fit(3)

    def __call__(self, alpha: Floats) -> Floats:
        """A smooth trend plus interpolated residuals. Plain interpolation would flatten the peaks."""
        angles = np.radians(self.angles_deg)
        rest = np.subtract(self.coefficients, self._trend(angles))
        return self._trend(alpha) + np.interp(alpha, angles, rest, period=math.tau)

    def fourier_fit(self, order: int) -> FourierSeries:
        """Least squares, each point weighted by its arc. It stops at the order that the widest gap allows."""
        order = min(order, math.ceil(180 / self.gaps_deg.max() - 1e-9) - 1)
        phases = np.outer(np.radians(self.angles_deg), np.arange(order + 1))
        weights = np.sqrt(self.gaps_deg + np.roll(self.gaps_deg, 1))
        design = np.hstack([np.cos(phases), np.sin(phases[:, 1:])]) * weights[:, None]
        terms = np.linalg.lstsq(design, weights * self.coefficients)[0].tolist()
        return FourierSeries(tuple(terms[: order + 1]), () if self.mirrored else tuple(terms[order + 1 :]))

    def scatter_about(self, series: FourierSeries) -> float:
        """The r.m.s. distance of the points from a series."""
        return float(np.sqrt(np.mean((series(np.radians(self.angles_deg)) - self.coefficients) ** 2)))


@dataclass(frozen=True)
class Cup:
    """A cup's force coefficient c_N. `series` is the force as given, or the Fourier fit of `table`.

    The models take the force on a turning cup to be that on a cup at rest in the same relative wind.
    Source: Roibas-Millan et al. (2017), eqs. 7 and 12.
    """

    series: FourierSeries
    table: ForceTable | None = None

    @classmethod
    def simple(cls, c1_over_c0: float) -> "Cup":
        """A cup with c_N = 1 + c1_over_c0·cos α."""
        return cls(FourierSeries((1.0, c1_over_c0)))

    @property
    def force(self) -> Force:
        return self.table or self.series

    @property
    def c0(self) -> float:
        return self.series.cosines[0]

    @property
    def c1(self) -> float:
        return self.series.cosines[1]
