"""Whom an imported result is filed under, and what its import's forms watch."""

from apps.accounts.models import Customer
from apps.calibrations.models import Calibration
from tests.trends.lab import checked, imported, row

WITH_CUSTOMER = "Serial number,Date,Slope,Offset,Customer"


def confirm(lab, source, expect=200, **values):
    reply = lab.technician.post(f"history-imports/{source['id']}/confirm/", values, expect)
    lab.work()
    return reply


def test_results_go_to_another_customer_than_the_chosen_one_only_if_that_is_accepted(lab):
    source = checked(lab, [row("AN-1", 0)], customer=lab.other)
    assert "not to South Wind: AN-1 to North Wind" in confirm(lab, source, 400)["accept_owners"][0]
    assert not Calibration.objects.exists()
    confirm(lab, source, accept_owners=True)
    assert Calibration.objects.get().customer_id == lab.owner


def test_the_page_asks_for_the_same_acceptance(lab):
    source = checked(lab, [row("AN-1", 0)], customer=lab.other)
    address = f"/calibrations/imports/{source['id']}/confirm/"
    assert "AN-1 to North Wind" in lab.technician.submit(address, {}, 400)
    lab.technician.submit(address, {"accept_owners": "on"})
    lab.work()
    assert Calibration.objects.count() == 1


def test_a_serial_number_that_another_customer_registers_after_the_preview_stops_the_import(lab):
    source = checked(lab, [row("NEW", 0)])
    lab.add("anemometers", model=lab.model, serial_number="NEW", customer=lab.other)
    confirm(lab, source, accept_owners=True)
    assert "NEW to South Wind" in lab.technician.get(f"history-imports/{source['id']}/")["problems"][0]
    assert not Calibration.objects.exists()


def test_a_result_from_before_a_sale_does_not_go_to_the_buyer_unasked(lab):
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})
    source = checked(lab, [row("AN-1", 0)], customer=None)
    assert "may have had another owner" in source["preview"]["warnings"][0]
    assert "AN-1 to South Wind" in confirm(lab, source, 400)["accept_owners"][0]


def test_a_row_that_names_its_customer_stays_theirs_with_a_warning(lab):
    source = imported(lab, ["AN-1,2019-03-04,0.0459,0.25,South Wind"], heading=WITH_CUSTOMER, release=True)
    assert "names South Wind, but AN-1 is a Maker Cup of North Wind" in source["preview"]["warnings"][0]
    assert lab.stranger.get("calibrations/")["count"] == 1
    assert lab.customer.get("calibrations/")["count"] == 0


def test_of_two_customers_that_differ_in_letter_case_a_row_goes_to_the_one_it_spells(lab):
    names = ("Müller Wind", "MÜLLER WIND")
    Customer.objects.bulk_create([Customer(name=name) for name in names])
    rows = [f"NEW-{index},2019-03-04,0.0459,0.25,{name}" for index, name in enumerate(names)]
    preview = checked(lab, rows, WITH_CUSTOMER)["preview"]
    assert tuple(each["customer"] for each in preview["rows"]) == names


def test_a_rejected_result_comes_again_only_for_another_customer(lab):
    misfiled = "AN-1,2019-03-04,0.0459,0.25,South Wind"
    imported(lab, [misfiled], heading=WITH_CUSTOMER)
    lab.signatory.post(f"calibrations/{Calibration.objects.get().pk}/reject/", {"reason": "Not theirs."}, 200)
    assert "has rejected the same result" in checked(lab, [misfiled], WITH_CUSTOMER)["preview"]["warnings"][0]
    refiled = checked(lab, [misfiled.replace("South", "North")], WITH_CUSTOMER)
    assert refiled["preview"]["new_calibration_count"] == 1


def test_a_reject_form_opened_before_a_result_was_released_is_refused(lab):
    source = imported(lab, [row("AN-1", 0), row("AN-1", 1)])
    form = lab.signatory.open_form(f"/calibrations/imports/{source['id']}/reject/")
    lab.admin.post(f"calibrations/{Calibration.objects.first().pk}/release/", expect=200)
    form.send(409, reason="Wrong tunnel.")
    assert not Calibration.objects.filter(status="rejected").exists()


def test_a_second_click_on_import_stores_the_results_once(lab):
    source = checked(lab, [row("AN-1", 0)])
    form = lab.technician.open_form(f"/calibrations/imports/{source['id']}/confirm/")
    for _ in range(2):
        form.send(200)
        lab.work()
    assert Calibration.objects.count() == 1


def test_the_trends_do_not_show_a_customer_why_an_import_was_rejected(lab):
    source = imported(lab, [row("AN-1", 0)], release=True)
    lab.signatory.post(f"history-imports/{source['id']}/reject/", {"reason": "Our blunder."}, 200)
    lab.work()
    assert "blunder" not in lab.customer.page(f"/anemometers/{lab.anemometer}/history/")
    assert "blunder" not in str(lab.customer.get(f"anemometers/{lab.anemometer}/degradation/"))
    lab.customer.get(f"history-imports/{source['id']}/", 403)
    lab.customer.page(f"/calibrations/imports/{source['id']}/", 403)
