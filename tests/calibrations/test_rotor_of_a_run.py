"""A run that is entered after a change of rotor."""

import pytest


@pytest.fixture
def rotors(lab):
    old = lab.add("rotors", serial_number="Old")
    new = lab.add("rotors", serial_number="New")
    lab.anemometer = lab.add(
        "anemometers", model=lab.model, serial_number="AN-2", customer=lab.owner, rotor=old
    )
    change = {"kind": "rotor_changed", "occurred_on": "2024-05-06", "rotor": new}
    lab.add("service-events", anemometer=lab.anemometer, **change)
    return {"old": old, "new": new}


@pytest.mark.parametrize(
    ("day", "stage", "expected"),
    [("05", "", "old"), ("06", "as_found", "old"), ("06", "as_left", "new"), ("07", "as_found", "new")],
)
def test_it_gets_the_rotor_of_its_day(lab, rotors, day, stage, expected):
    body = lab.run_body(performed_at=f"2024-05-{day}T10:00:00Z", stage=stage)

    assert lab.machine.post("runs/", body)["rotor"] == rotors[expected]


def test_a_named_rotor_stays(lab, rotors):
    body = lab.run_body(performed_at="2024-05-05T10:00:00Z", rotor=rotors["new"])

    assert lab.machine.post("runs/", body)["rotor"] == rotors["new"]


def rotor_cautions(calibration):
    return [caution for caution in calibration["cautions"] if "records show rotor" in caution]


def test_the_signatory_is_told_when_the_instrument_was_edited_after_the_run(lab):
    old = lab.add("rotors", serial_number="Old")
    lab.anemometer = lab.add(
        "anemometers", model=lab.model, serial_number="AN-2", customer=lab.owner, rotor=old
    )
    lab.admin.patch(f"anemometers/{lab.anemometer}/", {"rotor": lab.add("rotors", serial_number="New")})

    (caution,) = rotor_cautions(lab.calibrate())

    assert "names rotor New, but the records show rotor Old" in caution


def test_an_as_found_run_on_the_day_of_a_change_gets_no_caution(lab, rotors):
    assert rotor_cautions(lab.calibrate(stage="as_found")) == []
