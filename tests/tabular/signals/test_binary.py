import contextlib
import struct
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.tabular.signals import MAX_SIGNAL_BYTES, SignalError, read_waveform
from tests.tabular.signals.files import RATE, TIMES, VOLTS, edges, npy, rows, tdms, wav, waveform

COUNTS = (VOLTS * 10_000).astype("<i2")
PAIRS = np.c_[TIMES, VOLTS]


@pytest.mark.parametrize("extensible", [False, True])
@pytest.mark.parametrize("dtype", ["u1", "<i2", "<i4", "<f4", "<f8"])
def test_wav_keeps_its_type(dtype, extensible):
    values = (VOLTS * 40 + 128).astype(dtype)
    read = waveform(wav(values.tobytes(), 8 * values.itemsize, 1, 3 if "f" in dtype else 1, extensible))
    assert read.sample_rate_hz == RATE
    np.testing.assert_array_equal(read.values, values, strict=True)


def test_wav_of_24_bits():
    values = [-(2**23), 2**23 - 1, -1, 0, 70_000, -70_000]
    data = b"".join(value.to_bytes(3, "little", signed=True) for value in values)
    assert waveform(wav(data, 24)).values.tolist() == values


def stereo(left, right):
    return wav(np.c_[left, right].astype("<i2").tobytes(), 16, channels=2)


@pytest.mark.parametrize("left", [COUNTS, COUNTS * 0, COUNTS % 3], ids=["same", "silent", "hiss"])
def test_stereo_with_one_signal(left):
    read = waveform(stereo(left, COUNTS))
    np.testing.assert_array_equal(read.values, COUNTS)
    assert read.notes


def test_stereo_with_two_signals():
    with pytest.raises(SignalError, match='1 "left", 2 "right"'):
        waveform(stereo(COUNTS, -COUNTS))
    np.testing.assert_array_equal(waveform(stereo(COUNTS, -COUNTS), channel="Right").values, -COUNTS)


@pytest.mark.parametrize(
    "array",
    [
        PAIRS,
        PAIRS.T,
        PAIRS.T.copy(),
        PAIRS.astype(">f8"),
        np.rec.fromarrays([VOLTS, TIMES * 1e3], names="v,t_ms"),
    ],
)
def test_npy_with_times(array):
    read = waveform(npy(array))
    assert read.sample_rate_hz == RATE
    np.testing.assert_array_equal(read.values, VOLTS, strict=True)


@pytest.mark.parametrize(
    "content",
    [
        tdms({"Run/Cup": VOLTS}, segments=3, wf_increment=1e-4),
        tdms({"Run/Time": TIMES, "Run/Cup": VOLTS}, wf_increment=1.0),
        tdms({"Run/Cup": VOLTS, "Run/Stamp": np.datetime64("2026-03-01", "us") + np.arange(400) * 100}),
    ],
    ids=["increment", "time channel", "timestamps"],
)
def test_tdms(content):
    read = waveform(content)
    assert read.sample_rate_hz == pytest.approx(RATE, rel=1e-5)
    np.testing.assert_array_equal(read.values, VOLTS)


def test_long_tdms_channels_are_not_scaled(monkeypatch):
    scale = {"Scale_Type": "Linear", "Linear_Slope": 0.5, "Linear_Y_Intercept": 0.0}
    properties = {f"NI_Scale[0]_{name}": value for name, value in scale.items()}
    content = tdms({"Run/Cup": COUNTS}, NI_Number_Of_Scales=1, **properties)
    np.testing.assert_array_equal(waveform(content, RATE).values, COUNTS / 2)
    monkeypatch.setattr("apps.tabular.signals.tdms._MOST_SCALED_BYTES", 0)
    read = waveform(content, RATE)
    np.testing.assert_array_equal(read.values, COUNTS, strict=True)
    assert "without scaling" in read.notes[0]


def test_tdms_with_several_channels():
    content = tdms({"4/Cup": VOLTS, "8/Cup": -VOLTS}, wf_increment=1e-4)
    with pytest.raises(SignalError, match='1 "4/Cup", 2 "8/Cup"'):
        waveform(content)
    with pytest.raises(SignalError, match="Several channels are called"):
        waveform(content, channel="Cup")
    np.testing.assert_array_equal(waveform(content, channel="8/Cup").values, -VOLTS)


FAULTS = {
    "cut short after sample 350 of 400": wav(COUNTS.tobytes(), 16)[:-100],
    "cut short after sample 400 of 2,000,000,000": wav(COUNTS.tobytes(), 16, size=4_000_000_000),
    "compressed": wav(b"abcd", 8, code=7),
    "given as 10000 Hz, but by the WAV header it is 8000": wav(COUNTS.tobytes(), 16, rate=8000),
    "cut short after value 399": npy(VOLTS)[:-3],
    "cut short after value 400": npy(VOLTS).replace(b"(400,), }" + b" " * 12, b"(400000000000000,), }"),
    "pickled": npy(np.array([{}, 1])),
    "type is complex": npy(VOLTS * 1j),
    "shape is": npy(np.zeros((3, 3, 3))),
    "Sample 6, .*nan": npy(np.where(np.arange(400) == 5, np.nan, VOLTS)),
    "cut short, .*segment 2": tdms({"Run/Cup": VOLTS}, segments=2)[:-8],
    "TDMS": tdms({"Run/Cup": VOLTS}).replace(struct.pack("<Q", 400), struct.pack("<Q", 2**40)),
}


@pytest.mark.parametrize("message", FAULTS)
def test_faults_are_named_without_a_large_allocation(message):
    tracemalloc.start()
    try:
        with pytest.raises(SignalError, match=message):
            waveform(FAULTS[message], RATE)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


def test_the_size_limit(tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(MAX_SIGNAL_BYTES + 1)
    with pytest.raises(SignalError, match="larger than 200 MB"):
        read_waveform(tmp_path / "large")


SOUND = [
    wav(COUNTS.tobytes(), 16),
    npy(PAIRS),
    tdms({"Run/Cup": VOLTS}, segments=2, wf_increment=1e-4),
    ("Time (s),Volts\n" + rows("{:.4f},{}", TIMES[:30], VOLTS[:30])).encode(),
]


@settings(max_examples=80, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(SOUND), st.integers(0, 200), st.binary(max_size=4), st.integers(0, 4))
def test_damage_raises_nothing_else(content, position, inserted, removed):
    for read in (waveform, edges):
        with contextlib.suppress(SignalError):
            read(content[:position] + inserted + content[position + removed :])
