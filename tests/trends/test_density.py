import random
from dataclasses import replace

import numpy as np
import pytest

from apps.anemometry.ageing.density import estimate
from apps.anemometry.ageing.history import Limits, split
from tests.trends.histories import OFFSET_PER_DENSITY, OUTPUT_AT_10, SLOPE_PER_DENSITY, season, seen

YEARS = (0, 0.4, 1.1, 1.5, 2.3, 3.6, 4.0, 4.2)


def of(*instruments):
    return estimate([period for each in instruments for period in split(each)], Limits())


def noisy(chance, history, reproducibility_mps=1e-5):
    return [
        replace(
            each,
            slope=each.slope + error,
            offset=each.offset - 150 * error + chance.gauss(0, 0.01),
            reproducibility_mps=reproducibility_mps,
        )
        for each in history
        for error in [chance.gauss(0, 6e-5)]
    ]


def test_it_is_the_multiple_regression_of_both_constants_on_density_and_time():
    history = noisy(random.Random(2), [seen(t, 0.02 * t, season(t), True) for t in YEARS])
    design = np.array([[1, t, season(t)] for t in YEARS])
    constants = np.array([[each.slope, each.offset] for each in history])
    solution = np.linalg.lstsq(design, constants)[0]
    residuals = constants - design @ solution
    covariance = residuals.T @ residuals / 5 * np.linalg.inv(design.T @ design)[2, 2]
    found = of(history).sensitivity
    assert [found.slope_per_density, found.offset_per_density] == pytest.approx(solution[2])
    assert [found.slope_per_density_uncertainty, found.offset_per_density_uncertainty] == pytest.approx(
        covariance.diagonal() ** 0.5
    )
    assert found.covariance == pytest.approx(covariance[0, 1])
    assert found.established


def test_the_interval_holds_the_truth_95_times_in_100():
    truth, held = SLOPE_PER_DENSITY * OUTPUT_AT_10 + OFFSET_PER_DENSITY, 0
    for seed in range(400):
        found = of(noisy(random.Random(seed), [seen(t, 0.01 * t, season(t), True) for t in YEARS[:6]]))
        held += (
            abs(found.shift_per_density - truth)
            < found.sensitivity.coverage_factor * found.shift_per_density_uncertainty
        )
    assert 0.92 < held / 400 < 0.98


def test_a_model_pools_instruments_that_tell_nothing_alone():
    chance = random.Random(5)
    fleet = [
        [seen(t, level + 0.01 * t, season(t), True) for t in (start, start + chance.uniform(1, 3))]
        for start, level in ((chance.random(), chance.gauss(0, 0.1)) for _ in range(12))
    ]
    found = of(*fleet).sensitivity
    assert of(fleet[0]).sensitivity is None
    assert (found.slope_per_density, found.offset_per_density) == pytest.approx(
        (SLOPE_PER_DENSITY, OFFSET_PER_DENSITY)
    )


def test_another_labs_error_does_not_pass_for_its_thinner_air():
    def history(other_site):
        return [seen(t, 0.05 * (t == 2), 1.2 - 0.1 * (t == 2), site=other_site * (t == 2)) for t in range(5)]

    assert of(history("")).sensitivity.established
    assert not of(history("another lab")).sensitivity.established


@pytest.mark.parametrize(
    ("history", "words"),
    [
        ([], "No calibration states"),
        ([seen(t) for t in range(5)], "No calibration states"),
        ([seen(0, air=1.2)], "It takes 3 more"),
        ([seen(t, air=season(t)) for t in YEARS[:3]], "It takes 1 more"),
        ([seen(t, air=1.2 + 0.015 * (t % 2)) for t in range(6)], "span 0.015 kg/m³"),
        ([seen(t, air=1.15 + 0.02 * t) for t in range(6)], "like that of the first, 1.15"),
        ([seen(t, air=1.1 + 0.1 * (t > 2), rotor=1 + (t > 2)) for t in range(6)], "span 0.000"),
    ],
)
def test_it_says_when_the_data_cannot_tell_and_what_would_settle_it(history, words):
    found = of(history)
    assert found.sensitivity is None
    assert words in found.reason


def test_no_effect_is_an_estimate_that_is_not_established():
    found = of([seen(t, 0.02 * t, season(t)) for t in YEARS])
    assert found.sensitivity.established is False
    assert found.shift_per_density == pytest.approx(0, abs=1e-9)
    assert "cannot tell the effect from none" in found.reason
