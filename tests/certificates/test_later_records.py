"""Records that changed after a run are shown before its result is signed."""

import pytest
from django.utils import timezone

from tests.certificates.test_cautions import cautions


@pytest.fixture
def pitot(lab):
    return lab.add("equipment", tunnel=lab.tunnel, name="Pitot", serial_number="P-1")


@pytest.fixture
def pitot_certificate(lab, pitot):
    """Its route. It covers the day of the lab's runs."""
    return f"equipment-certificates/{add_certificate(lab, pitot, 'EC-1', '2024-01-10')}/"


def add_certificate(lab, piece, number, day):
    values = {"certificate_number": number, "calibrated_on": day, "due_on": "2025-01-10"}
    return lab.add("equipment-certificates", equipment=piece, **values)


def warned(lab, result):
    return " ".join(cautions(lab.signatory, result))


def approve_in_batch(lab, result, expect):
    return lab.signatory.post("calibrations/approve/", {"calibrations": [result["id"]]}, expect)


def evaluate_again(lab, result):
    lab.technician.post(f"runs/{result['run']}/reevaluate/", {"reason": "Records changed."}, 200)
    return lab.result_of(result["run"])


def sell(lab):
    lab.technician.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})


def test_a_corrected_equipment_certificate_bars_the_batch_until_the_run_is_evaluated_again(
    lab, pitot_certificate
):
    result = lab.calibrate()

    lab.technician.patch(pitot_certificate, {"certificate_number": "EC-RIGHT"})

    assert "The records now give EC-RIGHT" in warned(lab, result)
    assert "Equipment records changed" in lab.signatory.page("/review/")
    assert "Evaluate the run again" in approve_in_batch(lab, result, 409)["detail"]
    approve_in_batch(lab, evaluate_again(lab, result), 201)


@pytest.mark.parametrize(("day", "is_warned"), [("2024-04-01", True), ("2024-06-01", False)])
def test_a_newer_equipment_certificate_counts_if_it_is_older_than_the_run(
    lab, pitot, pitot_certificate, day, is_warned
):
    result = lab.calibrate()

    add_certificate(lab, pitot, "EC-2", day)

    assert ("The records now give EC-2" in warned(lab, result)) is is_warned


def test_a_corrected_equipment_certificate_puts_an_open_approve_form_out_of_date(lab, pitot_certificate):
    form = lab.signatory.open_form(f"/calibrations/{lab.calibrate()['id']}/approve/")
    lab.technician.patch(pitot_certificate, {"certificate_number": "EC-RIGHT"})

    form.send(409)

    assert lab.signatory.get("certificates/")["count"] == 0


def test_equipment_that_proves_overdue_needs_a_note_and_is_stated(lab, pitot_certificate):
    result = lab.calibrate()
    lab.technician.patch(pitot_certificate, {"due_on": "2024-05-05"})
    finding = "Pitot P-1 had no valid certificate on the day of the run."

    assert finding in lab.approve(result, 400)["deviation_note"][0]
    assert finding in lab.approve(result, deviation_note="It was found sound.")["deviation_note"]


def test_an_issued_certificate_tells_staff_alone_of_changed_equipment_records(lab, pitot_certificate):
    page = f"/certificates/{lab.certify()['id']}/"

    lab.technician.patch(pitot_certificate, {"certificate_number": "EC-RIGHT"})

    assert "The records now give EC-RIGHT" in lab.technician.page(page)
    assert "EC-RIGHT" not in lab.customer.page(page)


def test_an_amendment_names_the_new_equipment(lab, pitot_certificate):
    result = lab.calibrate()
    lab.certify(result)
    lab.technician.patch(pitot_certificate, {"certificate_number": "EC-RIGHT"})

    revision = lab.approve(evaluate_again(lab, result))

    assert "The reference equipment is now: Pitot P-1 (EC-RIGHT)." in revision["amendment"]["change"]


def test_a_withdrawal_and_its_note_are_shown_before_the_run_is_certified_again(lab):
    result = lab.calibrate()
    certificate = lab.certify(result, deviation_note="Bent shaft.")
    lab.signatory.post(f"certificates/{certificate['id']}/withdraw/", {"reason": "Wrong order."}, 200)

    again = evaluate_again(lab, result)

    assert "CAL-000001 was withdrawn: Wrong order." in warned(lab, again)
    assert "had this deviation note: Bent shaft." in warned(lab, again)
    form = lab.signatory.open_form(f"/calibrations/{again['id']}/approve/")
    assert form.value("deviation_note") == "Bent shaft."


def test_a_run_dated_before_a_sale_does_not_go_to_the_buyer_in_a_batch(lab):
    sell(lab)

    result = lab.calibrate()

    assert "belonged to North Wind at the time of the run" in warned(lab, result)
    assert "Owner changed" in lab.signatory.page("/review/")
    assert "belonged to North Wind" in approve_in_batch(lab, result, 409)["detail"]


def test_a_run_after_a_sale_joins_a_batch(lab):
    sell(lab)

    result = lab.calibrate(performed_at=timezone.now().isoformat())

    approve_in_batch(lab, result, 201)
