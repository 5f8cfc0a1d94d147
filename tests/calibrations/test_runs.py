import json
import math
from datetime import timedelta

import pytest
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.anemometry.outputs import FREQUENCY
from apps.calibrations import points as rules
from apps.calibrations.models import Point, Run
from apps.core.models import AuditEntry, Job
from tests import published


def test_published_run_gives_its_constants_in_the_api_and_on_the_page(lab):
    rotor = lab.add("rotors", serial_number="R-1", cup_center_radius_mm=85)
    result = lab.calibrate(rotor=rotor)
    expected = {
        "slope": 0.04587455,
        "offset": 0.2442847,
        "slope_uncertainty": 5.8707e-5,
        "offset_uncertainty": 0.0133663,
        "residual_sd_mps": 0.0171603,
        "covariance": -(5.8707e-5**2) * sum(published.FREQUENCIES) / 13,
        "slope_per_revolution": 37 * 0.04587455,
        "calibration_length_m": 37 * 0.04587455 / math.tau,
        "anemometer_factor": 37 * 0.04587455 / math.tau / 0.085,
    }
    assert {name: result[name] for name in expected} == pytest.approx(expected, rel=2e-5)
    assert result["correlation"] == pytest.approx(0.99999099, abs=5e-9)
    assert result["conforms"] is True
    assert [point["frequency_hz"] for point in result["points"]] == published.FREQUENCIES
    assert [point["direction"] for point in result["points"]] == ["rising"] * 7 + ["falling"] * 6
    page = lab.technician.page(f"/calibrations/{result['id']}/")
    for figure in ("0.04587455", "0.24428", "0.000059", "0.013", "0.99999099", "0.017"):
        assert figure in page


def changed(index, **values):
    points = published.points()
    points[index] |= values
    return points


@pytest.mark.parametrize(
    ("points", "words"),
    [
        (changed(3, frequency_hz=math.nan), "Point 4, frequency_hz: Give a finite"),
        (changed(3, frequency_hz="NaN"), "Point 4, frequency_hz"),
        (changed(0, reference_speed_mps=math.inf), "Point 1, reference_speed_mps"),
        (changed(0, reference_speed_mps=10**400), "Point 1, reference_speed_mps"),
        (changed(12, frequency_hz=-1), "Point 13, frequency_hz: It cannot be negative"),
        (changed(1, frequency_hz="1,276"), "two ways"),
        (changed(1, samples={"frequency_hz": [127.1, 127.3]}), "Its samples have the mean 127.2"),
        (changed(1, frequency_hz=True), "Point 2, frequency_hz"),
        (changed(1, frequency_hz=None), "Point 2, frequency_hz: It is missing"),
        (changed(1, pressure_hpa=101325), "Point 2, pressure_hpa"),
        (changed(1, temperature=20), "Point 2, temperature: There is no such field"),
        (changed(1, voltage_v=2), "output is frequency_hz"),
        (changed(1, dynamic_pressure_pa=20), "not both"),
        (changed(1, dynamic_pressure_pa=20, reference_speed_mps=None), "Point 2, humidity_percent"),
        (changed(1, samples={"frequency_hz": [1, 2]}), "Its samples have the mean 1.5"),
        (changed(1, samples={"frequency_hz": [1, "x"]}), "Sample 2 of frequency_hz"),
        (changed(1, samples={"frequency_hz": [1] * 10_001}), "10,000"),
        ([*published.points(), 7], "Point 14"),
        (published.points()[:2], "at least 3"),
        ([point | {"frequency_hz": 100} for point in published.points()], "same frequency_hz"),
        ((published.points() * 16)[:201], "at most 200"),
    ],
)
def test_a_bad_point_is_named_and_nothing_is_stored(lab, points, words):
    lab.machine.get("runs/")
    entries = AuditEntry.objects.count()
    options = {"content_type": "application/json"}
    errors = lab.machine.post("runs/", json.dumps(lab.run_body(points)), 400, **options)
    assert words in " ".join(errors["points"])
    assert Run.objects.count() == 0
    assert Point.objects.count() == 0
    assert Job.objects.count() == 0
    assert AuditEntry.objects.count() == entries


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("performed_at", (timezone.now() + timedelta(hours=1)).isoformat()),
        ("performed_at", "0001-01-01T00:00:00Z"),
        ("performed_at", "yesterday"),
        ("anemometer", 999),
        ("anemometer", 10**30),
        ("tunnel", "x"),
        ("procedure", "none"),
        ("operator", "north"),
        ("mounting_diameter_mm", "inf"),
        ("received_on", "2024-05-07"),
        ("order_reference", "a\x07b"),
        ("point", []),
        ("points", {}),
    ],
    ids=lambda value: str(value)[:4],
)
def test_a_bad_head_is_keyed_by_its_field(lab, field, value):
    assert list(lab.machine.post("runs/", lab.run_body() | {field: value}, 400)) == [field]
    assert not Run.objects.exists()


JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=6),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["frequency_hz", "x"]), inner)
    ),
    max_leaves=5,
)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.dictionaries(st.sampled_from([*rules.quantities(FREQUENCY), "samples", "position"]), JSON, max_size=3)
)
def test_any_point_is_refused_or_within_its_limits(values):
    point, errors = rules.read_point({"frequency_hz": 100, "reference_speed_mps": 5} | values, FREQUENCY)
    for name, value in ({} if errors else rules.values_of(point, FREQUENCY)).items():
        limits = rules.quantities(FREQUENCY)[name]
        assert value is None or limits.lowest <= value <= limits.highest
    assert errors or None not in (point.output, point.reference_speed_mps or point.dynamic_pressure_pa or 0)


def test_a_repeated_key_returns_the_first_run_and_another_body_is_refused(lab):
    key = {"HTTP_IDEMPOTENCY_KEY": "k1"}
    lab.machine.post("runs/", lab.run_body([]), 400, **key)  # A refusal does not use up the key.
    first = lab.machine.post("runs/", lab.run_body(), **key)
    assert lab.machine.post("runs/", dict(reversed(lab.run_body().items())), **key) == first
    lab.machine.post("runs/", lab.run_body(order_reference="x"), 422, **key)
    assert Run.objects.count() == 1
    assert lab.technician.post("runs/", lab.run_body(), **key)["id"] != first["id"]


def test_a_run_sent_point_by_point(lab):
    run = lab.machine.post("runs/", lab.run_body([], complete=False))
    path = f"runs/{run['id']}/"
    points = [each | {"position": n} for n, each in enumerate(published.points(), 1)]
    assert "at least 3" in lab.machine.post(f"{path}complete/", expect=400)["points"][0]
    for point in points[:4] + points[5:]:
        lab.machine.post(f"{path}points/", point)
    lab.machine.post(f"{path}points/", points[0], 200)
    lab.machine.post(f"{path}points/", points[0] | {"frequency_hz": 81}, 409)
    assert list(lab.machine.post(f"{path}points/", {"frequency_hz": -1}, 400)) == ["frequency_hz"]
    assert "data-live" in (page := lab.technician.page(f"/{path}"))
    assert "The fit so far" in page
    assert "point 5" in lab.machine.post(f"{path}complete/", expect=400)["points"][0]
    lab.machine.post(f"{path}points/", points[4])
    for _ in range(2):
        assert lab.machine.post(f"{path}complete/", expect=200)["status"] == "queued"
    lab.machine.post(f"{path}points/", published.points()[0], 409)
    assert lab.result_of(run["id"])["slope"] == pytest.approx(0.04587455, abs=5e-9)
    assert "data-live" not in lab.technician.page(f"/{path}")


def test_an_open_run_takes_200_points_and_can_be_abandoned(lab):
    full = lab.machine.post("runs/", lab.run_body((published.points() * 16)[:200], complete=False))
    path = f"runs/{full['id']}/"
    assert "200" in lab.machine.post(f"{path}points/", published.points()[0], 400)["points"][0]
    run = lab.machine.post(f"{path}abandon/", {"reason": "The fan tripped."}, 200)
    assert run["status"] == "failed"
    assert run["error"] == "Abandoned: The fan tripped."
    assert len(run["points"]) == 200
    lab.machine.post(f"{path}complete/", expect=409)


@pytest.mark.parametrize(
    ("output", "field", "unit"),
    [
        ("voltage", "voltage_v", "(m/s)/V"),
        ("current", "current_ma", "(m/s)/mA"),
        ("indicated_speed", "indicated_speed_mps", "(m/s)/(m/s)"),
    ],
)
def test_other_outputs_keep_their_units_up_to_the_certificate(lab, output, field, unit):
    model = lab.add("anemometer-models", manufacturer="Maker", name="Other", output=output)
    anemometer = lab.add("anemometers", model=model, serial_number="V-1", customer=lab.owner)
    points = [
        {"reference_speed_mps": v, field: (v + 1) / 2, "reference_uncertainty_mps": 0.1}
        for v in published.SPEEDS
    ]
    result = lab.calibrate(points, anemometer=anemometer, mounting_diameter_mm=30)
    assert result["slope"] == pytest.approx(2)
    assert result["offset"] == pytest.approx(-1)
    assert result["slope_unit"] == unit
    assert result["slope_per_revolution"] is None
    assert result["points"][0][field] == 2.468
    assert "Hz" not in lab.technician.page(f"/calibrations/{result['id']}/")
    twin = lab.customer.get(f"certificates/{lab.certify(result)['id']}/iea43/")
    assert twin["result"]["linear_regression"]["slope"]["unit"] == unit


def test_a_time_without_a_zone_is_the_labs_and_fixes_the_day(lab):
    lab.admin.patch("laboratory/", {"time_zone": "Pacific/Auckland"})
    result = lab.calibrate(performed_at="2024-05-06T01:00:00")
    lab.admin.patch("laboratory/", {"time_zone": "UTC"})
    result = lab.admin.get(f"calibrations/{result['id']}/")
    assert result["performed_at"] == "2024-05-05T13:00:00Z"
    assert result["performed_on"] == "2024-05-06"
