import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.tabular.signals import SignalError, text, text_source
from tests.tabular.signals.files import RATE, TIMES, VOLTS, rows, waveform

BODY = rows("{:.4f},{:.4f}", TIMES, VOLTS)
TABS = BODY.replace(",", "\t")
MILLISECONDS = rows("{:.1f},{:.4f}", TIMES * 1e3, VOLTS)
VALUES = rows("{:.4f}", VOLTS)
INDEX = range(len(VOLTS))
LVM = "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nTime\t10:00:01.5\n***End_of_Header***\t\n\n"
SEGMENT = (
    "Channels\t1\t\nSamples\t200\t\nY_Unit_Label\tVolts\t\nX0\t0.0E+0\t\nDelta_X\t0.000100\t\n"
    "***End_of_Header***\t\t\nX_Value\tVoltage\tComment\n"
)
HALVES = ["".join(TABS.splitlines(True)[part : part + 200]) for part in (0, 200)]
TEKTRONIX = ["Record Length,4.0e+02", "Sample Interval,1.0e-04", "Source,CH1", *[","] * 397]

FORMS = {
    "no heading": BODY,
    "value first": "Voltage (V),Time (s)\n" + rows("{:.4f},{:.4f}", VOLTS, TIMES),
    "unit in brackets": "t [ms],U [V]\n" + MILLISECONDS,
    "unit in the name": "time_ms,volts\n" + MILLISECONDS,
    "unit in camel case": "timeMs,adc\n" + MILLISECONDS,
    "units row": "Time,Channel A\n(ms),(V)\n\n" + MILLISECONDS,
    "units in the cells": rows("{:.1f} ms,{:.4f} V", TIMES * 1e3, VOLTS),
    "microseconds": ("Zeit (µs);U\n" + rows("{:.0f};{:.4f}", TIMES * 1e6, VOLTS)).encode("cp1252"),
    "blanks": "# Time (ms) Voltage (V)\n" + MILLISECONDS.replace(",", "   "),
    "blanks and decimal commas": BODY.replace(",", " ").replace(".", ","),
    "quoted decimal commas": rows('"{:.4f}","{:.4f}"', TIMES, VOLTS).replace(".", ","),
    "titles": "Run 12, 8 m/s\n2026-03-01 10:00\n# serial 4711\n\nTime,Signal\n" + BODY,
    "remark below the headings": "Time (ms),V\n# steady, dry\n" + MILLISECONDS,
    "unit in a remark": "# time in ms\n" + MILLISECONDS,
    "heading that ends like a unit": "time_s,wind_m_s\n" + BODY,
    "numbered headings": "0,1\n" + BODY,
    "rate with a thousands mark": "Sample rate: 10,000 Hz\nSample\n" + VALUES,
    "footer": BODY + "End of data\n",
    "row numbers": ",t,v\n" + rows("{},{:.4f},{:.4f}", INDEX, TIMES, VOLTS),
    "dates": rows("{:.4f},{:.4f}", TIMES + 1_790_000_000, VOLTS),
    "flat second channel": rows("{:.4f},0,{:.4f}", TIMES, VOLTS),
    "rate in a comment": "# Sample rate: 10 kHz\n" + VALUES,
    "rate as a setting": "Sample Rate (Hz),10000\nVoltage\n" + VALUES,
    "Keysight": "x-axis,1\nsecond,Volt\n" + rows("{:+.6E},{:+.6E}", TIMES - 0.02, VOLTS),
    "Rigol": "X,CH1,Start,Increment,\nSequence,Volt,-2.0e-02,1.0e-04\n" + rows("{},{:.4e},", INDEX, VOLTS),
    "Tektronix": rows("{},,{:.6f},{:.5f},", TEKTRONIX, TIMES - 0.02, VOLTS),
    "lvm": LVM + SEGMENT + TABS,
    "lvm with decimal commas": (LVM + SEGMENT + TABS).replace(".", ","),
    "lvm without times": LVM + SEGMENT + rows("\t{:.4f}", VOLTS),
    "lvm in segments": LVM + SEGMENT + HALVES[0] + "\t\n" + SEGMENT + HALVES[1],
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_recording(form):
    read = waveform(FORMS[form])
    assert read.sample_rate_hz == RATE
    np.testing.assert_array_equal(read.values, VOLTS)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from([",", ";", "\t", " ", ", "]),
    st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    st.booleans(),
    st.booleans(),
    st.booleans(),
    st.booleans(),
)
def test_any_way_of_saving(separator, end, encoding, comma, quoted, trailing, headed):
    mark = '"' if quoted or (comma and "," in separator) else ""
    table = [line.split(",") for line in BODY.split()[:60]]
    if headed:
        table.insert(0, ["Time", "Señal"])
    ending = separator if trailing else ""
    lines = [separator.join(mark + cell + mark for cell in row) + ending for row in table]
    read = waveform(end.join(lines).replace(".", "," if comma else ".").encode(encoding))
    assert read.sample_rate_hz == RATE
    np.testing.assert_array_equal(read.values, VOLTS[:60])


@pytest.mark.parametrize("heading", ["", "Voltage, V\n", "Signal over time, as recorded on Monday\n"])
@pytest.mark.parametrize("mark", ".,")
def test_one_column_needs_the_rate(heading, mark):
    content = heading + VALUES.replace(".", mark)
    np.testing.assert_array_equal(waveform(content, 5000).values, VOLTS)
    with pytest.raises(SignalError, match="Give the sample rate"):
        waveform(content)


def test_whole_numbers_beside_row_numbers_are_no_decimals():
    counts = (VOLTS * 100 + 300).astype(int)
    np.testing.assert_array_equal(waveform(rows("{},{}", INDEX, counts), RATE).values, counts)


def with_line(number, line, content="Time,Volts\n" + BODY):
    lines = content.split("\n")
    lines[number - 1] = line
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_line(7, "0.0005,1.2x4"), 'Line 7, "Volts": "1.2x4" is not a number'),
        (with_line(2, "0.0000,abc"), 'Line 2, "Volts": "abc" is not a number'),
        (with_line(2, ",0.7388"), 'Line 2, "Time": the value is missing'),
        (with_line(2, "abc,0.7388"), 'Line 2: "abc,0.7388" is not a row'),
        (with_line(9, "0.0007,NaN"), 'Line 9, "Volts"'),
        (with_line(9, "0.0007,1e999"), 'Line 9, "Volts"'),
        (with_line(9, "0.0007,"), 'Line 9, "Volts": the value is missing'),
        (with_line(9, "0.0007,1,25"), "Line 9 has 3 values"),
        (with_line(9, "overload"), 'Line 9: "overload" is not a row'),
        (with_line(200, ""), 'Line 201, "Time": there is a gap'),
        (with_line(200, "0.0100,1"), 'Line 200, "Time": the time does not increase'),
        ("Volts\nabout 0.5\n" + VALUES[:140], 'Line 2: "about 0.5" is not a row'),
        (BODY + "0.04", "Line 401, .* cut short"),
        ("Time (ticks),V\n" + BODY, "not a known unit of time"),
        ("Just words\n", "no rows of numbers"),
        (b"", "empty"),
        (bytes(range(256)), "not text"),
        (b"PK\x03\x04....", "ZIP"),
    ],
    ids=lambda value: value[:25],
)
def test_faults_are_named(content, message):
    with pytest.raises(SignalError, match=message):
        waveform(content)


@pytest.mark.parametrize("cell", ["nan", "#N/A", "1,5", "1..5", "O.5"])
@pytest.mark.parametrize("number", [1, 50, 400])
def test_no_row_of_one_column_is_lost_in_silence(cell, number):
    with pytest.raises(SignalError, match=rf"Line {number}\b"):
        waveform(with_line(number, cell, VALUES), RATE)


def test_lines_are_counted_across_blocks(monkeypatch):
    monkeypatch.setattr(text_source, "BLOCK_CHARACTERS", 700)
    content = "Time,Volts\n" + BODY.replace("0.0100,", "\n# a remark\n,\n0.0100,")
    np.testing.assert_array_equal(waveform(content).values, VOLTS)
    for line, message in ((110, "Line 111, "), (350, "Line 351, ")):
        with pytest.raises(SignalError, match=message):
            waveform(with_line(line, "", content))


def test_short_numbers_take_single_precision(monkeypatch):
    monkeypatch.setattr(text, "_MEMORY_FOR_ANY_FILE", 0)
    values = waveform("0\n0\n1\n1\n" * 500, RATE).values
    assert values.dtype == np.float32
    assert values.sum() == 1000
    assert waveform(VALUES, RATE).values.dtype == np.float64


def test_several_channels_need_a_choice():
    content = "Time,Cup (V),Vane (V)\n" + rows("{:.4f},{},{}", TIMES, VOLTS, -VOLTS)
    with pytest.raises(SignalError, match=r'1 "Cup \(V\)", 2 "Vane \(V\)"'):
        waveform(content)
    for channel in ("2", "vane", "Vane (V)"):
        np.testing.assert_array_equal(waveform(content, channel=channel).values, -VOLTS)
    with pytest.raises(SignalError, match='no channel "3"'):
        waveform(content, channel="3")
