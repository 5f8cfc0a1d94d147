"""Each reader takes its own sample, offers it, and names a column that it does not use."""

import json
from pathlib import Path

import pytest
from django.contrib.staticfiles import finders

from tests.dynamics.sending import STEP, TILT
from tests.lab import upload

EXAMPLES = Path(__file__).parents[2] / "examples"
DYNAMIC_TESTS = "anemometers/{anemometer}/dynamic-tests/"


def with_column(sample, heading, cell):
    lines = (EXAMPLES / sample).read_text(encoding="utf-8").splitlines()
    header, *rows = (line for line in lines if not line.startswith("#"))
    return "\n".join([f"{header},{heading}", *(f"{row},{cell}" for row in rows)])


def post(lab, route, content, expect, **values):
    path = route.format(anemometer=lab.anemometer)
    return lab.technician.post(path, {"file": upload(content), **values}, expect, format="multipart")


@pytest.mark.parametrize(
    ("sample", "route", "values", "expect", "key"),
    [
        ("simulated_run.csv", "runs/preview/", {}, 200, "warnings"),
        ("simulated_history.csv", "history-imports/", {}, 201, "notes"),
        ("simulated_power_curve.csv", "power-curves/upload/", {"name": "T"}, 201, "notes"),
        ("simulated_cup_and_vane.csv", "calculators/cup-and-vane/", {}, 200, "notes"),
        ("simulated_step_test.csv", DYNAMIC_TESTS, STEP, 201, "notes"),
        ("simulated_tilt_test.csv", DYNAMIC_TESTS, TILT, 201, "notes"),
        ("simulated_rotors.csv", "calculators/rotor-geometry/file/", {}, 200, "warnings"),
        ("simulated_cup_force.csv", "calculators/force-curve/file/", {}, 200, "warnings"),
    ],
)
def test_the_reply_names_an_unused_column(lab, sample, route, values, expect, key):
    reply = post(lab, route, with_column(sample, "Operator", "Kim"), expect, **values)
    assert 'Not used: "Operator".' in reply[key]


def test_a_second_output_of_a_series_is_named(lab):
    content = with_column("simulated_cup_and_vane.csv", "Frequency (Hz)", "170")
    notes = post(lab, "calculators/cup-and-vane/", content, 200)["notes"]
    assert notes == ['Recognised, but not used: "Frequency (Hz)".']


@pytest.mark.parametrize(
    ("page", "sample"),
    [
        ("/calibrations/imports/add/", "simulated_history.csv"),
        ("/power-curves/add/", "simulated_power_curve.csv"),
        ("/overspeeding/cup-and-vane/", "simulated_cup_and_vane.csv"),
        ("/dynamic-tests/add-step/", "simulated_step_test.csv"),
        ("/dynamic-tests/add-tilt/", "simulated_tilt_test.csv"),
        ("/studies/rotor-geometry/", "simulated_rotors.csv"),
        ("/studies/aerodynamic-models/", "simulated_cup_force.csv"),
    ],
)
def test_the_page_offers_its_sample(lab, page, sample):
    assert f'href="/static/examples/{sample}"' in lab.technician.page(page)
    assert finders.find(f"examples/{sample}") == str(EXAMPLES / sample)


def test_the_sample_certificate_is_imported(lab):
    content = (EXAMPLES / "simulated_certificate.json").read_bytes()
    stated = json.loads(content)["result"]["linear_regression"]["slope"]["value"]
    assert post(lab, "calibrations/import/", content, 201)["slope"] == stated


def test_a_certificate_with_a_shortened_serial_number_is_refused(lab):
    content = (EXAMPLES / "simulated_certificate.json").read_text().replace("SIM-201", "2.416E+11")
    assert "a spreadsheet has shortened" in post(lab, "calibrations/import/", content, 400)["file"][0]


def test_the_sample_step_test_gives_its_distance_constant(lab):
    sent = post(lab, DYNAMIC_TESTS, (EXAMPLES / "simulated_step_test.csv").read_bytes(), 201, **STEP)
    lab.work()
    assert lab.technician.get(f"dynamic-tests/{sent['id']}/")["distance_constant_m"] == pytest.approx(
        1.8, rel=0.02
    )
