import pytest


def test_a_rotor_moves_between_bodies_and_each_run_keeps_its_own(lab):
    rotor = lab.add("rotors", serial_number="R-1")
    lab.technician.patch(f"anemometers/{lab.anemometer}/", {"rotor": rotor})
    result = lab.calibrate()
    form = {"serial_number": "AN-2", "model": lab.model, "customer": lab.owner, "rotor": "r-1"}
    assert "R-1" in lab.technician.submit("/anemometers/add/", form)
    assert [each["rotor"] for each in lab.admin.get("anemometers/")["results"]] == [None, rotor]
    assert "moved to AN-2" in lab.technician.page(f"/anemometers/{lab.anemometer}/")
    assert lab.admin.get(f"calibrations/{result['id']}/")["rotor"] == rotor
    lab.technician.patch(f"anemometers/{lab.anemometer}/", {"rotor": rotor})
    assert [each["rotor"] for each in lab.admin.get("anemometers/")["results"]] == [rotor, None]


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"name": "cup"}, "name"),
        ({"name": "x" * 201}, "name"),
        ({"pulses_per_revolution": None}, "pulses_per_revolution"),
        ({"pulses_per_revolution": 0}, "pulses_per_revolution"),
        ({"nominal_slope": "NaN"}, "nominal_slope"),
    ],
)
def test_page_and_api_refuse_the_same_model(lab, values, field):
    values = {
        "manufacturer": "Maker",
        "name": "New",
        "output": "frequency",
        "pulses_per_revolution": 2,
    } | values
    assert list(lab.technician.post("anemometer-models/", values, 400)) == [field]
    page = lab.technician.submit(
        "/models/add/", {name: value for name, value in values.items() if value is not None}, 400
    )
    assert f'id="id_{field}_error"' in page
    assert 'value="Maker"' in page


def test_a_serial_number_is_unique_within_its_model(lab):
    twin = {"model": lab.model, "serial_number": "AN-1", "customer": lab.other}
    assert list(lab.technician.post("anemometers/", twin, 400)) == ["serial_number"]


def test_only_what_nothing_relies_on_can_be_deleted(lab):
    spare = lab.add("anemometers", model=lab.model, serial_number="SPARE", customer=lab.owner)
    lab.calibrate()
    assert "rely on it" in lab.technician.submit(f"/anemometers/{lab.anemometer}/delete/", expect=400)
    lab.technician.call("delete", f"anemometers/{spare}/", expect=204)
    assert lab.admin.get("audit-entries/?action=deleted")["results"][0]["changes"]["serial_number"] == [
        "SPARE",
        None,
    ]
    lab.technician.patch(f"anemometer-models/{lab.model}/", {"output": "voltage"}, 400)


def test_a_nominal_slope_with_three_decimals_needs_no_question(lab):
    values = {"manufacturer": "Maker", "name": "Loop", "output": "current", "nominal_slope": "1.250"}

    lab.technician.submit("/models/add/", values)

    (model,) = lab.technician.get("anemometer-models/?name=Loop")["results"]
    assert model["nominal_slope"] == 1.25
