import numpy as np
import pytest

from apps.anemometry.checks import Limits
from apps.anemometry.evaluation import Conditions, evaluate
from apps.anemometry.plausibility import Usual
from apps.anemometry.readings import Reading

TARGETS = [4, 6, 8, 10, 12, 14, 16, 15, 13, 11, 9, 7, 5]
LIMITS = Limits(13, 4, 16, 0.5, TARGETS, True, True, 0.99995, 30, 0.05, 0.1, 0.05)
COMPLETE = {
    "reference_uncertainty_mps": 0.1,
    "duration_s": 30,
    "reference_speed_sd_mps": 0.03,
    "sample_count": 30,
}


def run(speeds=TARGETS, errors=0.0, blockage=0.02, usual=None, **values):
    true = np.array(speeds) - errors
    readings = [
        Reading(index, (actual - 0.2) / 0.05, speed, **(COMPLETE | values))
        for index, (speed, actual) in enumerate(zip(speeds, true, strict=True), 1)
    ]
    return evaluate(readings, Conditions(LIMITS, blockage_ratio=blockage, usual=usual))


def codes(result, passed):
    return {check.code for check in result.checks if check.passed is passed}


def test_a_complete_run_passes_every_check():
    assert len(codes(run(), True)) == len(run().checks) == 10


@pytest.mark.parametrize(
    ("changes", "failed"),
    [
        ({"speeds": TARGETS[:-1]}, {"point_count", "target_speeds"}),
        ({"speeds": [4.5, *TARGETS[1:]]}, set()),
        ({"speeds": [3.4, *TARGETS[1:]]}, {"speed_range", "target_speeds"}),
        ({"speeds": [*TARGETS, 25]}, {"speed_range"}),
        ({"speeds": [*TARGETS[:3], 10.6, *TARGETS[4:]]}, {"target_speeds"}),
        ({"speeds": sorted(TARGETS)}, {"order", "rising_and_falling"}),
        ({"speeds": TARGETS[::-1]}, {"order"}),
        ({"errors": np.resize([0.06, -0.06], 13)}, {"correlation"}),
        ({"duration_s": 29.9}, {"duration"}),
        ({"reference_speed_sd_mps": 0.2}, {"stability"}),
        ({"samples": {"reference_speed_mps": [10, 10, 10.06, 10.06]}}, {"stability"}),
        ({"samples": {"reference_speed_mps": [10, 10.06, 10, 10.06]}}, set()),
        ({"reference_uncertainty_mps": 0.21}, {"uncertainty"}),
        ({"blockage": 0.051}, {"blockage"}),
    ],
)
def test_each_fault_fails_its_own_check(changes, failed):
    assert codes(run(**changes), False) == failed


def test_what_was_not_recorded_is_not_checked():
    result = run(blockage=None, **dict.fromkeys(COMPLETE))
    assert codes(result, None) == {"duration", "stability", "uncertainty", "blockage"}
    assert codes(result, False) == set()


def noise(seed):
    return np.random.default_rng(seed).normal(0, 0.012, 13)


def test_sound_runs_seldom_raise_a_warning():
    assert sum(bool(run(errors=noise(seed)).warnings) for seed in range(200)) <= 4


@pytest.mark.parametrize("index", range(13))
def test_names_an_outlying_point(index):
    errors = noise(index)
    errors[index] += 0.15
    assert [text.split(" is an outlier")[0] for text in run(errors=errors).warnings] == [f"Point {index + 1}"]


def test_measures_hysteresis():
    (warning,) = run(errors=np.where(np.arange(13) > 6, 0.06, 0.0)).warnings
    assert "falling points lie +0.060 m/s" in warning


@pytest.mark.parametrize(
    ("usual", "words"),
    [
        (Usual(3.0, 0.2, "usual"), "rpm"),
        (Usual(0.1, None, "usual"), "0.5 times"),
        (Usual(0.05, 0.7, "x"), "offset"),
    ],
)
def test_warns_of_unusual_constants(usual, words):
    assert words in run(usual=usual).warnings[0]
    assert run(usual=Usual(0.051, 0.3, "usual")).warnings == []


def test_one_sample_or_no_target_proves_nothing():
    assert "stability" in codes(run(sample_count=1), None)
    assert "not used" in run(sample_count=None).warnings[0]
    assert "order" in codes(run(speeds=[30, 25, 20]), None)
