"""A change of yaw is found and explained. It adds to the reason, and clears nothing."""

import pytest

from .bench import encoder, judged, timed

DISC = encoder()
YAWS = range(0, 360, 20)
# Sound, but with one cup 2 % weaker from new.
UNEQUAL = 0.02


@pytest.fixture(scope="module")
def baseline():
    return timed(DISC, loss=UNEQUAL, take=1)


@pytest.mark.parametrize(("turned", "seen"), [(0, 0), (25, 25), (-40, -40), (100, -20), (170, 50)])
def test_the_change_of_yaw_is_found_within_a_third_of_a_turn(baseline, turned, seen):
    assert judged(timed(DISC, turned, loss=UNEQUAL), baseline).yaw_change_deg == pytest.approx(seen, abs=4)


def test_a_remounted_sound_rotor_is_suspect_but_not_conclusively(baseline):
    found = judged(timed(DISC, 160, loss=UNEQUAL), baseline)
    assert found.verdict == "suspect"
    assert not found.conclusive
    assert f"turned by about {found.yaw_change_deg:.0f}° with the rotor's direction" in found.reason
    assert "could explain the change" in found.reason
    assert "mount the body at the baseline's yaw and record again" in found.reason


def test_the_baselines_yaw_settles_it_for_a_sound_rotor(baseline):
    found = judged(timed(DISC, 2, loss=UNEQUAL), baseline)
    assert found.verdict == "healthy"
    assert found.conclusive
    assert "yaw" not in found.reason


def test_the_baselines_yaw_settles_it_for_a_weak_cup(baseline):
    found = judged(timed(DISC, 2, loss=0.07), baseline)
    assert found.verdict == "suspect"
    assert found.conclusive
    assert "does not explain this" in found.reason


def test_a_third_of_a_turn_looks_like_the_same_yaw_and_the_reason_says_so(baseline):
    assert "unless the body was turned by a third" in judged(timed(DISC, 120, loss=UNEQUAL), baseline).reason


def test_a_change_over_the_limit_stays_suspect_at_any_yaw():
    even = timed(DISC, take=1)
    assert {judged(timed(DISC, yaw, loss=0.05), even).verdict for yaw in YAWS} == {"suspect"}


def test_a_change_within_the_limit_stays_healthy_at_any_yaw():
    even = timed(DISC, take=1)
    assert {judged(timed(DISC, yaw, loss=0.02), even).verdict for yaw in YAWS} == {"healthy"}


def test_a_healthy_rotor_at_another_yaw_gets_a_reminder(baseline):
    found = judged(timed(DISC, -30, loss=UNEQUAL), baseline)
    assert found.verdict == "healthy"
    assert "against the rotor's direction" in found.reason
    assert "marked yaw next time" in found.reason


def test_yaw_is_not_offered_for_a_change_too_large_for_it(baseline):
    found = judged(timed(DISC, 40, loss=0.2), baseline)
    assert found.verdict == "damaged"
    assert found.conclusive
    assert "too large to come from that" in found.reason


def test_a_yaw_that_the_signals_do_not_show_leaves_a_small_change_open():
    perfect = encoder(roughness=0, off_centre=0)
    found = judged(timed(perfect, loss=0.05), timed(perfect, take=1))
    assert found.verdict == "suspect"
    assert found.yaw_change_deg is None
    assert not found.conclusive
