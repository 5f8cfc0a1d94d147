from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from apps.anemometry.rotor import Limits, Unusable, find_edges, judge
from apps.anemometry.rotor.simulator import Disc, make_disc, sample, simulate
from tests.anemometry.rotor.signals import analytic_edges, evidence, simulated

LIMITS = Limits()


@pytest.fixture
def rng():
    return np.random.default_rng(7)


def verdict(signals, baseline=(), population=(), limits=LIMITS):
    return judge(signals, baseline, population, limits)


def exact(first, speed=10.0):
    return evidence(analytic_edges({1: (first, 0), 3: (0.017, 0)}), speed=speed)


@pytest.mark.parametrize(
    ("first", "outcome", "limit"),
    [(0.009, "healthy", "1.00 %"), (0.011, "suspect", "1.00 %"), (0.021, "damaged", "2.00 %")],
)
def test_the_default_limits(first, outcome, limit):
    found = verdict([exact(first)])
    assert found.verdict == outcome
    assert found.basis == "default_limit"
    assert [found.measure, found.first_harmonic, found.third_harmonic] == pytest.approx([first, first, 0.017])
    assert f"{100 * first:.2f} %" in found.reason
    assert limit in found.reason


def test_a_models_own_limits_apply():
    assert verdict([exact(0.006)], limits=Limits(suspect=0.003, damaged=0.005)).verdict == "damaged"


@pytest.mark.parametrize(("loss", "outcome"), [(0, "healthy"), (0.05, "suspect"), (0.2, "damaged")])
@pytest.mark.parametrize(("slots", "unevenness"), [(30, 0), (30, 0.004), (30, 0.02), (44, 0.004), (16, 0.01)])
def test_the_baseline_cancels_the_disc(rng, loss, outcome, slots, unevenness):
    disc = make_disc(rng, slots, unevenness, unevenness)
    baseline = [simulated(rng, disc, speed) for speed in (5, 12)]
    found = verdict([simulated(rng, disc, speed, cup_loss=loss) for speed in (6, 9, 15)], baseline)
    truth = simulate(rng, wind_speed_mps=10, disc=disc, cup_loss=loss, seconds=1).harmonics[0]
    assert found.verdict == outcome
    assert found.basis == "own_baseline"
    # A displaced slot reads the third harmonic at the wrong angle, and that part turns with the yaw.
    assert found.measure == pytest.approx(truth, abs=3e-4 + 0.0135 * unevenness)


def test_the_other_edge_of_the_same_slots_never_raises_an_alarm(rng):
    for _ in range(10):
        disc = make_disc(rng)
        falling = Disc((disc.starts + np.append(disc.starts[1:], 1)) / 2)
        found = verdict([simulated(rng, falling)], [simulated(rng, disc)])
        assert found.verdict in ("healthy", "not_assessable")


def test_a_population_counts_from_twenty_units():
    units = np.linspace(0.001, 0.002, 20).tolist()
    assert verdict([exact(0.006)], population=units[:19]).basis == "default_limit"
    found = verdict([exact(0.006)], population=units)
    assert found.verdict == "suspect"
    assert found.basis == "model_population"


def test_identical_units_leave_room_for_the_next():
    found = verdict([exact(0.004)], population=[0.003] * 30)
    assert found.verdict == "healthy"
    assert found.suspect_limit == pytest.approx(0.005)


def test_a_population_of_twenty_raises_under_one_false_alarm_in_a_hundred(rng):
    signal = [exact(0.001)]
    limits = np.array([verdict(signal, population=rng.rayleigh(0.002, 20)).suspect_limit for _ in range(500)])
    assert np.mean(np.exp(-((limits / 0.002) ** 2) / 2)) < 0.01


@pytest.mark.parametrize(
    ("firsts", "outcome"),
    [((0.002, 0.012), "healthy"), ((0.012, 0.013), "suspect"), ((0.002, 0.03), "suspect")],
)
def test_damage_at_only_the_highest_speeds(firsts, outcome):
    found = verdict([exact(0.002)] * 5 + [exact(firsts[0], 15), exact(firsts[1], 16)])
    assert found.verdict == outcome
    assert ("at 16.0 m/s" in found.reason) == (outcome == "suspect")


def test_a_stalled_rotor_is_recognised_from_its_samples(rng):
    for speed in (5, 8, 12, 16):
        motion = simulate(rng, wind_speed_mps=speed, disc=make_disc(rng), seconds=10, stalled=True)
        edges = find_edges(sample(rng, motion), 10_000)
        assert verdict([evidence(edges, expected_hz=0.76 * speed)]).verdict == "stalled"
        assert verdict([evidence(edges)]).verdict == "not_assessable"


def test_one_pulse_a_swing_is_a_stall_too(rng):
    edges = rng.normal(1 / 12, 0.008, 240).cumsum()
    assert verdict([evidence(edges, expected_hz=7.6), exact(0.001)]).verdict == "stalled"


def test_aliasing_is_not_a_stall(rng):
    slow = evidence(rng.normal(1 / 12, 0.008, 240).cumsum(), expected_hz=7.6)
    found = verdict([replace(slow, sample_rate_hz=240)])
    assert found.verdict == "not_assessable"
    assert "sample rate" in found.reason


@pytest.mark.parametrize(
    ("slots", "stated"), [(30, 60), (30, 90), (30, 31), (44, 30), (1, 30), (2, 30), (7, 30)]
)
def test_a_wrong_pulse_count_is_neither_healthy_nor_stalled(rng, slots, stated):
    signals = [simulated(rng, make_disc(rng, slots), speed, stated) for speed in (4, 10, 16)]
    assert verdict(signals).verdict == "not_assessable"


@pytest.mark.parametrize("hz", [7.5, 9.31, 10, 12])
@pytest.mark.parametrize(("first", "outcome"), [(0, "healthy"), (0.004, "healthy"), (0.03, "damaged")])
def test_a_function_generator_is_judged_on_its_first_harmonic(hz, first, outcome):
    angles = 2 * np.pi * hz * np.arange(80_000) / 10_000
    edges = find_edges(np.sin(30 * (angles - first * np.cos(angles)) + 0.1) > 0, 10_000)
    assert [verdict([evidence(edges, expected_hz=rate)]).verdict for rate in (hz, None)] == [outcome] * 2


@pytest.mark.parametrize("draw", ["uniform", "lognormal", "rayleigh"])
def test_irregular_pulses_at_no_known_rate_get_no_verdict(rng, draw):
    for count in np.geomspace(12, 5000, 60).astype(int):
        with suppress(Unusable):
            signal = evidence(getattr(rng, draw)(size=count).cumsum() / 100, expected_hz=None)
            assert verdict([signal]).verdict == "not_assessable"


def test_slow_irregular_pulses_that_never_crowd_are_a_stall(rng):
    signal = evidence(rng.uniform(0.3, 1.7, 1200).cumsum() / 60, expected_hz=7)
    assert verdict([signal]).verdict == "stalled"


def test_pulses_at_random_times_get_no_verdict(rng):
    for count in np.geomspace(12, 5000, 60).astype(int):
        with suppress(Unusable):
            signal = evidence(rng.exponential(size=count).cumsum() / 100, expected_hz=20)
            assert verdict([signal]).verdict == "not_assessable"


def test_a_measurement_too_uncertain_is_not_healthy(rng):
    edges = analytic_edges({3: (0.017, 0)}, turns=12)
    jittery = evidence(np.append(0, (np.diff(edges) * rng.normal(1, 0.06, 360)).cumsum()))
    assert verdict([jittery]).verdict == "not_assessable"
    assert verdict([jittery, exact(0.001)]).measure == pytest.approx(0.001)


def test_noise_does_not_earn_a_wider_limit_than_the_baselines(rng):
    disc = make_disc(rng)
    gusty = simulated(rng, disc, turbulence=0.15, seconds=4)
    assert verdict([gusty]).verdict == "healthy"
    assert verdict([gusty], [simulated(rng, disc)]).verdict == "not_assessable"


def test_no_signals_or_too_few_pulses_cannot_be_assessed():
    assert verdict([]).verdict == "not_assessable"
    assert verdict([evidence(analytic_edges({}, 2), 2, 10)]).verdict == "not_assessable"


@pytest.mark.parametrize("slots", [6, 12, 30])
@pytest.mark.parametrize(("first", "outcome"), [(0.1, "damaged"), (0.004, "not_assessable")])
def test_a_rotor_that_limps_round_at_half_its_rate_is_damaged(slots, first, outcome):
    limping = evidence(analytic_edges({1: (first, 0)}, slots, frequency_hz=4), slots, expected_hz=8)
    assert verdict([limping]).verdict == outcome


def test_an_aliased_pattern_is_blamed_on_the_sample_rate_and_spoils_no_other_signal():
    aliased = evidence(analytic_edges({3: (0.017, 0)}, 51, frequency_hz=0.4), expected_hz=5.6)
    aliased = replace(aliased, sample_rate_hz=150)
    assert "sample rate of 150 Hz is too low" in verdict([aliased]).reason
    assert verdict([aliased, exact(0.03)]).verdict == "damaged"


@pytest.mark.parametrize(("hz", "noise"), [(50.03, 0.02), (59.98, 0.15), (100, 0.05)])
def test_mains_hum_is_neither_a_healthy_rotor_nor_a_stalled_one(rng, hz, noise):
    hum = np.sin(2 * np.pi * hz * np.arange(100_000) / 10_000) + rng.normal(0, noise, 100_000)
    with pytest.raises(Unusable, match="mains hum"):
        evidence(find_edges(hum, 10_000), 8)
    turning = evidence(analytic_edges({3: (0.017, 0)}, 8, frequency_hz=hz / 8), 8)
    assert verdict([turning]).verdict == "healthy"
