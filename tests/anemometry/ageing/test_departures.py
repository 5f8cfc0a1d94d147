import numpy as np
import pytest

from apps.anemometry.ageing.departures import Residuals
from apps.anemometry.ageing.regression import projector

COUNT = 8
FLOOR = 0.015


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", ["outliers", "steps"])
def test_each_departure_is_that_of_a_new_fit_with_the_full_covariance(seed, kind):
    rng = np.random.default_rng(seed)
    fixed = np.column_stack([np.ones(COUNT), np.sort(rng.uniform(0, 6, COUNT))])
    shared = rng.normal(0, 0.03, (COUNT, 2))
    values = rng.normal(0, 0.005, COUNT)
    weights = np.linalg.inv(FLOOR**2 * np.eye(COUNT) + shared @ shared.T)
    departures = getattr(Residuals(values, projector(fixed, shared, FLOOR), 2, FLOOR), kind)()
    for row in range(1, COUNT):
        term = np.arange(COUNT) == row if kind == "outliers" else np.arange(COUNT) >= row
        design = np.column_stack([fixed, term])
        covariance = np.linalg.inv(design.T @ weights @ design)
        solution = covariance @ design.T @ weights @ values
        left = values - design @ solution
        found = departures.at(row)
        assert found.size_mps == pytest.approx(solution[2])
        assert found.uncertainty_mps == pytest.approx(covariance[2, 2] ** 0.5)
        assert found.misfit == pytest.approx(left @ weights @ left)
