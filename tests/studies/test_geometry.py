import csv
import html
import io
import re
from dataclasses import replace
from unittest.mock import ANY

import pytest

from apps.anemometry.aerodynamics.rotors import Dimensions
from apps.anemometry.aerodynamics.study import study
from apps.calibrations.models import Calibration
from apps.demo.published_rotors import add_published_rotors
from apps.diagnostics.models import RotorHealth
from apps.instruments.models import AnemometerModel
from tests import published
from tests.lab import upload
from tests.studies.pages import charts_in, kept_in
from tests.studies.published import CLIMATRONICS, ORNYTION, as_csv, as_json

PAGE = "/studies/rotor-geometry/"
CALCULATOR = "calculators/rotor-geometry/"
NEW = {"cup_diameter_mm": 55, "cup_center_radius_mm": 90}
EXPECTED = study(ORNYTION).predict(Dimensions(**NEW))
EXPECTED_JSON = {name: pytest.approx(value) for name, value in vars(EXPECTED).items()} | {"slope": ANY}


def send(lab, text, expect=200, **values):
    return lab.technician.post(
        f"{CALCULATOR}file/", {"file": upload(text)} | values, expect, format="multipart"
    )


def test_the_calculator_predicts_a_published_rotor_from_the_others(lab):
    rotors = as_json(CLIMATRONICS)
    held = rotors.pop(9)
    asked = {"rotors": rotors, "predict": [{name: held[name] for name in NEW}, NEW | {"cup_diameter_mm": 90}]}
    answer = lab.customer.post(CALCULATOR, asked, 200)
    inside, outside = answer["predictions"]
    assert inside["slope_per_revolution"] == pytest.approx(held["slope_per_revolution"], rel=0.01)
    assert inside["offset"] == pytest.approx(held["offset"], abs=0.1)
    assert inside["warnings"] == []
    assert len(outside["warnings"]) == 1
    assert round(answer["cup_sizes"][1]["slope_per_revolution"]["slope"], 5) == 0.0299
    errors = [abs(row["leave_one_out"]["slope_fraction"]) for row in answer["rotors"]]
    assert answer["leave_one_out"]["largest"]["slope_fraction"] == max(errors)


def test_the_calculator_names_the_place_and_cause_of_bad_input(bare):
    good = as_json(CLIMATRONICS)
    for asked, field, cause in (
        ({"rotors": []}, "rotors", "may not be empty"),
        ({"rotors": good[:2]}, "rotors", "number of different rotors is 2"),
        ({"rotors": good * 72}, "rotors", "no more than 1500"),
        ({"rotors": [good[0] | {"offset": 1e300}]}, "rotors", "from -3 to 3"),
        ({"rotors": [good[0] | {"slope_per_revolution": 0.031}]}, "rotors", "A times the pulses"),
        ({"rotors": [good[0] | {"cup_diameter_mm": 90}]}, "rotors", "across the axis"),
        ({"rotors": good[:3], "predict": [NEW]}, "predict", "Rotor 1: Every measured rotor has cups of 40"),
        ({"rotors": good, "predict": [NEW | {"cup_diameter_mm": 0}]}, "predict", "from 1 to 1000"),
    ):
        assert cause in str(bare.technician.post(CALCULATOR, asked, 400)[field])


def test_the_published_calibrations_on_the_page_and_the_route(lab):
    add_published_rotors(lab.admin.user)
    assert (
        Calibration.objects.filter(status="external", external_laboratory__contains="Pindado").count() == 42
    )
    calibration = Calibration.objects.get(
        anemometer__serial_number="Cl-100075", rotor__serial_number="IDR 50/60"
    )
    assert calibration.slope == 0.0495
    assert calibration.offset == 0.2567
    assert "The paper gives no date" in lab.technician.page(calibration.get_absolute_url())
    assert lab.customer.get("calibrations/")["count"] == 0

    model = AnemometerModel.objects.get(manufacturer="Ornytion").pk
    query = "cup_diameter_mm=55&cup_center_radius_mm=90"
    (new,) = lab.technician.get(f"anemometer-models/{model}/rotor-geometry/?{query}")["predictions"]
    assert new == EXPECTED_JSON
    assert f"{PAGE}?model={model}" in lab.technician.page(f"/models/{model}/")
    page = lab.technician.page(f"{PAGE}?model={model}&{query}")
    for text in (
        f"{EXPECTED.slope_per_revolution / 2:.3f}<small>at 2 pulses",
        "0.03002",
        "8.6 % at 4",
        "Pindado",
    ):
        assert text in page
    slopes, offsets, factors, *errors = charts_in(page)
    assert offsets["data"][1]["y"] == [0.2739, 0.3707, 0.5387]
    assert slopes["data"][-1]["y"] == pytest.approx([EXPECTED.slope_per_revolution])
    assert factors["data"][-1]["name"] == "Improved model"
    assert len(errors) == 2

    fitted = html.unescape(re.search(r'href="(/studies/aerodynamic-models/\?c0.*?)"', page)[1])
    improved = list(csv.DictReader(io.StringIO(lab.technician.page(f"{fitted}&format=csv"))))[-1]
    assert float(improved["K"]) == pytest.approx(EXPECTED.anemometer_factor, rel=0.02)
    assert "21 calibrations of the Climatronics 100075, a rotor with cups of 60" in lab.technician.page(PAGE)
    exported = lab.technician.page(f"{PAGE}?model={model}&format=csv")
    assert send(lab, exported, **NEW)["predictions"][0]["offset"] == pytest.approx(EXPECTED.offset)


def test_which_of_the_labs_calibrations_count(lab, rotor_run):
    route = f"anemometer-models/{lab.model}/rotor-geometry/"
    assert "No calibration has a rotor" in lab.technician.page(PAGE)
    assert "No usable calibration" in lab.technician.get(route, 400)["model"][0]
    first = rotor_run("A", cup_center_radius_mm=70, cup_shape="conical")
    assert "No prediction" in lab.technician.page(PAGE)
    corrected = rotor_run("B", cup_center_radius_mm=8, cup_shape="conical")
    lab.admin.patch(f"rotors/{corrected['rotor']}/", {"cup_center_radius_mm": 80})
    rotor_run("C", cup_center_radius_mm=90, cup_shape="porous")
    lab.signatory.post(f"calibrations/{rotor_run('rejected')['id']}/reject/", {"reason": "Scatter"}, 200)
    rotor_run("not conforming", published.points()[:5])
    RotorHealth.objects.create(run_id=rotor_run("damaged")["run"], verdict="damaged")
    impossible = rotor_run("impossible", cup_center_radius_mm=800)
    lab.approve(first)  # Last, or the next run's worker would make its certificate too.

    answer = lab.technician.get(route)
    assert [(row["cup_center_radius_mm"], row["calibrations"]) for row in answer["rotors"]] == [
        (70, 1),
        (80, 1),
        (90, 1),
    ]
    left_out, changed, shapes = answer["warnings"]
    assert left_out.startswith(f"Left out: Calibration {impossible['id']}.")
    assert changed.startswith(f"Calibration {corrected['id']}: the centre radius")
    assert "conical and porous" in shapes
    assert "rotors is 2" in lab.technician.get(f"{route}?cup_shape=conical", 400)["model"][0]
    assert (
        "both dimensions" in lab.technician.get(f"{route}?cup_diameter_mm=70", 400)["cup_center_radius_mm"][0]
    )
    assert "No usable calibration" in lab.technician.page(f"{PAGE}?cup_shape=other", 400)
    for query in ("model=99999999999999999999", "model=x", "cup_diameter_mm=1e999", "model="):
        assert 'class="error"' in lab.technician.page(f"{PAGE}?{query}", 400)


def test_only_staff_see_the_pooled_calibrations(lab, rotor_run):
    rotor_run("ROTOR-2", cup_center_radius_mm=90)
    lab.approve(rotor_run())
    assert PAGE in lab.technician.page(f"/models/{lab.model}/")
    for person in (lab.customer, lab.stranger, lab.machine):
        person.page(f"{PAGE}?model={lab.model}", 403)
        person.submit(PAGE, {"model": lab.model, "format": "csv"}, 403)
        person.get(f"anemometer-models/{lab.model}/rotor-geometry/", 403)
        person.post(f"{CALCULATOR}file/", {"file": upload(as_csv(ORNYTION))}, 403, format="multipart")
    assert PAGE not in lab.customer.page(f"/models/{lab.model}/")


def test_tables_in_other_units_and_with_the_plain_slope(bare):
    rows = [
        f"{r.cup_diameter_mm / 1000};{r.cup_center_radius_mm};{r.slope_per_revolution / 2};2;{r.offset}"
        for r in ORNYTION
    ]
    german = "\n".join(["Dc [m];Rrc [mm];A;Pulses;B", *rows]).replace(".", ",").encode("utf-16")
    for text in (as_csv(ORNYTION), german):
        assert send(bare, text, **NEW)["predictions"][0] == EXPECTED_JSON


def test_a_bad_table_names_its_line(bare):
    for text, cause in (
        ("Dc,Rrc,Ar,B\n50,60,1.5,0.2\n50,80,x2,0.3\n", 'Line 3, "Ar"'),
        ("Dc,Rrc,Ar,B\n50,60,1.5,0.2\n50,80,2.1,0.3\n50,90,2.4,30\n", "Line 4: Offset B (m/s) is 30"),
        ("Dc,Rrc,A,B\n50,60,0.75,0.2\n", "Line 2: The slope A needs the pulses"),
        ("Dc,Rrc,A,Pulses,B\n50,60,-0.75,-2,0.2\n", "Line 2: Pulses per turn is -2"),
        ("Dc,Rrc,A,Pulses,Ar,B\n50,60,0.75,3,1.5,0.2\n", "Line 2: The slope per turn is 1.5, but"),
        ("Dc,Cup radius (mm),Ar,B\n50,25,1.5,0.2\n", "No column was recognised as the centre radius"),
        ("Dc,Rrc,Ar,B\n" + "50,20,1.5,0.2\n" * 14, "4 more lines"),
        ("", "empty"),
    ):
        assert cause in " ".join(send(bare, text, 400)["file"])


def test_a_table_of_two_anemometers_asks_which_and_keeps_the_file(bare):
    name = "<b>Ory</b>"
    text = as_csv(CLIMATRONICS, "Dc,Rrc,Ar,B,Anemometer", ",Clim") + as_csv(ORNYTION, "", f",{name}").lstrip()
    assert "Choose one" in send(bare, text, 400)["anemometer"][0]
    assert "no such anemometer" in send(bare, text, 400, anemometer="Other")["anemometer"][0]
    assert {row["calibrations"] for row in send(bare, text, anemometer="*")["rotors"]} == {2}

    page = bare.technician.submit(PAGE, {"file": upload(text, "<i>.csv"), "cup_diameter_mm": "55,0"}, 400)
    assert 'value="55,0"' in page
    assert f'<option value="{html.escape(name)}">' in page
    page = bare.technician.submit(PAGE, kept_in(page) | NEW | {"anemometer": name})
    assert f"{EXPECTED.slope_per_revolution:.3f}<small>typically" in page
    assert html.escape(name) in page
    assert name not in page
    assert "<i>" not in page


WITH_PULSES = as_csv(ORNYTION, "Cup diameter (mm),Centre radius (mm),Ar (m),B (m/s),Pulses", ",30")


def test_a_table_with_pulses_gives_the_slope(lab):
    (prediction,) = send(lab, WITH_PULSES, **NEW)["predictions"]
    assert prediction["slope"] == pytest.approx(EXPECTED.slope_per_revolution / 30)
    page = lab.technician.submit(PAGE, {"file": upload(WITH_PULSES), **NEW})
    assert f"{EXPECTED.slope_per_revolution / 30:#.4g}" in page


def test_typed_pulses_give_the_slope_where_the_table_has_none(lab):
    table = as_csv(ORNYTION)
    assert send(lab, table, **NEW)["predictions"][0]["slope"] is None
    assert "Enter the pulses per turn" in lab.technician.submit(PAGE, {"file": upload(table)})
    (prediction,) = send(lab, table, pulses_per_revolution=2, **NEW)["predictions"]
    assert prediction["slope"] == pytest.approx(EXPECTED.slope_per_revolution / 2)


def test_an_outlying_row_is_named_by_its_place(lab):
    wrong = replace(ORNYTION[9], slope_per_revolution=1.08 * ORNYTION[9].slope_per_revolution)
    rotors = [*ORNYTION[:9], wrong, *ORNYTION[10:]]
    words = "(rotor 60/80) disagrees with the others"
    assert f"Line 11 {words}" in send(lab, as_csv(rotors))["warnings"][0]
    assert f"Line 11 {words}" in lab.technician.submit(PAGE, {"file": upload(as_csv(rotors))})
    assert (
        f"Row 10 {words}" in lab.technician.post(CALCULATOR, {"rotors": as_json(rotors)}, 200)["warnings"][0]
    )
