"""The customer is told the truth, and no more."""

import io
import zipfile
from unittest import mock

import pytest
from django.test import Client

from tests.lab import text_of, upload

TELL = "Tell the customer yourself."


def withdraw(lab, certificate):
    return lab.signatory.post(f"certificates/{certificate['id']}/withdraw/", {"reason": "It leaked."}, 200)


def remarks(lab):
    return lab.customer.get("current-constants/")["results"][0]["remarks"]


@pytest.fixture
def mail_server(settings):
    settings.MAIL_URL = "smtp://mail.example.org"
    settings.EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"


def test_a_withdrawn_sole_certificate_is_shown_as_such(lab):
    withdraw(lab, lab.certify())

    for address in ("/", "/?format=csv", f"/anemometers/{lab.anemometer}/"):
        page = lab.customer.page(address)
        assert "withdrawn" in page
        assert "Do not use its constants" in page


def test_a_buyer_does_not_learn_of_the_sellers_withdrawn_certificate(lab):
    withdraw(lab, lab.certify())
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})

    assert "No certificate" in lab.stranger.page("/")
    assert "withdrawn" not in lab.stranger.page(f"/anemometers/{lab.anemometer}/")


def test_a_withdrawn_file_has_its_bytes_under_another_name(lab):
    certificate = lab.certify()
    address = f"/certificates/{certificate['id']}/files/pdf/"
    issued = lab.customer.browser.get(address).content

    withdraw(lab, certificate)

    download = lab.customer.browser.get(address)
    assert "CAL-000001_withdrawn.pdf" in download["Content-Disposition"]
    assert download.content == issued
    archive = zipfile.ZipFile(io.BytesIO(lab.customer.get("certificates/zip/")))
    assert archive.read("withdrawn/CAL-000001_withdrawn.pdf") == issued


def test_without_a_mail_server_each_reply_says_to_tell_the_customer(lab):
    issued = lab.approve(lab.calibrate())
    lab.work()
    amended = lab.signatory.post(f"certificates/{issued['id']}/amend/", {"change": "x", "reason": "y"})

    for reply in (issued, amended, withdraw(lab, amended)):
        assert f"no mail server. {TELL}" in reply["notice"]
    assert lab.customer.get(f"certificates/{issued['id']}/")["notice"] is None


@pytest.mark.parametrize(
    ("values", "cause"), [({"is_active": False}, "no active user"), ({"email": ""}, "an email address")]
)
def test_withdraw_says_when_there_is_nobody_to_tell(lab, mail_server, values, cause):
    certificate = lab.approve(lab.calibrate())
    lab.admin.patch(f"users/{lab.customer.user.pk}/", values)

    form = lab.signatory.open_form(f"/certificates/{certificate['id']}/withdraw/")

    assert "is told" not in form.text
    assert f"{cause}. {TELL}" in form.send(reason="It leaked.")


def test_a_customer_who_gets_an_email_needs_no_telling(lab, mail_server):
    assert withdraw(lab, lab.approve(lab.calibrate()))["notice"] == ""


def test_an_email_that_failed_shows_on_the_certificates_page(lab, mail_server):
    certificate = withdraw(lab, lab.approve(lab.calibrate()))

    with mock.patch("django.core.mail.EmailMessage.send", side_effect=ConnectionRefusedError()):
        lab.work()

    assert "Tell North Wind yourself." in lab.signatory.page(f"/certificates/{certificate['id']}/")
    assert "yourself" not in lab.customer.page(f"/certificates/{certificate['id']}/")


def test_an_edited_serial_number_is_a_remark_until_the_amendment(lab):
    certificate = lab.certify()

    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"serial_number": "0017"})

    assert remarks(lab) == ["Certificate names another serial"]
    lab.signatory.post(f"certificates/{certificate['id']}/amend/", {"change": "x", "reason": "y"})
    lab.work()
    assert remarks(lab) == []


def test_another_model_is_a_remark(lab):
    lab.certify()
    model = lab.add("anemometer-models", manufacturer="Maker", name="Cup II", pulses_per_revolution=37)

    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"model": model})

    assert remarks(lab) == ["Certificate names another model"]


@pytest.fixture
def moved(lab):
    """A withdrawn certificate, whose run is now another customer's."""
    result = lab.calibrate()
    certificate = withdraw(lab, lab.approve(result))
    details = {"customer": lab.other, "order_reference": "SECRET-7", "stage": "as_left", "reason": "Theirs."}
    lab.technician.patch(f"runs/{result['run']}/", details)
    lab.work()
    return certificate


@pytest.mark.parametrize("page", ["certificates", "calibrations", "search"])
def test_search_does_not_match_the_order_of_a_moved_run(lab, moved, page):
    assert "Nothing " in lab.customer.page(f"/{page}/?q=SECRET")


@pytest.mark.parametrize("route", ["certificates", "calibrations", "runs"])
def test_rest_does_not_match_the_order_of_a_moved_run(lab, moved, route):
    assert lab.customer.get(f"{route}/?search=SECRET")["count"] == 0


def test_a_moved_runs_certificate_is_still_found_by_its_serial(lab, moved):
    assert "CAL-000001" in lab.customer.page("/certificates/?q=AN-1")


def test_a_customer_finds_a_certificate_by_their_own_order(lab):
    lab.approve(lab.calibrate(order_reference="PO-118"))

    assert "CAL-000001" in lab.customer.page("/search/?q=PO-118")


def test_the_mark_of_a_moved_run_is_hidden(lab, moved):
    assert lab.customer.get(f"calibrations/{moved['calibration']}/")["stage"] == ""
    assert "As left" not in lab.customer.page(f"/calibrations/{moved['calibration']}/")
    assert "As left" not in lab.customer.page(f"/anemometers/{lab.anemometer}/")


@pytest.mark.parametrize("content", [b"Another document", b""])
def test_a_failed_public_check_shows_nothing_green(lab, content):
    address = lab.certify()["verify_url"]

    page = text_of(Client().post(address, {"file": upload(content, "c.pdf")}))

    assert "notice good" not in page
    assert page.index("notice bad") < page.index("is in force")
