"""Histories on which a straight line at 10 m/s alone would give the wrong answer."""

import random
from dataclasses import replace

import pytest

from apps.anemometry.ageing import density, drift
from apps.anemometry.ageing.density import Sensitivity
from apps.anemometry.ageing.history import Limits, Observation, Period
from tests.anemometry.ageing.histories import (
    OFFSET_PER_DENSITY,
    SLOPE_PER_DENSITY,
    moment,
    moved_at,
    season,
    seen,
    verdict_on,
    yearly,
)

OF_THE_MODEL = Sensitivity(SLOPE_PER_DENSITY, OFFSET_PER_DENSITY, 2e-4, 0.04, 0, 1.96, established=True)
MODEL_WITHOUT_EFFECT = Sensitivity(0, 0, 2e-4, 0.04, 0, 1.96, established=False)


def day(years):
    return moment(years).date()


def step_in_thinner_air():
    return [*(seen(year, air=1.2) for year in range(3)), replace(seen(3, air=1.17), offset=0.39453)]


def seasons_alone(months, count=6):
    years = [visit * months / 12 for visit in range(count)]
    return [seen(each, 0, 1.2 + 1.2 * (season(each) - 1.2), sensitive=True) for each in years]


@pytest.mark.parametrize("pooled", [None, OF_THE_MODEL, MODEL_WITHOUT_EFFECT])
def test_a_step_in_thinner_air_is_out_of_tolerance(pooled):
    verdict = verdict_on(step_in_thinner_air(), pooled=pooled)
    assert verdict.status == "out_of_tolerance"
    assert verdict.conclusive


def test_results_that_disagree_are_not_stable():
    verdict = verdict_on(yearly(0, 0.30, 0.02))
    assert verdict.status == "insufficient_data"
    assert not verdict.conclusive
    assert "The results disagree: those of 2015-01-15 and 2016-01-15 differ by 0.300 m/s" in verdict.reason


def test_a_step_at_the_latest_of_three_is_drifting():
    verdict = verdict_on(yearly(0, 0, 0.095))
    assert verdict.status == "drifting"
    assert verdict.conclusive
    assert verdict.step.size_mps == pytest.approx(0.095)
    assert "Only the latest calibration shows it" in verdict.reason


def test_a_dragging_bearing_is_drifting():
    verdict = verdict_on([moved_at(year, 0.018 * year, 0) for year in range(6)])
    assert verdict.status == "drifting"
    assert verdict.conclusive
    assert "4 m/s moves by +0.0180" in verdict.reason
    assert "dragging bearing" in verdict.reason
    assert verdict.crossing.speed_mps == 4


@pytest.mark.parametrize("year", range(6))
@pytest.mark.parametrize("size", [-0.08, 0.08])
def test_drift_is_found_beside_an_outlier_that_is_named(year, size):
    history = [seen(each, 0.015 * each + size * (each == year)) for each in range(6)]
    verdict = verdict_on(history)
    beyond_tolerance = (year, size) in ((0, -0.08), (5, 0.08))
    assert verdict.status == ("out_of_tolerance" if beyond_tolerance else "drifting")
    assert verdict.outliers == (history[year].calibration,)
    assert f"The calibration of {day(year)} is an outlier" in verdict.reason
    assert verdict.rates[2].drift_mps_per_year == pytest.approx(0.015, rel=0.01)


def test_a_step_in_the_middle_is_a_step_with_its_dates():
    verdict = verdict_on(yearly(0, 0, 0, 0.06, 0.06, 0.06))
    assert verdict.status == "drifting"
    assert verdict.step.last_before_on == day(2)
    assert verdict.step.first_after_on == day(3)
    assert verdict.step.size_expanded_uncertainty_mps == pytest.approx(1.959964 * 0.015 * (2 / 3) ** 0.5)
    assert f"a step between {day(2)} and {day(3)}" in verdict.reason


def test_a_step_gives_no_day_of_leaving_the_tolerance():
    assert verdict_on(yearly(0, 0, 0, 0.06, 0.06, 0.06)).crossing is None


def test_even_wear_is_not_called_a_step():
    assert verdict_on(yearly(0, 0.015, 0.03, 0.045, 0.06, 0.075)).step is None


@pytest.mark.parametrize(("months", "count"), [(13, 6), (18, 2), (18, 3), (18, 6)])
def test_seasons_alone_are_corrected_with_the_models_sensitivity(months, count):
    verdict = verdict_on(seasons_alone(months, count), pooled=OF_THE_MODEL)
    assert verdict.status == ("stable" if count > 2 else "insufficient_data")


@pytest.mark.parametrize(("months", "count"), [(13, 6), (18, 2)])
def test_seasons_alone_are_not_conclusive_without_it(months, count):
    verdict = verdict_on(seasons_alone(months, count))
    assert verdict.status == "out_of_tolerance"
    assert not verdict.conclusive
    assert "air densities differ" in verdict.reason


def test_a_model_that_the_air_does_not_move_makes_such_a_shift_conclusive():
    history = [seen(0, 0, 1.24), seen(1.5, 0.2, 1.16)]
    assert not verdict_on(history).conclusive
    assert verdict_on(history, pooled=MODEL_WITHOUT_EFFECT).conclusive


def test_an_instrument_that_the_air_does_not_move_is_not_corrected_like_its_model():
    history = [seen(year, 0, air) for year, air in enumerate([1.24, 1.16, 1.23, 1.15])]
    assert verdict_on(history, pooled=OF_THE_MODEL).status == "stable"


def test_air_that_could_hide_a_change_leaves_the_verdict_open():
    history = [seen(0, 0, 1.16), seen(1, 0, 1.16), seen(2, 0.15, 1.26)]
    hidden = [seen(0, 0, 1.16, True), seen(1, 0, 1.16, True), seen(2, 0.15, 1.26, True)]
    assert verdict_on(history).status == "out_of_tolerance"
    assert verdict_on(hidden).status == "insufficient_data"
    assert "because the air differed" in verdict_on(hidden).reason
    assert verdict_on(hidden, pooled=OF_THE_MODEL).status != "stable"


@pytest.mark.parametrize(("shift", "conclusive"), [(0.11, False), (0.14, False), (0.3, True)])
def test_a_shift_from_another_labs_result_is_conclusive_only_beyond_its_uncertainty(shift, conclusive):
    verdict = verdict_on([seen(0, site="another lab"), *(seen(year, shift) for year in (1, 2, 3))])
    assert verdict.status == "out_of_tolerance"
    assert verdict.conclusive == conclusive
    assert ("not conclusive" in verdict.reason) != conclusive


@pytest.mark.parametrize(("shift", "conclusive"), [(0.11, False), (0.15, True)])
def test_two_results_must_pass_the_tolerance_by_their_uncertainty(shift, conclusive):
    assert verdict_on(yearly(0, shift)).conclusive == conclusive


def test_a_proved_drift_stays_conclusive_when_it_passes_the_tolerance():
    verdict = verdict_on(yearly(0, 0.035, 0.07, 0.105))
    assert verdict.status == "out_of_tolerance"
    assert verdict.conclusive


def test_a_drift_just_beyond_the_scatter_is_not_conclusive():
    verdict = verdict_on([seen(year, 0.0075 * year) for year in range(6)])
    assert verdict.status == "drifting"
    assert not verdict.conclusive
    assert "One more calibration would settle it" in verdict.reason


def test_an_outlier_among_few_results_keeps_an_instrument_from_being_stable():
    assert verdict_on(yearly(0, 0, 0.08, 0, 0, 0)).status == "insufficient_data"


def test_an_old_outlier_among_many_results_does_not():
    verdict = verdict_on(yearly(0, 0, 0.08, *[0] * 9))
    assert verdict.status == "stable"
    assert f"The calibration of {day(2)} is an outlier" in verdict.reason


@pytest.mark.parametrize("ending", [(0.08,), (0.08, 0), (0.08, 0, 0)])
def test_a_recent_outlier_among_many_results_does(ending):
    assert verdict_on(yearly(*[0] * 12, *ending)).status != "stable"


def test_results_from_a_tunnel_that_scatters_widely_are_no_evidence():
    verdict = verdict_on([seen(year, reproducibility_mps=0.07) for year in range(3)])
    assert verdict.status == "insufficient_data"
    assert "too few for their scatter" in verdict.reason


def many_results(count, step=0.0):
    chance = random.Random(count)
    history = []
    for number in range(count):
        outlier = 0.09 if number % 97 == 50 else 0
        late = step if number > 0.7 * count else 0
        years = 4 * number / count
        history.append(seen(years, chance.gauss(0, 0.012) + outlier + late, season(years), True))
    return history


def test_thousands_of_results_with_some_outliers_are_stable():
    verdict = verdict_on(many_results(2000))
    assert verdict.status == "stable"
    assert len(verdict.outliers) >= 21


def test_a_small_step_among_thousands_of_results_is_dated():
    step = verdict_on(many_results(2000, step=0.03)).step
    assert abs(step.first_after_on - day(2.8)).days <= 5


def test_the_work_grows_in_proportion_to_the_results(monkeypatch):
    def reads_for(count):
        period = Period(many_results(count))
        reads = []

        def counted(observation, name):
            reads.append(name)
            return object.__getattribute__(observation, name)

        with monkeypatch.context() as patch:
            patch.setattr(Observation, "__getattribute__", counted)
            own = density.estimate([period], Limits()).sensitivity
            drift.judge(period, own, Limits())
            for each in period.observations:
                drift.corrected_shifts(period, each, own)
        return len(reads)

    assert reads_for(800) < 4.5 * reads_for(200)


def test_the_reason_says_when_only_a_correction_brings_the_shift_within_the_tolerance():
    verdict = verdict_on(seasons_alone(13), pooled=OF_THE_MODEL)
    assert "As measured, the latest shift is +0.121 m/s" in verdict.reason
    assert "with the model's sensitivity" in verdict.reason


def test_a_models_effect_beyond_any_that_is_reported_explains_no_step_away():
    implausible = Sensitivity(0, -4.5, 2e-4, 0.4, 0, 1.96, established=True)
    assert verdict_on(step_in_thinner_air(), pooled=implausible).status == "out_of_tolerance"
