"""Numbers in messages are written as a technician would write them."""

import numpy as np
import pytest

from apps.anemometry.aerodynamics.rotors import MeasuredRotor
from apps.anemometry.checks import name_points
from apps.anemometry.line import fit_line
from apps.anemometry.plausibility import Usual, unusual_constants
from apps.anemometry.response.recording import logged
from apps.anemometry.response.step import fit_step
from apps.anemometry.rotor import Unusable, find_edges
from apps.anemometry.rounding import readable


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (0.5, 6, "0.5"),
        (16.0, 6, "16"),
        (0.0458746, 3, "0.0459"),
        (1793.2, 3, "1793"),
        (999.7, 3, "1000"),
        (-1_234_567.0, 6, "-1234567"),
        (0.0000123456, 3, "0.0000123"),
        (1.79e30, 6, "1.79 × 10³⁰"),
        (-2e-300, 6, "-2 × 10⁻³⁰⁰"),
    ],
)
def test_a_readable_number_has_no_raw_exponent(value, digits, text):
    assert readable(value, digits) == text


def test_a_step_timed_in_milliseconds_names_its_distance_plainly():
    milliseconds = np.arange(0, 2000, 10.0)
    rates = 1 - np.exp(-np.maximum(milliseconds - 200, 0) / 179)
    with pytest.raises(ValueError, match=r"distance constant of 17\d\d m,"):
        fit_step(logged(milliseconds, rates), wind_speed_mps=10)


def test_a_slope_in_the_wrong_unit_names_its_ratio_plainly():
    line = fit_line([0.1, 0.2, 0.3], [5, 10, 15])
    warning = unusual_constants(line, Usual(0.05, None, "the nominal one"))
    assert warning.startswith("The slope is 1000 times the nominal one")


def test_an_impossible_rotor_names_its_factor_plainly():
    assert "K = 4775," in MeasuredRotor(50, 60, slope_per_revolution=1800, offset=0.2).fault()


def test_a_high_sample_rate_is_named_plainly():
    with pytest.raises(Unusable, match="The sample rate of 2000000 Hz is too low"):
        find_edges(np.tile([0, 0, 5, 5], 1000), 2e6)


def test_a_long_list_of_points_is_cut_short():
    assert name_points(range(1, 16)) == "points 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12 and 3 more"
