"""Step and tilt fits, on simulated instruments whose constants are known."""

import numpy as np
import pytest
from scipy import optimize

from apps.anemometry.line import CannotFit
from apps.anemometry.response import recording, step, tilt
from tests.dynamics import simulated
from tests.dynamics.simulated import ANGLES, WIND_MPS

SMOOTH = {"ripple": 0, "intensity": 0}


@pytest.fixture
def chance():
    return np.random.default_rng(7)


def of_edges(edges, slots=37, wind=WIND_MPS):
    return step.fit_step(recording.from_edges(edges, slots), wind, pulses_per_cup=slots / 3)


@pytest.mark.parametrize("slots", [37, 2])
def test_ten_releases_in_a_turbulent_tunnel_give_the_distance_constant_within_2_percent(chance, slots):
    fit = of_edges(simulated.edges(chance, slots, releases=10), slots)
    assert len(fit.releases) == 10
    assert fit.distance_constant_m == pytest.approx(1.8, rel=0.02)
    assert abs(fit.distance_constant_m - 1.8) < 3 * fit.distance_constant_uncertainty_m
    assert fit.warnings == []


def test_any_rotor_in_any_smooth_wind_is_recovered_from_one_release(chance):
    for distance, wind, factor in chance.uniform([1.2, 4, 2.5], [6, 16, 3.5], (8, 3)).tolist():
        edges = simulated.edges(chance, distance=distance, wind=wind, anemometer_factor=factor, intensity=0)
        assert of_edges(edges, wind=wind).distance_constant_m == pytest.approx(distance, rel=0.02)


def test_the_fit_finds_the_two_cup_rotors_bend_which_the_30_to_74_percent_rule_misses(chance):
    times, hertz = simulated.log(chance, 500, noise=0, **SMOOTH)
    fit = step.fit_step(recording.logged(times, hertz), WIND_MPS)
    assert fit.distance_constant_m == pytest.approx(1.8, rel=0.005)
    assert fit.releases[0].bend == pytest.approx(1 / 9, rel=0.005)
    assert fit.releases[0].start_s == pytest.approx(0.5, abs=0.001)
    first, second = np.interp([0.3, 0.74], hertz / hertz[-1], times)
    assert fit.from_30_to_74_m == pytest.approx(WIND_MPS * (second - first), rel=0.002)
    assert fit.from_30_to_74_m == pytest.approx(0.938 * 1.8, rel=0.002)


@pytest.mark.parametrize(("rest", "final"), [(0, 170), (4, 7.2), (6, 8)])
def test_a_first_order_rise_from_any_level(rest, final):
    times = np.arange(0, 4, 0.01)
    values = final - (final - rest) * np.exp(-np.maximum(times - 1, 0) / 0.25)
    fit = step.fit_step(recording.logged(times, values), 8, 0.08)
    assert fit.distance_constant_m == pytest.approx(2, rel=1e-4)
    assert fit.releases[0].final_output == pytest.approx(final, rel=1e-4)
    assert fit.distance_constant_uncertainty_m == pytest.approx(
        2 * np.hypot(0.01, step.METHOD_UNCERTAINTY), rel=0.01
    )


def test_lost_and_doubled_pulses_do_not_move_the_result(chance):
    edges = simulated.edges(chance, **SMOOTH)
    damaged = np.sort(np.append(np.delete(edges, [40, 300]), edges[70] + 0.002))
    assert of_edges(damaged).distance_constant_m == pytest.approx(1.8, rel=0.02)


def test_a_gap_in_a_log_does_not_move_the_result(chance):
    times, hertz = (np.delete(each, range(65, 75)) for each in simulated.log(chance, noise=0, **SMOOTH))
    fit = step.fit_step(recording.logged(times, hertz), WIND_MPS, pulses_per_cup=37 / 3)
    assert fit.distance_constant_m == pytest.approx(1.8, rel=0.005)


def test_pulses_that_do_not_start_from_rest_are_refused(chance):
    edges = simulated.edges(chance, **SMOOTH)[12:]
    with pytest.raises(CannotFit, match="no rise from rest"):
        of_edges(np.append(edges[0] - (edges[1] - edges[0]) * np.arange(80, 0, -1), edges))


def test_braking_between_releases_is_left_out():
    times = np.arange(0, 15, 0.01)
    within = times % 5
    values = 100 * (1 - np.exp(-np.maximum(within - 0.5, 0) / 0.3)) * np.clip((4.5 - within) / 1.5, 0, 1)
    fit = step.fit_step(recording.logged(times, values), 6)
    assert [each.time_constant_s for each in fit.releases] == pytest.approx([0.3] * 3, rel=0.005)


def test_a_sampled_pulse_train_with_a_long_hold(chance):
    moved = simulated.motion(chance, intensity=0)
    times = np.arange(0, 9, 1 / 20_000)
    volts = 5.0 * (37 * np.interp(times - 5.7, moved.times_s, moved.turns) % 1 > 0.5)
    edges = recording.rising_edges(volts + chance.normal(0, 0.1, len(times)), 20_000)
    assert of_edges(edges).distance_constant_m == pytest.approx(1.8, rel=0.02)


TIMES = np.arange(0, 5, 0.01)
NO_STEPS = {
    "steady": (np.full(500, 80.0), "no rise"),
    "noise": (np.random.default_rng(1).normal(80, 5, 500), "no rise"),
    "run down": (80 * np.exp(-TIMES), "no rise"),
    "jump": (80.0 * (TIMES > 1), "readings on the way up"),
    "ramp": (16 * TIMES, "cannot be fitted"),
    "cut short": (80 * (1 - np.exp(-TIMES / 4)), "ends before"),
    "square wave": (80.0 * (np.arange(500) % 8 > 3), "at most 50 releases"),
}


@pytest.mark.parametrize("name", NO_STEPS)
def test_what_is_no_step_is_refused(name):
    values, cause = NO_STEPS[name]
    with pytest.raises(CannotFit, match=cause):
        step.fit_step(recording.logged(TIMES, values), 8)


def test_a_tunnel_that_starts_up_does_not_pass_for_a_release():
    fit = step.fit_step(recording.logged(TIMES, 80 / (1 + np.exp(-(TIMES - 2) / 0.3))), 8)
    assert any("not the shape" in warning for warning in fit.warnings)


@pytest.mark.filterwarnings("error")
def test_random_recordings_are_fitted_or_refused(chance):
    outcomes = set()
    for _ in range(25):
        count = int(chance.integers(12, 120))
        times = np.cumsum(10 ** chance.uniform(-3, chance.uniform(-3, 1), count))
        rise = 1 - np.exp(-np.arange(count) / chance.uniform(1, 20))
        values = 10 ** chance.uniform(-3, 5) * (
            rise + np.cumsum(chance.normal(0, 10 ** chance.uniform(-4, 0), count))
        )
        for rates in (recording.logged(times, values), recording.from_edges(np.append(0, times), 3)):
            try:
                fit = step.fit_step(rates, 8, pulses_per_cup=1)
            except CannotFit:
                outcomes.add("refused")
            else:
                outcomes.add(bool(np.isfinite(fit.distance_constant_m + fit.distance_constant_uncertainty_m)))
    assert outcomes == {"refused", True}


def test_the_slopes_that_give_the_uncertainty_are_those_of_the_curve():
    rates = recording.Rates(np.linspace(-1, 5, 14), np.zeros(14), np.full(14, 0.2))
    parameters = np.array([1.1, -0.1, 0.3, 0.2])
    by_differences = optimize.approx_fprime(parameters, lambda each: step._curve(each, rates))
    assert pytest.approx(by_differences, abs=1e-6) == step._slopes(parameters, rates).T


def test_thinner_air_lengthens_the_distance_constant():
    assert step.at_density(1.8, 1.2, 1.0) == pytest.approx(2.16)


def test_tilt_fits_recover_any_instrument_within_0_02(chance):
    for mu1, mu2 in chance.uniform([-0.3, -1], [0.3, 2], (30, 2)).tolist():
        fit = tilt.fit_tilt(ANGLES, simulated.tilted(chance, mu1, mu2))
        assert fit.mu1 == pytest.approx(mu1, abs=0.02)
        assert fit.mu2 == pytest.approx(mu2, abs=0.02)


def test_a_flat_response_is_one_and_a_cosine_zero():
    flat, cosine = (tilt.fit_tilt(ANGLES, 8 * each) for each in (ANGLES * 0 + 1, np.cos(np.radians(ANGLES))))
    assert flat.mu1 == pytest.approx(0, abs=1e-12)
    assert flat.mu2 == pytest.approx(1, abs=1e-12)
    assert cosine.mu1 == pytest.approx(0, abs=1e-12)
    assert cosine.mu2 == pytest.approx(0, abs=1e-12)


def test_the_tilt_fit_and_its_uncertainties_agree_with_a_general_solver(chance):
    def model(angles, upright, mu1, mu2):
        return upright * (np.cos(angles) + mu1 * np.sin(angles) + mu2 * (1 - np.cos(angles)))

    speeds = simulated.tilted(chance, noise=0.004)
    fit = tilt.fit_tilt(ANGLES, speeds, 20)
    inside = np.abs(ANGLES) <= 20
    found, covariance = optimize.curve_fit(model, np.radians(ANGLES[inside]), speeds[inside])
    assert (fit.upright, fit.mu1, fit.mu2) == pytest.approx(found, rel=1e-5)
    assert (fit.mu1_uncertainty, fit.mu2_uncertainty) == pytest.approx(
        np.sqrt(np.diag(covariance))[1:], rel=1e-4
    )
    assert [point.used for point in fit.points] == inside.tolist()


@pytest.mark.parametrize(
    ("angles", "readings", "cause"),
    [
        ([-10, 0, 10, 10, 10], [1] * 5, "5 different angles"),
        ([0, 5, 10, 15, 20], [1] * 5, "each way"),
        ([-20, -10, 0, 10, 20], [0] * 5, "not the angular response"),
        ([-20, -10, 0, 10, 20], [9, 3, 1, 3, 9], "not the angular response"),
    ],
)
def test_a_tilt_test_that_cannot_tell_is_refused(angles, readings, cause):
    with pytest.raises(CannotFit, match=cause):
        tilt.fit_tilt(np.array(angles, float), np.array(readings, float))
