import math
import random
from statistics import stdev

import pytest

from apps.anemometry.ageing.control import Doubt, control_chart, reproducibility_for_instruments
from apps.anemometry.ageing.history import Limits
from tests.anemometry.ageing.histories import moment, moved_at, season, seen


def chart(*series):
    days = iter(range(1000))
    return control_chart(
        [[seen(next(days), shift) for shift in shifts] for shifts in series], 0.015, Limits()
    )


def steady(count, seed=1):
    chance = random.Random(seed)
    return [chance.gauss(0, 0.008) for _ in range(count)]


def test_the_first_twenty_good_runs_give_the_reproducibility():
    assert chart(steady(9)).reproducibility_mps is None
    assert chart([*steady(5), 0.3, *steady(30)[5:]]).reproducibility_mps == pytest.approx(
        stdev(steady(20)) + 0.0005, abs=0.0005
    )


def test_a_steady_tunnel_seldom_alarms():
    points = [point for seed in range(100) for point in chart(steady(40, seed)).points]
    assert sum(bool(point.fault) for point in points) / len(points) < 0.01


def test_doubt_runs_from_the_last_good_run_to_the_next():
    assert chart([*steady(12), 0.08, 0.07, 0, -0.09]).doubts == [
        Doubt(moment(11), moment(14)),
        Doubt(moment(14), None),
    ]
    assert chart([0, 0.2], [0.5, 0.5]).doubts == [Doubt(moment(0), moment(2))]


def test_a_small_lasting_step_shows_after_eight_runs():
    found = chart([0.008, -0.008] * 10 + [0.015] * 8)
    assert [point.fault for point in found.points[-2:]] == ["", "one_sided"]
    assert found.doubts == [Doubt(moment(19), None)]


def monthly(air, faults, sensitive, seed):
    runs = [
        seen(month / 12, noise + faults.get(month, 0), air(month / 12), sensitive)
        for month, noise in enumerate(steady(30, seed))
    ]
    return control_chart([runs], 0.015, Limits())


def test_the_seasons_effect_on_the_reference_is_not_blamed_on_the_tunnel():
    charts = [monthly(season, {29: 0.09}, True, seed) for seed in range(10)]
    assert sum(bool(point.fault) for each in charts for point in each.points[:-1]) <= 2
    assert all(each.points[-1].fault and each.reproducibility_mps <= 0.012 for each in charts)


@pytest.mark.parametrize("start", [6, 14, 27])
def test_a_fault_in_unusual_air_is_not_taken_for_the_seasons(start):
    faults = dict.fromkeys(range(start, start + 3), 0.09)
    found = monthly(lambda years: 1.15 if round(12 * years) in faults else 1.2, faults, False, 1)
    assert [month for month, point in enumerate(found.points) if point.fault] == list(faults)


def faults(found):
    return [run for run, point in enumerate(found.points) if point.fault]


@pytest.mark.parametrize("run", [0, 1, 2])
@pytest.mark.parametrize("size", [-0.08, 0.06, 0.08])
def test_one_early_run_that_is_off_is_flagged_and_the_later_ones_are_not(run, size):
    shifts = [0.004, -0.004] * 15
    shifts[run] = size
    found = chart(shifts)
    assert faults(found) == [run]
    assert found.doubts == [Doubt(moment(max(run - 1, 0)), moment(run + 1))]
    assert found.reproducibility_mps == 0.005


def test_a_first_run_that_is_off_is_judged_by_the_three_after_it():
    first = chart([0.08, 0, 0, 0]).points[0]
    assert first.centre_mps == pytest.approx(-0.08, abs=0.001)
    assert first.limit_mps == pytest.approx(3 * 0.015 * (1 + 1 / 3) ** 0.5)


def test_a_later_fault_does_not_change_which_early_run_was_off():
    assert faults(chart([0.08, 0, 0, 0, 0, 0.2, 0.2, 0.2, 0.2, 0.2])) == [0, 5, 6, 7, 8, 9]


def test_an_early_lasting_step_does_not_become_the_centre_by_outnumbering_the_good_runs():
    found = chart([0, 0, *[0.08] * 20])
    assert found.doubts == [Doubt(moment(1), None)]


@pytest.mark.parametrize("at_4", [-0.09, 0.09])
def test_a_tilt_about_10_m_per_s_is_seen(at_4):
    runs = [seen(run, shift) for run, shift in enumerate(steady(12))]
    last = control_chart([[*runs, moved_at(12, at_4, 0)]], 0.015, Limits()).points[-1]
    assert last.fault == "beyond_limits"
    assert last.tilted
    assert last.tilt_mps == pytest.approx(-at_4, abs=0.005)


def test_a_small_lasting_tilt_shows_after_eight_runs():
    runs = [moved_at(run, 0.04 if run >= 20 else 0.002 * (-1) ** run, 0) for run in range(28)]
    found = control_chart([runs], 0.015, Limits())
    assert faults(found) == [27]
    assert found.points[-1].fault == "one_sided"
    assert found.points[-1].tilted


def test_a_shift_at_10_m_per_s_is_not_called_a_tilt():
    assert not chart([*steady(12), 0.3]).points[-1].tilted


def test_a_tunnel_that_wanders_slowly_within_its_reproducibility_is_not_in_doubt():
    wander = [0.004 * math.sin(run / 3) for run in range(20)] + [0.02] * 12
    assert chart(wander).doubts == []


def test_a_tunnel_that_wanders_is_still_found_when_it_moves_away():
    wander = [0.004 * math.sin(run / 3) for run in range(20)] + [-0.04] * 8
    assert chart(wander).doubts == [Doubt(moment(19), None)]


def test_the_first_seasons_raise_no_doubt():
    runs = [seen(month / 12, 0, season(month / 12), True) for month in range(9)]
    assert control_chart([runs], 0.015, Limits()).doubts == []


def test_a_fault_in_the_first_seasons_is_found():
    runs = [seen(month / 12, 0.08 * (month == 7), season(month / 12), True) for month in range(9)]
    assert faults(control_chart([runs], 0.015, Limits())) == [7]


@pytest.mark.parametrize(("of_chart", "expected"), [(None, 0.015), (0.005, 0.015), (0.022, 0.022)])
def test_a_chart_can_only_raise_the_reproducibility_of_instruments(of_chart, expected):
    assert reproducibility_for_instruments(of_chart, 0.015) == expected


@pytest.mark.parametrize("per_run", [0.002, 0.004, 0.006, 0.01])
@pytest.mark.parametrize("noise", [0, 1])
def test_a_drift_from_the_first_run_is_not_learnt_as_wander(per_run, noise):
    found = chart([per_run * run + noise * error for run, error in enumerate(steady(60))])
    assert per_run * faults(found)[0] < 0.115
    assert found.points[-1].fault
    assert reproducibility_for_instruments(found.reproducibility_mps, 0.015) <= 0.025
