import csv
import io
import math

import pytest

from apps.diagnostics.models import RotorHealth
from tests.lab import upload
from tests.studies.pages import charts_in, kept_in

PAGE = "/studies/aerodynamic-models/"
FACTOR = "calculators/anemometer-factor/"
POINTS = [(angle, 0.36 + 0.9 * math.cos(math.radians(angle))) for angle in range(0, 361, 10)]
TABLE = [{"angle_deg": angle, "coefficient": value} for angle, value in POINTS]
CSV = "Angle (°),cN\n" + "".join(f"{angle},{value:.8f}\n" for angle, value in POINTS)


def exported(text):
    return {row["Model"]: row for row in csv.DictReader(io.StringIO(text.lstrip("\ufeff")))}


def send(lab, text, expect=200, by=None):
    route = "calculators/force-curve/file/"
    return (by or lab.technician).post(route, {"file": upload(text)}, expect, format="multipart")


def test_the_factor_from_each_form_of_the_force(lab):
    for asked, expected in (
        ({"model": "two_cup", "drag_ratio": 0.25}, 3),
        ({"model": "ramachandran", "c1_over_c0": 2.5}, 2.5),
        ({"model": "idr", "c1_over_c0": 2.5}, 3.4272),
        ({"model": "kondo", "c1_over_c0": 3}, 4.2978),
        ({"model": "kondo", "cosine_terms": [0.36, 0.9], "sine_terms": [0.2]}, 3.5029),
        ({"model": "kondo", "force_table": TABLE}, 3.5029),
        ({"model": "idr", "force_table": TABLE, "fourier_order": 1}, 3.4272),
        ({"model": "idr_improved", "c1_over_c0": 5, "phase_deg": 60}, 3.5029),
    ):
        answer = lab.customer.post(FACTOR, asked, 200)
        assert round(answer["anemometer_factor"], 4) == expected
        assert answer["warnings"] == []
    answer = lab.machine.post(FACTOR, {"model": "kondo", "c1_over_c0": 1000, "drag_ratio": 0.3}, 200)
    assert "does not use drag_ratio" in answer["warnings"][0]
    assert "outside 2 to 5" in answer["warnings"][1]


def test_no_solution_and_bad_input_are_a_400_at_their_field(bare):
    for asked, field, cause in (
        ({"model": "idr", "c1_over_c0": 1.5}, "c1_over_c0", "No solution"),
        ({"model": "kondo", "c1_over_c0": 1}, "c1_over_c0", "No solution"),
        ({"model": "two_cup", "drag_ratio": 1}, "drag_ratio", "No solution"),
        ({"model": "idr", "cosine_terms": [5e-324, 100]}, "cosine_terms", "No solution"),
        ({"model": "two_cup", "c1_over_c0": 2}, "drag_ratio", "needs this"),
        ({"model": "kondo", "drag_ratio": 0.2}, "c1_over_c0", "one of"),
        ({"model": "kondo", "c1_over_c0": 2, "force_table": TABLE}, "c1_over_c0", "one of"),
        ({"model": "kondo", "c1_over_c0": 2, "sine_terms": [1]}, "sine_terms", "goes with cosine_terms"),
        ({"model": "kondo", "c1_over_c0": 1e300}, "c1_over_c0", "from 0 to 1000"),
        ({"model": "kondo", "c1_over_c0": "NaN"}, "c1_over_c0", "valid number"),
        ({"model": "kondo", "cosine_terms": [1] * 26}, "cosine_terms", "no more than 25"),
        ({"model": "kondo", "force_table": TABLE[:5]}, "force_table", "between 40° and 320°"),
        ({"model": "kondo", "c1_over_c0": 2, "eccentricity": 0.1}, "eccentricity", "Only the model"),
        ({"model": "idr_improved", "c1_over_c0": 2, "eccentricity": 0.1}, "radius_ratio", "needs"),
        ({"model": "schrenk"}, "model", "not a valid choice"),
    ):
        assert cause in str(bare.technician.post(FACTOR, asked, 400)[field])
    none = bare.technician.post("calculators/aerodynamic-models/", {"cosine_terms": [1, 0.5]}, 400)
    assert "No solution" in none["cosine_terms"][0]


def test_backwards_from_a_measured_factor(lab):
    def ratio(model, factor, expect=200):
        return lab.customer.post(
            "calculators/force-ratio/", {"model": model, "anemometer_factor": factor}, expect
        )

    assert ratio("kondo", 3.5029)["c1_over_c0"] == pytest.approx(2.5, abs=5e-5)
    assert ratio("two_cup", 3)["drag_ratio"] == pytest.approx(0.25)
    assert "No solution" in ratio("idr", 1.2, 400)["anemometer_factor"][0]


def test_a_calibration_fills_in_the_rotor(lab, rotor_run):
    calibration = rotor_run(inertia_kgm2=2e-4)
    RotorHealth.objects.create(run_id=calibration["run"], verdict="healthy", third_harmonic=0.0171)
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": calibration["rotor"]})
    route = f"calibrations/{calibration['id']}/aerodynamic-models/"
    cup = {"cosine_terms": [0.36, 0.9, 0, -0.15]}
    measured = 0.04587455 * 37 / (math.tau * 0.08)
    by_hand = {
        "cup_diameter_mm": 70,
        "cup_center_radius_mm": 80,
        "inertia_kgm2": 2e-4,
        "third_harmonic": 0.0171,
    }
    by_hand |= {"anemometer_factor": calibration["anemometer_factor"]}
    answer = lab.technician.post(route, cup, 200)
    assert answer == lab.technician.post("calculators/aerodynamic-models/", cup | by_hand, 200)
    assert answer["models"][1]["deviation"] == pytest.approx(2.5 / measured - 1)
    assert answer["models"][1]["c1_over_c0"] == pytest.approx(measured)
    heavier = lab.technician.post(route, cup | {"inertia_kgm2": 4e-4}, 200)["third_harmonic"]
    assert heavier["by_torque"] == pytest.approx(answer["third_harmonic"]["by_torque"] / 2)

    address = f"{PAGE}?calibration={calibration['id']}"
    for page in (
        f"/calibrations/{calibration['id']}/",
        f"/rotors/{calibration['rotor']}/",
        f"/anemometers/{lab.anemometer}/",
    ):
        assert address in lab.technician.page(page)
    page = lab.technician.page(f"{address}&cosine_terms=0, -0,15")
    predicted = 100 * answer["third_harmonic"]["by_torque"]
    for text in (
        "filled in from AN-1",
        f"{measured:.3f}<small>",
        f"{predicted:.3g} %<small>predicted; measured 1.71 %",
    ):
        assert text in page
    assert "are an example" not in page

    RotorHealth.objects.update(verdict="damaged")
    lab.signatory.post(f"calibrations/{calibration['id']}/reject/", {"reason": "Cup bent"}, 200)
    assert f'action="{address}"' in page
    page = lab.technician.submit(address, {"c0": 0.4, "c1": 1})
    assert "is rejected. Do not rely" in page
    assert "The rotor was damaged" in page
    assert address not in lab.technician.page(f"/anemometers/{lab.anemometer}/")


def test_only_staff_reach_the_page_and_the_records(lab, rotor_run):
    calibration = rotor_run()
    lab.approve(calibration)
    for person in (lab.customer, lab.stranger, lab.machine):
        person.page(f"{PAGE}?calibration={calibration['id']}", 403)
        person.submit(PAGE, {"c0": 0.4, "c1": 1}, 403)
        person.post(f"calibrations/{calibration['id']}/aerodynamic-models/", {"cosine_terms": [1, 2]}, 403)
        send(lab, CSV, 403, person)
    assert PAGE not in lab.customer.page(f"/calibrations/{calibration['id']}/")


def test_a_calibration_without_a_factor_or_none_at_all(lab):
    bare = lab.calibrate()["id"]
    assert PAGE + "?" not in lab.technician.page(f"/calibrations/{bare}/")
    assert "has no K" in lab.technician.page(f"{PAGE}?calibration={bare}", 409)
    assert "has no K" in lab.technician.post(f"calibrations/{bare}/aerodynamic-models/", {}, 409)["detail"]
    for missing in ("99", "x", "9" * 30, "²"):
        lab.technician.page(f"{PAGE}?calibration={missing}", 404)


def test_the_page_answers_at_once_and_keeps_what_was_typed(bare):
    page = bare.technician.page(PAGE)
    assert "are an example" in page
    factors, backwards, force, torque = charts_in(page)
    assert [round(factors["data"][0]["x"][index], 4) for index in (1, 2, 4)] == [2.5, 3.5029, 3.4272]
    assert len(backwards["data"]) == 6
    assert force["data"][0]["y"][0] == 1.26
    assert sum(torque["data"][1]["y"][1:]) == pytest.approx(0, abs=1e-4)

    cup = {"c0": "0,4", "c1": "1"}
    rows = exported(bare.technician.submit(PAGE, cup | {"c1": "0,6", "drag_ratio": "0.25", "format": "csv"}))
    assert rows["Two-cup"]["K"] == "3.0"
    assert rows["IDR/UPM"]["K"] == ""
    assert "1.5937 or more" in rows["IDR/UPM"]["Remark"]
    for field, typed, cause in (
        ("c1", "0.3", "No solution"),
        ("c0", "abc", "is not a number"),
        ("cosine_terms", "0.1 x", "Term 2"),
        ("sine_terms", "1e9", "Term 1 is 1e+09"),
        ("sine_terms", "0 " * 24 + "0", "at most 24 terms"),
        ("inertia_kgm2", "0", "from 0.000000001 to 1"),
        ("cup_diameter_mm", "200", "across the axis"),
    ):
        page = bare.technician.submit(PAGE, cup | {"cup_center_radius_mm": 60, field: typed}, 400)
        assert cause in page.partition(f'id="id_{field}_error"')[2].partition("</p>")[0]
        assert f'value="{typed}"' in page
    assert "or upload the cup" in bare.technician.submit(PAGE, {}, 400)


def test_an_uploaded_force_table_with_its_fourier_fit(bare):
    answer = send(bare, CSV)
    assert answer["cosine_terms"] == pytest.approx([0.36, 0.9, 0, 0, 0, 0, 0], abs=1e-8)
    assert len(answer["force_table"]) == 37
    radians = "".join(f"{math.radians(angle):.4f},{value:.8f}\n" for angle, value in POINTS)
    for text in (
        f"Angle (rad),cN\n{radians}",
        CSV.replace("(°)", "[deg]"),
        CSV.replace("Angle (°)", "alpha_deg"),
    ):
        assert send(bare, text)["cosine_terms"] == pytest.approx(answer["cosine_terms"], abs=1e-8)
    for text, cause in (
        (CSV.replace("(°)", "(gon)"), "not a known unit"),
        (CSV.replace("Angle (°)", "Rotor angle"), "No column was recognised as the angle"),
        (CSV + "400,1\n", "Line 39: Angle α (°) is 400"),
        ("alpha,cn\n0,1.2\n180,-0.5\n", "between 0° and 180°"),
    ):
        assert cause in send(bare, text, 400)["file"][0]

    page = bare.technician.submit(PAGE, {"file": upload(CSV.replace("Angle (°),cN", "x,y"))}, 400)
    assert "No column was recognised" in page
    chosen = kept_in(page) | {"column_0": "angle_deg", "column_1": "coefficient", "fourier_order": 2}
    page = bare.technician.submit(PAGE, chosen)
    assert "3.503<small>" in page
    assert [trace["name"] for trace in charts_in(page)[2]["data"]][:2] == ["Table", "Series to order 2"]


def test_page_and_route_say_which_model_is_closest(bare):
    asked = {"cosine_terms": [0.36, 0.9], "anemometer_factor": 3.4}
    assert bare.technician.post("calculators/aerodynamic-models/", asked, 200)["closest_models"] == ["idr"]
    page = bare.technician.page("/studies/aerodynamic-models/?anemometer_factor=3.4")
    assert "“IDR/UPM” is closest to the measured K: 0.8 % from it." in page
