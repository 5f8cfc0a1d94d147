"""What is signed is what was seen."""

import pytest

from apps.certificates.models import Certificate

WORDS = {"change": "x", "reason": "Typed before."}
EDITS = [
    ("runs/{run}/", {"mounting_diameter_mm": 99, "reason": "Measured."}, "99"),
    ("customers/{lab.owner}/", {"name": "Nord Wind"}, "Nord Wind"),
    ("anemometers/{lab.anemometer}/", {"serial_number": "AN-7"}, "AN-7"),
    ("anemometer-models/{lab.model}/", {"name": "Cup II"}, "Cup II"),
    ("laboratory/", {"address": "2 New Road"}, "2 New Road"),
]


@pytest.fixture
def result(lab):
    return lab.calibrate(mounting_diameter_mm=34)


def etag(lab, path):
    return lab.signatory.api.get(f"/api/v1/{path}")["ETag"]


def remount(lab, result):
    lab.technician.patch(f"runs/{result['run']}/", {"mounting_diameter_mm": 99, "reason": "Measured."})


@pytest.mark.parametrize(("path", "values", "shown"), EDITS)
def test_approve_shows_an_edit_before_it_signs(lab, result, path, values, shown):
    form = lab.signatory.open_form(f"/calibrations/{result['id']}/approve/")
    lab.admin.patch(path.format(lab=lab, run=result["run"]), values)

    assert shown in form.send(409, deviation_note="Typed before.")
    assert not Certificate.objects.exists()
    form.send()
    assert Certificate.objects.get().content["procedure"]["deviation_note"] == "Typed before."


def test_approve_shows_a_finding_that_has_arrived(lab, result, concerns):
    form = lab.signatory.open_form(f"/calibrations/{result['id']}/approve/")
    concerns.append("A concern.")

    assert "New: A concern." in form.send(409, deviation_note="About something else.")


def test_approve_issues_nothing_after_an_unseen_withdrawal(lab, result):
    certificate = lab.certify(result)
    lab.technician.post(f"runs/{result['run']}/reevaluate/", {"reason": "Again."}, 200)
    form = lab.signatory.open_form(f"/calibrations/{lab.result_of(result['run'])['id']}/approve/")
    lab.admin.post(f"certificates/{certificate['id']}/withdraw/", {"reason": "It leaked."}, 200)

    assert "It leaked." in form.send(409)
    assert Certificate.objects.count() == 1


def test_another_approval_leaves_an_open_form_good(lab, result):
    other = lab.add("anemometers", model=lab.model, serial_number="AN-2", customer=lab.owner)
    lab.certify(lab.calibrate(anemometer=other))
    form = lab.signatory.open_form(f"/calibrations/{result['id']}/approve/")
    lab.certify(lab.calibrate(anemometer=other, performed_at="2024-06-01T10:00Z"))

    assert "CAL-000003" in form.send()


@pytest.mark.parametrize("action", ["amend", "withdraw"])
def test_a_certificates_forms_show_a_correction(lab, result, action):
    form = lab.signatory.open_form(f"/certificates/{lab.certify(result)['id']}/{action}/")
    remount(lab, result)

    assert "Measured." in form.send(409, **WORDS)
    assert form.value("reason") == "Typed before."
    assert Certificate.objects.get().status == "issued"


def test_reject_shows_a_correction(lab, result):
    form = lab.signatory.open_form(f"/calibrations/{result['id']}/reject/")
    remount(lab, result)

    assert "Measured." in form.send(409, reason="The mounting is wrong.")


@pytest.mark.parametrize(
    ("action", "data", "status"), [("approve", {}, 201), ("reject", {"reason": "x"}, 200)]
)
def test_a_review_honours_if_match(lab, result, action, data, status):
    path = f"calibrations/{result['id']}/"
    old = etag(lab, path)
    remount(lab, result)

    assert "34 to 99" in lab.signatory.post(f"{path}{action}/", data, 412, HTTP_IF_MATCH=old)["detail"]
    lab.signatory.post(f"{path}{action}/", data, status, HTTP_IF_MATCH=etag(lab, path))


@pytest.mark.parametrize(
    ("action", "data", "status"), [("amend", WORDS, 201), ("withdraw", {"reason": "x"}, 200)]
)
def test_a_certificate_honours_if_match(lab, result, action, data, status):
    path = f"certificates/{lab.certify(result)['id']}/"
    old = etag(lab, path)
    remount(lab, result)

    lab.signatory.post(f"{path}{action}/", data, 412, HTTP_IF_MATCH=old)
    lab.signatory.post(f"{path}{action}/", data, status, HTTP_IF_MATCH=etag(lab, path))


@pytest.fixture
def batch(lab, result):
    return [result["id"], lab.calibrate(performed_at="2024-06-01T10:00Z")["id"]]


def test_a_batch_honours_the_etag_of_each(lab, result, batch):
    def tags():
        return ", ".join(etag(lab, f"calibrations/{each}/") for each in batch)

    old = tags()
    remount(lab, result)

    lab.signatory.post("calibrations/approve/", {"calibrations": batch}, 412, HTTP_IF_MATCH=old)
    lab.signatory.post("calibrations/approve/", {"calibrations": batch}, 201, HTTP_IF_MATCH=tags())


def test_the_queue_shows_a_correction_and_keeps_its_ticks(lab, result, batch):
    form = lab.signatory.open_form("/review/")
    remount(lab, result)

    assert "Measured." in form.send(409, calibrations=batch)
    assert not Certificate.objects.exists()
    assert "CAL-000001, CAL-000002" in form.send()


def test_a_change_to_an_unticked_result_stops_no_batch(lab, result, batch):
    form = lab.signatory.open_form("/review/")
    remount(lab, result)

    assert "Approved: CAL-000001." in form.send(calibrations=batch[1:])


def test_a_refused_batch_keeps_its_ticks(lab, batch):
    lab.admin.patch("laboratory/", {"address": ""})
    form = lab.signatory.open_form("/review/")

    assert "name and address" in form.send(409, calibrations=batch[:1])
    assert form.values["calibrations"] == [str(batch[0])]


def test_a_double_click_on_the_batch_is_no_error(lab, batch):
    form = lab.signatory.open_form("/review/")
    form.send(calibrations=batch)

    assert "It took effect once." in form.send(calibrations=batch)
    assert Certificate.objects.count() == 2


def test_a_batch_that_a_colleague_approved_says_so_in_the_emptied_queue(lab, result):
    form = lab.signatory.open_form("/review/")
    lab.admin.post(f"calibrations/{result['id']}/approve/")

    assert "None was approved." in form.send(409, calibrations=result["id"])
