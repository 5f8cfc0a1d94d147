from datetime import timedelta

import pytest
from django.utils import timezone

from apps.trends.models import ServiceEvent
from apps.trends.services import upgrading
from tests.trends.lab import calibrate, imported

SECRET = "Secret site"
WITH_CUSTOMER = "Serial number,Date,Slope,Offset,Customer"


def event(lab, day="2020-01-01", expect=201, **values):
    body = {"anemometer": lab.anemometer, "kind": "deployed", "occurred_on": str(day), "notes": SECRET}
    return lab.technician.post("service-events/", body | values, expect)


def sell(lab):
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})


def buyer_reads_the_notes(lab):
    pages = [lab.stranger.page(f"/anemometers/{lab.anemometer}/"), lab.stranger.page("/events/")]
    return any(SECRET in text for text in (*pages, str(lab.stranger.get("service-events/"))))


def test_a_back_dated_event_belongs_to_the_seller(lab):
    sell(lab)
    assert event(lab)["customer"] == lab.owner
    assert not buyer_reads_the_notes(lab)


def test_the_page_says_that_an_event_went_to_the_seller(lab):
    sell(lab)
    form = {"anemometer": "AN-1", "kind": "deployed", "occurred_on": "2020-01-01", "notes": SECRET}
    assert "filed under North Wind" in lab.technician.submit("/events/add/", form)
    assert not buyer_reads_the_notes(lab)


def test_an_event_after_the_sale_belongs_to_the_buyer(lab):
    sell(lab)
    event(lab, timezone.localdate())
    assert buyer_reads_the_notes(lab)


def test_staff_can_name_the_owner_where_a_sale_was_recorded_late(lab):
    sell(lab)
    event(lab, customer=lab.other)
    assert buyer_reads_the_notes(lab)


def test_an_event_that_is_moved_to_before_the_sale_goes_to_the_seller(lab):
    sell(lab)
    today = timezone.localdate()
    moved = event(lab, today)
    lab.technician.patch(f"service-events/{moved['id']}/", {"occurred_on": str(today - timedelta(days=1))})
    assert not buyer_reads_the_notes(lab)


def test_an_edit_does_not_hand_the_sellers_event_to_the_buyer(lab):
    sellers = event(lab)
    sell(lab)
    form = {"anemometer": "AN-1", "kind": "stored", "occurred_on": timezone.localdate(), "notes": SECRET}
    lab.technician.submit(f"/events/{sellers['id']}/edit/", form)
    assert not buyer_reads_the_notes(lab)


def test_an_event_that_is_moved_to_a_sold_instrument_goes_to_its_seller(lab):
    buyers_own = lab.add("anemometers", model=lab.model, serial_number="AN-2", customer=lab.other)
    misplaced = event(lab, anemometer=buyers_own)
    sell(lab)
    lab.technician.patch(f"service-events/{misplaced['id']}/", {"anemometer": lab.anemometer})
    assert not buyer_reads_the_notes(lab)


def test_an_imported_history_says_who_owned_the_instrument(lab):
    entered_before = event(lab, "2018-06-01")
    rows = ["AN-1,2018-01-02,0.0459,0.25,South Wind", "AN-1,2020-01-02,0.0459,0.25,North Wind"]
    imported(lab, rows, heading=WITH_CUSTOMER)
    assert lab.technician.get(f"service-events/{entered_before['id']}/")["customer"] == lab.other
    assert event(lab, "2019-01-01")["customer"] == lab.other
    assert event(lab, "2021-01-01")["customer"] == lab.owner


def test_an_upgrade_takes_a_back_dated_event_from_the_buyer(lab):
    sell(lab)
    event(lab, customer=lab.other)
    buyers = event(lab, timezone.localdate(), notes="Our mast")
    upgrading.catch_up()
    assert not buyer_reads_the_notes(lab)
    assert lab.stranger.get(f"service-events/{buyers['id']}/")["notes"] == "Our mast"


def test_an_event_form_opened_before_a_sale_is_refused(lab):
    form = lab.technician.open_form(f"/events/add/?anemometer={lab.anemometer}")
    sell(lab)
    form.send(409, kind="returned", notes=SECRET)
    assert not ServiceEvent.objects.exists()


def test_the_same_event_is_stored_once(lab):
    event(lab)
    assert "recorded already" in str(event(lab, expect=400))
    form = {"anemometer": "AN-1", "kind": "deployed", "occurred_on": "2020-01-01", "notes": SECRET}
    assert "recorded already" in lab.technician.submit("/events/add/", form, 400)
    assert ServiceEvent.objects.count() == 1


def test_a_real_second_event_on_one_day_is_stored(lab):
    event(lab)
    event(lab, notes="Taken down, and put up again.")
    assert ServiceEvent.objects.count() == 2


def test_a_reference_entry_is_stored_once_a_day(lab):
    entry = {"tunnel": lab.tunnel, "anemometer": lab.anemometer, "since": "2020-01-01"}
    lab.technician.post("reference-anemometers/", entry)
    assert "from that day already" in str(lab.technician.post("reference-anemometers/", entry, 400))
    lab.technician.post("reference-anemometers/", entry | {"since": "2021-01-01"})


def test_trend_settings_opened_earlier_do_not_undo_a_change(lab):
    form = lab.admin.open_form("/laboratory/trends/")
    lab.admin.patch("trend-settings/", {"tolerance_mps": 0.05})
    form.send(409, reproducibility_mps="0.02")
    assert lab.admin.get("trend-settings/")["tolerance_mps"] == 0.05


def test_trend_settings_honour_if_match(lab):
    tag = lab.admin.api.get("/api/v1/trend-settings/")["ETag"]
    lab.admin.call("patch", "trend-settings/", {"tolerance_mps": 0.05}, HTTP_IF_MATCH=tag)
    lab.admin.call("patch", "trend-settings/", {"tolerance_mps": 0.07}, 412, HTTP_IF_MATCH=tag)


@pytest.fixture
def rotors(lab):
    return {name: lab.add("rotors", serial_number=name) for name in "ABC"}


def change_rotor(lab, day, rotor, **values):
    return event(lab, day, kind="rotor_changed", rotor=rotor, **values)


def fitted(lab, anemometer=None):
    return lab.admin.get(f"anemometers/{anemometer or lab.anemometer}/")["rotor"]


def test_an_old_change_leaves_the_rotor_that_was_set_since(lab, rotors):
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": rotors["C"]})
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": rotors["A"]})
    change_rotor(lab, "2020-01-01", rotors["B"])
    assert fitted(lab) == rotors["A"]


def test_a_change_replaces_the_rotor_that_the_body_was_registered_with(lab, rotors):
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": rotors["A"]})
    change_rotor(lab, "2020-01-01", rotors["B"])
    assert fitted(lab) == rotors["B"]


def test_an_old_change_leaves_the_rotor_of_a_later_run_that_is_not_fitted_yet(lab, rotors):
    change_rotor(lab, "2019-01-01", rotors["A"])
    lab.technician.post("runs/", lab.run_body())
    change_rotor(lab, "2020-01-01", rotors["B"])
    assert fitted(lab) == rotors["A"]


@pytest.mark.parametrize("order", ["ABC", "CBA", "BCA"])
def test_the_latest_change_counts_in_any_order_of_entry(lab, rotors, order):
    days = {"A": "2018-01-01", "B": "2019-01-01", "C": "2020-01-01"}
    for name in order:
        change_rotor(lab, days[name], rotors[name])
    assert fitted(lab) == rotors["C"]


def test_an_old_change_does_not_take_a_rotor_from_its_present_body(lab, rotors):
    holder = lab.add(
        "anemometers", model=lab.model, serial_number="AN-2", customer=lab.other, rotor=rotors["A"]
    )
    change_rotor(lab, "2020-01-01", rotors["A"])
    assert fitted(lab, holder) == rotors["A"]
    assert fitted(lab) is None


def test_a_change_takes_a_rotor_from_the_body_that_had_it_before(lab, rotors):
    holder = lab.add(
        "anemometers", model=lab.model, serial_number="AN-2", customer=lab.other, rotor=rotors["A"]
    )
    calibrate(lab, 0, anemometer=holder)
    change_rotor(lab, "2020-01-01", rotors["A"])
    assert fitted(lab, holder) is None
    assert fitted(lab) == rotors["A"]


def test_correcting_the_latest_change_corrects_the_fitted_rotor(lab, rotors):
    mistyped = change_rotor(lab, "2020-01-01", rotors["A"])
    lab.technician.patch(f"service-events/{mistyped['id']}/", {"rotor": rotors["B"]})
    assert fitted(lab) == rotors["B"]
