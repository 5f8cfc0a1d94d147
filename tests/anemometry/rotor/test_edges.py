import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.anemometry.rotor import Unusable, find_edges
from apps.anemometry.rotor.simulator import make_disc, sample, simulate

RATE = 10_000
TIMES = np.arange(70_000) / RATE


def sine(hz=213.7):
    """Rises through zero at (k + ¼)/hz."""
    return -np.cos(2 * np.pi * hz * TIMES)


def assert_rises_of_sine(edges, hz=213.7, within_samples=0.1):
    cycles = edges * hz - 0.25
    assert np.array_equal(np.diff(np.rint(cycles)), np.ones(len(edges) - 1))
    assert abs(len(edges) - 7 * hz) <= 1.5
    assert np.abs(cycles - np.rint(cycles)).max() / hz * RATE < within_samples


@settings(max_examples=40, deadline=None, derandomize=True)
@given(hz=st.floats(3, 500), exponent=st.integers(-6, 6), level=st.floats(-1e4, 1e4))
def test_a_sine_of_any_size_and_level_rises_where_it_should(hz, exponent, level):
    assert_rises_of_sine(find_edges(10.0**exponent * (sine(hz) + level), RATE), hz)


@pytest.mark.parametrize("dtype", ["i1", "u1", "<i2", ">i2", "u2", "i4", "i8", "f2", "f4", ">f8"])
def test_every_type_of_sample_up_to_its_full_range(dtype):
    low = -6e4 if "f" in dtype else np.iinfo(dtype).min
    high = 6e4 if "f" in dtype else np.iinfo(dtype).max
    values = (low / 2 + high / 2 + 0.499 * (float(high) - low) * sine()).astype(dtype)
    assert_rises_of_sine(find_edges(values, RATE), within_samples=0.2)


def test_one_channel_of_a_read_only_file(tmp_path):
    np.save(tmp_path / "both.npy", np.column_stack([TIMES, sine()]))
    assert_rises_of_sine(find_edges(np.load(tmp_path / "both.npy", mmap_mode="r")[:, 1], RATE))


@pytest.mark.parametrize(
    "output",
    [
        {},
        {"noise": 0.1},
        {"ringing": 0.5},
        {"drift": 2.0},
        {"duty": 0.1},
        {"duty": 0.9},
        {"shape": "sine", "noise": 0.01},
    ],
    ids=str,
)
def test_each_true_edge_is_found_once(output):
    rng = np.random.default_rng(1)
    motion = simulate(rng, wind_speed_mps=9, disc=make_disc(rng), seconds=7)
    found = find_edges(sample(rng, motion, **output), RATE)
    first, last = (motion.edges[:-1] + np.diff(motion.edges) / 2)[[2, -3]]
    inside = found[(found > first) & (found < last)]
    assert inside == pytest.approx(motion.edges[3:-3], abs=1.5 / RATE)


def test_an_inverted_signal_gives_the_other_edges():
    assert_rises_of_sine(find_edges(-sine(), RATE)[:-1] - 0.5 / 213.7)


def test_hum_on_slow_pulses_is_not_taken_for_them():
    assert_rises_of_sine(find_edges(np.sign(sine(4.1)) + 0.1 * sine(400), RATE), 4.1, within_samples=1)


def test_a_spike_does_not_move_the_thresholds():
    values = sine()
    values[30_000 + np.argmax(values[30_000:30_050])] = 1000
    assert_rises_of_sine(find_edges(values, RATE))


def test_a_dropout_in_the_middle_leaves_the_rest():
    values = np.sign(sine())
    values[30_000:40_000] = -1
    assert len(find_edges(values, RATE)) == pytest.approx(6 * 213.7, abs=2)


def test_a_long_record_needs_little_more_memory_than_its_edges():
    values = np.tile(np.repeat(np.array([-100, 100], np.int8), 4), 1_500_000)
    tracemalloc.start()
    edges = find_edges(values, 1e6)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(edges) == 1_500_000
    assert peak < 1.5 * values.nbytes


NOISE = np.random.default_rng(2).standard_normal(len(TIMES))


@pytest.mark.parametrize(
    ("values", "rate", "cause"),
    [
        (np.full(5000, 3.3), RATE, "flat line"),
        (NOISE, RATE, "noise"),
        (np.convolve(NOISE, np.hanning(60)), RATE, "noise"),
        (np.append(sine(), np.nan), RATE, "not finite"),
        (np.append(np.inf, sine()), RATE, "not finite"),
        (np.full(5000, np.nan), RATE, "not finite"),
        (sine(2900), RATE, "sample rate of 10000 Hz is too low"),
        (sine(0.7), RATE, "too few pulses"),
        (np.empty(0), RATE, "too few pulses"),
        (sine(), 0, "sample rate"),
        (np.ones((100, 2)), RATE, "one column"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_signal_is_refused_with_its_cause(values, rate, cause):
    with pytest.raises(Unusable, match=cause):
        find_edges(values, rate)
