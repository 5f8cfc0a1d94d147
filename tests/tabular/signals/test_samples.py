"""The simulated samples that the upload page offers, and other ways of saving such files."""

from pathlib import Path

import numpy as np
import pytest

from apps.anemometry.rotor import Evidence, Limits, analyse_edges, find_edges, judge
from apps.tabular.signals import read_edges, read_waveform

from .files import EDGES, RATE, TIMES, VOLTS, edges, rows, waveform
from .test_text import LVM

EXAMPLES = Path(__file__).parents[3] / "examples"
SEGMENT = (
    "Channels\t2\t\t\nDelta_X\t0.000100\t0.000100\t\n***End_of_Header***\t\t\t\nX_Value\tVane\tCup\tComment\n"
)
WITHOUT_TIMES = LVM + SEGMENT + rows("\t{:.4f}\t{:.4f}", -VOLTS, VOLTS)


def verdict_on(times):
    return judge([Evidence(analyse_edges(times, 37), 5, 2.8)], [], [], Limits()).verdict


def test_the_logic_analysers_sample_shows_a_sound_rotor():
    assert verdict_on(read_edges(EXAMPLES / "simulated_logic_analyser.csv").times_s) == "healthy"


def test_the_labview_sample_shows_a_sound_rotor():
    read = read_waveform(EXAMPLES / "simulated_waveform.lvm")
    assert verdict_on(find_edges(read.values, read.sample_rate_hz)) == "healthy"


@pytest.mark.parametrize(
    "content",
    [
        WITHOUT_TIMES,
        WITHOUT_TIMES.replace(".", ","),
        WITHOUT_TIMES.replace("\t", ",").replace("Tab", "Comma"),
        WITHOUT_TIMES.replace("\n", "\r\n"),
    ],
    ids=["tabs", "decimal commas", "commas", "windows"],
)
def test_labview_without_a_time_column_and_with_two_channels(content):
    read = waveform(content, channel="Cup")
    assert read.sample_rate_hz == RATE
    np.testing.assert_array_equal(read.values, VOLTS)


@pytest.mark.parametrize(
    ("name", "cell"),
    [("Air (°C)", "{:.1f}"), ("Air", "{:.1f} °C"), ("Vane [°]", "{:.0f}"), ("Vane", "{:.0f}°")],
)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_column_in_degrees_is_not_the_signal(name, cell, encoding):
    content = f"Time,{name},Cup\n" + rows(f"{{:.4f}},{cell},{{}}", TIMES, 20 + np.cos(50 * TIMES), VOLTS)
    np.testing.assert_array_equal(waveform(content.encode(encoding)).values, VOLTS)


def test_a_shorter_last_sample_without_a_line_end_is_read():
    assert waveform(rows("{:.4f},{:.4f}", TIMES, VOLTS) + "0.04,2.5").values[-1] == 2.5


def test_a_shorter_last_edge_without_a_line_end_is_read():
    assert edges(rows("{:.6f}", EDGES) + "1").times_s[-1] == 1
