"""The uncertainty of a mean of few or of correlated samples."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, signal

from apps.anemometry import sampling
from apps.anemometry.budget import Term
from apps.anemometry.evaluation import Conditions, evaluate
from apps.anemometry.readings import Reading
from tests.benchmarks import coverage

BUDGET = [Term("Tunnel", "speed", 0.025)]


def turbulent(chance, runs):
    """30 s at 100 Hz, with a standard deviation of 0.1 m/s and a time scale of 1 s."""
    memory = np.exp(-0.01)
    kicks = chance.normal(0, 0.1, (runs, 3000))
    kicks[:, 1:] *= np.sqrt(1 - memory**2)
    return signal.lfilter([1], [1, -memory], kicks)


def test_correlated_samples_count_by_their_effective_number():
    gusts = turbulent(np.random.default_rng(1), 400)
    scatters = [sampling.from_samples(10 + each) for each in gusts]
    assert 2 * np.hypot(0.025, gusts.mean(axis=1).std()) == pytest.approx(0.071, abs=0.002)
    stated = np.median([sampling.expanded(each, 0.025) for each in scatters])
    assert stated == pytest.approx(0.071, abs=0.004)
    assert np.median([each.effective_count for each in scatters]) == pytest.approx(15.5, rel=0.25)


def test_independent_samples_mostly_keep_their_full_number():
    series = np.random.default_rng(2).normal(10, 0.1, (200, 300))
    assert sum(sampling.from_samples(each).effective_count == 300 for each in series) >= 180


@pytest.mark.parametrize(("count", "t"), [(2, 12.706), (3, 4.303), (10, 2.262), (29, 2.048), (30, 2)])
def test_few_samples_take_students_t(count, t):
    scatter = sampling.from_summary(np.sqrt(count), count)
    assert sampling.expanded(scatter) == pytest.approx(t, abs=5e-4)


@pytest.mark.parametrize(("count", "time_scale_s"), [(3000, 1), (300, 0.2), (30, 1), (30, 0.01), (60, 3)])
def test_a_known_time_scale_against_the_whole_covariance_matrix(count, time_scale_s):
    correlations = np.exp(-np.arange(count) * 30 / count / time_scale_s)
    variance_of_mean = linalg.toeplitz(correlations).mean()
    expected_sd = np.sqrt((1 - variance_of_mean) * count / (count - 1))
    scatter = sampling.from_summary(expected_sd, count, 30, time_scale_s)
    assert scatter.uncertainty == pytest.approx(np.sqrt(variance_of_mean), rel=0.01)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.floats(0, 150).map(lambda value: round(value, 6)), min_size=2, max_size=80))
def test_no_samples_are_worth_more_than_independent_ones(samples):
    scatter = sampling.from_samples(samples)
    assert scatter.uncertainty >= np.std(samples, ddof=1) / np.sqrt(len(samples)) * (1 - 1e-9)
    assert 1 <= scatter.effective_count <= len(samples)
    assert np.isfinite(sampling.expanded(scatter))


def test_equal_samples_have_no_scatter():
    assert sampling.expanded(sampling.from_samples([10.0] * 100)) == 0


def summarised(count, time_scale_s=None):
    # A flow that varies by 0.1 m/s stays this close to its own mean over 30 time scales.
    scatter = {"reference_speed_sd_mps": 0.0967, "sample_count": count, "duration_s": 30}
    readings = [Reading(speed, 20 * speed, speed, **scatter) for speed in (4, 10, 16)]
    return evaluate(readings, Conditions(terms=BUDGET, time_scale_s=time_scale_s))


def test_a_standard_deviation_counts_by_the_tunnels_time_scale():
    result = summarised(3000, time_scale_s=1)
    assert result.points[1].uncertainty.expanded_mps == pytest.approx(0.071, abs=0.002)
    assert result.warnings == []


def test_a_standard_deviation_of_fast_samples_without_a_time_scale_gets_a_warning():
    (warning,) = summarised(3000).warnings
    assert "The uncertainty at points 4, 10, 16 may be too small" in warning


def test_fast_samples_of_the_output_alone_get_the_warning():
    values = {"reference_uncertainty_mps": 0.05, "output_sd": 2, "sample_count": 3000, "duration_s": 30}
    readings = [Reading(speed, 20 * speed, speed, **values) for speed in (4, 10, 16)]
    assert "may be too small" in evaluate(readings, Conditions()).warnings[0]


def test_slow_samples_get_no_warning():
    assert summarised(5).warnings == []


@pytest.mark.parametrize("case", ["100 Hz, 1 % turbulence, time scale 1 s", "3 independent samples"])
def test_a_stated_uncertainty_covers_93_to_97_percent(case):
    found = coverage.coverage(case, runs=100, seed=coverage.REPORT_SEED)
    assert 93 <= found["U(V)"] <= 97
    assert 93 <= found["U(output)"] <= 97


def test_the_line_of_a_voltage_output_covers_93_to_97_percent():
    found = coverage.coverage("A voltage, as s and n", runs=300, seed=coverage.REPORT_SEED)
    assert 93 <= found["line, 10 m/s"] <= 97
