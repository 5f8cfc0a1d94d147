"""Simulated files of logic analysers over the real route, and the answers to the reader's questions."""

from pathlib import Path

import pytest

from apps.diagnostics.models import Signal, SignalStatus
from tests.diagnostics.recordings import as_text, send
from tests.diagnostics.test_signals import RATE, analysed, voltage

FILES = Path(__file__).with_name("files")
EXAMPLES = Path(__file__).parents[2] / "examples"
TWO_CHANNELS = (FILES / "logic_two_channels.csv").read_bytes()


def run_with(lab, pulses, by=None):
    lab.admin.patch(f"anemometer-models/{lab.model}/", {"pulses_per_revolution": pulses})
    return lab.calibrate(by=by or lab.machine)["run"]


@pytest.fixture
def unanswered(lab):
    return analysed(lab, send(lab, run_with(lab, 12), TWO_CHANNELS, 8))


def read_again(lab, signal, expect=201, by=None, **answers):
    return (by or lab.machine).post(f"signals/{signal['id']}/read-again/", answers, expect)


@pytest.mark.parametrize(
    ("name", "channel"),
    [("logic_closing_row.csv", ""), ("logic_iso_times.csv", ""), ("logic_two_channels.csv", "Channel 0")],
)
def test_a_logic_analysers_file_gives_the_rotors_rate_and_harmonic(lab, name, channel):
    run = run_with(lab, 12)
    signal = analysed(lab, send(lab, run, (FILES / name).read_bytes(), 8, channel=channel))
    assert signal["rotation_frequency_hz"] == pytest.approx(4.6, rel=0.003)
    assert signal["harmonics"][0]["amplitude"] == pytest.approx(0.04, rel=0.03)
    assert "only its rising edges" in signal["notes"][-1]
    assert "only its rising edges" in lab.technician.page(f"/signals/{signal['id']}/")
    assert lab.machine.get(f"runs/{run}/rotor-health/")["verdict"] == "damaged"


@pytest.mark.parametrize(
    ("name", "kind"), [("simulated_logic_analyser.csv", "edges"), ("simulated_waveform.lvm", "waveform")]
)
def test_the_upload_page_offers_a_sample_that_is_read(lab, name, kind):
    run = run_with(lab, 37)
    assert f"examples/{name}" in lab.technician.browser.get(f"/runs/{run}/signals/").content.decode()
    signal = analysed(lab, send(lab, run, (EXAMPLES / name).read_bytes(), 5, kind=kind))
    assert signal["rotation_frequency_hz"] == pytest.approx(2.8, rel=0.01)


def test_the_question_for_a_channel_is_answered_over_rest(lab, unanswered):
    assert '1 "Channel 0", 2 "Channel 1"' in unanswered["error"]
    again = analysed(lab, read_again(lab, unanswered, channel="Channel 0"))
    assert again["status"] == "analysed"
    assert again["sha256"] == unanswered["sha256"]
    assert lab.machine.get(f"signals/{unanswered['id']}/") == unanswered


def test_the_question_for_a_channel_is_answered_on_the_page(lab, unanswered):
    path = f"/signals/{unanswered['id']}/read-again/"
    assert "Read again" in lab.technician.page(f"/signals/{unanswered['id']}/")
    assert "several channels" in lab.technician.page(path)
    lab.technician.open_form(path).send(200, channel="1")
    lab.work()
    assert Signal.objects.latest("pk").status == SignalStatus.ANALYSED


def test_the_question_for_a_rate_is_answered(lab):
    failed = analysed(lab, send(lab, run_with(lab, 37), as_text(voltage()), kind="waveform"))
    assert "Give the sample rate" in failed["error"]
    assert analysed(lab, read_again(lab, failed, sample_rate_hz=RATE))["status"] == "analysed"


def test_another_kind_drops_the_sample_rate(lab):
    content = (FILES / "logic_closing_row.csv").read_bytes()
    failed = analysed(lab, send(lab, run_with(lab, 12), content, kind="waveform", sample_rate_hz=RATE))
    assert "as edge times" in failed["error"]
    assert analysed(lab, read_again(lab, failed, kind="edges"))["status"] == "analysed"


def test_the_same_answer_twice_stores_one_signal(lab, unanswered):
    first = read_again(lab, unanswered, channel="1")
    second = read_again(lab, unanswered, channel="1")
    assert second["id"] == first["id"]
    assert second["repeated"]


def test_a_file_that_an_earlier_release_refused_is_read_again_as_it_is(lab):
    signal = analysed(lab, send(lab, run_with(lab, 12), (FILES / "logic_iso_times.csv").read_bytes()))
    Signal.objects.update(status=SignalStatus.FAILED, error="No times.", analysis={})
    assert analysed(lab, read_again(lab, signal))["status"] == "analysed"


def test_a_wrong_answer_names_its_field_and_stores_nothing(lab, unanswered):
    assert "sample_rate_hz" in str(read_again(lab, unanswered, 400, sample_rate_hz=RATE))
    assert Signal.objects.count() == 1


def test_a_signal_that_was_set_aside_is_not_read_again(lab, unanswered):
    lab.technician.post(f"signals/{unanswered['id']}/set-aside/", {"reason": "Another rotor."}, 200)
    assert "set aside" in read_again(lab, unanswered, 409, channel="1")["detail"]


def test_a_customer_cannot_have_a_signal_read_again(lab, unanswered):
    read_again(lab, unanswered, 403, lab.customer, channel="1")
    assert lab.customer.browser.get(f"/signals/{unanswered['id']}/read-again/").status_code == 403


def test_a_recorder_cannot_read_again_what_it_may_not_see(lab):
    signal = send(lab, run_with(lab, 12, by=lab.technician), TWO_CHANNELS, by=lab.technician)
    read_again(lab, signal, 404, channel="1")
