def test_a_budget_is_edited_on_the_tunnels_page(lab):
    line = {
        "tunnel": lab.tunnel,
        "source": "Transducer",
        "quantity": "dynamic_pressure",
        "distribution": "normal_k2",
    }
    page = lab.technician.submit(
        f"/budget-lines/add/?tunnel={lab.tunnel}", line | {"value": "0,8", "relative": "on"}
    )
    # 0.4 % of the pressure is 0.2 % of the speed.
    assert all(figure in page for figure in ("0.0080", "0.0200", "0.040 m/s at 10 m/s"))
    ambiguous = line | {"quantity": "temperature", "value": 1, "relative": True}
    assert list(lab.technician.post("budget-lines/", ambiguous, 400)) == ["relative"]


def test_deleting_an_unused_tunnel_records_its_budget_too(lab):
    lab.add("budget-lines", tunnel=lab.tunnel, source="Drift", quantity="speed", value=0.01)
    lab.technician.submit(f"/tunnels/{lab.tunnel}/delete/")
    deleted = lab.admin.get("audit-entries/?action=deleted")["results"]
    assert {entry["object_label"] for entry in deleted} == {"Drift", "Tunnel 1"}


def test_a_model_has_one_blockage_factor_in_a_tunnel(lab):
    factor = {"tunnel": lab.tunnel, "model": lab.model, "blockage_factor": 1.01}
    lab.technician.post("blockage-factors/", factor)
    assert "already" in str(lab.technician.post("blockage-factors/", factor, 400))


def test_overdue_equipment_shows_on_the_home_page(lab):
    equipment = lab.add("equipment", tunnel=lab.tunnel, name="Barometer")
    certificate = {"equipment": equipment, "certificate_number": "B-1", "calibrated_on": "2020-01-01"}
    assert list(
        lab.technician.post("equipment-certificates/", certificate | {"due_on": "2019-01-01"}, 400)
    ) == ["due_on"]
    lab.technician.post("equipment-certificates/", certificate | {"due_on": "2021-01-01"})
    assert "Overdue" in lab.technician.page("/")
    lab.technician.patch(f"equipment/{equipment}/", {"in_service": False})
    assert "Overdue" not in lab.technician.page("/")


def test_an_admin_edits_a_procedure_on_its_page(lab):
    form = {
        "code": "short",
        "name": "Short",
        "min_points": 3,
        "min_speed_mps": 4,
        "max_speed_mps": 12,
        "speed_tolerance_mps": "0,5",
    }
    assert "not a number" in lab.admin.submit("/procedures/add/", form | {"target_speeds_mps": "4,8,12"}, 400)
    lab.admin.submit("/procedures/add/", form | {"target_speeds_mps": "4, 7,5; 12"})
    assert lab.machine.get("procedures/?code=short")["results"][0]["target_speeds_mps"] == [4, 7.5, 12]
    assert (
        "no longer in use" in lab.machine.post("runs/", lab.run_body(procedure="short"), 400)["procedure"][0]
    )
