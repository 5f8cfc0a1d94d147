"""Numbers typed into the correction of a point."""

import pytest


@pytest.fixture
def point(lab):
    return f"runs/{lab.calibrate()['run']}/points/1/"


def test_a_duration_with_two_readings_is_asked_about(lab, point):
    form = lab.technician.open_form(f"/{point}")

    assert "could be 1.25 or 1250" in form.send(400, duration_s="1,250", reason="Misread.")


def test_a_number_with_one_plausible_reading_gets_that_one(lab, point):
    form = lab.technician.open_form(f"/{point}")

    form.send(pressure_hpa="1,013", frequency_hz="80.675", reason="Misread.")

    stored = lab.technician.get(point)
    assert stored["pressure_hpa"] == 1013
    assert stored["frequency_hz"] == 80.675
