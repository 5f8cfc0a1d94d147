"""A model's healthy units bound the third harmonic, which shows what changes all three cups alike."""

import numpy as np
import pytest
from scipy import stats

from .bench import encoder, judged, timed

DISC = encoder(roughness=0.001)
UNITS = np.linspace(0.0087, 0.0097, 20).tolist()


def test_the_range_is_five_robust_deviations_either_side_of_the_median():
    found = judged(timed(DISC), thirds=UNITS)
    reach = 5 * stats.median_abs_deviation(UNITS, scale="normal")
    wide = judged(timed(DISC), thirds=[2 * unit for unit in UNITS])
    assert found.verdict == "healthy"
    assert wide.third_low_limit == pytest.approx(2 * (0.0092 - reach), rel=1e-5)
    assert wide.third_high_limit == pytest.approx(2 * (0.0092 + reach), rel=1e-5)


def test_identical_units_leave_room_for_the_next():
    assert judged(timed(DISC), thirds=[0.009] * 20).third_high_limit == pytest.approx(0.011)


@pytest.mark.parametrize("inertia", [0.6, 2])
def test_a_rotor_unlike_its_model_is_suspect(inertia):
    found = judged(timed(DISC, inertia=inertia), thirds=UNITS)
    assert found.verdict == "suspect"
    assert found.conclusive
    assert "outside this model's range" in found.reason


def test_it_takes_twenty_units():
    found = judged(timed(DISC, inertia=2), thirds=[*UNITS[:19], float("nan")])
    assert found.verdict == "healthy"
    assert found.third_low_limit is None


def test_it_finds_what_the_baselines_first_harmonic_does_not():
    baseline = timed(DISC, take=1)
    assert judged(timed(DISC, inertia=2), baseline).verdict == "healthy"
    assert judged(timed(DISC, inertia=2), baseline, UNITS).verdict == "suspect"


def test_a_rotor_that_was_so_at_its_healthy_baseline_stays_healthy():
    assert judged(timed(DISC, inertia=2), timed(DISC, inertia=2, take=1), UNITS).verdict == "healthy"


def test_it_never_lowers_a_verdict():
    found = judged(timed(DISC, inertia=0.6, loss=0.4), thirds=UNITS)
    assert found.verdict == "damaged"
    assert "outside this model's range" in found.reason


def test_six_slots_show_no_third_harmonic_to_judge():
    assert judged(timed(encoder(slots=6), inertia=2), thirds=UNITS).verdict == "healthy"
