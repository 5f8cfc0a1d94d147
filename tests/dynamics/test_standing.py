"""Which tests count, for which rotor, and what happens when one is sent twice."""

import pytest

from apps.dynamics.models import DynamicTest
from tests.dynamics.sending import STEP, TILT, fitted, send, step_table, tilt_table
from tests.dynamics.test_records import constants
from tests.lab import upload


def in_hertz():
    return tilt_table("Tilt (deg),Frequency (Hz)", lambda speeds: (speeds - 0.24428) / 0.0458746)


def reject(lab, calibration):
    lab.signatory.post(f"calibrations/{calibration['id']}/reject/", {"reason": "Our own slip."}, 200)


def test_a_tilt_test_goes_with_its_rejected_calibration(lab):
    calibration = lab.calibrate()
    test = fitted(lab, in_hertz(), TILT, release=True)
    assert constants(lab.customer, lab)["mu1"]["dynamic_test"] == test["id"]
    reject(lab, calibration)
    assert constants(lab.customer, lab)["mu1"] is None
    assert "is rejected" in lab.customer.get(f"dynamic-tests/{test['id']}/")["void_reason"]
    assert "Calibration void" in lab.customer.page("/dynamic-tests/")
    page = lab.customer.page(f"/dynamic-tests/{test['id']}/")
    assert "Do not use its result" in page
    assert "Our own slip" not in page


def test_a_void_tilt_test_cannot_be_released_from_an_open_form_or_over_rest(lab):
    calibration = lab.calibrate()
    test = fitted(lab, in_hertz(), TILT)
    form = lab.signatory.open_form(f"/dynamic-tests/{test['id']}/release/")
    reject(lab, calibration)
    assert "is rejected" in form.send(409)
    lab.signatory.post(f"dynamic-tests/{test['id']}/release/", expect=409)


def test_a_tilt_test_in_speeds_needs_no_calibration(lab):
    calibration = lab.calibrate()
    test = fitted(lab, tilt_table(), TILT)
    reject(lab, calibration)
    assert constants(lab.technician, lab)["mu1"]["dynamic_test"] == test["id"]


def test_a_tilt_test_outlives_a_correction_that_leaves_the_line_alone(lab):
    calibration = lab.calibrate()
    test = fitted(lab, in_hertz(), TILT)
    lab.technician.patch(
        f"runs/{calibration['run']}/", {"performed_at": "2024-05-06T11:00Z", "reason": "Clock."}
    )
    lab.work()
    assert constants(lab.technician, lab)["mu1"]["dynamic_test"] == test["id"]


def test_a_tilt_test_goes_with_a_line_that_is_corrected(lab):
    calibration = lab.calibrate()
    fitted(lab, in_hertz(), TILT)
    lab.technician.patch(f"runs/{calibration['run']}/points/1/", {"excluded": True, "reason": "A gust."})
    lab.work()
    assert constants(lab.technician, lab)["mu1"] is None


def test_a_step_test_with_warnings_displaces_a_released_one_only_once_it_is_released(lab):
    lab.calibrate()
    released = fitted(lab, step_table(), STEP, release=True)
    doubtful = fitted(lab, step_table(), STEP | {"wind_speed_mps": 10.3})
    assert doubtful["warnings"]
    assert constants(lab.technician, lab)["distance_constant_m"]["dynamic_test"] == released["id"]
    lab.signatory.post(f"dynamic-tests/{doubtful['id']}/release/", expect=200)
    assert constants(lab.technician, lab)["distance_constant_m"]["dynamic_test"] == doubtful["id"]


def test_a_back_dated_test_takes_the_rotor_and_the_line_of_its_day(lab):
    old = lab.add("rotors", serial_number="R-1")
    new = lab.add("rotors", serial_number="R-2")
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": old})
    line = lab.calibrate()
    change = {"kind": "rotor_changed", "occurred_on": "2024-06-01", "rotor": new}
    lab.add("service-events", anemometer=lab.anemometer, **change)
    lab.calibrate(performed_at="2024-06-02T10:00Z")
    test = fitted(lab, in_hertz(), TILT)
    assert test["rotor"] == old
    assert f"calibration {line['id']}" in test["notes"][-1]
    assert constants(lab.technician, lab)["mu1"] is None


def test_a_double_click_adds_one_step_test(lab):
    form = lab.technician.open_form("/dynamic-tests/add-step/")
    form.send(anemometer=lab.anemometer, file=upload(step_table()), **STEP)
    assert "sent twice" in form.send(anemometer=lab.anemometer, file=upload(step_table()), **STEP)
    assert DynamicTest.objects.count() == 1


def test_the_same_test_from_a_second_form_is_named_as_a_repeat(lab):
    send(lab, step_table(), STEP)
    typed = STEP | {"anemometer": lab.anemometer, "file": upload(step_table())}
    assert "stored already" in lab.technician.submit("/dynamic-tests/add-step/", typed)
    assert DynamicTest.objects.count() == 1


def test_a_repeat_over_rest_answers_with_the_stored_test(lab):
    first = send(lab, step_table(), STEP)
    assert first["repeated"] is False
    assert send(lab, step_table(), STEP) == first | {"repeated": True}


@pytest.mark.parametrize("between", ["another test", "set aside"])
def test_a_real_second_upload_takes_effect(lab, between):
    first = fitted(lab, step_table(), STEP)
    if between == "set aside":
        lab.technician.post(f"dynamic-tests/{first['id']}/set-aside/", {"reason": "By mistake."}, 200)
    else:
        fitted(lab, step_table(), STEP | {"air_density_kgm3": 1.1})
    again = fitted(lab, step_table(), STEP)
    assert again["id"] != first["id"]
    assert constants(lab.technician, lab)["distance_constant_m"]["dynamic_test"] == again["id"]


def test_nobody_sets_aside_a_test_that_was_released_meanwhile(lab):
    test = fitted(lab, tilt_table(), TILT)
    form = lab.admin.open_form(f"/dynamic-tests/{test['id']}/set-aside/")
    lab.signatory.post(f"dynamic-tests/{test['id']}/release/", expect=200)
    assert "released" in form.send(409, reason="Not meant for the customer.")


def test_an_open_form_does_not_put_the_turbulence_back(lab):
    stated = lab.add("tunnel-turbulence", tunnel=lab.tunnel, intensity_percent=1, integral_scale_m=0.2)
    form = lab.technician.open_form(f"/tunnels/{lab.tunnel}/turbulence/")
    lab.admin.patch(f"tunnel-turbulence/{stated}/", {"intensity_percent": 2})
    form.send(409, integral_scale_m="0.3")
    form.send()
    assert lab.admin.get(f"tunnel-turbulence/{stated}/")["intensity_percent"] == 2
