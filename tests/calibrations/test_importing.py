import json

import pytest

from apps.calibrations.models import Run
from apps.instruments.models import Anemometer
from tests import published
from tests.lab import upload

ROWS = list(zip(published.SPEEDS, published.FREQUENCIES, strict=True))
CLEAN = "Speed (m/s),Frequency (Hz)\n" + "".join(f"{v},{f}\n" for v, f in ROWS)
TWO_SPEEDS = "Speed A (m/s);Speed B (m/s);Frequency (Hz)\n" + "".join(f"{v + 1};{v};{f}\n" for v, f in ROWS)


def preview(lab, content, expect=200, **values):
    return lab.machine.post("runs/preview/", {"file": upload(content), **values}, expect, format="multipart")


@pytest.mark.parametrize(
    "name", ["excel-unicode-text.txt", "german-excel.csv", "logger-export.dat", "pitot.csv"]
)
def test_files_as_people_save_them(lab, reference, name):
    found = preview(lab, (reference / "inputs" / name).read_bytes(), tunnel=lab.tunnel)
    assert found["slope"] == pytest.approx(0.0458746, abs=5e-7 if name == "pitot.csv" else 1e-7)
    assert found["offset"] == pytest.approx(0.24428, abs=1e-4 if name == "pitot.csv" else 1e-5)
    assert not Run.objects.exists()
    assert lab.calibrate(found["points"])["slope"] == found["slope"]


@pytest.mark.parametrize(
    ("name", "words"),
    [("refuse-text-in-number.csv", ["line 5", "freq"]), ("refuse-two-speed-columns.csv", ["choose"])],
)
def test_files_that_need_an_answer(lab, reference, name, words):
    message = " ".join(preview(lab, (reference / "inputs" / name).read_bytes(), 400)["file"]).lower()
    assert all(word in message for word in words)


def test_a_value_out_of_range_is_named_by_line_and_heading(lab):
    (message,) = preview(lab, CLEAN.replace("172.15", "-172.15"), 400)["file"]
    assert message == 'Line 4, "Frequency (Hz)": It cannot be negative.'


@pytest.mark.parametrize(
    ("content", "status"),
    [("", 400), ("\x00\x01", 400), (CLEAN + CLEAN.partition("\n")[2] * 16, 400), ("1" * (11 << 20), 413)],
    ids=["empty", "binary", "too many rows", "too large"],
)
def test_what_is_no_run_is_refused(lab, content, status):
    assert preview(lab, content, status)


def test_rpm_needs_the_instruments_pulse_count(lab):
    content = "Speed (m/s),Rotor speed (rpm)\n" + "".join(f"{v},{f * 60 / 37}\n" for v, f in ROWS)
    assert preview(lab, content, anemometer=lab.anemometer)["slope"] == pytest.approx(0.04587455)
    assert "pulse" in " ".join(preview(lab, content)["warnings"])


def entry(lab, points=None, **values):
    rows = [{name: str(value) for name, value in row.items()} for row in points or published.points()]
    head = {"serial_number": "an-1", "tunnel": lab.tunnel, "procedure": 1, "performed_at": "2024-05-06T10:00"}
    return head | {"key": "k", "points": json.dumps(rows)} | values


def test_the_file_is_kept_and_its_mapping_remembered_for_that_tunnel_alone(lab):
    choices = json.dumps({"columns": {"0": "", "1": "reference_speed_mps"}})
    preview(lab, TWO_SPEEDS, 400, tunnel=lab.tunnel)
    assert preview(lab, TWO_SPEEDS, choices=choices)["offset"] == pytest.approx(0.24428, abs=1e-5)
    url = json.loads(
        lab.technician.submit("/runs/add/", entry(lab, file=upload(TWO_SPEEDS), choices=choices))
    )["url"]
    assert lab.technician.page(f"{url}file/") == TWO_SPEEDS
    again = preview(lab, TWO_SPEEDS, tunnel=lab.tunnel)
    assert again["offset"] == pytest.approx(0.24428, abs=1e-5)
    assert "last time" in again["warnings"][0]
    preview(lab, TWO_SPEEDS, 400, tunnel=lab.add("tunnels", name="Other", test_section_area_m2=1))


def test_saving_twice_stores_one_run(lab):
    assert lab.technician.submit("/runs/add/", entry(lab)) == lab.technician.submit("/runs/add/", entry(lab))
    assert Run.objects.count() == 1


def test_a_refused_run_adds_no_instrument_either(lab):
    new = {
        "serial_number": "NEW",
        "model": "new",
        "manufacturer": "M",
        "model_name": "N",
        "pulses_per_revolution": 2,
    }
    new |= {"customer": "new", "customer_name": "East Wind"}
    points = [{}, *published.points()]
    points[2]["frequency_hz"] = "12x"
    reply = json.loads(lab.technician.submit("/runs/add/", entry(lab, points, **new), 400))
    assert reply["cells"] == [[3, "frequency_hz", '"12x" is not a number.']]
    assert Anemometer.objects.count() == 1
    lab.technician.submit("/runs/add/", entry(lab, **new))
    assert str(Run.objects.get().customer) == "East Wind"


def test_a_serial_number_of_two_models_is_a_question(lab):
    model = lab.add("anemometer-models", manufacturer="Maker", name="Other", pulses_per_revolution=2)
    twin = lab.add("anemometers", model=model, serial_number="AN-1", customer=lab.other)
    assert "instrument" in json.loads(lab.technician.submit("/runs/add/", entry(lab), 400))["errors"]
    lab.technician.submit("/runs/add/", entry(lab, instrument=twin))
    assert Run.objects.get().anemometer_id == twin


def test_a_run_says_which_points_differ_from_its_file(lab):
    points = published.points()
    lab.technician.submit("/runs/add/", entry(lab, file=upload(CLEAN)))
    points[2]["frequency_hz"] = "172,160"
    lab.technician.submit("/runs/add/", entry(lab, points, file=upload(CLEAN), key="other"))
    assert [run.source_edits for run in Run.objects.order_by("pk")] == ["", "Edited before saving: point 3."]
    assert Run.objects.latest("pk").points.get(position=3).output == 172.16


def test_pitot_pressures_ask_once_for_the_air(lab):
    points = [{"dynamic_pressure_pa": dp, "frequency_hz": 28 * dp**0.5} for dp in (9, 57, 145)]
    reply = json.loads(
        lab.technician.submit(
            "/runs/add/fit/", entry(lab, points, temperature_c=52, pressure_hpa="101,1"), 400
        )
    )
    assert list(reply["errors"]) == ["pressure_hpa", "humidity_percent"]
    assert reply["cells"] == []
    url = json.loads(
        lab.technician.submit(
            "/runs/add/", entry(lab, points, temperature_c=52, pressure_hpa=1011, humidity_percent=54)
        )
    )["url"]
    lab.technician.submit(f"{url}air/", {"temperature_c": 25, "reason": "Digits swapped."})
    assert lab.result_of(Run.objects.get().pk)["air_density_kgm3"] == pytest.approx(1.17387, abs=5e-6)


def test_a_speed_settles_the_decimal_mark_of_a_table_with_three_decimals(lab):
    found = preview(
        lab, "Speed (m/s)\tVoltage (V)\n3,936\t1,000\n8,936\t2,000\n13,936\t3,000\n", output="voltage"
    )
    assert found["slope"] == pytest.approx(5)
    assert "cannot be 3936" in found["warnings"][0]
