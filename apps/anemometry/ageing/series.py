"""A period's shifts as arrays, with the errors that its tunnels and its air may have added."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..energy import Speeds
from .correction import Correction, air_densities, shifts_in_period
from .departures import Residuals
from .history import SPEEDS_MPS, Observation, Period
from .regression import Fit, Matrix, projector, regress, site_errors


@dataclass(frozen=True)
class Series:
    """The trusted calibrations of one period. `shifts` is in m/s, with a column for each of SPEEDS_MPS.

    `sites` has the result of `site_errors` for each speed. `unknown_air` is the standard uncertainty of the
    air's remaining effect, in m/s per kg/m³. `floor_mps` is the largest reproducibility.
    Source: this project's choice.
    """

    observations: list[Observation]
    years: Speeds
    densities: Speeds
    shifts: Matrix
    sites: list[Matrix]
    unknown_air: Speeds
    floor_mps: float

    @classmethod
    def of(cls, period: Period, correction: Correction) -> Self:
        used = period.trusted
        return cls(
            observations=used,
            years=np.array([each.years for each in used]),
            densities=air_densities(period, used),
            shifts=shifts_in_period(period, correction.sensitivity, used),
            sites=[site_errors(used, speed) for speed in range(len(SPEEDS_MPS))],
            unknown_air=correction.unknown_beforehand,
            floor_mps=max(each.reproducibility_mps for each in used),
        )

    def __len__(self) -> int:
        return len(self.observations)

    @property
    def span_years(self) -> float:
        return float(np.ptp(self.years))

    @property
    def air_varies(self) -> bool:
        return bool(np.ptp(self.densities) and self.unknown_air.any())

    def without(self, rows: list[int]) -> Self:
        kept = np.delete(np.arange(len(self)), rows)
        return replace(
            self,
            observations=[self.observations[row] for row in kept],
            years=self.years[kept],
            densities=self.densities[kept],
            shifts=self.shifts[kept],
            sites=[columns[kept] for columns in self.sites],
        )

    def ignoring_air(self) -> Self:
        """The same shifts, with no allowance for an effect of the air that is not known."""
        return replace(self, unknown_air=np.zeros_like(self.unknown_air))

    def errors(self, speed: int) -> Matrix:
        """A column for each error that several results share, at one standard uncertainty in m/s."""
        columns = self.sites[speed]
        if self.air_varies:
            columns = np.column_stack([columns, self.unknown_air[speed] * self.densities])
        return columns - columns.mean(axis=0)

    def about_level(self, speed: int) -> Residuals:
        return self._residuals(speed, np.ones((len(self), 1)))

    def about_line(self, speed: int) -> Residuals:
        return self._residuals(speed, np.column_stack([np.ones(len(self)), self.years - self.years.mean()]))

    def _residuals(self, speed: int, terms: Matrix) -> Residuals:
        basis = projector(terms, self.errors(speed), self.floor_mps)
        return Residuals(self.shifts[:, speed], basis, terms.shape[1], self.floor_mps)

    def against_time(self, values: Matrix, speed: int) -> Fit:
        """The slope per year of one value for each calibration, weighted as the shifts at this speed are."""
        responses = (values - values.mean()).reshape(-1, 1)
        years = (self.years - self.years.mean()).reshape(-1, 1)
        return regress(responses, years, self.errors(speed), self.floor_mps, 1)

    def slope(self, speed: int) -> tuple[float, float, Fit]:
        """The drift in m/s a year, its standard uncertainty, and the fit."""
        fit = self.against_time(self.shifts[:, speed], speed)
        return float(fit.coefficients[0, 0]), math.sqrt(fit.covariance()[0, 0]), fit
