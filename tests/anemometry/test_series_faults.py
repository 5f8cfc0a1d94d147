import numpy as np
import pytest

from apps.anemometry.response import faults, vane
from apps.anemometry.response.faults import Stretch

TIMES = np.arange(1200.0)


def wind(mean, sd, seed=1):
    return np.random.default_rng(seed).normal(mean, sd, len(TIMES)).round(1)


def series(speeds, directions):
    return vane.Series(TIMES, vane.durations(TIMES), speeds, directions % 360)


@pytest.mark.parametrize("code", [99.9, -999, 9999, 99])
@pytest.mark.parametrize("rows", [slice(0, 1), slice(500, 503), slice(200, 1200)])
def test_an_error_code_among_speeds_is_found(code, rows):
    speeds = wind(8, 1)
    speeds[rows] = code
    assert faults.error_codes(speeds).tolist() == (speeds == code).tolist()


def test_a_true_frequency_or_direction_of_99_9_is_no_code():
    found = 0
    for seed in range(50):
        values = wind(100, 12, seed)
        found += np.count_nonzero(values == 99.9)
        assert not faults.error_codes(values).any()
        assert not faults.error_codes(values, full_circle=360).any()
    assert found > 100


@pytest.mark.parametrize("code", [99.9, 999])
def test_a_code_among_directions_is_found(code):
    directions = wind(279, 8)  # 999° would be 279°.
    directions[300:310] = code
    assert np.flatnonzero(faults.error_codes(directions, full_circle=360)).tolist() == list(range(300, 310))


def test_a_column_of_nothing_but_codes():
    assert faults.error_codes(np.full(20, 99.9)).all()


@pytest.mark.parametrize("resting_deg", [0, 200])
def test_a_stuck_vane_is_found_under_its_noise(resting_deg):
    directions = wind(90, 8)
    directions[400:700] = resting_deg + np.resize([-0.2, 0.2], 300)
    assert faults.stuck_vane(series(wind(8, 1), directions)) == [Stretch(400, 699)]


def test_a_vane_may_rest_in_a_calm():
    assert faults.stuck_vane(series(np.abs(wind(0.5, 0.2)), np.full(len(TIMES), 200.0))) == []


def test_a_steady_wind_is_no_stuck_sensor():
    steady = series(wind(8, 0.2), wind(0, 1))
    assert faults.stuck_vane(steady) == []
    assert faults.stuck_cup(steady) == []


def test_a_speed_that_the_logger_repeats_is_found():
    speeds = wind(8, 1)
    speeds[1000:] = 7.77
    assert faults.stuck_cup(series(speeds, wind(90, 8))) == [Stretch(1000, 1199)]


def test_a_gap_is_found_between_its_two_readings():
    assert faults.gaps(np.delete(TIMES, [50, *range(300, 360)])) == [Stretch(298, 299)]
