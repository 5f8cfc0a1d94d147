import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

from apps.anemometry import energy
from apps.anemometry.ageing.density import Sensitivity
from apps.anemometry.ageing.site import Case
from apps.anemometry.air import density_at_altitude
from apps.anemometry.energy import Constants, Curve, Wind

SPEEDS = np.arange(3, 25.01, 0.05)
CALIBRATED = Constants(0.04587, 0.24453)


def power(speed):
    return min(2 * speed**3, 3000) if speed >= 3 else 0


CURVE = Curve(tuple(SPEEDS), tuple(map(power, SPEEDS)))


def integrated(power_at, wind):
    density = stats.weibull_min(wind.shape, scale=wind.mean_mps / special.gamma(1 + 1 / wind.shape)).pdf
    speeds = np.linspace(0, 25, 20_001)
    return 8.76 * integrate.trapezoid(density(speeds) * np.array([power_at(each) for each in speeds]), speeds)


@pytest.mark.parametrize("wind", [Wind(7), Wind(10, 1.6), Wind(8, 3)])
@pytest.mark.parametrize("density", [1.0, 1.3])
def test_bins_agree_with_integration(wind, density):
    base = integrated(power, wind)
    at_site = integrated(lambda speed: power(speed * (density / 1.225) ** (1 / 3)), wind)
    assert energy.annual_energy(CURVE, wind) == pytest.approx(base, rel=2e-3)
    assert energy.turbine_density_change(CURVE, wind, density) == pytest.approx(at_site - base, rel=5e-3)


def test_zeros_past_the_cut_out_do_not_move_it():
    padded = Curve((*CURVE.speeds_mps, 25.5, 30), (*CURVE.powers_kw, 0, 0))
    assert energy.turbine_density_change(padded, Wind(11), 1.0) == energy.turbine_density_change(
        CURVE, Wind(11), 1.0
    )


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.floats(4, 9), st.floats(1.8, 3), st.floats(0.01, 0.2))
def test_a_low_reading_understates_the_site_and_overrates_the_turbine(mean, shape, shift):
    wind = Wind(mean, shape)
    true = Constants(CALIBRATED.slope, CALIBRATED.offset + shift)
    assert (
        energy.resource_assessment_error(CURVE, wind, CALIBRATED, true)
        < 0
        < energy.power_curve_test_error(CURVE, wind, CALIBRATED, true)
    )
    assert energy.resource_assessment_error(CURVE, wind, true, true) == pytest.approx(0, abs=1e-8)


def test_the_interval_agrees_with_monte_carlo():
    spreads = (7e-4, 0.17)
    covariance = -0.8 * 7e-4 * 0.17
    case = Case(CURVE, CALIBRATED, 1.2, Sensitivity(-0.004, -0.5, *spreads, covariance, 1.96))
    matrix = [[spreads[0] ** 2, covariance], [covariance, spreads[1] ** 2]]
    draws = np.random.default_rng(1).multivariate_normal([-0.004, -0.5], matrix, 3000)
    errors = [
        energy.resource_assessment_error(
            CURVE, Wind(6), CALIBRATED, Sensitivity(*each).applied(CALIBRATED, -0.1)
        )
        for each in draws
    ]
    low, high = np.percentile(errors, [2.5, 97.5])
    assert case.effects(Wind(6), 1.1).resource_assessment.margin_mwh == pytest.approx(
        (high - low) / 2, rel=0.05
    )


@pytest.mark.parametrize("altitude_m", [-200, 0, 1000, 4000])
def test_density_at_altitude_agrees_with_the_hydrostatic_equation(altitude_m):
    inverse_scale_height = integrate.quad(lambda z: 9.80665 / 287.05 / (288.15 - 0.0065 * z), 0, altitude_m)[
        0
    ]
    assert density_at_altitude(altitude_m, 5) == pytest.approx(
        101_325 * np.exp(-inverse_scale_height) / 287.05 / 278.15, rel=1e-5
    )


COARSE = Curve((3, 12, 25), (0, 5000, 5000))


def coarse_power(speed):
    return np.interp(speed, COARSE.speeds_mps, COARSE.powers_kw)


def test_a_curve_of_three_points_gives_its_integral():
    assert integrated(coarse_power, Wind(5)) == pytest.approx(10_936, abs=0.5)
    assert energy.annual_energy(COARSE, Wind(5)) == pytest.approx(10_936, rel=0.01)


def test_the_effects_on_a_coarse_curve_are_those_of_its_integral():
    wind = Wind(5)
    base = integrated(coarse_power, wind)
    thinner = integrated(lambda speed: coarse_power(speed * (1.1 / 1.225) ** (1 / 3)), wind)
    assert energy.turbine_density_change(COARSE, wind, 1.1) == pytest.approx(thinner - base, rel=0.01)
    read_low = integrated(lambda speed: coarse_power(speed - 0.1), wind)
    error = energy.resource_assessment_error(COARSE, wind, Constants(1, 0), Constants(1, 0.1))
    assert error == pytest.approx(read_low - base, rel=0.01)


def test_only_steps_wider_than_1_mps_are_split():
    speeds, powers = Curve((3.4, 4.4, 5.6), (0, 100, 400)).nodes
    assert speeds == pytest.approx([2.9, 3.4, 4.4, 4.8, 5.2, 5.6])
    assert powers == pytest.approx([0, 0, 100, 200, 300, 400])


def test_a_wide_step_down_to_zero_does_not_move_the_cut_out():
    padded = Curve((*COARSE.speeds_mps, 30), (*COARSE.powers_kw, 0))
    change = energy.turbine_density_change(COARSE, Wind(11), 1.0)
    assert energy.turbine_density_change(padded, Wind(11), 1.0) == change
