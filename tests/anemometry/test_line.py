import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from apps.anemometry import rounding
from apps.anemometry.line import CannotFit, anemometer_factor, calibration_length, fit_line
from tests.published import FREQUENCIES, SPEEDS


def test_windguard_certificate_as_published():
    # The certificate was computed from unrounded readings, hence the last digit or two.
    line = fit_line(FREQUENCIES, SPEEDS)
    assert line.slope == pytest.approx(0.04587, abs=5e-6)
    assert line.offset == pytest.approx(0.24453, abs=3e-4)
    assert line.slope_uncertainty == pytest.approx(0.00006, abs=5e-6)
    assert line.offset_uncertainty == pytest.approx(0.01331, abs=1e-4)
    assert line.residual_sd_mps == pytest.approx(0.01708, abs=1e-4)
    assert line.correlation == pytest.approx(0.999991, abs=5e-7)


def test_windguard_certificate_from_its_printed_table():
    line = fit_line(FREQUENCIES, SPEEDS)
    assert line.slope == pytest.approx(0.04587455, abs=5e-9)
    assert line.offset == pytest.approx(0.2442847, abs=5e-8)
    assert line.slope_uncertainty == pytest.approx(5.8707e-5, abs=5e-10)
    assert line.offset_uncertainty == pytest.approx(0.0133663, abs=5e-8)
    assert line.residual_sd_mps == pytest.approx(0.0171603, abs=5e-8)
    assert line.correlation == pytest.approx(0.99999099, abs=5e-9)


@pytest.mark.parametrize("seed", range(25))
def test_agrees_with_scipy_and_numpy(seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(5, 200))
    x = random.uniform(1, 10, count) * 10 ** random.uniform(-1, 3)
    y = 16 * x / x.max() + random.normal(0.3, 0.05, count)
    line = fit_line(x, y)
    other = stats.linregress(x, y)
    assert line.slope == pytest.approx(other.slope, rel=1e-9)
    assert line.offset == pytest.approx(other.intercept, rel=1e-9)
    assert line.correlation == pytest.approx(other.rvalue, rel=1e-9)
    assert line.slope_uncertainty == pytest.approx(other.stderr, rel=1e-7)
    assert line.offset_uncertainty == pytest.approx(other.intercept_stderr, rel=1e-7)
    assert line.covariance == pytest.approx(np.polyfit(x, y, 1, cov=True)[1][0, 1], rel=1e-7)


@pytest.mark.parametrize(
    ("outputs", "speeds", "cause"),
    [
        ([1, 2], [1, 2], "at least 3"),
        ([0.1] * 3, [1, 2, 3], "same output"),
        ([1, 2, 3], [0.1] * 3, "same reference speed"),
        ([1, 2, math.nan], [1, 2, 3], "finite"),
    ],
)
def test_refuses_what_defines_no_line(outputs, speeds, cause):
    with pytest.raises(CannotFit, match=cause):
        fit_line(outputs, speeds)


def test_anemometer_factor_of_pindado_2012():
    # Their slope of A_r against the centre radius is 0.030 m per mm, for which they give K = 4.77.
    assert anemometer_factor(0.030 * 60, 60) == pytest.approx(4.77, abs=0.005)
    assert calibration_length(math.tau) == 1


@pytest.mark.parametrize(
    ("value", "uncertainty", "shown"),
    [
        (0.04587455, 5.8707e-5, ("0.045875", "0.000059")),
        (10.017534, 0.0996, ("10.02", "0.10")),
        (-0.0004, 0.05, ("0.000", "0.050")),
        (1.0005, 0.05, ("1.001", "0.050")),
        (1234.5, 120, ("1235", "120")),
    ],
)
def test_rounds_a_value_to_its_uncertainty(value, uncertainty, shown):
    assert rounding.with_uncertainty(value, uncertainty) == shown


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.floats(-1e6, 1e6), st.floats(1e-9, 9))
def test_rounding_keeps_two_digits_and_moves_the_value_little(value, uncertainty):
    shown, shown_uncertainty = rounding.with_uncertainty(value, uncertainty)
    assert len(shown_uncertainty.replace(".", "").lstrip("0")) in (2, 3)
    assert float(shown_uncertainty) == pytest.approx(uncertainty, rel=0.051)
    assert abs(float(shown) - value) <= 0.051 * uncertainty + abs(value) * 1e-15
