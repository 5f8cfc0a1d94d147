import pytest

from apps.core.models import AuditEntry
from apps.tunnels.models import BudgetLine, Tunnel
from apps.tunnels.services.factors import OF_A_TUNNEL


def last_reason():
    return AuditEntry.objects.first().reason


def add_line(lab):
    return lab.add("budget-lines", tunnel=lab.tunnel, source="Drift", quantity="speed", value=0.01)


@pytest.mark.parametrize("field", OF_A_TUNNEL)
def test_the_page_needs_a_reason_for_a_factor_or_a_floor(lab, field):
    form = lab.technician.open_form(f"/tunnels/{lab.tunnel}/edit/")

    assert "Give a reason" in form.send(400, **{field: "1.02"})
    form.send(reason="New survey.")

    assert getattr(Tunnel.objects.get(), field) == 1.02
    assert last_reason() == "New survey."


def test_the_page_needs_no_reason_for_a_name(lab):
    lab.technician.open_form(f"/tunnels/{lab.tunnel}/edit/").send(location="Hall 2")
    lab.technician.open_form(f"/budget-lines/{add_line(lab)}/edit/").send(source="Ageing")

    assert BudgetLine.objects.get().source == "Ageing"


def test_a_changed_budget_line_needs_a_reason(lab):
    form = lab.technician.open_form(f"/budget-lines/{add_line(lab)}/edit/")

    form.send(400, value="0.001")
    form.send(reason="New transducer.")

    assert last_reason() == "New transducer."


def test_removing_a_line_from_a_tunnel_with_runs_needs_a_reason(lab):
    line = add_line(lab)
    lab.calibrate()
    form = lab.technician.open_form(f"/budget-lines/{line}/delete/")

    form.send(400)
    form.send(reason="Counted twice.")

    assert last_reason() == "Counted twice."
    assert not BudgetLine.objects.exists()


def test_a_models_own_factor_in_a_tunnel_with_runs_needs_a_reason(lab):
    lab.calibrate()
    form = lab.technician.open_form(f"/blockage-factors/add/?tunnel={lab.tunnel}")

    form.send(400, model=lab.model, blockage_factor="1.01")
    form.send(reason="Measured.")

    assert last_reason() == "Measured."


def test_a_program_may_give_a_reason(lab):
    lab.technician.patch(f"tunnels/{lab.tunnel}/", {"calibration_factor": 1.01})
    assert last_reason() == ""

    lab.technician.patch(f"tunnels/{lab.tunnel}/", {"calibration_factor": 1.02, "reason": "New survey."})
    assert last_reason() == "New survey."

    lab.technician.call("delete", f"budget-lines/{add_line(lab)}/?reason=Twice", expect=204)
    assert last_reason() == "Twice"


def test_a_reason_with_a_control_character_is_refused(lab):
    change = {"calibration_factor": 1.02, "reason": "a\x07"}

    assert list(lab.technician.patch(f"tunnels/{lab.tunnel}/", change, 400)) == ["reason"]


def test_a_second_tab_does_not_put_a_factor_back(lab):
    first = lab.signatory.open_form(f"/tunnels/{lab.tunnel}/edit/")
    second = lab.technician.open_form(f"/tunnels/{lab.tunnel}/edit/")
    first.send(calibration_factor="1.02", reason="New survey.")

    assert "New survey." in second.send(409, location="Hall 2")
    second.send()

    assert Tunnel.objects.get().calibration_factor == 1.02
    assert Tunnel.objects.get().location == "Hall 2"


def test_an_area_with_three_decimals_needs_no_question(lab):
    lab.technician.open_form(f"/tunnels/{lab.tunnel}/edit/").send(test_section_area_m2="1.225")

    assert Tunnel.objects.get().test_section_area_m2 == 1.225
