"""Dynamic tests as records: sending, fitting, releasing, and who sees what."""

import base64
import io
import json
import wave

import numpy as np
import pytest
from django.core.management import call_command
from django.test import Client

from apps.accounts.models import User
from apps.demo import dynamic_tests
from apps.dynamics.models import DynamicTest
from apps.instruments.models import Anemometer
from tests.dynamics import simulated
from tests.dynamics.sending import STEP, TILT, both, fitted, send, step_table, tilt_table
from tests.lab import upload

DYNAMIC = ("distance_constant_m", "mu1", "mu2")


def constants(person, lab, query=""):
    return person.get(f"anemometers/{lab.anemometer}/constants/{query}")


def test_a_worker_fits_what_was_sent_and_the_original_is_kept(lab):
    content = step_table("t [ms],f", 1000)
    sent = send(lab, content, STEP, lab.machine, HTTP_IDEMPOTENCY_KEY="a")
    assert send(lab, content, STEP, lab.machine, HTTP_IDEMPOTENCY_KEY="a") == sent
    assert sent["status"] == "queued"
    assert sent["distance_constant_m"] is None
    assert "data-live" in lab.technician.page(f"/dynamic-tests/{sent['id']}/")
    lab.work()
    test = lab.machine.get(f"dynamic-tests/{sent['id']}/")
    assert test["status"] == "fitted"
    assert test["warnings"] == []
    assert test["distance_constant_m"] == pytest.approx(1.8, rel=0.02)
    assert test["time_constant_s"] == pytest.approx(0.225, rel=0.02)
    assert lab.machine.get(f"dynamic-tests/{sent['id']}/file/").decode() == content
    assert "In other air" in lab.technician.page(f"/dynamic-tests/{sent['id']}/")
    for method in ("patch", "delete"):
        lab.admin.call(method, f"dynamic-tests/{sent['id']}/", expect=405)
    call_command("verify")


def test_pulses_come_as_edge_times_or_as_sound(lab):
    chance = np.random.default_rng(2)
    moved = simulated.motion(chance, intensity=0)
    times = np.arange(0, 3.5, 1 / 22_050)
    sound = io.BytesIO()
    with wave.open(sound, "wb") as file:
        file.setparams((1, 2, 22_050, 0, "NONE", ""))
        phase = 37 * np.interp(times - 0.3, moved.times_s, moved.turns)
        file.writeframes((30_000 * np.sin(2 * np.pi * phase)).astype("<i2").tobytes())
    edges = simulated.csv("Time (s)", simulated.edges(chance, releases=2, intensity=0))
    assert fitted(lab, edges, STEP | {"recorded_as": "edges"})["distance_constant_m"] == pytest.approx(
        1.8, rel=0.02
    )
    form = STEP | {"anemometer": lab.anemometer, "recorded_as": "waveform", "file": upload(sound.getvalue())}
    lab.technician.submit("/dynamic-tests/add-pulses/", form)
    lab.work()
    assert DynamicTest.objects.first().distance_constant_m == pytest.approx(1.8, rel=0.02)


def test_a_tilt_test_in_hertz_needs_and_uses_the_calibration(lab):
    content = tilt_table("Tilt (deg),Frequency (Hz)", lambda speeds: (speeds - 0.24428) / 0.0458746)
    assert "needs a calibration" in send(lab, content, TILT, expect=400)["file"][0]
    line = lab.calibrate()
    test = fitted(lab, content, TILT)
    direct = fitted(lab, tilt_table(), TILT)
    assert test["mu1"] == pytest.approx(direct["mu1"], abs=1e-5)
    assert test["mu2"] == pytest.approx(direct["mu2"], abs=1e-5)
    assert test["mu1"] == pytest.approx(0.05, abs=0.005)
    assert test["mu2"] == pytest.approx(0.5, abs=0.005)
    assert f"calibration {line['id']}" in test["notes"][-1]
    assert "from below" in lab.technician.page(f"/dynamic-tests/{test['id']}/")
    assert "80 % of the stated" in fitted(lab, step_table(), STEP | {"wind_speed_mps": 10.3})["warnings"][0]


def test_a_tilt_table_in_radians_with_a_drifting_wind(lab):
    winds = np.linspace(7.6, 8.4, len(simulated.ANGLES))
    speeds = winds / 8 * simulated.tilted(np.random.default_rng(1), noise=0)
    content = simulated.csv(
        "Angle (rad),Reference (m/s),Anemometer (m/s)", np.radians(simulated.ANGLES), winds, speeds
    )
    test = fitted(lab, content, TILT)
    assert test["mu1"] == pytest.approx(0.05, abs=1e-6)
    assert test["mu2"] == pytest.approx(0.5, abs=1e-6)


def test_bad_input_names_its_place_and_stores_nothing(lab):
    rows = step_table().splitlines()
    for content, values, field, cause in (
        ("", STEP, "file", "empty"),
        ("\n".join([*rows[:5], "0.1,1x", *rows[6:]]), STEP, "file", 'Line 6, "Frequency (Hz)"'),
        ("\n".join([*rows[:5], rows[4], *rows[5:]]), STEP, "file", 'Line 6, "Time (s)"'),
        ("\n".join([*rows[:5], "0.1,1e20", *rows[6:]]), STEP, "file", "not between"),
        (step_table("Time (weeks),Frequency (Hz)"), STEP, "file", "its unit is not known"),
        (step_table(), TILT, "file", "tilt angle"),
        (step_table(), TILT | {"kind": "step"}, "air_density_kgm3", "needs it"),
        (step_table(), STEP | {"wind_speed_mps": "nan"}, "wind_speed_mps", "valid number"),
        (step_table(), STEP | {"performed_on": "2999-01-01"}, "performed_on", "future"),
        (step_table(), STEP | {"choices": "[1]"}, "choices", "JSON object"),
        (tilt_table().replace("\n-30,", "\n-300,"), TILT, "file", 'Line 2, "Angle (°)"'),
        (tilt_table(), TILT | {"recorded_as": "edges"}, "recorded_as", "as a table"),
        (tilt_table("Angle,Voltage (V)"), TILT, "file", "gives a frequency"),
    ):
        assert cause in send(lab, content, values, expect=400)[field][0]
    send(lab, b"0" * (10 * 2**20 + 1), STEP, expect=413)
    assert not DynamicTest.objects.exists()


def test_a_recording_without_a_step_fails_with_its_picture(lab):
    test = fitted(lab, simulated.csv("Time (s),Frequency (Hz)", range(30), [80] * 30), STEP)
    assert test["status"] == "failed"
    page = lab.technician.page(f"/dynamic-tests/{test['id']}/")
    assert "no rise from rest" in page
    assert "The whole recording" in page
    lab.signatory.post(f"dynamic-tests/{test['id']}/release/", expect=409)
    assert fitted(lab, b"\x00\xff" * 50, STEP | {"recorded_as": "waveform"})["status"] == "failed"


def test_the_form_asks_about_columns_and_keeps_file_and_values(lab):
    content = step_table("one,two", 1000)
    typed = STEP | {"anemometer": lab.anemometer, "remarks": "<b>Mine</b>"}
    page = lab.technician.submit("/dynamic-tests/add-step/", typed | {"file": upload(content)}, 400)
    kept = base64.b64encode(content.encode()).decode()
    assert all(text in page for text in (kept, "recognised as the time", "&lt;b&gt;Mine", 'value="1.2"'))
    answers = {
        "kept": kept,
        "kept_name": "a.csv",
        "column_0": "time",
        "column_1": "frequency_hz",
        "unit_0": "ms",
    }
    assert "&lt;b&gt;Mine" in lab.technician.submit("/dynamic-tests/add-step/", typed | answers)
    choices = json.dumps({"columns": {"0": "angle_deg", "1": "response"}, "units": {"0": "degrees of arc"}})
    assert fitted(lab, tilt_table("one,two"), TILT | {"choices": choices})["mu2"] == pytest.approx(
        0.5, abs=0.005
    )
    assert DynamicTest.objects.get(kind="step").distance_constant_m == pytest.approx(1.8, rel=0.02)
    lab.technician.submit("/dynamic-tests/add-tilt/", typed | {"file": upload(tilt_table())})
    call_command("verify")


def test_the_five_constants_name_their_origins_and_follow_the_rotor(lab):
    rotors = [lab.add("rotors", serial_number=name) for name in ("R-1", "R-2")]
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": rotors[0]})
    line = lab.calibrate()
    (step, tilt) = both(lab)
    found = constants(lab.technician, lab, "?air_density_kgm3=1")
    assert found["starting_speed_mps"]["value"] == line["offset"]
    assert found["calibration_length_m"]["value"] == pytest.approx(37 * line["slope"] / 2 / np.pi)
    assert found["calibration_length_m"]["calibration"] == line["id"]
    assert found["distance_constant_m"]["value"] == pytest.approx(1.2 * step["distance_constant_m"])
    assert found["mu2"]["dynamic_test"] == tilt["id"]
    assert found["mu2"]["reviewed"] is False
    page = lab.technician.page(f"/anemometers/{lab.anemometer}/")
    assert all(
        f"{name} of 2024-05-06" in page for name in (f"Step test {step['id']}", f"Calibration {line['id']}")
    )
    lab.technician.get(f"anemometers/{lab.anemometer}/constants/?air_density_kgm3=0", 400)

    newer = fitted(lab, tilt_table(), TILT | {"performed_on": "2024-06-01"})
    assert constants(lab.technician, lab)["mu1"]["dynamic_test"] == newer["id"]
    lab.technician.submit(f"/dynamic-tests/{newer['id']}/set-aside/", {"reason": "The mount slipped."})
    assert constants(lab.technician, lab)["mu1"]["dynamic_test"] == tilt["id"]
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": rotors[1]})
    assert list(filter(None, constants(lab.technician, lab).values())) == [1.225]


def test_records_that_name_no_rotor_count_only_until_it_is_changed(lab):
    old = lab.calibrate()
    _ = both(lab)
    lab.add("tunnel-turbulence", tunnel=lab.tunnel, intensity_percent=1, integral_scale_m=0.2)
    lab.add("service-events", anemometer=lab.anemometer, kind="bearings_changed", occurred_on="2024-05-20")
    assert all(constants(lab.technician, lab).values())
    lab.add("service-events", anemometer=lab.anemometer, kind="rotor_changed", occurred_on="2024-06-01")
    assert list(filter(None, constants(lab.technician, lab).values())) == [1.225]
    newer = fitted(lab, tilt_table(), TILT | {"performed_on": "2024-06-01"})["id"]
    assert constants(lab.technician, lab)["mu1"]["dynamic_test"] == newer
    page = lab.technician.page(f"/calibrations/{old['id']}/")
    assert "Overspeeding in the tunnel" in page
    assert f"Tilt test {newer}" not in page


def test_a_customer_sees_only_released_tests_and_keeps_them_after_a_sale(lab):
    step, tilt = both(lab)
    own = f"dynamic-tests/{step['id']}/"
    question = {"anemometer": lab.anemometer, "length_scale_m": 9, "intensity": 0.1}

    def sees_nothing(person):
        assert person.get("dynamic-tests/")["count"] == 0
        person.get(own, 404)
        person.page(f"/{own}", 404)
        assert [constants(person, lab)[name] for name in DYNAMIC] == [None] * 3
        for path in (f"/anemometers/{lab.anemometer}/", "/dynamic-tests/?format=csv"):
            assert "Step test" not in person.page(path)
        person.page(f"/overspeeding/?anemometer={lab.anemometer}", 400)
        assert "distance_constant_m" in person.post("calculators/overspeeding-spectra/", question, 400)

    sees_nothing(lab.customer)
    sees_nothing(lab.machine)
    lab.signatory.submit(f"/{own}release/")
    lab.signatory.post(f"{own}release/", expect=409)
    assert [bool(constants(lab.customer, lab)[name]) for name in DYNAMIC] == [True, False, False]
    assert "Step test" in lab.customer.page(f"/anemometers/{lab.anemometer}/")
    lab.customer.get(f"dynamic-tests/{tilt['id']}/", 404)
    assert "anemometer" in lab.stranger.post("calculators/overspeeding-spectra/", question, 400)

    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"customer": lab.other})
    sees_nothing(lab.stranger)
    assert "South Wind" not in lab.customer.page(f"/{own}")
    lab.technician.post(f"{own}set-aside/", {"reason": "Wrong wind."}, 403)
    lab.signatory.post(f"{own}set-aside/", {"reason": "Wrong wind."}, 200)
    assert "Do not use its result. Wrong wind." in lab.customer.page(f"/{own}")


def test_each_route_keeps_out_the_wrong_role_and_the_wrong_customer(lab):
    test = f"dynamic-tests/{fitted(lab, tilt_table(), TILT, release=True)['id']}/"
    body = f"anemometers/{lab.anemometer}/"
    outsiders = (lab.customer, lab.stranger, lab.machine)
    forms = [f"dynamic-tests/add-{kind}/" for kind in ("step", "pulses", "tilt")]
    forms += [f"{test}release/", f"{test}set-aside/", f"tunnels/{lab.tunnel}/turbulence/"]
    for person in outsiders:
        for path in forms:
            person.page(f"/{path}", 403)
            person.submit(f"/{path}", expect=403)
        person.page(f"/{test}file/", 403)
        person.get("tunnel-turbulence/", 403)
        for path in (f"{test}release/", f"{test}set-aside/", "tunnel-turbulence/"):
            person.post(path, expect=403)
    lab.technician.page(f"/{test}release/", 403)
    lab.technician.post(f"{test}release/", expect=403)
    lab.customer.get(f"{test}file/", 403)
    lab.machine.get(f"{test}file/", 404)
    send(lab, tilt_table(), TILT, lab.customer, 403)
    lab.stranger.page(f"/{test}", 404)
    for path in (test, f"{body}constants/"):
        lab.stranger.get(path, 404)
    for path in ("", "tunnel/", "stability/", "spectra/", "cup-and-vane/"):
        assert Client().get(f"/overspeeding/{path}").status_code == 302
        assert not any(text in lab.stranger.page(f"/overspeeding/{path}") for text in ("AN-1", "Tunnel 1"))
    for name in (
        "cup-and-vane",
        *(f"overspeeding-{end}" for end in ("surface-layer", "tunnel", "stability", "spectra")),
    ):
        assert Client().post(f"/api/v1/calculators/{name}/").status_code == 401


def test_the_sample_labs_tests_give_its_simulated_constants(lab):
    lab.admin.patch(f"anemometer-models/{lab.model}/", {"nominal_slope": 0.046, "nominal_offset": 0.24})
    actor = User.objects.get(username="signatory")
    anemometer = Anemometer.objects.get()
    step = dynamic_tests.add_step_test(actor, anemometer, 3, actor)
    tilt = dynamic_tests.add_tilt_test(actor, anemometer, 3, actor)
    assert step.warnings == tilt.warnings == []
    assert abs(step.distance_constant_m - 1.8) < 4 * step.distance_constant_uncertainty_m < 0.12
    assert abs(tilt.mu2 - 0.5) < 4 * tilt.mu2_uncertainty < 0.06
