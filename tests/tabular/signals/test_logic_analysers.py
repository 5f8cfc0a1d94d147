"""Lists of changes of level, as logic analysers export them. Only one edge of each pulse may count."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.tabular.signals import SignalError, text_source

from .files import EDGES, RATE, TIMES, VOLTS, edges, npy, rows, tdms, waveform

LEVELS = [0, 1] * 150
RISES = EDGES[1::2]
HEADING = "Time [s],Channel 0\n"
LIST = HEADING + rows("{:.6f},{}", EDGES, LEVELS)
FORMS = {
    "a closing row": LIST + "1.5,1\n",
    "a closing row at the last time": LIST + f"{EDGES[-1]:.6f},1\n",
    "two opening rows": LIST.replace(HEADING, HEADING + "0.0,0\n"),
    "a repeated row": LIST.replace(f"{EDGES[99]:.6f},1\n", f"{EDGES[99]:.6f},1\n" * 2),
    "no heading": LIST.removeprefix(HEADING) + "1.5,1\n",
    "semicolons": LIST.replace(",", ";").replace(".", ",") + "1,5;1\n",
    "volts": "t,U\n" + rows("{},{:.2f}", EDGES, 5 * np.array(LEVELS) + 0.1 * np.sin(EDGES * 1e4)),
    "signs": rows("{},{}", EDGES, [-1, 1] * 150),
    "high and low": HEADING + rows("{},{}", EDGES, ["Low", "High"] * 150),
    "true and false": HEADING + rows("{},{}", EDGES, ["False", "True"] * 150),
    "fifteen idle channels": rows("{},{}" + ",0,1,0" * 5, EDGES, LEVELS),
    "the rows of a channel that was left out": HEADING
    + rows("{},{}", np.add.outer(EDGES, [0, 2e-4, 9e-4]).ravel(), np.repeat(LEVELS, 3)),
    "npy": npy(np.c_[np.append(EDGES, 1.5), [*LEVELS, 1]]),
    "tdms": tdms({"Run/Time": np.append(EDGES, 1.5), "Run/Level": np.array([*LEVELS, 1], np.uint8)}),
}


@pytest.mark.parametrize("form", FORMS)
def test_only_the_rising_edges_count(form):
    read = edges(FORMS[form])
    np.testing.assert_array_equal(read.times_s, RISES)
    assert "only its rising edges" in read.notes[-1]


def test_a_list_is_not_a_waveform():
    with pytest.raises(SignalError, match="as edge times"):
        waveform(FORMS["a closing row"])


def changes_of(*channels):
    """The list for channels that each start low and change at these times, in microseconds."""
    times = np.unique(np.concatenate([[0], *channels, [10**7]]))
    levels = [np.searchsorted(sorted(changes), times, side="right") % 2 for changes in channels]
    names = "".join(f",Channel {number}" for number in range(len(channels)))
    return f"Time [us]{names}\n" + rows("{}" + ",{}" * len(channels), times, *levels)


@settings(max_examples=30, deadline=None, derandomize=True, database=None)
@given(st.lists(st.sets(st.integers(2, 10**6).map(lambda n: 3 * n), min_size=4), min_size=2, max_size=4))
def test_each_channel_gives_its_own_edges_whatever_the_others_do(channels):
    channels = [sorted(changes) for changes in channels]
    for number, changes in enumerate(channels):
        read = edges(changes_of(*channels), f"Channel {number}")
        np.testing.assert_allclose(read.times_s, np.array(changes[::2]) / 1e6)


TWO = changes_of(range(100, 9000, 100), range(150, 9000, 700))


def test_two_busy_channels_need_a_choice():
    with pytest.raises(SignalError, match='1 "Channel 0", 2 "Channel 1"'):
        edges(TWO)


def test_a_channel_may_be_given_by_its_number():
    assert edges(TWO, "2").times_s[0] == pytest.approx(150e-6)


def test_an_unknown_channel_is_answered_with_the_levels():
    with pytest.raises(SignalError, match=r'no channel "Channel 7".*2 "Channel 1"'):
        edges(TWO, "Channel 7")


@pytest.mark.parametrize("channel", ["Time [s]", "time", "1"])
def test_the_times_may_still_be_given_as_the_channel(channel):
    np.testing.assert_array_equal(edges(LIST, channel).times_s, RISES)


@pytest.mark.parametrize(
    ("content", "channel", "message"),
    [
        (FORMS["fifteen idle channels"], "2", "goes high fewer than two times"),
        (LIST + LIST.removeprefix(HEADING), "", "Line 303, .* does not increase"),
        (LIST.replace(f"{EDGES[8]:.6f},0", f"{EDGES[8]:.6f},NaN"), "", "Line 10, .* level is not known"),
        (
            "Time[s], Data[Hex]\n" + rows("{}, {}", EDGES, [0, 1, 3, 2] * 75),
            "",
            "one column for each channel",
        ),
        (rows("{}, 0x{}", EDGES, LEVELS), "", "one column for each channel"),
        (rows("{},{}", EDGES, ["R", "F"] * 150), "", "one kind only"),
        (HEADING + rows("{:.4f},{}", TIMES, (VOLTS > 0).astype(int)), "", "as a waveform"),
    ],
    ids=["idle", "backwards", "unknown", "packed", "hexadecimal", "letters", "sampled"],
)
def test_a_list_that_cannot_be_read_says_why(content, channel, message):
    with pytest.raises(SignalError, match=message):
        edges(content, channel)


@pytest.mark.parametrize(
    ("name", "values"), [("Turn mark", np.arange(300) % 30 == 0), ("Ticks", np.arange(300) % 3 // 2 + 33)]
)
def test_a_remark_on_each_edge_is_no_level(name, values):
    read = edges(f"Time (s),{name}\n" + rows("{},{:d}", EDGES, values))
    np.testing.assert_array_equal(read.times_s, EDGES)


def stamps(pattern, seconds=EDGES, start="2025-05-06 10:15:20"):
    first = datetime.fromisoformat(start)
    return [format(first + timedelta(seconds=float(second)), pattern) for second in seconds]


@pytest.mark.parametrize(
    "pattern",
    [
        "%Y-%m-%dT%H:%M:%S.%f000+00:00,{}",
        "%Y-%m-%dT%H:%M:%S.%fZ,{}",
        '"%Y-%m-%d %H:%M:%S.%f-0330","{}"',
        "%d.%m.%Y %H:%M:%S,%f;{}",
        "%m/%d/%Y %I:%M:%S.%f %p\t{}",
        "%H:%M:%S.%f {}",
        "%Y-%m-%d,%H:%M:%S.%f,{}",
    ],
)
@pytest.mark.parametrize("start", ["2025-05-06 12:59:59.5", "2025-12-31 23:59:59.5"])
def test_times_of_day_count_from_the_first(pattern, start):
    lines = [line.format(level) for line, level in zip(stamps(pattern, start=start), LEVELS, strict=True)]
    read = edges("\n".join(lines))
    np.testing.assert_allclose(read.times_s, RISES - EDGES[0], atol=1e-12)
    assert "times of day" in read.notes[0]


@pytest.mark.parametrize("heading", ["", "Time (hh:mm:ss)\n", "Timestamp [UTC]\n"])
@pytest.mark.parametrize("mark", ".,")
def test_times_of_day_alone_are_edges(heading, mark):
    read = edges(heading + "\n".join(stamps(f"%H:%M:%S{mark}%f")))
    np.testing.assert_allclose(read.times_s, EDGES - EDGES[0], atol=1e-12)


def test_a_change_to_summer_time_is_no_gap():
    lines = [f"2025-03-30T01:59:59.{tenth}+01:00" for tenth in range(10)]
    lines += [f"2025-03-30T03:00:00.{tenth}+02:00" for tenth in range(10)]
    np.testing.assert_allclose(edges("\n".join(lines)).times_s, np.arange(20) / 10)


def test_times_of_day_are_counted_across_blocks(monkeypatch):
    monkeypatch.setattr(text_source, "BLOCK_CHARACTERS", 700)
    read = edges(HEADING + rows("{},{}", stamps("%H:%M:%S.%f"), LEVELS))
    np.testing.assert_allclose(read.times_s, RISES - EDGES[0], atol=1e-12)


def test_a_mistyped_time_of_day_names_its_line():
    times = stamps("%H:%M:%S.%f")
    times[50] = "10:75:20.1"
    with pytest.raises(SignalError, match="Line 52"):
        edges(HEADING + rows("{},{}", times, LEVELS))


def test_seconds_win_over_the_times_of_day_beside_them():
    read = edges("Received,Time (s)\n" + rows("{},{}", stamps("%H:%M:%S.%f", EDGES * 2), EDGES))
    np.testing.assert_array_equal(read.times_s, EDGES)


def test_times_of_day_give_a_waveform_its_rate():
    read = waveform("Time,Volts\n" + rows("{},{}", stamps("%Y-%m-%dT%H:%M:%S.%f", TIMES), VOLTS))
    assert read.sample_rate_hz == RATE
    np.testing.assert_array_equal(read.values, VOLTS)


def test_a_given_rate_wins_over_times_of_day():
    assert waveform(rows("{},{}", stamps("%H:%M:%S.%f", TIMES), VOLTS), 5000).sample_rate_hz == 5000
