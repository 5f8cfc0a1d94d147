"""A model's ageing per month in the field and per month in storage."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .regression import regress

FEWEST = 4
LEAST_MONTHS = 3
# Two kinds of months that keep nearly the same ratio cannot be told apart.
LARGEST_COSINE = 0.98


@dataclass(frozen=True)
class Exposure:
    """One instrument's period: how it was spent, and the shift at 10 m/s from its start to its end.

    Source: this project's choice.
    """

    anemometer: int
    field_months: float
    storage_months: float
    shift_mps: float


@dataclass(frozen=True)
class Wear:
    """The shift at 10 m/s for each month spent in one place. The expanded uncertainty is for 95 %.

    Source: this project's choice.
    """

    place: str  # "field" or "storage"
    shift_mps_per_month: float
    shift_expanded_uncertainty_mps_per_month: float


def wear_rates(exposures: Sequence[Exposure], shift_uncertainty_mps: float) -> list[Wear]:
    """The shift at 10 m/s per month in the field and in storage; empty where the data cannot tell.

    Both rates are taken as constant, and are fitted together through the origin. `shift_uncertainty_mps` is
    the least standard uncertainty of one shift.
    Source: Roibas-Millan et al. (2017), section 2, for ageing in storage; the fit is this project's choice.
    """
    months = {
        "field": np.array([each.field_months for each in exposures]),
        "storage": np.array([each.storage_months for each in exposures]),
    }
    months = {place: values for place, values in months.items() if np.any(values >= LEAST_MONTHS)}
    if len(exposures) < FEWEST or not months:
        return []
    causes = np.column_stack(list(months.values()))
    unit = causes / np.linalg.norm(causes, axis=0)
    if len(months) == 2 and unit[:, 0] @ unit[:, 1] > LARGEST_COSINE:
        return []
    fit = regress(
        np.array([[each.shift_mps] for each in exposures]), causes, causes[:, :0], shift_uncertainty_mps, 0
    )
    return [
        Wear(
            place,
            float(fit.coefficients[index, 0]),
            fit.coverage_factor * float(fit.covariance(index)[0, 0]) ** 0.5,
        )
        for index, place in enumerate(months)
    ]
