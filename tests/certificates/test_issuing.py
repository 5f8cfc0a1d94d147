import hashlib
import io
import json
from unittest import mock

import pytest
from django.test import Client
from PIL import Image
from pypdf import PdfReader

from apps.certificates.documents.signing import check_signature
from apps.certificates.models import Certificate, SigningKey
from tests import published
from tests.lab import Person, pdf_text, upload


def pdf_of(lab, certificate):
    return lab.customer.get(f"certificates/{certificate['id']}/pdf/")


def test_approval_issues_a_signed_pdf_with_its_twins(lab):
    certificate = lab.certify()
    assert certificate["number"] == "CAL-000001"
    assert certificate["revision"] == 0
    assert certificate["status"] == "issued"
    pdf = pdf_of(lab, certificate)
    assert hashlib.sha256(pdf).hexdigest() == certificate["sha256"]
    text = pdf_text(pdf)
    for stated in ("CAL-000001", "0.04587455", "0.24428", "0.99999099", "North Wind", "AN-1", "2024-05-06"):
        assert stated in text
    assert "sample" not in text.lower().replace("samples", "")
    signature = check_signature(pdf)
    assert signature.intact is True
    assert signature.fingerprint == SigningKey.objects.get().fingerprint
    attached = {
        name.rpartition(".")[2]: files[0] for name, files in PdfReader(io.BytesIO(pdf)).attachments.items()
    }
    path = f"certificates/{certificate['id']}"
    assert json.loads(attached.pop("json")) == lab.customer.get(f"{path}/iea43/")
    assert attached == {"xml": lab.customer.get(f"{path}/dcc/"), "csv": lab.customer.get(f"{path}/csv/")}
    assert lab.customer.api.get(f"/api/v1/{path}/pdf/", HTTP_ACCEPT="application/pdf").content == pdf


def test_a_run_that_does_not_conform_needs_a_note_and_prints_it(lab):
    result = lab.calibrate(published.points()[:9])
    assert "9 points" in lab.approve(result, 400, deviation_note=" ")["deviation_note"][0]
    certificate = lab.certify(result, deviation_note="Shortened by agreement.")
    assert certificate["number"] == "CAL-000001"
    assert "Shortened by agreement." in pdf_text(pdf_of(lab, certificate))
    lab.approve(result, 409, deviation_note="Again.")


@pytest.mark.parametrize("part", ["entered", "operated", "corrected", "handed over", "evaluated"])
def test_nobody_approves_their_own_run_unless_the_lab_allows_it(lab, part):
    operator = "signatory" if part in ("operated", "handed over") else None
    result = lab.calibrate(by=lab.signatory if part == "entered" else lab.machine, operator=operator)
    if part == "corrected":
        lab.signatory.patch(f"runs/{result['run']}/points/1/", {"frequency_hz": 80.68, "reason": "x"})
    elif part == "evaluated":
        lab.signatory.post(f"runs/{result['run']}/reevaluate/", {"reason": "x"}, 200)
    elif part == "handed over":
        lab.signatory.patch(f"runs/{result['run']}/", {"operator": "technician", "reason": "x"})
    result = lab.result_of(result["run"])
    assert "another signatory" in lab.approve(result, 403)["detail"]
    lab.admin.patch("laboratory/", {"allow_self_approval": True})
    lab.approve(result)


def test_a_rejection_needs_a_reason_and_is_final(lab):
    result = lab.calibrate()
    lab.signatory.post(f"calibrations/{result['id']}/reject/", {"reason": ""}, 400)
    lab.signatory.submit(f"/calibrations/{result['id']}/reject/", {"reason": "The mount was loose."})
    lab.approve(result, 409)
    lab.customer.get(f"calibrations/{result['id']}/", 404)
    assert "The mount was loose." in lab.technician.page("/")


def test_a_batch_is_approved_whole_or_not_at_all(lab):
    good = lab.calibrate()["id"]
    other = lab.calibrate(performed_at="2024-06-01T10:00Z")["id"]
    bad = lab.calibrate(published.points()[:9])["id"]
    assert (
        "does not conform"
        in lab.signatory.post("calibrations/approve/", {"calibrations": [good, bad]}, 409)["detail"]
    )
    assert not Certificate.objects.exists()
    queue = lab.signatory.page("/review/")
    assert f'name="calibrations" value="{good}"' in queue
    assert f'name="calibrations" value="{other}"' in queue
    assert f'name="calibrations" value="{bad}"' not in queue
    assert "CAL-000001, CAL-000002" in lab.signatory.submit("/review/", {"calibrations": [good, other]})


def test_a_missing_fact_refuses_that_format_or_is_given_at_approval(lab):
    lab.admin.patch("laboratory/", {"country": ""})
    first = lab.calibrate()
    second = lab.calibrate()
    page = lab.signatory.page(f"/calibrations/{first['id']}/approve/")
    assert "country" in page
    assert 'name="mounting_diameter_mm"' in page
    certificate = lab.certify(first)
    assert certificate["formats"] == ["pdf", "csv"]
    assert "diameter" in lab.customer.get(f"certificates/{certificate['id']}/iea43/", 409)["detail"]
    assert "country" in lab.customer.get(f"certificates/{certificate['id']}/dcc/", 409)["detail"]
    assert "iea43" in lab.certify(second, mounting_diameter_mm=33.7)["formats"]


def test_what_cannot_be_printed_stops_approval_and_spends_no_number(lab):
    result = lab.calibrate()
    lab.admin.patch(f"customers/{lab.owner}/", {"name": "风能"})
    assert "Customer name" in lab.approve(result, 409)["detail"]
    assert "Customer name" in lab.signatory.page(f"/calibrations/{result['id']}/approve/")
    lab.admin.patch(f"customers/{lab.owner}/", {"name": "Ветер"})
    lab.admin.patch("laboratory/", {"address": ""})
    assert "address" in lab.approve(result, 409)["detail"]
    lab.admin.patch("laboratory/", {"address": "Οδός 1"})
    assert lab.approve(result)["number"] == "CAL-000001"


def test_a_draft_shows_the_note_and_issues_nothing(lab):
    result = lab.calibrate()
    draft = lab.signatory.browser.post(
        f"/calibrations/{result['id']}/approve/", {"draft": "", "deviation_note": "Typed so far."}
    )
    text = pdf_text(draft.content)
    assert "DRAFT" in text
    assert "Typed so far." in text
    assert check_signature(draft.content).intact is False
    assert not Certificate.objects.exists()


def test_the_certificate_states_the_records_of_the_moment_of_approval(lab):
    certificate = lab.approve(lab.calibrate())
    lab.admin.patch(f"customers/{lab.owner}/", {"name": "Renamed"})
    lab.customer.get(f"certificates/{certificate['id']}/pdf/", 409)
    lab.work()
    assert "North Wind" in pdf_text(pdf_of(lab, certificate))


def test_a_failed_rendering_keeps_approval_and_number_and_can_be_retried(lab):
    with mock.patch("apps.certificates.documents.bundle.sign", side_effect=OSError("No space left")):
        certificate = lab.certify()
    assert certificate["status"] == "pending"
    assert certificate["error"] == "No space left"
    assert certificate["sha256"] is None
    assert "No space left" in lab.technician.page("/")
    assert lab.approve(lab.calibrate())["number"] == "CAL-000002"
    assert lab.technician.post(f"certificates/{certificate['id']}/retry/", expect=200)["error"] == ""
    lab.work()
    assert "CAL-000001" in pdf_text(pdf_of(lab, certificate))
    assert "No space left" not in lab.technician.page("/")


def public_page(certificate, pdf=None):
    url = certificate["verify_url"]
    return (Client().post(url, {"file": upload(pdf, "c.pdf")}) if pdf else Client().get(url)).content.decode()


def test_an_amendment_is_a_new_revision_and_the_old_one_stays(lab):
    old = lab.certify()
    old_pdf = pdf_of(lab, old)
    path = f"certificates/{old['id']}/"
    assert "Current." in public_page(old)
    lab.admin.patch(f"customers/{lab.owner}/", {"address": "9 New Street"})
    lab.signatory.post(f"{path}amend/", {"change": "The address."}, 400)
    new = lab.signatory.post(f"{path}amend/", {"change": "The address.", "reason": "They moved."})
    lab.signatory.post(f"{path}amend/", {"change": "x", "reason": "y"}, 409)
    assert lab.customer.get(path)["status"] == "issued"  # Until its successor exists.
    lab.work()
    assert new["number"] == old["number"]
    assert new["revision"] == 1
    assert lab.customer.get(path)["status"] == "superseded"
    new_pdf = pdf_of(lab, new)
    assert all(words in pdf_text(new_pdf) for words in ("9 New Street", "The address.", "They moved."))
    assert pdf_of(lab, old) == old_pdf
    assert "Superseded." in public_page(old)
    assert "byte for byte" in public_page(new, new_pdf)
    assert "revision 0 of this certificate, which is superseded" in public_page(new, old_pdf)
    assert "is not the PDF" in public_page(new, new_pdf + b"\n")
    assert not any(
        secret in public_page(new) for secret in ("North Wind", "AN-1", "New Street", "They moved", "0.0458")
    )
    assert lab.approve(lab.calibrate())["number"] == "CAL-000002"


def test_approving_a_corrected_run_amends_its_certificate(lab):
    result = lab.calibrate()
    old = lab.certify(result)
    lab.technician.patch(
        f"runs/{result['run']}/points/1/", {"frequency_hz": 80.76, "reason": "Digits swapped."}
    )
    corrected = lab.result_of(result["run"])
    assert lab.customer.get("current-constants/")["results"][0]["calibration"] == result["id"]
    lab.customer.get(f"calibrations/{corrected['id']}/", 404)
    lab.customer.get(f"runs/{result['run']}/", 404)
    lab.signatory.post(f"certificates/{old['id']}/amend/", {"change": "x", "reason": "y"}, 409)
    lab.signatory.post("calibrations/approve/", {"calibrations": [corrected["id"]]}, 409)
    new = lab.certify(corrected)
    assert new["number"] == old["number"]
    assert new["revision"] == 1
    assert new["amendment"]["reason"] == "Digits swapped."
    assert "was 0.04587455" in new["amendment"]["change"]
    assert lab.customer.get(f"calibrations/{result['id']}/")["status"] == "superseded"
    assert lab.customer.get("current-constants/")["results"][0]["certificate"] == new["id"]


def test_withdrawal_needs_a_reason_and_takes_the_constants_out_of_use(lab):
    certificate = lab.certify()
    path = f"certificates/{certificate['id']}/"
    lab.signatory.post(f"{path}withdraw/", {}, 400)
    pending = lab.signatory.post(f"{path}amend/", {"change": "x", "reason": "y"})
    lab.signatory.submit(f"/{path}withdraw/", {"reason": "The Pitot tube leaked."})
    lab.work()
    assert [lab.customer.get(f"certificates/{each['id']}/")["status"] for each in (certificate, pending)] == [
        "withdrawn"
    ] * 2
    assert lab.customer.get("current-constants/")["count"] == 0
    assert "The Pitot tube leaked." in lab.customer.page(f"/{path}")
    assert "Withdrawn" in public_page(certificate)
    assert "leaked" not in public_page(certificate)
    lab.signatory.post(f"{path}withdraw/", {"reason": "Again."}, 409)
    lab.signatory.post(f"{path}amend/", {"change": "x", "reason": "y"}, 409)


def test_an_amendment_also_needs_a_second_person(lab):
    second = Person("second", "signatory")
    certificate = lab.certify(lab.calibrate(by=second))
    second.post(f"certificates/{certificate['id']}/amend/", {"change": "x", "reason": "y"}, 403)


def picture(kind):
    buffer = io.BytesIO()
    Image.new("RGB", (300, 120), "teal").save(buffer, kind)
    return upload(buffer.getvalue(), f"picture.{kind}")


def test_logo_wording_and_photo_reach_the_pdf(lab):
    form = {
        "name": "Test Lab",
        "address": "1 Road",
        "time_zone": "UTC",
        "certificate_prefix": "TL",
        "certificate_wording": "Our words.",
    }
    page = lab.admin.submit("/laboratory/edit/", form | {"new_logo": upload("<svg/>", "logo.png")}, 400)
    assert "not a whole PNG or JPEG" in page
    assert "Our words." in page
    lab.admin.submit("/laboratory/edit/", form | {"new_logo": picture("png")})
    result = lab.calibrate()
    details = {
        "anemometer": "AN-1",
        "customer": lab.owner,
        "tunnel": lab.tunnel,
        "procedure": 1,
        "reason": "Photo.",
    }
    lab.technician.submit(
        f"/runs/{result['run']}/correct/",
        details | {"performed_at": "2024-05-06T10:00", "photo": picture("jpeg")},
    )
    pdf = pdf_of(lab, lab.certify(result))
    assert all(words in pdf_text(pdf) for words in ("TL-000001", "Our words."))
    assert len({image.data for page in PdfReader(io.BytesIO(pdf)).pages for image in page.images}) == 2


def test_the_labs_own_key_replaces_the_generated_one(lab):
    from cryptography.hazmat.primitives.serialization import (
        BestAvailableEncryption,
        load_pem_private_key,
        pkcs12,
    )
    from cryptography.x509 import load_pem_x509_certificate

    from apps.certificates.documents.signing import generate_key

    assert "self-signed" in lab.admin.page("/laboratory/")
    own = generate_key("Own key")
    parts = load_pem_private_key(own.to_pem(), None), load_pem_x509_certificate(own.certificate_pem)
    archive = pkcs12.serialize_key_and_certificates(b"lab", *parts, None, BestAvailableEncryption(b"secret"))
    assert "password" in lab.admin.submit(
        "/laboratory/key/", {"file": upload(archive), "password": "wrong"}, 400
    )
    lab.admin.submit("/laboratory/key/", {"file": upload(archive), "password": "secret"})
    assert check_signature(pdf_of(lab, lab.certify())).fingerprint == own.fingerprint
    assert lab.technician.page("/laboratory/key/certificate/").encode() == own.certificate_pem


def test_a_proposed_amendment_names_what_differs_and_no_earlier_reason(lab):
    result = lab.calibrate()
    path = f"runs/{result['run']}/"
    lab.technician.patch(path, {"order_reference": "PO-1", "reason": "An internal remark."})
    certificate = lab.certify(result, mounting_diameter_mm=30)
    lab.technician.patch(path, {"performed_at": "2024-06-01T10:00Z", "reason": "Wrong month."})
    lab.signatory.post(
        f"calibrations/{lab.result_of(result['run'])['id']}/reject/", {"reason": "Unsure."}, 200
    )
    lab.signatory.post(f"certificates/{certificate['id']}/amend/", {"change": "x", "reason": "y"}, 409)
    lab.technician.post(f"{path}reevaluate/", {"reason": "It is right."}, 200)
    amendment = lab.approve(lab.result_of(result["run"]))["amendment"]
    assert amendment["change"] == (
        "The slope and the offset are unchanged. The date of calibration is now “2024-06-01”."
    )
    assert amendment["reason"] == "Wrong month. It is right."
    assert "Being amended" in public_page(certificate)
    assert lab.customer.get("current-constants/")["results"][0]["remarks"] == ["Certificate being issued"]


def test_after_a_withdrawal_the_portal_warns_and_a_new_certificate_names_the_old(lab):
    lab.certify(lab.calibrate(performed_at="2023-01-01T10:00Z"))
    points = published.points()
    points[0]["temperature_c"] = 20
    result = lab.calibrate(points)
    lab.signatory.post(f"certificates/{lab.approve(result)['id']}/withdraw/", {"reason": "x"}, 200)
    assert lab.customer.get("current-constants/")["results"][0]["remarks"] == [
        "A later certificate was withdrawn"
    ]
    lab.technician.post(f"runs/{result['run']}/reevaluate/", {"reason": "x"}, 200)
    again = lab.result_of(result["run"])
    lab.signatory.post("calibrations/approve/", {"calibrations": [again["id"]]}, 409)
    text = " ".join(pdf_text(pdf_of(lab, lab.certify(again))).split())
    assert all(words in text for words in ("CAL-000003", "CAL-000002", "temperature applies to point 1 only"))


def test_a_signatory_sees_what_an_amendment_would_change(lab):
    result = lab.calibrate()
    assert "ambient conditions" in lab.signatory.page(f"/calibrations/{result['id']}/approve/")
    path = f"/certificates/{lab.certify(result)['id']}/"
    run = f"runs/{result['run']}/"
    assert "now differ" not in lab.signatory.page(path)
    lab.technician.patch(run, {"order_reference": "PO-2", "reason": "x"})
    assert all("in: order reference" in lab.technician.page(page) for page in (path, f"/{run}"))
    assert "PO-2" in lab.signatory.page(f"{path}amend/")
    draft = pdf_text(
        lab.signatory.browser.post(f"{path}amend/", {"draft": "", "change": "The order."}).content
    )
    assert all(words in draft for words in ("DRAFT", "PO-2", "The order."))
    assert Certificate.objects.count() == 1
