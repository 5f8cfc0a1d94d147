import random
from dataclasses import replace

import numpy as np
import pytest

from apps.anemometry.ageing.density import estimate
from apps.anemometry.ageing.history import Limits, split
from tests.anemometry.ageing.histories import (
    OFFSET_PER_DENSITY,
    OUTPUT_AT_10,
    SLOPE_PER_DENSITY,
    moved_at,
    season,
    seen,
)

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
    truth = SLOPE_PER_DENSITY * OUTPUT_AT_10 + OFFSET_PER_DENSITY
    history = [seen(t, 0.01 * t, season(t), True) for t in YEARS[:6]]
    estimates = [of(noisy(random.Random(seed), history)) for seed in range(400)]
    held = [
        each
        for each in estimates
        if each.sensitivity
        and abs(each.shift_per_density - truth)
        < each.sensitivity.coverage_factor * each.shift_per_density_uncertainty
    ]
    assert 0.92 < len(held) / 400 < 0.98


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
        return [seen(t, 0.05, 1.1, site=other_site) if t % 2 else seen(t, 0, 1.2) for t in range(7)]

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


@pytest.mark.parametrize(
    ("changed", "count", "words"),
    [
        ({3}, 4, "the one calibration of 2018-01-15"),
        ({0}, 4, "the one calibration of 2015-01-15"),
        ({2}, 5, "the one calibration of 2017-01-15"),
        ({2, 3}, 4, "a step before 2017-01-15"),
        ({3, 4, 5}, 6, "a step before 2018-01-15"),
    ],
)
def test_one_change_in_other_air_gives_no_sensitivity(changed, count, words):
    found = of([seen(t, 0.15, 1.17) if t in changed else seen(t, 0, 1.2) for t in range(count)])
    assert found.sensitivity is None
    assert words in found.reason


def test_a_change_at_low_speed_alone_gives_no_sensitivity():
    changed = replace(moved_at(3, 0.15, 0), air_density_kgm3=1.17)
    assert of([seen(0, air=1.2), seen(1, air=1.2), seen(2, air=1.2), changed]).sensitivity is None


def test_a_step_in_other_air_does_not_give_its_model_a_sensitivity():
    steady = [[seen(t, 0, 1.2) for t in range(3)] for _ in range(5)]
    changed = [seen(0, 0, 1.2), seen(1, 0, 1.2), seen(2, 0.15, 1.17)]
    assert of(*steady, changed).sensitivity is None


@pytest.mark.parametrize(
    ("changed", "words"),
    [({5}, "of 2018-08-22 lies off the others"), ({4, 5, 6, 7}, "A step before 2017-05-04")],
)
def test_an_outlier_or_a_step_does_not_bend_a_real_sensitivity(changed, words):
    found = of([seen(t, 0.15 * (row in changed), season(t), True) for row, t in enumerate(YEARS)])
    assert found.sensitivity.established
    assert found.sensitivity.slope_per_density == pytest.approx(SLOPE_PER_DENSITY)
    assert found.sensitivity.offset_per_density == pytest.approx(OFFSET_PER_DENSITY)
    assert words in found.reason


@pytest.mark.parametrize("seed", range(20))
def test_established_agrees_with_refitting_beside_every_outlier_and_step(seed):
    rng = np.random.default_rng(seed)
    airs = rng.uniform(1.17, 1.23, 7)
    moved = rng.normal(0, 0.005, 7) - 1.3 * (airs - 1.2)
    rows = np.arange(7)
    terms = [np.ones(7), rows, airs]
    scores = []
    for rival in [*(rows == row for row in rows), *(rows >= row for row in rows[1:])]:
        design = np.column_stack([*terms, rival])
        spread = 0.015 * np.linalg.inv(design.T @ design)[2, 2] ** 0.5
        scores.append(-np.linalg.lstsq(design, moved)[0][2] / spread)
    found = of([seen(int(row), moved[row], airs[row]) for row in rows]).sensitivity
    assert bool(found and found.established) == (min(scores) > 1.96)


@pytest.mark.parametrize("twins", [2, 3])
@pytest.mark.parametrize("sound", [0, 4])
@pytest.mark.parametrize("visits", [4, 5])
def test_instruments_that_changed_together_give_their_model_no_sensitivity(twins, sound, visits):
    def changed(days_later):
        return [seen(t + days_later / 365, 0.15, 1.15) if t > 2 else seen(t, 0, 1.2) for t in range(visits)]

    steady = [[seen(t, 0, 1.2) for t in range(4)] for _ in range(sound)]
    assert of(*map(changed, range(twins)), *steady).sensitivity is None


def test_instruments_that_always_come_together_still_establish_a_real_effect():
    history = [seen(t, 0, season(t), True) for t in YEARS[:5]]
    assert of(history, history, history).sensitivity.established


def test_three_shared_visits_give_an_estimate_that_is_not_established():
    history = [seen(t, 0, air, True) for t, air in enumerate([1.15, 1.25, 1.2])]
    found = of(history, history, history).sensitivity
    assert found.offset_per_density == pytest.approx(OFFSET_PER_DENSITY)
    assert not found.established
