"""Matching a baseline through dust and coarse sampling, and what follows when it cannot be used."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.anemometry.rotor import Analysis, Evidence
from apps.anemometry.rotor.fingerprint import change_from
from apps.anemometry.rotor.readings import Reading, decide
from apps.anemometry.rotor.simulator import make_disc
from tests.benchmarks import rotor_verdicts
from tests.benchmarks.rotor_verdicts import Condition, record
from tests.benchmarks.second_rotor import Rotor, spin

from .bench import encoder, judged, motion, moved, timed
from .signals import simulated

DISC = encoder()
SPEEDS = (4, 6, 8, 10)
DUST = {
    "one edge by 1 %": {7: 0.01},
    "one edge by 12 %": {0: -0.12},
    "three edges": {3: 0.02, 11: -0.05, 25: 0.1},
    "neighbours": {19: 0.05, 20: 0.04, 21: 0.05},
    "a third of a turn apart": {2: 0.05, 12: 0.05},
}


@pytest.fixture(scope="module")
def baseline():
    return timed(DISC, take=1)


@pytest.mark.parametrize("dust", DUST)
@pytest.mark.parametrize(("loss", "outcome"), [(0, "healthy"), (0.05, "suspect")])
def test_the_baseline_is_matched_through_moved_slots(baseline, dust, loss, outcome):
    found = judged(timed(moved(DISC, DUST[dust]), loss=loss), baseline)
    clean = judged(timed(DISC, loss=loss), baseline)
    assert found.verdict == outcome
    assert found.basis == "own_baseline"
    assert found.measure == pytest.approx(clean.measure, abs=2e-4)


def test_dust_that_was_there_at_the_baseline_may_go():
    assert judged(timed(DISC), timed(moved(DISC, DUST["three edges"]), take=1)).verdict == "healthy"


def test_the_reason_counts_the_moved_edges(baseline):
    assert (
        "3 edges of the encoder have moved"
        in judged(timed(moved(DISC, DUST["three edges"])), baseline).reason
    )
    assert "moved" not in judged(timed(DISC), baseline).reason


@settings(max_examples=25, deadline=None, derandomize=True, database=None)
@given(
    slots=st.integers(6, 100),
    yaw=st.floats(0, 360),
    dust=st.dictionaries(st.integers(0, 5), st.floats(-0.06, 0.06), max_size=2),
)
def test_no_disc_yaw_or_dust_makes_a_weak_cup_healthy(slots, yaw, dust):
    disc = encoder(slots, slots, roughness=0.005)
    dusty = moved(disc, dust) if dust and slots >= 16 else disc
    assert judged(timed(dusty, yaw, loss=0.05), timed(disc, take=1)).verdict != "healthy"


@pytest.mark.parametrize("rate_hz", [1000, 1500, 2000])
@pytest.mark.parametrize(("loss", "outcome"), [(0, "healthy"), (0.05, "suspect")])
def test_the_baseline_is_matched_through_coarse_square_waves(rate_hz, loss, outcome):
    chance = np.random.default_rng(rate_hz)
    earlier = record(chance, [motion(speed=speed, take=1) for speed in SPEEDS], DISC, rate_hz=rate_hz)
    later = record(chance, [motion(loss, speed) for speed in SPEEDS], DISC, rate_hz=rate_hz)
    found = judged(later, earlier)
    assert found.verdict == outcome
    assert found.basis == "own_baseline"


def test_pooling_the_signals_does_not_hide_a_cup_that_bends_in_a_strong_wind(baseline):
    signals = [timed(DISC, speed=speed)[0] for speed in SPEEDS]
    signals += [timed(DISC, loss=0.05, speed=speed)[0] for speed in (14, 16)]
    found = judged(signals, baseline)
    assert found.verdict == "suspect"
    assert "though not at most other speeds" in found.reason


@pytest.mark.parametrize("slots", [6, 8, 12])
def test_a_disc_with_few_slots_is_matched_at_the_marked_yaw(slots):
    disc = encoder(slots=slots)
    assert judged(timed(disc), timed(disc, take=1)).verdict == "healthy"


@pytest.mark.parametrize("slots", [6, 7])
def test_dust_on_a_disc_with_very_few_slots_gives_no_conclusive_finding(slots):
    discs = [encoder(seed, slots) for seed in range(8)]
    verdicts = [judged(timed(moved(disc, {2: 0.01})), timed(disc, take=1)) for disc in discs]
    findings = [found for found in verdicts if found.verdict in ("suspect", "damaged")]
    assert findings
    assert not any(found.conclusive for found in findings)
    assert all("Clean the encoder" in found.reason for found in findings)


def gusty():
    chance = np.random.default_rng(1)
    return record(chance, [spin(chance, Rotor(), 8, seconds=4, turbulence=0.2)], DISC)


FEATURELESS = encoder(roughness=0)
# A disc, and a baseline that cannot serve for it.
UNUSABLE = {
    "another disc": (DISC, lambda: timed(encoder(1), take=1)),
    "another count": (DISC, lambda: timed(encoder(slots=44), take=1)),
    "dirt all round": (DISC, lambda: timed(DISC.with_dust(np.random.default_rng(1), 15), take=1)),
    "a gusty baseline": (DISC, gusty),
    "a miscounted baseline": (DISC, lambda: timed(DISC, stated=31)),
    "a featureless disc": (FEATURELESS, lambda: timed(FEATURELESS, 70, loss=0.02, take=1)),
}


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ("another disc", "could not be matched"),
        ("another count", "could not be matched"),
        ("dirt all round", "could not be matched"),
        ("a gusty baseline", "too poor"),
        ("a miscounted baseline", "too poor"),
        ("a featureless disc", "too faint"),
    ],
)
def test_a_baseline_that_cannot_be_used_never_leaves_a_rotor_healthy(case, cause):
    disc, earlier = UNUSABLE[case]
    signals = timed(disc)
    found = judged(signals, earlier())
    assert judged(signals).verdict == "healthy"
    assert found.verdict == "not_assessable"
    assert found.needs_baseline
    assert not found.conclusive
    assert cause in found.reason
    assert "make this run the baseline" in found.reason


def test_a_replaced_disc_is_seldom_taken_for_a_dusty_one():
    # The hardest case: one signal, an eccentric disc, and the jitter of a square wave sampled at 10 kHz.
    chance = np.random.default_rng(12)
    signals = [simulated(chance, make_disc(chance), seconds=20, jitter_s=3e-5) for _ in range(31)]
    verdicts = [judged([later], [earlier]) for earlier, later in pairwise(signals)]
    assert sum(found.basis == "own_baseline" for found in verdicts) <= len(verdicts) / 10


def test_large_damage_is_found_though_the_baseline_cannot_be_used(baseline):
    found = judged(timed(encoder(slots=44), loss=0.4), baseline)
    assert found.verdict == "damaged"
    assert found.basis == "default_limit"
    assert found.conclusive
    assert "baseline was not used" in found.reason


def test_two_analyses_alone_give_their_change(baseline):
    [weak] = timed(DISC, loss=0.05)
    [on_a_perfect_disc] = timed(encoder(roughness=0, off_centre=0), loss=0.05)
    change = change_from(baseline[0].analysis, weak.analysis)
    assert change.amplitude == pytest.approx(on_a_perfect_disc.analysis.harmonics[0].amplitude, abs=2e-4)
    assert change_from(timed(encoder(1))[0].analysis, weak.analysis) is None


@pytest.mark.parametrize(
    ("value", "uncertainty", "outcome", "conclusive"),
    [
        (0.0019, 0.0001, "healthy", True),
        (0.0019, 0.0004, "not_assessable", False),
        (0.0021, 0.0001, "suspect", False),
        (0.0023, 0.0001, "suspect", True),
    ],
)
def test_a_figure_near_the_limit_needs_precision(value, uncertainty, outcome, conclusive):
    found = decide([Reading(value, uncertainty, 10)], "own_baseline", 0.002, 0.008)
    assert found.verdict == outcome
    assert found.conclusive == conclusive


@pytest.mark.parametrize(("name", "outcome"), [("dusty", "healthy"), ("dusty_and_weak", "suspect")])
def test_analyses_that_the_first_release_stored_are_judged_as_they_are(name, outcome):
    stored = json.loads(Path(__file__).with_name("simulated_analyses_of_first_release.json").read_text())
    earlier = Evidence(Analysis.from_data(stored["baseline"]), 10)
    found = judged([Evidence(Analysis.from_data(stored[name]), 10)], [earlier])
    assert found.verdict == outcome
    assert found.basis == "own_baseline"


@pytest.fixture(scope="module")
def benchmark_slice():
    instruments = [rotor_verdicts.Instrument(3, number) for number in range(10)]
    conditions = [Condition("dust", rate_hz=2000, specks=2), Condition("coarse", rate_hz=1000)]
    return list(rotor_verdicts.against_baselines(instruments, conditions).values())


def test_in_a_slice_of_the_benchmark_no_weak_cup_is_healthy(benchmark_slice):
    assert sum(weak["healthy"] for _, weak in benchmark_slice) == 0


def test_in_a_slice_of_the_benchmark_few_sound_rotors_raise_an_alarm(benchmark_slice):
    assert sum(sound["alarm"] for sound, _ in benchmark_slice) <= 1


def test_in_a_slice_of_the_benchmark_few_sound_rotors_are_left_undecided(benchmark_slice):
    assert sum(sound["healthy"] for sound, _ in benchmark_slice) >= 18
