import csv
import io
import zipfile
from datetime import date

import pytest

from apps.accounts.models import Customer
from tests import published
from tests.diagnostics.recordings import edges, send
from tests.lab import body


def constants(person):
    return list(csv.DictReader(io.StringIO(person.page("/?format=csv").removeprefix("\ufeff"))))


def test_the_csv_holds_the_latest_certified_constants_and_no_formula(lab):
    lab.admin.patch(f"customers/{lab.owner}/", {"recalibration_months": 12})
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"serial_number": '=1+1;@x\n"-2'})
    lowered = [point | {"frequency_hz": point["frequency_hz"] + 6} for point in published.points()]
    lab.approve(lab.calibrate(lowered))
    lab.approve(lab.calibrate(performed_at="2023-01-01T10:00Z"))
    lab.calibrate(performed_at="2024-09-01T10:00Z")
    (row,) = constants(lab.customer)
    assert row["Serial number"] == "'=1+1;'@x\n'\"-2"
    assert row["Slope"] == "0.04587455"
    assert row["Offset (m/s)"] == "-0.03096"
    assert row["Certificate"] == "CAL-000001"
    assert row["Due"] == "2025-05-06"
    assert row["Remarks"] == "Overdue, Out of tolerance"
    assert constants(lab.stranger) == []


@pytest.mark.parametrize(
    ("start", "months", "due"),
    [
        (date(2024, 2, 29), 12, date(2025, 2, 28)),
        (date(2024, 11, 30), 1, date(2024, 12, 30)),
        (date(2024, 1, 1), None, None),
    ],
)
def test_due_dates(start, months, due):
    assert Customer(recalibration_months=months).due_after(start) == due


def test_a_zip_holds_every_format_and_sets_the_superseded_apart(lab):
    old = lab.certify()
    new = lab.signatory.post(f"certificates/{old['id']}/amend/", {"change": "x", "reason": "y"})
    lab.work()
    current = zipfile.ZipFile(io.BytesIO(body(lab.customer.browser.get("/?format=zip"))))
    assert sorted(current.namelist()) == [f"CAL-000001_rev1.{end}" for end in ("csv", "json", "pdf", "xml")]
    assert current.read("CAL-000001_rev1.pdf") == lab.customer.get(f"certificates/{new['id']}/pdf/")
    assert (
        "superseded/CAL-000001_superseded.pdf"
        in zipfile.ZipFile(io.BytesIO(lab.customer.get("certificates/zip/"))).namelist()
    )
    lab.stranger.get("certificates/zip/", 409)


def test_a_sold_instrument_leaves_its_results_with_the_old_owner(lab):
    certificate = lab.certify()
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})
    assert constants(lab.stranger)[0]["Slope"] == ""
    assert "CAL-000001" not in lab.stranger.page(f"/anemometers/{lab.anemometer}/")
    lab.stranger.get(f"certificates/{certificate['id']}/", 404)
    lab.customer.get(f"certificates/{certificate['id']}/pdf/")
    assert "South Wind" not in lab.customer.page(f"/calibrations/{certificate['calibration']}/")


def test_search_finds_by_serial_or_number_and_goes_straight_to_a_sole_match(lab):
    certificate = lab.approve(lab.calibrate())
    assert lab.customer.browser.get("/search/?q=cal-000001").url == f"/certificates/{certificate['id']}/"
    assert lab.technician.browser.get("/search/?q=AN-1").url == f"/anemometers/{lab.anemometer}/"
    assert "CAL-000001" in lab.technician.page("/search/?q=N-")
    assert "Nothing found" in lab.stranger.page("/search/?q=AN-1")


def test_constants_warn_of_a_rotor_that_has_moved(lab):
    rotor = lab.add("rotors", serial_number="R-1")
    lab.certify(lab.calibrate(rotor=rotor))
    assert lab.customer.get("current-constants/")["results"][0]["remarks"] == []
    lab.add("anemometers", model=lab.model, serial_number="AN-2", customer=lab.other, rotor=rotor)
    assert lab.customer.get("current-constants/")["results"][0]["remarks"] == [
        "Calibrated with another rotor"
    ]


def test_a_damaged_rotor_stays_a_remark_after_a_run_without_signals(lab):
    damaged = lab.calibrate(performed_at="2023-01-01T10:00Z")
    send(lab, damaged["run"], edges(0.025))
    lab.work()
    lab.certify(damaged, deviation_note="As found.")
    assert constants(lab.customer)[0]["Remarks"].count("Rotor damaged") == 1

    later = lab.calibrate()
    assert "Rotor damaged" in lab.signatory.page("/review/")
    lab.certify(later, deviation_note="Not repaired.")

    assert "Rotor damaged" in constants(lab.customer)[0]["Remarks"]
    assert "Rotor damaged" in lab.customer.get("current-constants/")["results"][0]["remarks"]
