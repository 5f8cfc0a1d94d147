import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.tabular.signals import SignalError
from tests.tabular.signals.files import npy, rows, waveform

COUNT = 3000
VOLTS = np.sin(np.arange(COUNT) / 5)
seeded = settings(max_examples=20, derandomize=True, deadline=None, database=None)


def recording(times, pattern="{:.9f}"):
    return rows(pattern + ",{:.2f}", times, VOLTS[: len(times)])


@pytest.mark.parametrize("rate", [1000, 9900, 10_000, 12_800, 44_100, 51_200])
@pytest.mark.parametrize("pattern", ["{:.3f}", "{:.4f}", "{:.5f}", "{:.3e}", "{:g}"])
def test_rounded_times_give_the_rate(rate, pattern):
    read = waveform(recording(np.arange(COUNT) / rate, pattern))
    assert read.sample_rate_hz == pytest.approx(rate, rel=2e-4 if pattern != "{:.3f}" else 1e-3)


def test_single_precision_times_give_the_rate():
    read = waveform(npy(np.c_[1000 + np.arange(COUNT) / 20_000, VOLTS].astype(np.float32)))
    assert read.sample_rate_hz == pytest.approx(20_000, rel=1e-4)


@seeded
@given(
    st.integers(1, COUNT - 100),
    st.integers(1, 50),
    st.sampled_from([(10_000, "{:.4f}"), (44_100, "{:.6f}"), (44_100, "{:.5f}"), (5000, "{:g}")]),
)
def test_any_gap_is_found_at_its_line(row, lost, form):
    rate, pattern = form
    times = np.delete(np.arange(COUNT), slice(row, row + lost)) / rate
    with pytest.raises(SignalError, match=f"Line {row + 1}, .*gap"):
        waveform(recording(times, pattern))


def test_a_repeated_time_is_refused():
    with pytest.raises(SignalError, match=r"Line 502, .*does not increase"):
        waveform(recording(np.insert(np.arange(1000), 500, 500) / 1e4, "{:.4f}"))


def test_mild_jitter_gets_a_note():
    read = waveform(recording((np.arange(COUNT) + np.random.default_rng(1).uniform(-0.2, 0.2, COUNT)) / 1e4))
    assert read.sample_rate_hz == pytest.approx(1e4, rel=1e-4)
    assert "jitter" in read.notes[0]


def test_a_changing_rate_is_refused():
    with pytest.raises(SignalError, match=r"Line \d+, .*not evenly spaced"):
        waveform(recording(np.cumsum(np.linspace(1e-4, 1.2e-4, COUNT))))


def test_a_given_rate_must_agree():
    content = recording(np.arange(COUNT) / 3e4 * 0.9)
    assert waveform(content, 33_333).sample_rate_hz == pytest.approx(1e5 / 3)
    with pytest.raises(SignalError, match=r"given as 30000 Hz, but .* 33333"):
        waveform(content, 30_000)


@pytest.mark.parametrize("rate", [0, -1, float("nan"), float("inf")])
def test_a_given_rate_is_positive(rate):
    with pytest.raises(SignalError, match="above zero"):
        waveform("1\n0\n1\n", rate)


def test_a_gap_in_a_fast_recording_is_named_without_exponents():
    times = np.delete(np.arange(400) / 100_000, 5)
    text = "Time (s),Voltage\n" + rows("{:.5f},{:.3f}", times, np.sin(20_000 * times))
    with pytest.raises(SignalError, match=r"0\.00006 follows 0\.00004, but the usual step is 0\.00001\."):
        waveform(text)
