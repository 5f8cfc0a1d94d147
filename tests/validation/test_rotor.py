"""The limits behind a rotor's verdict, on a simulated population."""

import numpy as np
import pytest
from scipy import stats

from apps.anemometry.rotor import Limits, judge
from tests.anemometry.rotor.signals import analytic_edges, evidence


def test_a_populations_limits_are_five_and_ten_robust_deviations_above_its_median():
    units = np.random.default_rng(1).rayleigh(0.003, 25)
    verdict = judge([evidence(analytic_edges({3: (0.017, 0)}))], [], units.tolist(), Limits())
    centre = np.median(units)
    deviation = stats.median_abs_deviation(units, scale="normal")
    assert verdict.suspect_limit == pytest.approx(centre + 5 * deviation, rel=1e-5)
    assert verdict.damaged_limit == pytest.approx(centre + 10 * deviation, rel=1e-5)
