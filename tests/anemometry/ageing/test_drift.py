import random
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from apps.anemometry.ageing.history import Event, exposure, shift_uncertainties, shifts, split
from apps.anemometry.ageing.wear import Exposure, wear_rates
from tests.anemometry.ageing.histories import OUTPUT_AT_10, moment, season, seen, verdict_on
from tests.benchmarks.drift import shares


def event(years, kind):
    return Event(moment(years).date(), kind)


def test_a_drift_of_15_mm_per_s_a_year_is_found_with_few_false_alarms():
    found = shares("Drift of 0.015 m/s a year", 300)
    quiet = shares("No drift", 300)
    assert found["drift_established"] >= 0.95
    assert quiet["drifting"] + quiet["out_of_tolerance"] <= 0.05


@pytest.mark.parametrize("months", [2, 13, 16])
def test_seasons_alone_are_not_called_drift(months):
    assert shares(f"Seasons alone, every {months} months", 100)["drift_established"] <= 0.05


def test_a_new_rotor_is_not_called_drift():
    assert shares("A new rotor after the third year", 150)["stable"] >= 0.95
    unrecorded = [seen(year, 0.15 * (year > 2)) for year in range(6)]
    assert verdict_on(unrecorded).status == "out_of_tolerance"


def test_a_slower_rotor_has_a_positive_shift():
    first, slower = seen(0), seen(1, 0.06)
    output_at_4 = (4 - first.offset) / first.slope
    assert shifts(first, slower)[[0, 2]] == pytest.approx([0.03 + 0.03 * output_at_4 / OUTPUT_AT_10, 0.06])


def test_scatter_above_the_reproducibility_gives_the_textbook_regression():
    chance = random.Random(1)
    years, moved = [0, 0.7, 2, 2.5, 4, 6, 7], [0, *(chance.gauss(0, 0.04) for _ in range(6))]
    history = [seen(*each, reproducibility_mps=1e-6) for each in zip(years, moved, strict=True)]
    rate, expected = verdict_on(history).rates[2], stats.linregress(years, moved)
    assert rate.drift_mps_per_year == pytest.approx(expected.slope)
    assert rate.drift_uncertainty_mps_per_year == pytest.approx(expected.stderr)
    assert rate.drift_expanded_uncertainty_mps_per_year == pytest.approx(2.5706 * expected.stderr, rel=1e-4)


def test_a_perfect_line_keeps_the_reproducibility_and_says_when_it_leaves_the_tolerance():
    verdict = verdict_on([seen(year, 0.016 * year) for year in range(6)])
    assert verdict.status == "drifting"
    assert verdict.rates[2].drift_uncertainty_mps_per_year == pytest.approx(0.015 / 17.5**0.5)
    assert (verdict.slope_per_year, verdict.offset_per_year) == pytest.approx((0.008 / OUTPUT_AT_10, 0.008))
    crossing = verdict.crossing
    assert (crossing.speed_mps, crossing.expected_on) == (10, moment(0.1 / 0.016).date())
    assert crossing.earliest_on < crossing.expected_on < crossing.latest_on
    assert verdict_on([seen(year, 0.004 * year) for year in range(6)]).crossing is None


def test_a_step_between_two_tunnels_is_weighed_by_their_uncertainties():
    years, sites, moved = np.arange(6.0), "aaabbb", np.array([0, 0.003, 0, 0.06, 0.058, 0.061])
    history = [seen(*row[:2], site=row[2]) for row in zip(years, moved, sites, strict=True)]
    covariance = 0.015**2 * np.eye(6) + 0.05**2 * np.array([[a == b for a in sites] for b in sites])
    design = np.column_stack([np.ones(6), years])
    inverse = np.linalg.inv(design.T @ np.linalg.solve(covariance, design))
    verdict = verdict_on(history)
    assert verdict.rates[2].drift_mps_per_year == pytest.approx(
        (inverse @ design.T @ np.linalg.solve(covariance, moved))[1]
    )
    assert verdict.rates[2].drift_uncertainty_mps_per_year == pytest.approx(inverse[1, 1] ** 0.5)
    assert verdict.status == "insufficient_data"
    assert "could be hidden, because the results come from different tunnels" in verdict.reason
    assert verdict_on([seen(*each) for each in zip(years, moved, strict=True)]).status == "drifting"
    assert shift_uncertainties(history[0], history[1])[2] == pytest.approx(0.015 * 2**0.5)
    assert shift_uncertainties(history[0], history[3])[2] == pytest.approx(
        (2 * 0.015**2 + 2 * 0.05**2) ** 0.5
    )


@pytest.mark.parametrize(
    ("history", "status", "words"),
    [
        ([seen(0)], "insufficient_data", "takes 3 calibrations"),
        ([seen(0), seen(1, 0.09)], "insufficient_data", "this has 2"),
        ([seen(0), seen(1, -0.11)], "out_of_tolerance", "-0.110 m/s at 10 m/s"),
        ([seen(day / 365, 0.03 * day) for day in range(3)], "insufficient_data", "at least 30 days"),
        ([seen(0), seen(1, 0.2), seen(2)], "insufficient_data", "The results disagree"),
        ([seen(0), seen(1, 0.02), seen(2)], "stable", "No drift shows"),
        ([seen(t, 0, 1.2 + 0.1 * t, True) for t in (0, 0.25, 0.5)], "insufficient_data", "density explains"),
        ([seen(t, 0.04 * t, 1.18 + 0.02 * t) for t in (0, 1, 2)], "insufficient_data", "would settle it"),
        (
            [seen(0), seen(1), seen(2), seen(3, 0.2, tunnel_in_doubt=True)],
            "insufficient_data",
            "tunnel's own check",
        ),
        ([seen(0), seen(1), seen(2), seen(3, 0.09, tunnel_in_doubt=True)], "stable", "left out"),
    ],
)
def test_verdicts_say_why(history, status, words):
    verdict = verdict_on(history)
    assert verdict.status == status
    assert words in verdict.reason


def test_drift_under_the_seasons_is_that_of_a_joint_regression():
    chance, years = random.Random(3), np.array([0, 0.4, 1.1, 1.5, 2.3, 3.6, 4.0, 4.2])
    history = [seen(t, 0.015 * t + chance.gauss(0, 0.004), season(t), True) for t in years]
    design = np.column_stack([np.ones(8), years, [season(t) for t in years]])
    moved = [shifts(history[0], each)[2] for each in history]
    rate = verdict_on(history).rates[2]
    assert rate.drift_mps_per_year == pytest.approx(np.linalg.lstsq(design, moved)[0][1])
    assert rate.drift_uncertainty_mps_per_year == pytest.approx(
        0.015 * np.linalg.inv(design.T @ design)[1, 1] ** 0.5, rel=1e-3
    )


def test_a_service_splits_its_day_by_the_marks():
    found, left = seen(2, 0.2, stage="as_found", calibration=9), seen(2, calibration=8)
    periods = split(
        [left, seen(0), found], [event(2, "repaired"), event(1, "deployed"), event(-1, "repaired")]
    )
    assert [(each.cause, each.observations) for each in periods] == [
        ("", [seen(0), found]),
        ("repaired", [left]),
    ]
    assert split([seen(0)], [event(1, "bearings_changed")])[-1].observations == []


def test_signs_of_an_unrecorded_service_are_named():
    named_late = [seen(0), seen(1), seen(2, 0.2, rotor=7)]
    assert "No rotor is named before 2017" in verdict_on(named_late).reason
    assert "rotor is named" not in verdict_on([seen(0), seen(1), seen(2, rotor=7)]).reason
    for found, warned in ((0.15, True), (0.01, False)):
        history = [seen(0), seen(1, found, stage="as_found"), seen(1.001, stage="as_left"), seen(2)]
        assert ("no service is recorded" in verdict_on(history).reason) == warned


def test_an_unrecorded_rotor_is_no_change_of_rotor():
    periods = split([seen(year, rotor=rotor) for year, rotor in enumerate([None, 1, None, 1, None, 2, 1])])
    assert [len(each.observations) for each in periods] == [5, 1, 1]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 12),
            st.floats(-0.3, 0.3),
            st.sampled_from([None, 1.1, 1.2, 1.25]),
            st.sampled_from("ab"),
            st.booleans(),
        ),
        min_size=1,
        max_size=9,
    ),
    st.randoms(),
)
def test_any_history_gets_a_finite_verdict_whatever_its_order(rows, chance):
    history = [
        seen(time / 2, shift, air, site=site, tunnel_in_doubt=doubt and time > 9, calibration=number)
        for number, (time, shift, air, site, doubt) in enumerate(rows)
    ]
    verdict = verdict_on(history)
    assert verdict == verdict_on(chance.sample(history, len(history)))
    assert all(0 < rate.drift_uncertainty_mps_per_year < 10 for rate in verdict.rates)
    assert verdict.conclusive or verdict.status != "stable"
    assert not verdict.conclusive or verdict.status != "insufficient_data"


def test_months_in_the_field_and_in_storage():
    moves = [
        Event(date(2020, 3, 1), "deployed"),
        Event(date(2020, 6, 1), "repaired"),
        Event(date(2021, 3, 1), "returned"),
    ]
    assert exposure(moves, date(2020, 1, 1), date(2021, 6, 1)) == pytest.approx((12, 3), abs=0.03)
    assert exposure(moves, date(2020, 9, 1), date(2020, 12, 1)) == pytest.approx((3, 0), abs=0.03)
    months = [(24, 0), (12, 12), (3, 30), (40, 6)]
    periods = [Exposure(1, field, store, 0.002 * field + 0.0005 * store) for field, store in months]
    assert [each.shift_mps_per_month for each in wear_rates(periods, 0.02)] == pytest.approx([0.002, 0.0005])
    assert (
        wear_rates(periods[:3], 0.02)
        == wear_rates([Exposure(1, 2 * n, n, 0) for n in range(5, 9)], 0.02)
        == []
    )
