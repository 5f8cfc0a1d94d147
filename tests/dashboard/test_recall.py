import csv

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.tunnels.models import EquipmentCertificate
from tests.tunnels.pieces import add_certificate, add_tube


@pytest.fixture
def tube(lab):
    return add_tube(lab, "A")


@pytest.fixture
def certificate(lab, tube):
    return add_certificate(lab, tube, "C-1")


def listed(lab, certificate):
    return lab.technician.get(f"equipment-certificates/{certificate}/calibrations/")["results"]


def test_each_certificate_lists_what_relied_on_it(lab, tube, certificate):
    renewed = add_certificate(lab, tube, "C-2", calibrated_on="2024-06-01")
    issued = lab.certify()
    waiting = lab.calibrate(performed_at="2024-07-01T10:00Z")

    (first,) = listed(lab, certificate)
    assert first["id"] == issued["calibration"]
    assert first["customer"] == lab.owner
    assert first["certificate_number"] == issued["number"]
    (second,) = listed(lab, renewed)
    assert second["id"] == waiting["id"]
    assert second["certificate_number"] is None
    assert lab.technician.get(f"equipment/{tube}/calibrations/")["results"] == [second, first]


def test_pages_and_csv_name_the_certificate_and_the_customer(lab, tube, certificate):
    number = lab.certify()["number"]

    assert number in lab.technician.page(f"/equipment/{tube}/")
    for path in (f"/equipment/{tube}/calibrations/", f"/equipment-certificates/{certificate}/calibrations/"):
        assert number in lab.technician.page(path)
        (row,) = csv.DictReader(lab.technician.page(f"{path}?format=csv").splitlines())
        assert row["Certificate"] == number
        assert row["Customer"] == "North Wind"


@pytest.mark.parametrize("field", ["certificate_number", "calibrated_on", "equipment"])
def test_an_edited_certificate_keeps_its_list_and_cannot_be_deleted(lab, certificate, field):
    result = lab.calibrate()
    values = {"certificate_number": "X", "calibrated_on": "2024-12-01", "equipment": add_tube(lab, "B")}

    lab.technician.patch(f"equipment-certificates/{certificate}/", {field: values[field]})

    assert [row["id"] for row in listed(lab, certificate)] == [result["id"]]
    lab.technician.call("delete", f"equipment-certificates/{certificate}/", expect=409)


def test_a_certificate_is_not_deleted_with_the_equipment_that_it_was_moved_to(lab, certificate):
    lab.calibrate()
    other = add_tube(lab, "B")
    lab.technician.patch(f"equipment-certificates/{certificate}/", {"equipment": other})

    lab.technician.call("delete", f"equipment/{other}/", expect=409)


def test_a_certificate_that_was_stored_twice_has_one_list(lab, tube, certificate):
    twin = EquipmentCertificate.objects.get()
    twin.pk = None
    twin.save()
    lab.calibrate()

    assert len(listed(lab, certificate)) == 1
    assert listed(lab, twin.pk) == listed(lab, certificate)


def test_the_list_takes_no_more_queries_as_it_grows(lab, certificate):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            lab.technician.page(f"/equipment-certificates/{certificate}/calibrations/")
        return len(captured)

    lab.approve(lab.calibrate())
    queries()  # Logs in.
    before = queries()
    lab.approve(lab.calibrate(performed_at="2024-07-01T10:00Z"))

    assert queries() == before


@pytest.mark.parametrize("role", ["machine", "customer", "stranger"])
def test_only_staff_see_the_lists(lab, tube, certificate, role):
    for path in (f"equipment/{tube}/calibrations/", f"equipment-certificates/{certificate}/calibrations/"):
        getattr(lab, role).get(path, 403)
        getattr(lab, role).page(f"/{path}?format=csv", 403)


def test_an_unknown_certificate_is_not_an_empty_list(lab):
    lab.technician.get("equipment-certificates/999/calibrations/", 404)
    lab.technician.page("/equipment-certificates/999/calibrations/", 404)


def test_the_list_warns_of_runs_that_should_name_the_equipment_and_do_not(lab, tube, certificate):
    path = f"/equipment-certificates/{certificate}/calibrations/"
    lab.admin.patch(f"equipment/{tube}/", {"in_service_from": "2024-06-01"})
    lab.calibrate()
    assert "may be incomplete" not in lab.technician.page(path)

    lab.admin.patch(f"equipment/{tube}/", {"in_service_from": "2024-01-01"})

    assert "may be incomplete" in lab.technician.page(path)
