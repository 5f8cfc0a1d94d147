from datetime import timedelta

import pytest
from django.utils import timezone

from apps.tunnels.models import Equipment
from apps.tunnels.services.equipment_names import same_kind
from tests.tunnels.pieces import add_certificate, add_tube, day, moment, relied_on, serials


def switch(lab, piece, in_service):
    return lab.technician.patch(f"equipment/{piece}/", {"in_service": in_service})


def test_a_run_from_before_a_swap_gets_the_old_tube_and_one_after_it_the_spare(lab):
    old = add_tube(lab, "OLD")
    spare = add_tube(lab, "SPARE", in_service=False)

    assert switch(lab, old, False)["in_service_until"] == day(0)
    assert switch(lab, spare, True)["in_service_from"] == day(0)

    assert relied_on(lab, days_ago=2) == ["OLD"]
    assert relied_on(lab, days_ago=0) == ["SPARE"]


@pytest.mark.parametrize("name", ["Pitot tube", "Spare tube"])
def test_a_spare_that_is_listed_after_the_swap_starts_there(lab, name):
    switch(lab, add_tube(lab, "OLD"), False)
    add_tube(lab, "SPARE", name=name)

    assert relied_on(lab, days_ago=2) == ["OLD"]
    assert relied_on(lab, days_ago=0) == ["SPARE"]


def test_a_spare_that_is_listed_just_before_the_swap_is_not_back_dated(lab):
    old = add_tube(lab, "OLD")
    lab.calibrate()
    add_tube(lab, "SPARE")
    switch(lab, old, False)

    assert relied_on(lab, days_ago=2) == ["OLD"]


def test_a_successor_starts_on_the_day_after_its_namesakes_last(lab):
    add_tube(lab, "OLD", in_service_until=day(10))

    assert lab.admin.get(f"equipment/{add_tube(lab, 'NEW')}/")["in_service_from"] == day(9)


def test_equipment_that_is_listed_today_counts_for_earlier_runs(lab):
    add_tube(lab, "A")
    add_tube(lab, "B")
    lab.calibrate()
    add_tube(lab, "C", name="Thermometer")

    assert relied_on(lab, days_ago=400) == ["A", "B", "C"]


@pytest.mark.parametrize(("days_ago", "expected"), [(11, []), (10, ["A"]), (5, ["A"]), (4, [])])
def test_both_days_are_included(lab, days_ago, expected):
    add_tube(lab, "A", in_service_from=day(10), in_service_until=day(5))

    assert relied_on(lab, days_ago) == expected


def test_a_tube_that_comes_back_keeps_its_earlier_period(lab):
    tube = add_tube(lab, "A", in_service_until=day(10))

    assert switch(lab, tube, True)["in_service_until"] is None

    assert relied_on(lab, days_ago=12) == ["A"]
    assert relied_on(lab, days_ago=5) == []
    assert relied_on(lab, days_ago=0) == ["A"]


def test_a_return_is_back_dated_on_the_page(lab):
    tube = add_tube(lab, "A", in_service_until=day(10))

    lab.technician.open_form(f"/equipment/{tube}/edit/").send(in_service="on", in_service_from=day(3))

    assert relied_on(lab, days_ago=12) == ["A"]
    assert relied_on(lab, days_ago=4) == []
    assert relied_on(lab, days_ago=3) == ["A"]


def test_clearing_the_last_day_says_that_it_never_left(lab):
    tube = add_tube(lab, "A", in_service_until=day(10))

    assert lab.technician.patch(f"equipment/{tube}/", {"in_service_until": None})["in_service"] is True
    assert relied_on(lab, days_ago=5) == ["A"]


def test_an_earlier_period_can_be_corrected(lab):
    switch(lab, add_tube(lab, "A", in_service_until=day(10)), True)
    (period,) = lab.admin.get("equipment-periods/")["results"]

    lab.technician.open_form(f"/equipment-periods/{period['id']}/edit/").send(in_service_until=day(4))

    assert relied_on(lab, days_ago=5) == ["A"]


def test_a_tube_that_moves_stays_with_the_old_tunnels_earlier_runs(lab):
    second = lab.add("tunnels", name="Tunnel 2", test_section_area_m2=1)
    tube = add_tube(lab, "A")
    lab.calibrate()

    lab.technician.patch(f"equipment/{tube}/", {"tunnel": second})

    assert relied_on(lab, days_ago=2) == ["A"]
    assert relied_on(lab, days_ago=2, tunnel=second) == []
    assert relied_on(lab, days_ago=0) == []
    assert relied_on(lab, days_ago=0, tunnel=second) == ["A"]


def test_a_move_can_be_back_dated(lab):
    second = lab.add("tunnels", name="Tunnel 2", test_section_area_m2=1)
    tube = add_tube(lab, "A", in_service_from=day(30))

    lab.technician.patch(f"equipment/{tube}/", {"tunnel": second, "in_service_from": day(5)})

    assert relied_on(lab, days_ago=6) == ["A"]
    assert relied_on(lab, days_ago=5) == []
    assert relied_on(lab, days_ago=5, tunnel=second) == ["A"]


def test_a_tube_just_listed_in_the_wrong_tunnel_was_never_there(lab):
    second = lab.add("tunnels", name="Tunnel 2", test_section_area_m2=1)

    lab.technician.patch(f"equipment/{add_tube(lab, 'A')}/", {"tunnel": second})

    assert relied_on(lab, days_ago=2) == []
    assert relied_on(lab, days_ago=2, tunnel=second) == ["A"]


def test_in_service_reads_and_filters_by_today(lab):
    serving = [add_tube(lab, "A"), add_tube(lab, "B", in_service_until=day(0))]
    idle = [add_tube(lab, "C", in_service=False), add_tube(lab, "D", in_service_from=day(-1))]
    idle += [add_tube(lab, "E", in_service_until=day(-1)), add_tube(lab, "F")]
    Equipment.objects.filter(serial_number="E").update(in_service_until=day(1))  # Its planned day passes.
    switch(lab, idle[-1], False)

    for wanted, expected in ((True, serving), (False, idle)):
        rows = lab.admin.get(f"equipment/?in_service={wanted}")["results"]
        assert [row["id"] for row in rows] == expected
        assert {row["in_service"] for row in rows} == {wanted}
    assert "Pitot tube E" not in lab.technician.page("/equipment/?in_service=1")
    assert "Pitot tube E" in lab.technician.page("/equipment/?in_service=0")


def test_saving_the_page_unchanged_leaves_the_days(lab):
    tube = add_tube(lab, "A")
    before = switch(lab, tube, False)

    lab.technician.open_form(f"/equipment/{tube}/edit/").send()

    assert lab.admin.get(f"equipment/{tube}/") == before


def test_a_form_opened_before_a_planned_last_day_does_not_bring_the_tube_back(lab):
    tube = add_tube(lab, "A", in_service_until=day(0))
    form = lab.technician.open_form(f"/equipment/{tube}/edit/")
    Equipment.objects.update(in_service_until=timezone.localdate() - timedelta(days=1))

    assert "out of service today" in form.send(409, name="Tube")


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"in_service_from": "2024-02-01", "in_service_until": "2024-01-31"}, "in_service_until"),
        ({"in_service_until": "9999-12-31"}, "in_service_until"),
        ({"in_service_from": "0024-01-01"}, "in_service_from"),
        ({"in_service": False, "in_service_until": "2199-01-01"}, "in_service"),
    ],
)
def test_impossible_days_are_refused(lab, values, field):
    assert list(lab.technician.patch(f"equipment/{add_tube(lab, 'A')}/", values, 400)) == [field]


def test_an_edit_of_the_days_names_the_runs_that_it_contradicts(lab):
    tube = add_tube(lab, "A", in_service_from=day(10))
    lacking = lab.calibrate(performed_at=moment(12))["run"]
    lab.calibrate(performed_at=moment(8))
    naming = lab.calibrate(performed_at=moment(2))["run"]
    assert lab.admin.get(f"equipment/{tube}/")["conflicting_runs"] == []

    days = {"in_service_from": day(20), "in_service_until": day(5)}

    assert lab.technician.patch(f"equipment/{tube}/", days)["conflicting_runs"] == [naming, lacking]
    page = lab.technician.page(f"/equipment/{tube}/")
    assert "2 stored runs disagree" in page
    assert f"/runs/{naming}/equipment/" in page


def test_the_signatory_is_cautioned_when_a_run_disagrees_with_the_days(lab):
    tube = add_tube(lab, "A")
    path = f"calibrations/{lab.calibrate()['id']}/"
    assert "not in service" not in str(lab.signatory.get(path)["cautions"])

    lab.technician.patch(f"equipment/{tube}/", {"in_service_from": day(1)})

    assert "Pitot tube A, which was not in service" in str(lab.signatory.get(path)["cautions"])


def test_a_switch_just_after_a_run_does_not_contradict_it(lab):
    tube = add_tube(lab, "A")
    lab.calibrate(performed_at=moment(0))

    assert switch(lab, tube, False)["conflicting_runs"] == []


def test_a_corrected_day_takes_the_equipment_of_that_day(lab):
    add_tube(lab, "OLD", in_service_until=day(5))
    add_tube(lab, "NEW")
    run = lab.calibrate(performed_at=moment(1))["run"]

    lab.technician.patch(f"runs/{run}/", {"performed_at": moment(8), "reason": "Wrong week."})

    assert serials(lab.result_of(run)) == ["OLD"]


def test_a_corrected_tunnel_takes_its_equipment_of_the_runs_day(lab):
    second = lab.add("tunnels", name="Tunnel 2", test_section_area_m2=1)
    add_tube(lab, "OLD", tunnel=second, in_service_until=day(5))
    add_tube(lab, "NEW", tunnel=second)
    run = lab.calibrate(performed_at=moment(8))["run"]

    lab.technician.patch(f"runs/{run}/", {"tunnel": second, "reason": "Wrong tunnel."})

    assert serials(lab.result_of(run)) == ["OLD"]


def test_a_runs_equipment_is_corrected_on_its_page(lab):
    add_tube(lab, "A")
    spare = add_tube(lab, "SPARE", in_service=False)
    add_certificate(lab, spare, "C-2")
    old = lab.calibrate()

    page = lab.technician.open_form(f"/runs/{old['run']}/equipment/").send(equipment=spare, reason="Swapped.")

    assert "Pitot tube SPARE (C-2)" in page
    assert serials(lab.result_of(old["run"])) == ["SPARE"]
    assert serials(lab.admin.get(f"calibrations/{old['id']}/")) == ["A"]


def test_corrected_equipment_outlives_later_corrections(lab):
    add_tube(lab, "A")
    spare = add_tube(lab, "SPARE", in_service=False)
    run = lab.calibrate()["run"]
    lab.technician.post(f"runs/{run}/equipment/", {"equipment": [spare], "reason": "Swapped."}, 200)

    lab.technician.patch(f"runs/{run}/", {"performed_at": "2024-05-07T10:00Z", "reason": "x"})
    lab.technician.post(f"runs/{run}/reevaluate/", {"reason": "x"}, 200)

    assert serials(lab.result_of(run)) == ["SPARE"]


def test_whoever_corrects_the_equipment_does_not_approve_the_run(lab):
    run = lab.calibrate()["run"]
    lab.signatory.post(f"runs/{run}/equipment/", {"equipment": [add_tube(lab, "A")], "reason": "x"}, 200)

    lab.approve(lab.result_of(run), 403)


def test_a_correction_of_equipment_needs_a_reason_a_piece_and_a_difference(lab):
    tube = add_tube(lab, "A")
    path = f"runs/{lab.calibrate()['run']}/equipment/"

    assert list(lab.technician.post(path, {"equipment": [tube]}, 400)) == ["reason"]
    assert list(lab.technician.post(path, {"equipment": [], "reason": "x"}, 400)) == ["equipment"]
    assert "Nothing differs" in str(lab.technician.post(path, {"equipment": [tube], "reason": "x"}, 400))


@pytest.mark.parametrize("role", ["machine", "customer", "stranger"])
def test_only_staff_correct_equipment_or_see_periods(lab, role):
    person = getattr(lab, role)
    run = lab.calibrate(by=lab.machine)["run"]

    person.post(f"runs/{run}/equipment/", {"equipment": [add_tube(lab, "A")], "reason": "x"}, 403)
    person.page(f"/runs/{run}/equipment/", 403)
    person.get("equipment-periods/", 403)
    person.page("/equipment-periods/add/", 403)


@pytest.mark.parametrize("name", ["Barometer", "Pressure transducer"])
def test_a_piece_of_another_kind_replaces_no_tube(lab, name):
    switch(lab, add_tube(lab, "OLD"), False)
    add_tube(lab, "OTHER", name=name)

    assert sorted(relied_on(lab, days_ago=2)) == ["OLD", "OTHER"]


@pytest.mark.parametrize(
    ("first", "second", "alike"),
    [
        ("Pitot tube", "Spare Pitot tube", True),
        ("Pitot tube A", "Prandtl tube 2", True),
        ("Temperature sensor", "Humidity sensor", False),
        ("Pressure transducer", "Air pressure sensor", False),
    ],
)
def test_names_tell_the_kind_of_a_piece(first, second, alike):
    assert same_kind(first, second) is alike


@pytest.mark.parametrize("adds_first", [True, False])
def test_a_swap_gives_the_old_tube_alone_in_either_order(lab, adds_first):
    old = add_tube(lab, "OLD", name="Pitot tube A")
    lab.calibrate()
    if not adds_first:
        switch(lab, old, False)
    add_tube(lab, "NEW", name="Pitot tube B")
    switch(lab, old, False)

    assert relied_on(lab, days_ago=2) == ["OLD"]
    assert relied_on(lab, days_ago=0) == ["NEW"]


def test_a_second_tube_beside_one_that_stays_counts_for_earlier_runs(lab):
    add_tube(lab, "A")
    lab.calibrate()
    add_tube(lab, "B")

    assert relied_on(lab, days_ago=1) == ["A", "B"]


def test_a_tube_that_has_served_beside_another_keeps_its_days_when_that_one_leaves(lab):
    first = add_tube(lab, "A")
    add_tube(lab, "B")
    lab.calibrate()
    switch(lab, first, False)

    assert relied_on(lab, days_ago=2) == ["A", "B"]


def test_the_page_says_which_first_day_it_has_guessed(lab):
    old = add_tube(lab, "OLD")
    lab.calibrate()
    new = {"tunnel": lab.tunnel, "name": "Pitot tube", "serial_number": "NEW", "in_service": "on"}
    assert "Pitot tube NEW has no first day" in lab.technician.submit("/equipment/add/", new)

    switched_off = {"tunnel": lab.tunnel, "name": "Pitot tube", "serial_number": "OLD"}
    page = lab.technician.submit(f"/equipment/{old}/edit/", switched_off)

    assert f"Pitot tube NEW is taken as a replacement, in service from {day(0)}" in page
