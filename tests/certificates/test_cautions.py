"""A program learns before approving what a person would."""

from html import unescape

from tests import published
from tests.diagnostics.recordings import edges, send


def cautions(person, result):
    return person.get(f"calibrations/{result['id']}/")["cautions"]


def test_the_cautions_are_those_of_the_approve_page(lab, concerns, doubts):
    result = lab.calibrate(published.points()[:9])
    concerns.append("A concern.")
    doubts.append("A doubt.")
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})
    lab.admin.patch("laboratory/", {"address": ""})

    found = cautions(lab.signatory, result)

    for words in ("name and address", "9 points", "A concern.", "A doubt.", "not recorded", "now belongs to"):
        assert words in " ".join(found)
    page = unescape(lab.signatory.page(f"/calibrations/{result['id']}/approve/"))
    assert [each for each in found if each not in page] == []


def test_the_cautions_warn_of_an_unreachable_address(lab):
    reply = lab.signatory.call("get", f"calibrations/{lab.calibrate()['id']}/", HTTP_HOST="127.0.0.1:8000")

    assert "which no customer can reach" in reply["cautions"][-1]


def test_a_technician_reads_the_cautions_of_a_signatory(lab):
    result = lab.calibrate()

    assert cautions(lab.technician, result) == cautions(lab.signatory, result) != []


def test_cautions_are_for_staff_alone(lab):
    assert cautions(lab.machine, lab.calibrate(by=lab.machine)) == []


def test_a_list_does_not_pretend_that_there_are_no_cautions(lab):
    lab.calibrate()

    assert lab.signatory.get("calibrations/")["results"][0]["cautions"] is None


def test_a_concern_stops_an_approval_without_a_note_and_any_batch(lab, concerns):
    result = lab.calibrate()
    concerns.append("A concern.")

    assert "A concern." in lab.approve(result, 400)["deviation_note"][0]
    refused = lab.signatory.post("calibrations/approve/", {"calibrations": [result["id"]]}, 409)
    assert "A concern." in refused["detail"]


def test_a_run_that_repeats_another_joins_no_batch(lab):
    both = [lab.calibrate()["id"], lab.calibrate()["id"]]

    refused = lab.signatory.post("calibrations/approve/", {"calibrations": both}, 409)

    assert "It repeats another run." in refused["detail"]
    assert "Repeats a run" in lab.signatory.page("/review/")


def test_a_batch_does_not_certify_a_run_whose_signals_wait(lab):
    result = lab.calibrate()
    send(lab, result["run"], edges())

    lab.signatory.post("calibrations/approve/", {"calibrations": [result["id"]]}, 409)
    assert "No rotor result" in lab.signatory.page("/review/")
