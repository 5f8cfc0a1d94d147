"""What a signatory is shown, so as not to sign blind."""

import re
import time

import pytest
from django.test import Client
from django.utils.html import strip_tags

from tests.lab import pdf_text, text_of


def table_rows(html):
    """The text of each cell, row by row."""
    rows = re.findall(r"<tr\b.*?</tr>", html, re.S)
    return [[strip_tags(cell).strip() for cell in re.findall(r"<td\b.*?</td>", row, re.S)] for row in rows]


def test_a_corrected_reading_shows_with_its_old_value_to_staff_alone(lab):
    run = lab.calibrate()["run"]
    assert ">Corrected<" not in lab.signatory.page("/review/")
    lab.technician.patch(f"runs/{run}/points/4/", {"frequency_hz": 211.93, "reason": "Misread."})
    result = lab.result_of(run)
    assert ">Corrected<" in lab.signatory.page("/review/")
    page = f"/calibrations/{result['id']}/"
    for address in (page, f"{page}approve/"):
        rows = table_rows(lab.signatory.page(address))
        assert ["211.91", "211.93", "Misread."] in [cells[-3:] for cells in rows]
    lab.certify(result)
    assert "Misread." not in lab.customer.page(page)


def test_a_certificate_that_a_correction_left_behind_is_a_task_until_it_is_amended(lab):
    result = lab.calibrate()
    certificate = lab.certify(result)["id"]
    assert "Certificates to amend" not in lab.signatory.page("/")
    lab.technician.patch(
        f"runs/{result['run']}/", {"order_reference": "PO-9", "reason": "The order came late."}
    )
    assert "Certificates to amend" in lab.signatory.page("/")
    address = f"/certificates/{certificate}/amend/"
    words = lab.signatory.browser.get(address).context["form"].initial
    assert words == {"change": "The order reference is now “PO-9”.", "reason": "The order came late."}
    lab.signatory.submit(address, words)
    assert "Certificates to amend" not in lab.signatory.page("/")


def test_a_qr_code_that_nobody_could_follow_is_warned_of(lab):
    addresses = ("/review/", f"/calibrations/{lab.calibrate()['id']}/approve/")

    def warned():
        pages = (text_of(lab.signatory.browser.get(each, HTTP_HOST="127.0.0.1:8000")) for each in addresses)
        return ["which no customer can reach" in page for page in pages]

    assert warned() == [True, True]
    lab.admin.patch("laboratory/", {"public_url": "https://lab.example.org"})
    assert warned() == [False, False]


@pytest.fixture
def server_zone(settings):
    """Django passes its setting on to the process."""

    def move(zone):
        settings.TIME_ZONE = zone
        return time.localtime().tm_gmtoff

    return move


def test_dates_are_the_labs_wherever_the_server_stands(lab, server_zone):
    lab.admin.patch("laboratory/", {"time_zone": "America/Los_Angeles"})
    stated = []
    for zone, hours in (("Pacific/Kiritimati", 14), ("Pacific/Pago_Pago", -11)):
        assert server_zone(zone) == hours * 3600
        result = lab.calibrate(performed_at="2024-05-06T02:30:00Z", mounting_diameter_mm=34)
        certificate = lab.certify(result)
        route = f"certificates/{certificate['id']}"
        files = [str(lab.customer.get(f"{route}/{key}/")) for key in ("iea43", "dcc", "csv")]
        for text in (pdf_text(lab.customer.get(f"{route}/pdf/")), *files, lab.customer.page(f"/{route}/")):
            assert "2024-05-05" in text
            assert "2024-05-06" not in text
        assert "2024-05-05 19:30" in lab.technician.page(f"/runs/{result['run']}/")
        stated.append(certificate["issued_on"])
        assert certificate["issued_on"] in text_of(Client().get(certificate["verify_url"]))
    # The two zones are 25 hours apart, so their own dates never agree.
    assert stated[0] == stated[1]
