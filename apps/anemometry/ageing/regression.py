"""Least squares over calibrations whose scatter has a known floor, and whose sites each add an error."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .history import Observation

Matrix = NDArray[np.floating]

REWEIGHTINGS = 8


def student_factor(degrees_of_freedom: float, probability: float = 0.95) -> float:
    """Student's t for a two-sided interval with this probability. The errors are taken as normal.

    Source: common practice.
    """
    from scipy.special import stdtrit

    return float(stdtrit(min(degrees_of_freedom, 1e9), (1 + probability) / 2))


def student_chance(score: float, degrees_of_freedom: float) -> float:
    """The chance of a value this many standard uncertainties from zero, or more, on either side.

    The errors are taken as normal.
    Source: common practice.
    """
    from scipy.special import stdtr

    return float(2 * stdtr(min(degrees_of_freedom, 1e9), -abs(score)))


def misfit_chance(chi_squared: float, degrees_of_freedom: int) -> float:
    """The chance of this χ² or more, with normal errors. It is 1 where no degree of freedom is left.

    Source: common practice.
    """
    from scipy.special import chdtrc

    if degrees_of_freedom < 1:
        return 1.0
    return float(chdtrc(degrees_of_freedom, max(chi_squared, 0)))


@dataclass(frozen=True)
class Fit:
    """The result of `regress`. Coefficients have a row for each cause and a column for each response.

    Each is in its response's unit per unit of its cause.
    Source: common practice.
    """

    coefficients: Matrix
    unit_covariance: Matrix  # Of the coefficients of a response whose scatter is 1.
    scatter: Matrix  # The responses' covariance, with no variance below the floor.
    residuals: Matrix
    misfit: float  # The first response's weighted sum of squared residuals.
    coverage_factor: float  # For 95 %.
    freedom: float = math.inf  # The effective degrees of freedom behind that factor.

    def covariance(self, cause: int = 0) -> Matrix:
        """The covariance of one cause's coefficients, between the responses."""
        return self.unit_covariance[cause, cause] * self.scatter


def site_errors(observations: Sequence[Observation], speed: int) -> Matrix:
    """A column for each site: its systematic standard uncertainty at its calibrations, and 0 elsewhere.

    Values are in m/s, and `speed` is an index into SPEEDS_MPS. A single site gives no column, since its error
    cancels.
    Source: this project's choice.
    """
    sites = sorted({each.site for each in observations})
    if len(sites) < 2:
        return np.zeros((len(observations), 0))
    own = np.array([[each.site == site for site in sites] for each in observations])
    systematic = np.array([[each.systematic_mps[speed]] for each in observations])
    return np.where(own, systematic, 0.0)


def without_levels(values: Matrix, groups: Sequence[slice]) -> Matrix:
    """The values, in their own unit, less the mean of their group of rows: an intercept for each group.

    The groups must cover all rows, in order.
    Source: common practice.
    """
    return np.concatenate([values[group] - values[group].mean(axis=0) for group in groups])


def projector(fixed: Matrix, loose: Matrix, floor: float) -> Matrix:
    """The matrix H for which H·Hᵀ·y is the fit of any values y, by generalised least squares.

    The `fixed` columns have free coefficients. Each `loose` column is an error at one standard uncertainty,
    in the unit of `floor`, which is the standard deviation of one value.
    Source: common practice.
    """
    design = np.hstack([fixed, loose / floor])
    restraint = np.eye(design.shape[1])[fixed.shape[1] :]
    basis = np.linalg.qr(np.vstack([design, restraint]))[0]
    return basis[: len(design)]


def regress(responses: Matrix, causes: Matrix, sites: Matrix, floor: float, removed: int) -> Fit:
    """Generalised least squares. The caller has taken `removed` terms, such as intercepts, out of all three.

    Each site's error enters as a further unknown that is held near zero by its uncertainty. `floor` is the
    least standard deviation of a response, in its unit.
    Source: common practice for the fit and the Welch-Satterthwaite formula; the floor is this project's
    choice.
    """
    count = causes.shape[1]
    extra = sites.shape[1]
    design = np.hstack([causes, sites])
    freedom = len(responses) - removed - count
    variance = floor**2
    for _ in range(REWEIGHTINGS if extra else 1):
        restraint = np.diag([0.0] * count + [variance] * extra)
        inverse = np.linalg.inv(design.T @ design + restraint)
        solution = inverse @ design.T @ responses
        residuals = responses - design @ solution
        squares = residuals.T @ residuals + solution.T @ restraint @ solution
        variance = max(squares[0, 0] / freedom, floor**2)
    scatter = squares / freedom
    np.fill_diagonal(scatter, np.maximum(scatter.diagonal(), floor**2))
    # Welch and Satterthwaite: only the variance above the floor rests on these few residuals.
    excess = 1 - floor**2 / scatter[0, 0]
    effective = freedom / excess**2 if excess > 1e-6 else math.inf
    return Fit(
        coefficients=solution[:count],
        unit_covariance=inverse[:count, :count],
        scatter=scatter,
        residuals=residuals,
        misfit=float(squares[0, 0]),
        coverage_factor=student_factor(effective),
        freedom=effective,
    )
