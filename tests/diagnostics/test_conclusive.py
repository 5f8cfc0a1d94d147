"""What a check that cannot tell may do, and what it may not."""

import pytest

from apps.diagnostics.models import RotorHealth
from apps.diagnostics.services import judging
from tests.anemometry.rotor import bench
from tests.benchmarks.second_rotor import edge_times
from tests.diagnostics.recordings import SLOTS, edges, send
from tests.diagnostics.test_findings import cautions, concerns, next_run, set_aside, told
from tests.diagnostics.test_verdicts import act, health, judged, page_of, visit

DISC = bench.encoder(slots=SLOTS)


def mounted(yaw_deg=0, **rotor):
    """Sound, but with one cup 2 % weaker from new, unless another loss is given."""
    return edge_times(bench.motion(**{"loss": 0.02, "speed": 10} | rotor), DISC, yaw_deg)


@pytest.fixture
def baseline(lab):
    return visit(lab, 2020, mounted(take=1))


@pytest.fixture
def remounted(lab, baseline):
    return visit(lab, 2021, mounted(160))


def test_a_healthy_verdict_is_conclusive(lab, baseline):
    assert health(lab, baseline)["conclusive"] is True


def test_a_run_without_signals_is_not_conclusive(lab):
    assert health(lab, lab.calibrate())["conclusive"] is False


def test_the_route_gives_the_change_of_yaw_and_leaves_the_finding_open(lab, remounted):
    found = health(lab, remounted)
    assert found["verdict"] == "suspect"
    assert found["conclusive"] is False
    assert found["yaw_change_deg"] == pytest.approx(40, abs=4)


def test_the_pages_and_the_signatory_are_told_how_to_settle_it(lab, remounted):
    page = lab.technician.page(page_of(remounted))
    assert "Suspect, not conclusive" in page
    assert "Change of yaw" in page
    assert "Suspect, not conclusive" in lab.technician.page("/rotor-checks/")
    assert "mount the body at the baseline's yaw" in cautions(remounted)


def test_a_recording_at_the_marked_yaw_settles_it(lab, remounted):
    send(lab, remounted["run"], mounted(1))
    assert judged(lab, remounted) == ("healthy", "own_baseline")


def test_a_ruling_settles_it(lab, remounted):
    assert act(lab, remounted, "ruling", verdict="suspect")["conclusive"] is True


@pytest.mark.parametrize(("yaw_deg", "stands"), [(25, True), (1, False)])
def test_a_later_healthy_check_clears_a_small_change_only_at_the_marked_yaw(lab, remounted, yaw_deg, stands):
    assert judged(lab, visit(lab, 2022, mounted(yaw_deg))) == ("healthy", "own_baseline")
    assert bool(told(lab.technician, lab)) == stands


@pytest.fixture
def damaged(lab, baseline):
    return visit(lab, 2021, mounted(loss=0.4))


def test_a_later_run_that_cannot_use_the_baseline_clears_nothing(lab, damaged):
    later = visit(lab, 2022, edges(disc=2))
    assert judged(lab, later) == ("not_assessable", None)
    assert "Rotor check: damaged before this calibration." in concerns(later)


def test_a_later_run_that_is_only_suspect_clears_nothing(lab, damaged):
    visit(lab, 2022, mounted(160))
    assert "damaged before this calibration" in concerns(next_run(lab, 2023))


@pytest.mark.parametrize(
    "recording", [lambda: edges(disc=2), lambda: mounted(160)], ids=["unmatched", "open"]
)
def test_a_new_signal_that_cannot_tell_does_not_lower_the_finding(lab, damaged, recording):
    send(lab, damaged["run"], recording())
    assert judged(lab, damaged) == ("damaged", "own_baseline")
    assert "A later analysis found" in health(lab, damaged)["later_analysis"]


def test_a_person_can_still_take_the_findings_signal_away(lab, damaged):
    set_aside(lab, damaged, lab.technician)
    assert judged(lab, damaged) == ("not_assessable", None)


@pytest.fixture
def new_encoder(lab, baseline):
    return visit(lab, 2022, edges(disc=2))


def test_a_run_that_cannot_use_the_baseline_says_what_to_do(lab, new_encoder):
    found = health(lab, new_encoder)
    assert found["verdict"] == "not_assessable"
    assert found["needs_baseline"] is True
    assert "Make it the baseline" in lab.technician.page(page_of(new_encoder))


def test_it_can_become_the_new_baseline(lab, new_encoder):
    act(lab, new_encoder, "baseline")
    assert judged(lab, new_encoder) == ("healthy", "default_limit")
    assert judged(lab, visit(lab, 2023, edges(disc=2, seed=1))) == ("healthy", "own_baseline")


def test_the_runs_before_a_new_encoder_keep_their_own_baseline(lab, baseline, new_encoder):
    before = visit(lab, 2021, mounted())
    act(lab, new_encoder, "baseline")
    assert judged(lab, before) == ("healthy", "own_baseline")
    assert health(lab, before)["baseline"] == baseline["run"]
    assert judged(lab, baseline) == ("healthy", "default_limit")


def test_a_run_that_is_not_assessable_for_another_cause_cannot_be_the_baseline(lab):
    act(lab, visit(lab, 2020, edges(disc=1, slots=30)), "baseline", 409)


@pytest.fixture
def population(lab, monkeypatch):
    units = {-number: (0.003 + 0.0001 * number, 0.009 + 0.00002 * number) for number in range(1, 21)}
    monkeypatch.setattr(judging, "healthy_units", lambda model: units)


def test_the_models_units_bound_the_third_harmonic(lab, population):
    result = visit(lab, 2020, mounted(inertia=2))
    found = health(lab, result)
    assert found["verdict"] == "suspect"
    assert found["third_harmonic"] < found["third_low_limit"]
    assert "range is 0.721 % to 1.121 %" in lab.technician.page(page_of(result))


def test_a_third_harmonic_back_in_its_range_clears_that_finding(lab, population):
    visit(lab, 2020, mounted(inertia=2))
    visit(lab, 2021, mounted())
    assert told(lab.technician, lab) is None


def test_a_later_check_without_a_range_does_not_clear_that_finding(lab, population, monkeypatch):
    visit(lab, 2020, mounted(inertia=2))
    monkeypatch.setattr(judging, "healthy_units", lambda model: {})
    visit(lab, 2021, mounted(inertia=2))
    assert RotorHealth.objects.first().verdict == "healthy"
    assert told(lab.technician, lab).verdict == "suspect"
