"""The overspeeding formulas against reference values, other routes to them, and a simulated rotor."""

import math

import numpy as np
import pytest
from scipy import integrate, special

from apps.anemometry import energy
from apps.anemometry.response import overspeeding, spectra, stability
from apps.anemometry.response.overspeeding import Dynamics, Intensities
from tests.dynamics import simulated
from tests.dynamics.simulated import ROTOR

WIND = Intensities(0.15, 0.12, 0.08)


def test_kristensen_2014_eq_102():
    bias = overspeeding.surface_layer(ROTOR, 10, WIND)
    assert bias.longitudinal == pytest.approx(0.002339, abs=5e-7)
    assert bias.lateral == pytest.approx(0.0072)
    assert bias.vertical == pytest.approx(0.0016)
    assert bias.total == pytest.approx(0.011139, abs=5e-7)


def test_its_factor_follows_from_eqs_100_and_101():
    derived = 6 * math.sqrt(3) * math.pi / 55 * 1.7 / 0.4 ** (2 / 3) / 2.39**2
    assert derived == pytest.approx(overspeeding.SURFACE_LAYER_FACTOR, abs=5e-4)


@pytest.mark.parametrize(
    ("ratio", "along", "across"),
    [(0.01, 0.039956, 0.053228), (0.1, 0.179786, 0.236178), (1, 0.6, 0.709091), (10, 0.931415, 0.962918)],
)
def test_tunnel_functions(ratio, along, across):
    assert overspeeding.tunnel_functions(ratio) == pytest.approx((along, across), abs=5e-7)


def test_tunnel_functions_are_the_integrals_of_eqs_53_and_54():
    def structure(x, transverse):
        along = special.gamma(1 / 3) - (4 * x) ** (1 / 3) * special.kv(1 / 3, x)
        return (along + transverse * (4 * x) ** (4 / 3) * special.kv(2 / 3, x) / 8) / special.gamma(1 / 3)

    for ratio in 10 ** np.random.default_rng(1).uniform(-3, 2, 6):
        expected = [
            integrate.quad(lambda s, r=ratio, t=t: structure(r * s, t) * math.exp(-s), 0, 50, limit=200)[0]
            for t in (0, 1)
        ]
        assert overspeeding.tunnel_functions(ratio) == pytest.approx(expected, rel=1e-6)


def test_the_integral_scale_keeps_the_pi_that_eq_52_drops():
    area = integrate.quad(overspeeding.longitudinal_spectrum, -np.inf, np.inf)[0]
    assert math.pi / area == pytest.approx(overspeeding.SCALE_TIMES_WAVE_NUMBER)
    assert round(overspeeding.SCALE_TIMES_WAVE_NUMBER, 5) == 0.74683


@pytest.mark.parametrize(
    ("distance", "zeta", "percent"), [(20, 0, 13.573), (20, -0.2, 18.317), (2, 0, 2.924), (2, -0.2, 3.946)]
)
def test_busch_and_kristensen_eq_29(distance, zeta, percent):
    assert 100 * stability.inertial_bias(distance, 2, 0.1, zeta) == pytest.approx(percent, abs=5e-4)


@pytest.mark.parametrize("zeta", [-5, -0.2, -1e-6, 0.3])
def test_the_profile_correction_is_the_integral_of_eq_28(zeta):
    expected = integrate.quad(lambda x: (1 - stability.shear(x)) / x, 0, zeta)[0]
    assert stability.profile_correction(zeta) == pytest.approx(expected, abs=1e-9)


def test_a_contour_passes_through_the_case_that_has_its_value():
    chance = np.random.default_rng(2)
    for distance, height, zeta in chance.uniform([0.5, 3, -1], [20, 100, 1], (30, 3)).tolist():
        bias = stability.inertial_bias(distance, height, 0.05, zeta)
        assert stability.height_of(bias, distance, 0.05, zeta) == pytest.approx(height, rel=1e-6)
    assert stability.inertial_bias(2, 0.2, 0.1, -5) is None
    assert stability.height_of(0.9, 0.01, 1, 1) is None


SHARES = {
    "kaimal_1972": (0.17874, 0.54203),
    "von_karman": (0.15818, 0.55537),
    "davenport": (0.17642, 0.62232),
    "kaimal_1973": (0.16182, 0.55186),
    "busch_kristensen": (0.16683, 0.58740),
    "lorentzian": (0.09091, 0.5),
}


@pytest.mark.parametrize("spectrum", spectra.SPECTRA, ids=lambda each: each.key)
def test_the_six_spectra(spectrum):
    shares = [spectra.unfollowed_share(spectrum.shape, ratio) for ratio in (0.1, 1)]
    assert shares == pytest.approx(SHARES[spectrum.key], abs=5e-6)
    x = np.geomspace(0.1, 10, 201)
    assert x[np.argmax(spectra.variance_density(spectrum.shape, x))] == pytest.approx(1)


def test_the_approximation_is_exact_for_the_last_spectrum_over_the_whole_range():
    for ratio in np.geomspace(1e-6, 1e6, 13):
        exact = spectra.unfollowed_share(spectra.SPECTRA[-1].shape, ratio)
        assert exact == pytest.approx(spectra.approximate_share(ratio), rel=1e-8)


def test_intensities_follow_the_logarithmic_profile():
    def at(height, roughness=0.03):
        return 2.39 * 0.4 / math.log(height / roughness)

    known = WIND.times(at(10) / WIND.u)
    assert overspeeding.intensities_at(80, known, 10).u == pytest.approx(at(80))
    assert overspeeding.intensities_at(0.1, known, 10) is None


def test_a_high_reading_is_a_windier_site_for_the_estimate():
    curve = energy.Curve((4.0, 8.0, 12.0, 25.0), (100.0, 1500.0, 5000.0, 5000.0))
    site, turbine = overspeeding.energy_errors(0.02, curve, energy.Wind(7))
    base, higher, lower = (energy.annual_energy(curve, energy.Wind(mean)) for mean in (7, 7 * 1.02, 7 / 1.02))
    assert site == pytest.approx(higher - base)
    assert turbine == pytest.approx(lower - base)


# The formulas stop at the second order, so they leave out terms of the order of I² of their own value.
# The tolerance is 2·I² for those, and 0.5 % for the simulation's finite length and step.
def tolerance(intensity):
    return 2 * intensity**2 + 0.005


@pytest.mark.parametrize(
    ("rotor", "scale", "intensity"), [(ROTOR, 0.2, 0.02), (ROTOR, 2, 0.1), (Dynamics(1, 0.6, -0.5), 3, 0.03)]
)
def test_a_simulated_rotor_in_a_tunnel_overspeeds_as_eq_104_says(rotor, scale, intensity):
    found = simulated.bias_in_tunnel(np.random.default_rng(3), rotor, scale, intensity)
    assert found == pytest.approx(
        overspeeding.tunnel(rotor, scale, intensity).total, rel=tolerance(intensity)
    )


@pytest.mark.parametrize("wind", [WIND, WIND.times(1 / 3), Intensities(0.05, 0, 0), Intensities(0.15, 0, 0)])
def test_a_simulated_rotor_on_a_mast_overspeeds_as_eq_102_says(wind):
    found = simulated.bias_in_surface_layer(np.random.default_rng(4), ROTOR, 10, wind)
    assert found == pytest.approx(overspeeding.surface_layer(ROTOR, 10, wind).total, rel=tolerance(wind.u))


def test_turbulence_across_the_wind_and_upwards_follows_that_along_it():
    wind = overspeeding.usual_intensities(0.06)
    assert vars(wind) == pytest.approx({"u": 0.06, "v": 0.048, "w": 0.032})
    assert round(100 * overspeeding.surface_layer(Dynamics(1.8, 0.05, 0.5), 80, wind).total, 2) == 0.15


def test_a_given_intensity_is_kept_even_if_zero():
    assert overspeeding.usual_intensities(0.06, 0.1, 0) == Intensities(0.06, 0.1, 0)
