import numpy as np
import pytest

from tests import published


def mistyped():
    points = published.points()
    points[3]["frequency_hz"] = 221.91
    return points


def test_a_correction_refits_and_keeps_the_old_value_and_result(lab):
    old = lab.calibrate(mistyped())
    assert "Point 4 is an outlier" in old["warnings"][0]
    path = f"runs/{old['run']}/points/4/"
    assert list(lab.technician.patch(path, {"frequency_hz": 211.91}, 400)) == ["reason"]
    lab.technician.patch(path, {"frequency_hz": 211.91, "reason": "Mistyped."})
    lab.approve(old, 409)
    assert lab.admin.get(f"runs/{old['run']}/")["calibration"] is None
    new = lab.result_of(old["run"])
    assert new["slope"] == pytest.approx(0.04587455, abs=5e-9)
    assert new["conforms"] is True
    assert lab.admin.get(f"calibrations/{old['id']}/") == old | {"status": "superseded", "cautions": []}
    (entry,) = lab.admin.get("audit-entries/?action=corrected")["results"]
    assert entry["actor"] == "technician"
    assert entry["reason"] == "Mistyped."
    assert entry["changes"] == {"output": [221.91, 211.91]}
    assert "221.91" in lab.technician.page(f"/runs/{old['run']}/")


def test_an_excluded_point_leaves_the_fit_but_not_the_record(lab):
    run = lab.calibrate(mistyped())["run"]
    form = {name: str(value).replace(".", ",") for name, value in mistyped()[3].items()}
    assert "Nothing differs" in lab.technician.submit(f"/runs/{run}/points/4/", form | {"reason": "x"}, 400)
    lab.technician.submit(f"/runs/{run}/points/4/", form | {"excluded": "on", "reason": "A gust."})
    result = lab.result_of(run)
    expected = np.polyfit(np.delete(published.FREQUENCIES, 3), np.delete(published.SPEEDS, 3), 1)
    assert (result["slope"], result["offset"]) == pytest.approx(expected)
    assert result["excluded_points"] == [{"position": 4, "reason": "A gust."}]
    assert result["conforms"] is False
    assert len(lab.admin.get(f"runs/{run}/")["points"]) == 13


def test_a_correction_that_leaves_no_fit_is_refused_whole(lab):
    result = lab.calibrate(published.points()[:3])
    lab.technician.patch(f"runs/{result['run']}/points/1/", {"excluded": True, "reason": "x"}, 400)
    run = lab.admin.get(f"runs/{result['run']}/")
    assert run["calibration"] == result["id"]
    assert run["points"][0]["excluded"] is False


def test_a_point_correction_keeps_the_settings_of_the_day(lab):
    old = lab.calibrate(mistyped())
    lab.admin.patch("procedures/1/", {"min_points": 20})
    lab.technician.patch(f"runs/{old['run']}/points/4/", {"frequency_hz": 211.91, "reason": "Mistyped."})
    assert lab.result_of(old["run"])["conforms"] is True


def test_details_change_without_a_refit_and_the_instrument_with_one(lab):
    old = lab.calibrate(performed_at="2024-05-06T10:00:37Z")
    path = f"runs/{old['run']}/"
    form = {
        "anemometer": "AN-1",
        "customer": lab.owner,
        "tunnel": lab.tunnel,
        "procedure": 1,
        "reason": "Late order.",
    }
    form |= {
        "performed_at": "2024-05-06T10:00",
        "operator": lab.technician.user.pk,
        "order_reference": "PO-1",
    }
    assert 'value="2024-05-06T10:00"' in lab.technician.page(f"/{path}correct/")
    lab.technician.submit(f"/{path}correct/", form)
    run = lab.admin.get(path)
    assert run["order_reference"] == "PO-1"
    assert run["calibration"] == old["id"]
    other = lab.add("anemometers", model=lab.model, serial_number="AN-2", customer=lab.other)
    lab.technician.submit(f"/{path}correct/", form | {"anemometer": "AN-2"})
    new = lab.result_of(old["run"])
    assert new["anemometer"] == other
    assert new["customer"] == lab.other
    assert lab.admin.get(path)["order_reference"] == ""
    lab.approve(new)
    lab.technician.patch(path, {"anemometer": lab.anemometer, "reason": "x"}, 409)


def test_an_excluded_point_still_sets_the_next_ones_direction(lab):
    run = lab.calibrate()["run"]
    lab.technician.patch(f"runs/{run}/points/7/", {"excluded": True, "reason": "x"})
    assert [point["direction"] for point in lab.result_of(run)["points"]] == ["rising"] * 6 + ["falling"] * 6


def test_a_run_keeps_its_equipment_and_factors_through_corrections(lab):
    def pitot_tube(name, due_on):
        equipment = lab.add("equipment", tunnel=lab.tunnel, name=name)
        dates = {"calibrated_on": "2023-01-01", "due_on": due_on}
        lab.add("equipment-certificates", equipment=equipment, certificate_number=name, **dates)
        return equipment

    def state():
        result = lab.result_of(run)
        settings = result["settings"]
        return (
            [each["name"] for each in settings["equipment"]],
            settings["factors"]["blockage_factor"],
            result["conforms"],
        )

    old = pitot_tube("Old", "2024-01-01")
    run = lab.calibrate()["run"]
    lab.admin.patch(f"equipment/{old}/", {"in_service": False})
    lab.admin.patch(f"tunnels/{lab.tunnel}/", {"blockage_factor": 1.1})
    pitot_tube("New", "2025-01-01")
    lab.technician.patch(f"runs/{run}/", {"performed_at": "2024-05-06T10:05Z", "reason": "x"})
    assert state() == (["Old"], 1, False)
    lab.technician.post(f"runs/{run}/reevaluate/", {"reason": "x"}, 200)
    assert state() == (["Old"], 1.1, False)
    lab.technician.post(f"runs/{run}/reevaluate/", {"reason": "x", "renew_equipment": True}, 200)
    assert state() == (["New"], 1.1, True)


@pytest.mark.parametrize("change", ["model", "pulses"])
def test_a_result_of_another_model_or_pulse_count_is_not_certified(lab, change):
    certificate = lab.certify()
    waiting = lab.calibrate()
    if change == "model":
        other = lab.add("anemometer-models", manufacturer="Maker", name="Other", pulses_per_revolution=37)
        lab.admin.patch(f"anemometers/{lab.anemometer}/", {"model": other})
    else:
        lab.admin.patch(f"anemometer-models/{lab.model}/", {"pulses_per_revolution": 25})
    assert "Evaluate the run again" in lab.approve(waiting, 409)["detail"]
    lab.signatory.post(f"certificates/{certificate['id']}/amend/", {"change": "x", "reason": "y"}, 409)
    lab.technician.post(f"runs/{waiting['run']}/reevaluate/", {"reason": "x"}, 200)
    lab.approve(lab.result_of(waiting["run"]))


def test_a_run_moves_to_a_namesake_of_another_model_on_the_page(lab):
    model = lab.add("anemometer-models", manufacturer="Maker", name="Other", pulses_per_revolution=25)
    namesake = lab.add("anemometers", model=model, serial_number="AN-1", customer=lab.owner)
    run = lab.calibrate()["run"]
    form = lab.technician.open_form(f"/runs/{run}/correct/")
    assert form.value("anemometer") == "AN-1 (Maker Cup)"

    form.send(anemometer="AN-1 (Maker Other)", reason="Wrong model.")

    result = lab.result_of(run)
    assert result["anemometer"] == namesake
    assert result["pulses_per_revolution"] == 25


def test_a_run_moves_to_a_namesake_over_rest_and_takes_its_models_factor(lab):
    model = lab.add("anemometer-models", manufacturer="Maker", name="Other", pulses_per_revolution=25)
    namesake = lab.add("anemometers", model=model, serial_number="AN-1", customer=lab.owner)
    lab.add("blockage-factors", tunnel=lab.tunnel, model=model, blockage_factor=1.03)
    run = lab.calibrate()["run"]

    lab.technician.patch(f"runs/{run}/", {"anemometer": namesake, "reason": "Wrong model."})

    assert lab.result_of(run)["settings"]["factors"]["blockage_factor"] == 1.03


def test_a_serial_number_alone_keeps_the_runs_model(lab):
    model = lab.add("anemometer-models", manufacturer="Maker", name="Other", pulses_per_revolution=25)
    lab.add("anemometers", model=model, serial_number="AN-1", customer=lab.other)
    run = lab.calibrate()["run"]

    lab.technician.open_form(f"/runs/{run}/correct/").send(anemometer="AN-1", order_reference="7", reason="x")

    assert lab.admin.get(f"runs/{run}/")["anemometer"] == lab.anemometer


def test_details_opened_earlier_do_not_move_a_run_back_to_the_wrong_customer(lab):
    run = lab.calibrate()["run"]
    form = lab.technician.open_form(f"/runs/{run}/correct/")
    lab.signatory.patch(f"runs/{run}/", {"customer": lab.other, "reason": "Sold before the run."})

    assert "South Wind" in form.send(409, mounting_notes="Short tube", reason="Forgotten.")
    form.send()

    stored = lab.admin.get(f"runs/{run}/")
    assert stored["customer"] == lab.other
    assert stored["mounting_notes"] == "Short tube"


def test_a_point_opened_earlier_is_not_restored_after_a_colleague_excluded_it(lab):
    run = lab.calibrate(mistyped())["run"]
    form = lab.technician.open_form(f"/runs/{run}/points/4/")
    lab.signatory.patch(f"runs/{run}/points/4/", {"excluded": True, "reason": "A gust."})

    assert "A gust." in form.send(409, frequency_hz="211.91", reason="Mistyped.")
    form.send()

    point = lab.admin.get(f"runs/{run}/points/4/")
    assert point["excluded"] is True
    assert point["frequency_hz"] == 211.91


def test_the_air_opened_earlier_does_not_overwrite_a_colleagues_correction(lab):
    run = lab.calibrate()["run"]
    form = lab.technician.open_form(f"/runs/{run}/air/")
    lab.signatory.patch(f"runs/{run}/points/2/", {"temperature_c": 23.5, "reason": "From the log."})

    assert "From the log." in form.send(409, temperature_c="19", reason="Forgotten.")

    assert form.value("temperature_c") == "19"
    assert lab.admin.get(f"runs/{run}/points/2/")["temperature_c"] == 23.5


def test_evaluating_again_shows_a_factor_that_changed_meanwhile(lab):
    run = lab.calibrate()["run"]
    form = lab.technician.open_form(f"/runs/{run}/reevaluate/")
    lab.admin.patch(f"tunnels/{lab.tunnel}/", {"calibration_factor": 1.02})

    assert "1.02" in form.send(409, reason="New budget.")
