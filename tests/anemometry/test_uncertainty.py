import math

import numpy as np
import pytest

from apps.anemometry.air import TunnelFactors, air_density
from apps.anemometry.budget import Floor, Term
from apps.anemometry.evaluation import Conditions, evaluate
from apps.anemometry.readings import Reading, reduce_reading
from apps.anemometry.uncertainty import point_uncertainty
from tests.published import FREQUENCIES, FREQUENCY_UNCERTAINTIES, SPEED_UNCERTAINTIES, SPEEDS

FACTORS = TunnelFactors(1.005, 1.02, 0.997)
AIR = {"temperature_c": 25, "pressure_hpa": 1011, "humidity_percent": 54}
BUDGET = [
    Term("Blockage", "blockage_factor", 0.0025),
    Term("Tunnel", "calibration_factor", 0.01),
    Term("Pitot head", "pitot_head_coefficient", 0.001),
    Term("Transducer", "dynamic_pressure", 0.2),
    Term("Thermometer", "temperature", 0.2),
    Term("Barometer", "pressure", 0.2),
    Term("Hygrometer", "humidity", 2.5),
]


def uncertainty_of(terms, floor=None, **values):
    point = reduce_reading(Reading(1, 200, **values), FACTORS)
    return point, point_uncertainty(point, terms, FACTORS, floor or Floor())


@pytest.mark.parametrize(
    ("air", "density"), [((15, 1013.25, 0), 1.22501), ((25, 1011, 54), 1.17387), ((10, 940, 80), 1.15203)]
)
def test_air_density_check_values(air, density):
    assert air_density(*air) == pytest.approx(density, abs=5e-6)


def test_budget_check_values():
    point, uncertainty = uncertainty_of(BUDGET, dynamic_pressure_pa=57, **AIR)
    assert point.speed_mps == pytest.approx(10.017534, abs=5e-7)
    assert uncertainty.expanded_mps / 2 == pytest.approx(0.058170, abs=5e-7)
    expected = [0.02492, 0.04911, -0.00502, 0.01757, 0.00376, -0.00100, 0.00147]
    assert uncertainty.contributions_mps == pytest.approx(expected, abs=5e-6)


def test_a_given_speed_gets_the_budget_of_the_pressure_behind_it():
    _, uncertainty = uncertainty_of(BUDGET, reference_speed_mps=10.017534, **AIR)
    assert uncertainty.expanded_mps / 2 == pytest.approx(0.058170, abs=5e-7)


@pytest.mark.parametrize(
    ("distribution", "draw"),
    [
        ("normal", lambda random, n: random.normal(0, 1, n)),
        ("normal_k2", lambda random, n: random.normal(0, 0.5, n)),
        ("rectangular", lambda random, n: random.uniform(-1, 1, n)),
        ("triangular", lambda random, n: random.triangular(-1, 0, 1, n)),
        ("u_shaped", lambda random, n: np.sin(random.uniform(0, math.tau, n))),
    ],
)
def test_distributions_against_draws(distribution, draw):
    _, uncertainty = uncertainty_of([Term("x", "speed", 1, True, distribution)], reference_speed_mps=8)
    drawn = 0.08 * draw(np.random.default_rng(1), 200_000).std()
    assert uncertainty.expanded_mps / 2 == pytest.approx(drawn, rel=0.005)


def test_points_and_band_against_monte_carlo():
    random = np.random.default_rng(7)
    trials = 60_000
    pressures = np.array([0.568 * speed**2 for speed in SPEEDS])
    readings = [
        Reading(index + 1, output, dynamic_pressure_pa=pressure, **AIR)
        for index, (output, pressure) in enumerate(zip(FREQUENCIES, pressures, strict=True))
    ]
    terms = [*BUDGET, Term("Gain", "dynamic_pressure", 0.3, True, "rectangular")]
    result = evaluate(readings, Conditions(factors=FACTORS, terms=terms))

    def drawn(mean, sd):
        return random.normal(mean, sd, (trials, 1))

    kelvin = drawn(298.15, 0.2)
    vapour = drawn(0.54, 0.025) * 2.05e-5 * np.exp(0.0631846 * kelvin)
    density = (drawn(101100, 20) / 287.05 - vapour * (1 / 287.05 - 1 / 461.5)) / kelvin
    measured = pressures * (1 + random.uniform(-0.003, 0.003, (trials, 1))) + drawn(0, 0.2)
    speeds = drawn(1.005, 0.0025) * np.sqrt(
        2 * drawn(1.02, 0.01) * measured / (drawn(0.997, 0.001) * density)
    )
    stated = [point.uncertainty.expanded_mps / 2 for point in result.points]
    assert stated == pytest.approx(speeds.std(axis=0), rel=0.01)

    scattered = speeds + random.normal(0, result.line.residual_sd_mps, speeds.shape)
    slopes, offsets = np.polyfit(FREQUENCIES, scattered.T, 1)
    for step in result.band:
        assert step.expanded_uncertainty_mps / 2 == pytest.approx(
            (slopes * step.output + offsets).std(), rel=0.01
        )


def test_the_floor_lifts_a_small_budget():
    terms = [Term("x", "speed", 0.001)]
    floor = Floor(0.05, 0.5)
    _, low = uncertainty_of(terms, floor, reference_speed_mps=4)
    _, high = uncertainty_of(terms, floor, reference_speed_mps=16)
    assert low.expanded_mps == 0.05
    assert low.basis == "floor"
    assert high.expanded_mps == pytest.approx(0.08)


def test_samples_are_averaged_as_speeds_and_give_type_a():
    samples = {"dynamic_pressure_pa": [16, 16, 64, 64], "output": [99, 101, 99, 101]}
    point, uncertainty = uncertainty_of(BUDGET[:1], dynamic_pressure_pa=40, samples=samples, **AIR)
    per_root_pascal = 10.017534 / math.sqrt(57)
    assert point.speed_mps == pytest.approx(6 * per_root_pascal)
    assert point.mean_step_mps == pytest.approx(4 * per_root_pascal)
    assert point.speed_type_a_mps == pytest.approx(per_root_pascal * 2 / math.sqrt(3))
    # Student's t for four samples is 3.18245. The budget's one line is next to nothing beside their scatter.
    assert point.output_uncertainty == pytest.approx(3.182446 / math.sqrt(3))
    assert uncertainty.expanded_mps == pytest.approx(3.182446 * point.speed_type_a_mps, rel=1e-4)


def test_standard_deviations_give_what_their_samples_give():
    pressures = np.random.default_rng(3).normal(57, 0.4, 300)
    common = {"dynamic_pressure_pa": pressures.mean(), **AIR}
    raw, _ = uncertainty_of([], samples={"dynamic_pressure_pa": pressures}, **common)
    summary, _ = uncertainty_of([], dynamic_pressure_sd_pa=pressures.std(ddof=1), sample_count=300, **common)
    assert summary.speed_type_a_mps == pytest.approx(raw.speed_type_a_mps, rel=0.002)


def windguard(uncertainties=SPEED_UNCERTAINTIES):
    rows = zip(FREQUENCIES, SPEEDS, uncertainties, FREQUENCY_UNCERTAINTIES, strict=True)
    return [
        Reading(index, f, v, reference_uncertainty_mps=u, output_uncertainty=u_f)
        for index, (f, v, u, u_f) in enumerate(rows, 1)
    ]


def test_windguard_certificate_first_deviation():
    result = evaluate(windguard(), Conditions(terms=BUDGET, floor=Floor(0.05, 0.5)))
    first = result.points[0]
    assert first.residual_mps == pytest.approx(-0.009, abs=5e-4)
    assert first.residual_uncertainty_mps == pytest.approx(0.051, abs=5e-4)
    assert [point.uncertainty.expanded_mps for point in result.points] == SPEED_UNCERTAINTIES
    assert result.uncertainty_problem == ""
    assert result.warnings == []


def test_given_uncertainties_do_not_average_out_in_the_band():
    result = evaluate(windguard([0.06] * 13), Conditions())
    assert [step.common_uncertainty_mps for step in result.band] == pytest.approx([0.03] * len(result.band))


def test_says_why_uncertainties_cannot_be_certified():
    assert "no reference uncertainty" in evaluate(windguard([None] * 13), Conditions()).uncertainty_problem
    one_lacking = windguard([0.05, None, *[0.05] * 11])
    assert "point 2 " in evaluate(one_lacking, Conditions()).uncertainty_problem
    assert "floor" in evaluate(windguard([0.01] * 13), Conditions(floor=Floor(0.05))).uncertainty_problem


def test_a_point_in_still_air_has_an_uncertainty():
    _, uncertainty = uncertainty_of([*BUDGET, Term("x", "speed", 0.02)], reference_speed_mps=0)
    assert uncertainty.expanded_mps == pytest.approx(0.04)
    assert uncertainty_of(BUDGET, Floor(0.05), dynamic_pressure_pa=0, **AIR)[1].expanded_mps == 0.05


def test_printing_cannot_take_a_budget_below_the_floor():
    _, uncertainty = uncertainty_of(
        [Term("x", "speed", 0.05247)], Floor(0.05, 0.5), reference_speed_mps=20.98
    )
    assert uncertainty.expanded_mps == 0.11


def given(uncertainty, floor):
    return evaluate(windguard([uncertainty] * 13), Conditions(floor=Floor(floor)))


@pytest.mark.parametrize(("uncertainty", "floor"), [(0.10, 0.1049), (0.0496, 0.0504), (0.106, 0.11)])
def test_a_given_uncertainty_below_the_floor_is_refused_though_both_print_alike(uncertainty, floor):
    assert "below the tunnel's accredited floor" in given(uncertainty, floor).uncertainty_problem


def test_printing_cannot_take_a_given_uncertainty_below_the_floor():
    result = given(0.1049, 0.1049)
    assert result.uncertainty_problem == ""
    assert result.points[0].uncertainty.expanded_mps == 0.11


def test_a_given_uncertainty_well_above_the_floor_stays_as_it_is():
    assert given(0.1049, 0.05).points[0].uncertainty.expanded_mps == 0.1049


@pytest.mark.parametrize("relative", [False, True])
def test_overspeeding_is_in_percent_of_the_speed(relative):
    terms = [Term("Reference", "speed", 0.03), Term("Turbulence", "overspeeding", 0.5, relative)]
    _, uncertainty = uncertainty_of(terms, reference_speed_mps=8)
    assert uncertainty.contributions_mps == pytest.approx([0.03, 0.04])
    assert uncertainty.expanded_mps == pytest.approx(0.1)


@pytest.mark.parametrize("quantity", ["overspeeding", "output_frequency"])
def test_a_budget_needs_a_line_on_the_reference(quantity):
    result = evaluate(windguard([None] * 13), Conditions(terms=[Term("x", quantity, 0.1)]))
    assert "no reference uncertainty" in result.uncertainty_problem


def test_the_band_gives_the_scatter_to_the_points_that_have_it():
    chance = np.random.default_rng(11)
    sizes = 0.003 * np.array(SPEEDS)
    errors = chance.normal(0, sizes, (20_000, 13))
    outputs = (np.array(SPEEDS) - 0.24) / 0.046
    slopes, offsets = np.polyfit(outputs, (SPEEDS + errors).T, 1)
    # One run whose scatter about its line is exactly the mean of the points'.
    pattern = errors[0] - np.polyval(np.polyfit(outputs, errors[0], 1), outputs)
    pattern *= np.sqrt(np.mean(sizes**2)) / pattern.std(ddof=2)
    readings = [
        Reading(1, output, speed, reference_speed_sd_mps=10 * size, sample_count=100)
        for output, speed, size in zip(outputs, SPEEDS + pattern, sizes, strict=True)
    ]
    for step in evaluate(readings, Conditions(terms=BUDGET)).band:
        drawn = (slopes * step.output + offsets).std()
        assert step.regression_uncertainty_mps == pytest.approx(drawn, rel=0.02)


def test_the_band_of_a_few_points_takes_students_t():
    readings = [Reading(1, 100, 5.0), Reading(2, 200, 10.3), Reading(3, 300, 15.0)]
    middle = evaluate(readings, Conditions(terms=[Term("x", "speed", 1e-6)])).band[12]
    assert middle.expanded_uncertainty_mps == pytest.approx(12.7062 * 0.3 * math.sqrt(2) / 3, rel=1e-5)


def test_overspeeding_counts_beside_a_given_uncertainty():
    terms = [*BUDGET, Term("Turbulence", "overspeeding", 2)]
    _, uncertainty = uncertainty_of(terms, reference_speed_mps=10, reference_uncertainty_mps=0.05)
    assert uncertainty.expanded_mps == pytest.approx(math.hypot(0.05, 0.4))
