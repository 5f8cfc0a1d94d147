import io
from unittest import mock

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter
from scipy.io import wavfile

from apps.core.models import StoredFile
from apps.diagnostics.models import Signal
from tests.diagnostics.recordings import ROTATION_HZ, as_text, edges, send
from tests.lab import upload

RATE = 20_000


@pytest.fixture
def run(lab):
    return lab.calibrate(by=lab.machine)["run"]


def analysed(lab, signal):
    lab.work()
    return lab.machine.get(f"signals/{signal['id']}/")


def voltage():
    times = edges(0.012, turns=20)
    clock = np.arange(times[0], times[-1], 1 / RATE)
    return np.sin(2 * np.pi * np.interp(clock, times, np.arange(len(times))))


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def as_tdms(buffer):
    with TdmsWriter(buffer) as writer:
        writer.write_segment([ChannelObject("Rig", "Pulses", voltage(), {"wf_increment": 1 / RATE})])


WAVEFORM = {"kind": "waveform"}
AT_RATE = {"kind": "waveform", "sample_rate_hz": RATE}
FILES = {
    "edges": lambda: (as_text(edges(0.012)), {}),
    "values": lambda: (as_text(voltage()), AT_RATE),
    "table": lambda: (
        "time_s,volts\n" + "".join(f"{i / RATE},{v:.4f}\n" for i, v in enumerate(voltage())),
        WAVEFORM,
    ),
    "wav": lambda: (saved(lambda file: wavfile.write(file, RATE, (2e4 * voltage()).astype("<i2"))), WAVEFORM),
    "npy": lambda: (saved(lambda file: np.save(file, voltage())), AT_RATE),
    "tdms": lambda: (saved(as_tdms), WAVEFORM),
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_known_harmonics_and_is_kept(lab, run, name):
    content, values = FILES[name]()
    queued = send(lab, run, content, **values)
    assert queued["status"] == "queued"
    assert queued["rotation_frequency_hz"] is None
    assert queued["harmonics"] == []
    signal = analysed(lab, queued)
    assert signal["rotation_frequency_hz"] == pytest.approx(ROTATION_HZ, rel=1e-4)
    assert [each["order"] for each in signal["harmonics"]] == list(range(1, 13))
    assert [each["amplitude"] for each in signal["harmonics"][:3]] == pytest.approx(
        [0.012, 0, 0.017], abs=5e-4
    )
    assert lab.technician.get(f"signals/{signal['id']}/file/") == upload(content).read()
    assert "The mean turn" in lab.technician.page(f"/signals/{signal['id']}/")


@pytest.mark.parametrize(
    ("content", "values"),
    [
        (as_text(np.full(50_000, 2.5)), AT_RATE),
        (as_text(np.random.default_rng(1).normal(size=50_000)), AT_RATE),
        (as_text(edges(turns=8)), {}),
        (as_text(voltage()[::80]), {"kind": "waveform", "sample_rate_hz": RATE / 80}),
        (as_text(voltage()), WAVEFORM),
        ("0.1\n0.2\nO.3\n", {}),
        (b"\x00\x01\x02" * 50, WAVEFORM),
    ],
    ids=["flat", "noise", "eight turns", "slow sampling", "no rate", "text", "binary"],
)
def test_a_useless_recording_is_never_healthy_and_says_why(lab, run, content, values):
    signal = analysed(lab, send(lab, run, content, **values))
    health = lab.machine.get(f"runs/{run}/rotor-health/")
    assert health["up_to_date"] is True
    assert health["verdict"] == "not_assessable"
    assert health["basis"] is None
    assert (signal["status"] == "failed") == bool(signal["error"])
    assert signal["error"] in health["reason"]
    assert "Not assessable" in lab.technician.page(f"/signals/{signal['id']}/")


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"speed": "NaN"}, "wind_speed_mps"),
        ({"speed": -1}, "wind_speed_mps"),
        ({"kind": "sound"}, "kind"),
        ({"kind": "waveform", "sample_rate_hz": 0}, "sample_rate_hz"),
        ({"content": ""}, "file"),
    ],
)
def test_a_bad_upload_is_keyed_by_its_field_and_stores_nothing(lab, run, tmp_path, values, field):
    assert list(send(lab, run, **{"content": "1\n2", "expect": 400} | values)) == [field]
    assert Signal.objects.count() == 0
    assert StoredFile.objects.count() == 0
    assert list(tmp_path.rglob("files/*")) == []


def test_this_route_alone_takes_large_files_up_to_its_own_limit(lab, run):
    large = b"1\n" * (11 << 20)
    assert send(lab, run, large)["status"] == "queued"
    with mock.patch("apps.diagnostics.services.signals.MAX_SIGNAL_BYTES", len(large) - 1):
        send(lab, run, large, expect=413)
    lab.machine.post(f"runs/{run}/signals/", expect=413, CONTENT_LENGTH=str(300 << 20))


def test_a_repeated_upload_is_stored_once(lab, run):
    def post(expect, content):
        data = {"file": upload(content), "kind": "edges", "wind_speed_mps": 10}
        return lab.machine.post(
            f"runs/{run}/signals/", data, expect, format="multipart", HTTP_IDEMPOTENCY_KEY="k"
        )

    assert post(201, "1\n2") == post(201, "1\n2")
    post(422, "1\n3")
    assert Signal.objects.count() == 1


def test_a_wrong_pulse_count_warns_and_correcting_it_analyses_again(lab, run):
    signal = analysed(lab, send(lab, run, edges(0.03, disc=1, slots=30)))
    assert "30" in " ".join(signal["warnings"])
    assert lab.machine.get(f"runs/{run}/rotor-health/")["verdict"] == "not_assessable"
    lab.admin.patch(f"anemometer-models/{lab.model}/", {"pulses_per_revolution": 30})
    assert lab.machine.get(f"runs/{run}/rotor-health/")["up_to_date"] is False
    assert analysed(lab, signal)["warnings"] == []
    assert lab.machine.get(f"runs/{run}/rotor-health/")["verdict"] == "damaged"


def test_a_recorder_may_add_to_a_typed_run_and_read_only_its_verdict(lab):
    run = lab.calibrate()["run"]
    lab.machine.get(f"runs/{run}/rotor-health/", 404)
    assert analysed(lab, send(lab, run, edges()))["status"] == "analysed"
    assert lab.machine.get(f"runs/{run}/rotor-health/")["verdict"] == "healthy"
    lab.machine.get(f"runs/{run}/", 404)
    signal = Signal.objects.get()
    for address in (signal.get_absolute_url(), signal.run.health.get_absolute_url()):
        assert f'href="/runs/{run}/"' in lab.technician.page(address)
        assert f'href="/runs/{run}/"' not in lab.machine.page(address)
