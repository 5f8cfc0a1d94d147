import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.anemometry.rotor import Analysis, Unusable, analyse_edges, find_edges
from apps.anemometry.rotor.simulator import make_disc, sample, simulate
from tests.anemometry.rotor.signals import analytic_edges, simulated

TERMS = {1: (0.004, 40), 3: (0.017, -100)}
seeded = settings(max_examples=40, deadline=None, derandomize=True)


def amplitudes(analysis):
    return [harmonic.amplitude for harmonic in analysis.harmonics]


@seeded
@given(
    slots=st.integers(7, 200),
    first=st.floats(0.001, 0.1),
    third=st.floats(0.005, 0.04),
    phase=st.floats(-179, 179),
    hz=st.floats(2, 30),
)
def test_a_known_series_comes_back_and_nothing_else(slots, first, third, phase, hz):
    found = analyse_edges(analytic_edges({1: (first, phase), 3: (third, 30)}, slots, 20, hz), slots)
    orders = min(12, (slots - 1) // 2)
    assert amplitudes(found) == pytest.approx([first, 0, third] + [0] * (orders - 3), abs=1e-7)
    assert found.harmonics[0].phase_deg == pytest.approx(phase, abs=0.01)
    assert found.harmonics[2].phase_deg == pytest.approx(30, abs=0.01)
    assert found.rotation_frequency_hz == pytest.approx(hz)
    assert found.turns == 20
    assert found.warnings == []
    assert found.obstacle == ""


def test_the_twelfth_harmonic_is_restored_from_the_slots_averaging():
    found = analyse_edges(analytic_edges({3: (0.017, 0), 12: (0.002, 0)}), 30)
    assert found.harmonics[11].amplitude == pytest.approx(0.002, abs=1e-7)


def test_the_mean_turn_is_the_speed_over_each_slot():
    found = analyse_edges(analytic_edges({1: (0.01, 0)}), 30)
    assert found.mean_turn == pytest.approx(
        1 + 0.01 * np.sin(2 * np.pi * (np.arange(30) + 0.5) / 30), abs=2e-4
    )


@pytest.mark.parametrize("loss", [0, 0.05, 0.4])
def test_sampled_signals_give_the_simulated_rotors_harmonics(loss):
    rng = np.random.default_rng(3)
    motion = simulate(rng, wind_speed_mps=10, disc=make_disc(rng, scatter=0, eccentricity=0), cup_loss=loss)
    found = analyse_edges(find_edges(sample(rng, motion, shape="sine"), 10_000), 30)
    assert amplitudes(found)[:3] == pytest.approx(motion.harmonics[:3], abs=5e-4)
    for harmonic, truth in zip(found.harmonics, motion.harmonics, strict=True):
        assert harmonic.amplitude == pytest.approx(truth, abs=4 * harmonic.amplitude_uncertainty)
    assert found.rotation_frequency_hz == pytest.approx(motion.rotation_frequency_hz, rel=1e-4)


def test_the_stated_uncertainty_matches_the_scatter_between_recordings():
    rng = np.random.default_rng(4)
    edges = analytic_edges(TERMS, turns=200)
    firsts = [analyse_edges(edges + rng.normal(0, 3e-5, len(edges)), 30).harmonics[0] for _ in range(100)]
    errors = [(each.amplitude - 0.004) / each.amplitude_uncertainty for each in firsts]
    phase_errors = [(each.phase_deg - 40) / each.phase_uncertainty_deg for each in firsts]
    assert np.std(errors) == pytest.approx(1, abs=0.3)
    assert np.std(phase_errors) == pytest.approx(1, abs=0.3)


def test_a_rising_wind_makes_no_first_harmonic():
    # The speed doubles in 40 turns; left alone, that would read as 0.55 %.
    edges = np.sqrt(1 + 3 * np.arange(1201) / 1200) * 4
    assert analyse_edges(edges, 30).harmonics[0].amplitude < 5e-5


@seeded
@given(
    missed=st.sets(st.integers(1, 28), max_size=5),
    doubled=st.sets(st.integers(30, 58), max_size=5),
    offset=st.integers(0, 29),
    split=st.floats(0.01, 0.99),
)
def test_missed_and_doubled_pulses_change_nothing_but_the_warnings(missed, doubled, offset, split):
    edges = analytic_edges(TERMS)
    extra = [np.interp(30 * turn + offset + split, np.arange(len(edges)), edges) for turn in doubled]
    faulty = np.sort(np.append(np.delete(edges, [30 * turn + offset for turn in missed]), extra))
    found = analyse_edges(faulty, 30)
    assert amplitudes(found)[:3] == pytest.approx([0.004, 0, 0.017], abs=2e-5)
    assert found.rotation_frequency_hz == pytest.approx(10)
    assert (f"{len(missed)} missed" in "".join(found.warnings)) == bool(missed)
    assert (f"{len(doubled)} doubled" in "".join(found.warnings)) == bool(doubled)


def test_one_pulse_in_a_hundred_may_go_missing():
    edges = analytic_edges(TERMS, turns=150)
    found = analyse_edges(edges[np.random.default_rng(5).random(len(edges)) > 0.01], 30)
    assert amplitudes(found)[:3] == pytest.approx([0.004, 0, 0.017], abs=2e-5)


def test_after_a_long_dropout_only_the_longest_stretch_counts():
    found = analyse_edges(np.delete(analytic_edges(TERMS), slice(400, 507)), 30)
    assert amplitudes(found)[:3] == pytest.approx([0.004, 0, 0.017], abs=1e-6)
    assert found.turns == 43
    assert found.rotation_frequency_hz == pytest.approx(10)
    assert "longest unbroken stretch" in found.warnings[0]


def test_a_blocked_slot_is_named_as_the_obstacle():
    edges = analytic_edges(TERMS)
    found = analyse_edges(np.delete(edges, slice(7, None, 30)), 30)
    assert "missed or doubled pulses" in found.obstacle


@pytest.mark.parametrize("stated", [2, 6, 15, 29, 32, 60, 90, 300])
@pytest.mark.parametrize("scatter", [0, 0.004])
@pytest.mark.parametrize("loss", [0, 0.4])
def test_a_wrong_pulse_count_is_named(stated, scatter, loss):
    rng = np.random.default_rng(stated)
    found = simulated(rng, make_disc(rng, 30, scatter, scatter), stated=stated, cup_loss=loss).analysis
    assert "repeats every 30 pulses" in found.obstacle
    assert found.warnings == [found.obstacle]


@pytest.mark.parametrize("slots", [6, 8, 12, 25, 44, 360])
def test_the_right_pulse_count_raises_no_warning(slots):
    rng = np.random.default_rng(slots)
    found = simulated(rng, make_disc(rng, slots), jitter_s=1e-6).analysis
    assert found.warnings == []
    assert found.obstacle == ""


@pytest.mark.parametrize("slots", [1, 2, 3, 4, 5])
def test_under_six_pulses_give_a_frequency_and_an_obstacle(slots):
    found = analyse_edges(analytic_edges({1: (0.01, 0)}, slots), slots)
    assert found.rotation_frequency_hz == pytest.approx(10)
    assert "at least 6 pulses" in found.obstacle


@pytest.mark.parametrize(
    ("edges", "cause"),
    [
        ([], "fewer than ten"),
        (analytic_edges(TERMS, turns=9), "fewer than ten"),
        (np.append(analytic_edges(TERMS), 0), "Edge 1802 is not later"),
        (np.append(analytic_edges(TERMS), np.nan), "finite"),
        (np.random.default_rng(6).exponential(0.003, 5000).cumsum(), "random times"),
    ],
    ids=["empty", "short", "backwards", "nan", "random"],
)
def test_unusable_edges_are_refused_with_their_cause(edges, cause):
    with pytest.raises(Unusable, match=cause):
        analyse_edges(edges, 30)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    runs=st.lists(st.tuples(st.floats(1e-6, 10), st.integers(1, 200)), min_size=1, max_size=8),
    slots=st.sampled_from([1, 2, 6, 30, 10_000]),
)
@pytest.mark.filterwarnings("error")
def test_any_edges_are_refused_or_give_plain_json(runs, slots):
    try:
        found = analyse_edges(np.repeat(*zip(*runs, strict=True)).cumsum(), slots)
    except Unusable:
        return
    assert Analysis.from_data(json.loads(json.dumps(found.to_data(), allow_nan=False))) == found
