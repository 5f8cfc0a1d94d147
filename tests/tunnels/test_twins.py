from apps.tunnels.models import BudgetLine, Equipment, EquipmentCertificate
from tests.tunnels.pieces import add_certificate, add_tube

LINE = {"source": "Drift", "quantity": "speed", "value": "0.01"}
DATES = {"calibrated_on": "2020-01-01", "due_on": "2030-01-01"}


def test_the_same_tube_is_not_added_twice(lab):
    add_tube(lab, "Ø-1")
    twin = {"tunnel": lab.tunnel, "name": "pitot  tube", "serial_number": "ø-1"}

    assert list(lab.technician.post("equipment/", twin, 400)) == ["serial_number"]
    assert "already" in lab.technician.open_form("/equipment/add/").send(400, **twin)


def test_an_edit_cannot_make_a_twin(lab):
    add_tube(lab, "A")

    lab.technician.patch(f"equipment/{add_tube(lab, 'B')}/", {"serial_number": "A"}, 400)


def test_two_tunnels_may_share_a_piece(lab):
    add_tube(lab, "A")
    add_tube(lab, "A", tunnel=lab.add("tunnels", name="Tunnel 2", test_section_area_m2=1))

    assert Equipment.objects.count() == 2


def test_the_page_asks_before_a_second_unnumbered_piece(lab):
    add_tube(lab, "")
    form = lab.technician.open_form(f"/equipment/add/?tunnel={lab.tunnel}")

    assert "already" in form.send(400, name="Pitot tube")
    form.send(add_twin="on")

    assert Equipment.objects.count() == 2


def test_a_program_may_add_unnumbered_pieces_and_equal_lines(lab):
    for _ in range(2):
        add_tube(lab, "")
        lab.add("budget-lines", tunnel=lab.tunnel, **LINE)

    assert Equipment.objects.count() == 2
    assert "“Drift” more than once" in lab.technician.page(f"/tunnels/{lab.tunnel}/")


def test_the_page_asks_before_an_equal_budget_line(lab):
    lab.add("budget-lines", tunnel=lab.tunnel, **LINE)
    form = lab.technician.open_form(f"/budget-lines/add/?tunnel={lab.tunnel}")

    assert "both would count" in form.send(400, **LINE)
    form.send(400)
    assert BudgetLine.objects.count() == 1
    form.send(add_twin="on")

    assert BudgetLine.objects.count() == 2


def test_the_same_certificate_is_not_added_twice(lab):
    tube = add_tube(lab, "A")
    add_certificate(lab, tube, "C-1")
    twin = {"equipment": tube, "certificate_number": "c-1", **DATES}

    assert list(lab.technician.post("equipment-certificates/", twin, 400)) == ["certificate_number"]
    lab.technician.post("equipment-certificates/", twin | {"calibrated_on": "2021-01-01"})


def test_stored_twins_stay_editable(lab):
    add_certificate(lab, add_tube(lab, "A"), "C-1")
    certificate = EquipmentCertificate.objects.create(
        equipment=Equipment.objects.get(), certificate_number="C-1", **DATES
    )
    tube = Equipment.objects.create(tunnel_id=lab.tunnel, name="Pitot tube", serial_number="A")

    assert lab.technician.patch(f"equipment/{tube.pk}/", {"in_service": False})["in_service"] is False
    lab.technician.open_form(f"/equipment-certificates/{certificate.pk}/edit/").send(calibrated_by="NMI")
