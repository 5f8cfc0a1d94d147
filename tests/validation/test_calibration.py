"""The line, the air and the warnings against references from outside the project."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from apps.anemometry.air import air_density
from apps.anemometry.budget import Floor, Term
from apps.anemometry.checks import Limits
from apps.anemometry.evaluation import Conditions, evaluate
from apps.anemometry.line import fit_line
from apps.anemometry.readings import Reading
from apps.anemometry.uncertainty import PointUncertainty, line_band
from tests.published import FREQUENCIES, SPEEDS

# NIST's Statistical Reference Dataset "Norris", as SciPy's test suite holds it.
NORRIS_X = [
    0.2, 337.4, 118.2, 884.6, 10.1, 226.5, 666.3, 996.3, 448.6, 777.0, 558.2, 0.4, 0.6, 775.5, 666.9, 338.0,
    447.5, 11.6, 556.0, 228.1, 995.8, 887.6, 120.2, 0.3, 0.3, 556.8, 339.1, 887.2, 999.0, 779.0, 11.1, 118.3,
    229.2, 669.1, 448.9, 0.5,
]  # fmt: skip
NORRIS_Y = [
    0.1, 338.8, 118.1, 888.0, 9.2, 228.1, 668.5, 998.5, 449.1, 778.9, 559.2, 0.3, 0.1, 778.1, 668.8, 339.3,
    448.9, 10.8, 557.7, 228.3, 998.0, 888.8, 119.6, 0.3, 0.6, 557.6, 339.3, 888.0, 998.5, 778.9, 10.2, 117.6,
    228.9, 668.4, 449.2, 0.2,
]  # fmt: skip
# The thermometer of the GUM's example H.3, in °C, as GTC's documentation gives it.
THERMOMETER = [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511]
CORRECTIONS = [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160]

OUTPUTS = np.array(FREQUENCIES)
FALLING = np.arange(13) > 6


def readings(speeds=SPEEDS, outputs=FREQUENCIES, **values):
    pairs = zip(outputs, speeds, strict=True)
    return [Reading(position, *pair, **values) for position, pair in enumerate(pairs, 1)]


def test_the_certified_values_of_nist_norris():
    line = fit_line(NORRIS_X, NORRIS_Y)
    found = line.slope, line.offset, line.slope_uncertainty, line.offset_uncertainty, line.residual_sd_mps
    assert found == pytest.approx(
        (1.00211681802045, -0.262323073774029, 0.000429796848199937, 0.232818234301152, 0.884796396144373),
        rel=1e-10,
        abs=0,
    )
    assert line.correlation**2 == pytest.approx(0.999993745883712, rel=1e-10)


def test_the_thermometer_of_gum_h3():
    from_20 = [reading - 20 for reading in THERMOMETER]
    line = fit_line(from_20, CORRECTIONS)
    assert round(line.covariance / line.slope_uncertainty / line.offset_uncertainty, 2) == -0.93
    (at_30,) = line_band(line, from_20, [PointUncertainty(0.01, "budget", (0.005,))] * 11, Floor(), [10])
    assert round(at_30.speed_mps, 4) == -0.1494
    assert round(at_30.regression_uncertainty_mps, 4) == 0.0041


def cipm_2007(celsius, hpa, percent):
    """The CIPM-2007 equation for moist air (Picard and others, 2008)."""
    kelvin = celsius + 273.15
    pascal = 100 * hpa
    saturated = math.exp(
        np.polyval([1.2378847e-5, -1.9121316e-2, 33.93711047, -6.3431645e3], kelvin) / kelvin
    )
    water = percent / 100 * (1.00062 + 3.14e-8 * pascal + 5.6e-7 * celsius**2) * saturated / pascal
    by_water = [[0, -2.376e-6, 1.9898e-4], [0, -2.051e-8, 5.707e-6], [1.1043e-10, -2.9331e-8, 1.58123e-6]]
    virial = np.polyval([np.polyval(row, celsius) for row in by_water], water)
    ratio = pascal / kelvin
    compressibility = 1 - ratio * virial + ratio**2 * (1.83e-11 - 0.765e-8 * water**2)
    molar_mass = 28.96546e-3 * (1 - water) + 18.01528e-3 * water
    return ratio * molar_mass / (8.314472 * compressibility)


@pytest.mark.parametrize(("coldest", "warmest", "percent"), [(10, 30, 0.05), (-20, 35, 0.15)])
def test_air_density_against_cipm_2007(coldest, warmest, percent):
    for air in itertools.product(range(coldest, warmest + 1, 5), (800, 950, 1050), (0, 50, 100)):
        assert air_density(*air) == pytest.approx(cipm_2007(*air), rel=percent / 100)


def test_air_too_warm_for_the_density_formula_gives_a_warning():
    shortfalls = [100 * (1 - air_density(t, 1013.25, 100) / cipm_2007(t, 1013.25, 100)) for t in (40, 50)]
    assert np.round(shortfalls, 1).tolist() == [0.3, 1.1]
    run = readings(temperature_c=35, pressure_hpa=1000, humidity_percent=60)
    assert evaluate(run, Conditions()).warnings == []
    run[1] = replace(run[1], temperature_c=35.1)
    (warning,) = evaluate(run, Conditions()).warnings
    assert "above 35 °C at point 2." in warning


@pytest.mark.parametrize(
    "terms",
    [
        [Term("Fixed", "speed", 0.02), Term("Proportional", "speed", 0.25, True)],
        [Term("Transducer", "dynamic_pressure", 0.2), Term("Tunnel", "calibration_factor", 0.01)],
    ],
)
def test_given_uncertainties_give_no_narrower_band_than_the_budget_behind_them(terms):
    known = evaluate(readings(0.046 * OUTPUTS + 0.24), Conditions(terms=terms))
    given = [
        replace(point.reduced.reading, reference_uncertainty_mps=point.uncertainty.expanded_mps)
        for point in known.points
    ]
    for hidden, true in zip(evaluate(given, Conditions()).band, known.band, strict=True):
        assert 0.999 < hidden.common_uncertainty_mps / true.common_uncertainty_mps < 1.25


def test_the_band_keeps_to_the_floor():
    band = evaluate(readings(), Conditions(terms=[Term("x", "speed", 0.001)], floor=Floor(0.05, 0.5))).band
    assert band[0].expanded_uncertainty_mps == 0.05
    assert band[-1].expanded_uncertainty_mps == 0.081


def test_the_figures_that_the_checks_judge():
    limits = Limits(13, 4, 16, 0.5, max_mean_step_mps=0.05, max_uncertainty_at_10_mps=0.1)
    conditions = Conditions(limits, terms=[Term("x", "speed", 0.3, True)])
    run = readings(reference_speed_sd_mps=0.2, sample_count=100)
    said = {check.code: check.message for check in evaluate(run, conditions).checks}
    assert f"is {math.hypot(0.03, 0.2 / 10):.4f} m/s" in said["uncertainty"]
    steady = evaluate(readings(reference_speed_sd_mps=0.02, sample_count=100), conditions)
    assert "differ by 0.040 m/s at most" in steady.checks[-2].message

    # Without type A terms, the line's scatter makes the band the larger of the two.
    (slope, offset), covariance = np.polyfit(FREQUENCIES, SPEEDS, 1, cov=True)
    at_10 = np.array([(10 - offset) / slope, 1])
    message = evaluate(readings(), conditions).checks[-1].message
    assert f"is {math.sqrt(0.03**2 + at_10 @ covariance @ at_10):.4f} m/s" in message


@pytest.mark.parametrize(
    ("marked", "tests", "words"),
    [(np.arange(13) == 6, 13, "lies {:.3f} m/s above"), (FALLING, 1, "lie +{:.3f} m/s from")],
    ids=["outlier", "hysteresis"],
)
def test_a_warning_starts_where_a_regression_with_a_step_finds_it_significant(marked, tests, words):
    design = np.column_stack([np.ones(13), OUTPUTS, marked])
    noise = 0.03 * np.sin(2.4 * np.arange(13))
    noise -= design @ np.linalg.lstsq(design, noise)[0]
    uncertainty = math.sqrt(noise @ noise / 10 * np.linalg.inv(design.T @ design)[2, 2])
    least = stats.t.isf(0.01 / 2 / tests, 10) * uncertainty

    def warnings(step):
        return evaluate(readings(0.046 * OUTPUTS + 0.24 + noise + step * marked), Conditions()).warnings

    assert warnings(0.99 * least) == []
    (warning,) = warnings(1.01 * least)
    assert words.format(1.01 * least) in warning
