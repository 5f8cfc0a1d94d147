import numpy as np
import pytest

from apps.tabular.signals import SignalError, text_source
from tests.tabular.signals.files import EDGES, RATE, TIMES, VOLTS, edges, npy, rows, tdms, wav, waveform

PLAIN = rows("{:.6f}", EDGES)
INDEX = range(1, len(EDGES) + 1)
FORMS = {
    "plain": PLAIN,
    "decimal commas": PLAIN.replace(".", ","),
    "milliseconds": "Time (ms)\n" + rows("{:.3f}", EDGES * 1e3),
    "unit in a title": "Edge times of the rotor in ms\n" + rows("{:.3f}", EDGES * 1e3),
    "unit after a comma": "Time, ms\n" + rows("{:.3f}", EDGES * 1e3),
    "microseconds": "edge_us\n" + rows("{:.0f}", EDGES * 1e6),
    "numbered": rows("{};{:.6f}", INDEX, EDGES),
    "with periods": "n,Time (s),Period (s)\n" + rows("{},{},{}", INDEX, EDGES, np.gradient(EDGES)),
    "one line of commas": PLAIN.replace("\n", ","),
    "one line of blanks": "# times\n" + PLAIN.replace("\n", "  ") + "\n",
    "one line of decimal commas": PLAIN.replace(".", ",").replace("\n", ";"),
    "a list": str(EDGES.tolist()),
    "npy": npy(EDGES),
    "tdms": tdms({"Run/Edges": EDGES}),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_list(form):
    times = edges(FORMS[form]).times_s
    assert times.dtype == np.float64
    np.testing.assert_allclose(times, EDGES, rtol=1e-12)


def test_one_line_may_be_longer_than_a_block(monkeypatch):
    monkeypatch.setattr(text_source, "BLOCK_CHARACTERS", 500)
    np.testing.assert_array_equal(edges(PLAIN.replace("\n", ", ")).times_s, EDGES)
    with pytest.raises(SignalError, match="Line 1, value 301"):
        edges(PLAIN.replace("\n", ", ") + "1.x")


@pytest.mark.parametrize("remark", ["", "%\n"])
def test_dates_keep_their_nanoseconds(remark):
    read = edges(rows("1790000000.{:09d}", range(1, 10**9, 33_333_337)) + remark)
    np.testing.assert_allclose(np.diff(read.times_s), 0.033333337, atol=1e-15)
    assert "count from 1790000000 s" in read.notes[0]


def test_both_edges_of_a_pulse_become_one():
    read = edges("Time [s],Channel 0\n" + rows("{},{}", EDGES, [0, 1] * 150))
    np.testing.assert_array_equal(read.times_s, EDGES[1::2])


def test_named_polarities_are_not_mixed():
    with pytest.raises(SignalError, match="one kind only"):
        edges(rows("{},{}", EDGES, ["Rising", "Falling"] * 150))


def test_a_step_back_names_its_line():
    with pytest.raises(SignalError, match=r"Line 301, .*does not increase"):
        edges(PLAIN + PLAIN)


@pytest.mark.parametrize(
    "content",
    [
        rows("{}", VOLTS),
        rows("{:.4f},{}", TIMES, VOLTS),
        rows("{:.3f},{}", TIMES, VOLTS),
        npy(np.c_[TIMES, VOLTS]),
        wav(VOLTS.tobytes(), 64, code=3),
    ],
    ids=["values", "times and values", "rounded times", "npy", "wav"],
)
def test_a_waveform_is_not_edges(content):
    with pytest.raises(SignalError, match="as a waveform"):
        edges(content)


@pytest.mark.parametrize("form", ["plain", "milliseconds", "numbered", "npy", "tdms"])
def test_edges_are_not_a_waveform(form):
    with pytest.raises(SignalError, match="as edge times"):
        waveform(FORMS[form], RATE)


@pytest.mark.parametrize("values", [np.zeros(500), np.arange(500) % 25, np.arange(500) > 250])
def test_flat_lines_and_sawteeth_are_left_to_the_analysis(values):
    np.testing.assert_array_equal(waveform(npy(values), RATE).values, values)
