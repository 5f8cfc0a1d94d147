"""Every possible outlier and every possible step in a fit, tested at once in linear time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .regression import Matrix, misfit_chance, student_chance

# Scatter is taken as more than the reproducibility once its chance is under this.
EXCESS_CHANCE = 0.1
# A term with less of itself left than this is already in the fit.
LEAST_WEIGHT = 1e-12


def tail_sums(values: Matrix, groups: Sequence[slice]) -> Matrix:
    """For each row, the sum from it to the end of its group, in the values' unit.

    That is the values' product with a step just before the row. The groups must cover all rows, in order.
    Source: common practice.
    """
    return np.concatenate([np.cumsum(values[group][::-1], axis=0)[::-1] for group in groups])


@dataclass(frozen=True)
class Departure:
    """One result that lies off a fit, or a step just before it. Its uncertainty is standard.

    `freedom` is that uncertainty's degrees of freedom. `chance` is that of so large a departure at this row,
    from normal noise alone. `misfit` is the fit's χ² once the departure is allowed for.
    Source: common practice.
    """

    row: int
    size_mps: float
    uncertainty_mps: float
    freedom: float
    chance: float
    misfit: float


@dataclass(frozen=True)
class Departures:
    """One further term for a fit, tried at each row in turn.

    `weights` is each term's sum of squares that the fit leaves, and `products` its product with the residuals
    in m/s. `misfit` and `freedom` are the fit's χ² and degrees of freedom without the term. `floor_mps` is
    the least standard deviation of one result.
    Source: common practice.
    """

    weights: Matrix
    products: Matrix
    misfit: float
    freedom: int
    floor_mps: float

    def gains(self) -> Matrix:
        """How much each term lowers χ²."""
        gains = self.products**2 / np.maximum(self.weights, LEAST_WEIGHT) / self.floor_mps**2
        return np.where(self.weights > LEAST_WEIGHT, gains, 0.0)

    def at(self, row: int) -> Departure:
        weight = max(float(self.weights[row]), LEAST_WEIGHT)
        size = float(self.products[row]) / weight
        uncertainty = self.floor_mps / math.sqrt(weight)
        left = max(self.misfit - (size / uncertainty) ** 2, 0)
        freedom = math.inf
        if misfit_chance(left, self.freedom - 1) < EXCESS_CHANCE:
            freedom = self.freedom - 1
            uncertainty *= math.sqrt(left / freedom)
        return Departure(row, size, uncertainty, freedom, student_chance(size / uncertainty, freedom), left)

    def strongest(self) -> Departure:
        return self.at(int(self.gains().argmax()))


class Residuals:
    """What a fit leaves of one series of values in m/s. `basis` comes from `regression.projector`.

    Source: common practice.
    """

    def __init__(self, values: Matrix, basis: Matrix, terms: int, floor_mps: float) -> None:
        self.basis = basis
        self.floor_mps = floor_mps
        self.values = values - basis @ (basis.T @ values)
        self.misfit = max(float(values @ self.values), 0) / floor_mps**2
        self.freedom = len(values) - terms

    def outliers(self) -> Departures:
        weights = 1 - np.sum(self.basis**2, axis=1)
        return Departures(weights, self.values, self.misfit, self.freedom, self.floor_mps)

    def steps(self) -> Departures:
        count = len(self.values)
        whole = [slice(0, count)]
        weights = np.arange(count, 0, -1) - np.sum(tail_sums(self.basis, whole) ** 2, axis=1)
        weights[0] = 0  # No step lies before the first result.
        return Departures(weights, tail_sums(self.values, whole), self.misfit, self.freedom, self.floor_mps)
