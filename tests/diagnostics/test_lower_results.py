"""A finding stays until a named person clears it. No setting and no late recording ends it."""

import pytest
from django.core import mail

from tests.diagnostics.recordings import send
from tests.diagnostics.test_findings import DAMAGED, SOUND, cautions, concerns, next_run, set_aside
from tests.diagnostics.test_verdicts import act, health, judged, page_of, visit


@pytest.fixture
def damaged(lab):
    return visit(lab, 2020, DAMAGED)


@pytest.fixture
def certified(lab, damaged):
    lab.certify(damaged, deviation_note="As found.")
    return damaged


@pytest.fixture
def questioned(lab, certified, settings):
    settings.MAIL_URL = "smtp://mail.example.org"
    lab.admin.patch(f"users/{lab.signatory.user.pk}/", {"email": "signatory@example.org"})
    send(lab, certified["run"], SOUND)
    lab.work()
    return certified


def approve_in_a_batch(lab, result, expect):
    lab.signatory.post("calibrations/approve/", {"calibrations": [result["id"]]}, expect)


@pytest.mark.parametrize("pulses", [2, 36])
def test_another_pulse_count_ends_no_finding(lab, damaged, pulses):
    lab.technician.patch(f"anemometer-models/{lab.model}/", {"pulses_per_revolution": pulses})
    assert judged(lab, damaged)[0] == "damaged"
    assert "A later analysis found: not assessable." in cautions(damaged)
    approve_in_a_batch(lab, next_run(lab), 409)


def test_the_right_pulse_count_takes_the_question_back(lab, damaged):
    for pulses in (36, 37):
        lab.technician.patch(f"anemometer-models/{lab.model}/", {"pulses_per_revolution": pulses})
        lab.work()
    assert health(lab, damaged)["later_analysis"] == ""


def test_a_sound_recording_after_the_certificate_leaves_the_finding(lab, questioned):
    assert judged(lab, questioned)[0] == "damaged"
    assert "Rotor damaged" in lab.customer.get("current-constants/")["results"][0]["remarks"]
    assert "damaged before this calibration" in concerns(next_run(lab))


def test_the_signatories_are_asked_once_for_a_ruling(lab, questioned):
    send(lab, questioned["run"], SOUND, 11)
    lab.work()
    asked = [message for message in mail.outbox if "needs a ruling" in message.subject]
    assert len(asked) == 1
    assert page_of(questioned) in asked[0].body
    assert "Needs a ruling" in lab.signatory.page("/")


def test_the_customer_is_not_told_of_the_lower_result(lab, questioned):
    page = lab.customer.page(page_of(questioned))
    assert health(lab, questioned, lab.customer)["later_analysis"] == ""
    assert "later analysis" not in page
    assert "Needs a ruling" not in page


def test_only_a_signatory_rules_on_it(lab, questioned):
    act(lab, questioned, "ruling", 403, verdict="healthy")
    act(lab, questioned, "ruling", person=lab.signatory, verdict="healthy")
    assert judged(lab, questioned)[0] == "healthy"
    assert health(lab, questioned)["later_analysis"] == ""


def test_setting_the_signal_aside_after_the_certificate_waits_too(lab, certified):
    set_aside(lab, certified, lab.technician)
    assert judged(lab, certified)[0] == "damaged"


def test_a_recording_that_lowers_the_verdict_keeps_the_run_and_the_next_out_of_a_batch(lab, damaged):
    send(lab, damaged["run"], SOUND)
    assert judged(lab, damaged)[0] == "healthy"
    for result in (damaged, next_run(lab)):
        assert "The rotor was found damaged" in cautions(result)
        approve_in_a_batch(lab, result, 409)


@pytest.fixture
def one_unreadable(lab):
    result = visit(lab, 2020, SOUND)
    result["unreadable"] = send(lab, result["run"], "no numbers", 4)["id"]
    lab.work()
    return result


def test_an_unreadable_recording_beside_a_verdict_is_a_caution(lab, one_unreadable):
    assert "no result at 4 m/s" in cautions(one_unreadable)
    lab.approve(one_unreadable)


def test_whoever_sets_aside_a_file_that_never_counted_can_still_approve(lab, one_unreadable):
    lab.signatory.post(f"signals/{one_unreadable['unreadable']}/set-aside/", {"reason": "Empty."}, 200)
    lab.work()
    lab.approve(one_unreadable)
