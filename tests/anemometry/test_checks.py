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
    "reference_speed_sd_mps": 0.02,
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
        ({"samples": {"reference_speed_mps": np.linspace(9.75, 10.25, 300)}}, {"stability"}),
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


def stability(**values):
    return next(check for check in run(**values).checks if check.code == "stability")


def test_a_ramp_that_comes_as_a_standard_deviation_is_not_checked():
    check = stability(reference_speed_sd_mps=0.145, sample_count=300)
    assert check.passed is None
    assert "a standard deviation over 0.025 m/s cannot show" in check.message


@pytest.mark.parametrize(("sd", "passed"), [(0.025, True), (0.0251, None)])
def test_a_standard_deviation_shows_stability_up_to_half_the_limit(sd, passed):
    assert stability(reference_speed_sd_mps=sd, sample_count=3000).passed is passed


def test_no_samples_fail_where_their_standard_deviation_passes():
    chance = np.random.default_rng(5)
    for count in range(2, 40):
        step = np.arange(count) >= count // 2
        shape = step + chance.choice([0, 0.2]) * chance.normal(size=count)
        samples = 10 + 0.025 * shape / shape.std(ddof=1)
        assert stability(samples={"reference_speed_mps": samples}).passed is True


def bowed(correlation):
    """Errors in the shape of a parabola, of the size that gives this r."""
    centred = np.array(TARGETS) - 10
    bow = centred**2 - np.mean(centred**2)
    return bow / bow.std() * centred.std() * np.sqrt(1 / correlation**2 - 1)


def test_a_curved_response_that_passes_on_r_gets_a_warning():
    result = run(errors=bowed(0.999957))
    assert result.line.correlation == pytest.approx(0.999957, abs=5e-7)
    assert codes(result, False) == set()
    (warning,) = result.warnings
    outputs = [point.reduced.reading.output for point in result.points]
    bow = np.polyval(np.polyfit(outputs, TARGETS, 3), outputs) - result.line.speed(np.array(outputs))
    assert f"curved: it leaves the straight line by up to {np.abs(bow).max():.3f} m/s" in warning


def test_a_curve_is_found_under_the_usual_scatter():
    results = [run(errors=bowed(0.999957) + noise(seed)) for seed in range(40)]
    assert all("curved" in " ".join(result.warnings) for result in results)


def test_an_s_shaped_response_gets_the_warning():
    assert "curved" in run(errors=0.0006 * (np.array(TARGETS) - 10) ** 3).warnings[0]


def test_an_outlier_does_not_hide_a_curve():
    errors = bowed(0.999957)
    errors[3] += 0.5
    outlier, curve = run(errors=errors).warnings
    assert "Point 4 is an outlier" in outlier
    assert "curved" in curve


def test_a_bow_too_small_to_matter_gets_no_warning():
    assert run(errors=bowed(0.99999)).warnings == []


def test_points_at_two_speeds_show_no_curve():
    assert run(speeds=[4, 16] * 4).warnings == []


def test_a_flow_that_dips_and_comes_back_fails():
    check = stability(samples={"reference_speed_mps": 10 + 2 * np.linspace(-1, 1, 300) ** 2})
    assert check.passed is False
    assert "two successive quarters differ by more than 0.15 m/s" in check.message
