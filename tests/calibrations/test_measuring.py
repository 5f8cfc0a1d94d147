import math

import pytest

from tests import published

AIR = {"temperature_c": 25, "pressure_hpa": 1011, "humidity_percent": 54}
BUDGET = {
    "blockage_factor": 0.0025,
    "calibration_factor": 0.01,
    "pitot_head_coefficient": 0.001,
    "dynamic_pressure": 0.2,
    "temperature": 0.2,
    "pressure": 0.2,
    "humidity": 2.5,
}
PITOT = [{"dynamic_pressure_pa": dp, "frequency_hz": 28 * dp**0.5, **AIR} for dp in (57, 9, 145)]
BARE = published.points("reference_speed_mps", "frequency_hz")


def verdicts(result):
    return {check["code"]: check["passed"] for check in result["checks"]}


def add_budget(lab):
    for quantity, value in BUDGET.items():
        lab.add("budget-lines", tunnel=lab.tunnel, source=f"Of {quantity}", quantity=quantity, value=value)


def test_pitot_readings_give_the_budgets_check_values(lab):
    lab.admin.patch(
        f"tunnels/{lab.tunnel}/",
        {"calibration_factor": 1.02, "pitot_head_coefficient": 0.997, "blockage_factor": 1.1},
    )
    lab.add("blockage-factors", tunnel=lab.tunnel, model=lab.model, blockage_factor=1.005)
    add_budget(lab)
    result = lab.calibrate(PITOT)
    point = result["points"][0]
    assert point["reference_speed_mps"] == pytest.approx(10.017534, abs=5e-7)
    assert point["reference_uncertainty_mps"] == pytest.approx(2 * 0.058170, abs=1e-6)
    assert point["air_density_kgm3"] == pytest.approx(1.17387, abs=5e-6)
    assert result["air_density_kgm3"] == pytest.approx(1.17387, abs=5e-6)
    page = lab.technician.page(f"/calibrations/{result['id']}/")
    for text in ("Budget at 10.02 m/s", "Of calibration_factor", "0.0491", "0.0582"):
        assert text in page


def test_factors_do_not_touch_speeds_that_come_ready(lab):
    lab.admin.patch(f"tunnels/{lab.tunnel}/", {"blockage_factor": 1.1})
    assert [point["reference_speed_mps"] for point in lab.calibrate()["points"]] == published.SPEEDS


def test_samples_stand_in_for_means_and_are_kept(lab):
    add_budget(lab)
    samples = {"dynamic_pressure_pa": [16, 16, 64, 64], "frequency_hz": [160, 170]}
    result = lab.calibrate([{"samples": samples, **AIR}, *PITOT[1:]])
    point = result["points"][0]
    assert point["reference_speed_mps"] == pytest.approx(6 * math.sqrt(2 / 1.17387), rel=1e-5)
    assert point["frequency_hz"] == pytest.approx(165)
    assert point["frequency_uncertainty_hz"] == pytest.approx(12.7062 * 5, rel=1e-5)  # Student's t of two.
    assert verdicts(result)["stability"] is False
    path = f"runs/{result['run']}/points/1/"
    assert lab.technician.get(path)["samples"] == samples
    assert "samples" in lab.technician.patch(path, {"frequency_hz": 1, "reason": "x"}, 400)["frequency_hz"][0]


def test_a_run_without_uncertainties_waits_for_a_budget(lab):
    result = lab.calibrate(BARE)
    assert "no reference uncertainty" in lab.approve(result, 409)["detail"]
    assert "cannot be certified" in lab.signatory.page(f"/calibrations/{result['id']}/")
    add_budget(lab)
    lab.approve(result, 409)
    lab.technician.post(f"runs/{result['run']}/reevaluate/", {"reason": "The budget is in."}, 200)
    assert lab.approve(lab.result_of(result["run"]))["status"] == "pending"


def test_the_floor_lifts_a_budget_and_bars_a_smaller_given_uncertainty(lab):
    lab.admin.patch(f"tunnels/{lab.tunnel}/", {"uncertainty_floor_mps": 0.3})
    add_budget(lab)
    assert {point["reference_uncertainty_mps"] for point in lab.calibrate(BARE)["points"]} == {0.3}
    assert "floor" in lab.approve(lab.calibrate(), 409)["detail"]


@pytest.mark.parametrize(
    ("calibrated_on", "due_on", "passed"),
    [
        ("2023-05-06", "2024-05-06", True),
        ("2023-05-05", "2024-05-05", False),
        ("2024-05-07", "2025-05-07", False),
    ],
)
def test_equipment_is_judged_on_the_day_of_the_run(lab, calibrated_on, due_on, passed):
    before = lab.calibrate()
    equipment = lab.add("equipment", tunnel=lab.tunnel, name="Pitot tube")
    dates = {"calibrated_on": calibrated_on, "due_on": due_on}
    lab.add("equipment-certificates", equipment=equipment, certificate_number="P-1", **dates)
    result = lab.calibrate()
    assert verdicts(before)["equipment"] is None
    assert verdicts(result)["equipment"] == passed
    assert result["conforms"] == passed
    assert [each["id"] for each in lab.admin.get(f"calibrations/?equipment={equipment}")["results"]] == [
        result["id"]
    ]
    page = lab.technician.page(f"/equipment/{equipment}/")
    assert f"/calibrations/{result['id']}/" in page
    assert f"/calibrations/{before['id']}/" not in page
    lab.admin.call("delete", f"equipment/{equipment}/", expect=409)
    (certificate,) = lab.admin.get("equipment-certificates/")["results"]
    lab.admin.call(
        "delete",
        f"equipment-certificates/{certificate['id']}/",
        expect=409 if calibrated_on < "2024" else 204,
    )


def test_later_edits_change_no_result_even_one_that_is_still_queued(lab):
    first = lab.calibrate(PITOT)
    queued = lab.machine.post("runs/", lab.run_body(PITOT))
    lab.admin.patch(f"tunnels/{lab.tunnel}/", {"calibration_factor": 1.21})
    lab.admin.patch("procedures/1/", {"min_points": 3})
    second = lab.result_of(queued["id"])
    assert lab.admin.get(f"calibrations/{first['id']}/") == first
    assert second["slope"] == first["slope"]
    assert second["checks"] == first["checks"]
    third = lab.calibrate(PITOT)
    assert third["slope"] == pytest.approx(1.1 * first["slope"])
    assert verdicts(third)["point_count"] is True


def test_the_shipped_procedures(lab):
    lab.admin.patch(f"anemometer-models/{lab.model}/", {"frontal_area_cm2": 600})
    assert verdicts(lab.calibrate())["blockage"] is False
    speeds = [4 + 19 * step / 8 for step in range(9)]
    points = [
        {"reference_speed_mps": v, "frequency_hz": 21 * v, "reference_uncertainty_mps": 0.1} for v in speeds
    ]
    assert lab.calibrate(points)["conforms"] is False
    assert lab.calibrate(points, procedure="extended")["conforms"] is True


def test_constants_unlike_the_models_approved_ones_warn_staff_alone(lab):
    for _ in range(3):
        lab.approve(lab.calibrate())
    in_rpm = lab.calibrate(
        [point | {"frequency_hz": 60 * point["frequency_hz"]} for point in published.points()]
    )
    assert "rpm" in in_rpm["warnings"][0]
    lab.approve(in_rpm)
    assert lab.customer.get(f"calibrations/{in_rpm['id']}/")["warnings"] == []
