"""The samples in examples/ are read without a doubt, and say that they are simulated."""

from pathlib import Path

import pytest

from apps.tabular import POINT_FIELDS, read_table
from apps.tabular.vocabulary import curves, dynamics, history, rotors

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        ("simulated_run.csv", POINT_FIELDS.values()),
        ("simulated_history.csv", history.FIELDS),
        ("simulated_power_curve.csv", curves.FIELDS),
        ("simulated_cup_and_vane.csv", dynamics.SERIES_FIELDS),
        ("simulated_step_test.csv", dynamics.STEP_FIELDS),
        ("simulated_tilt_test.csv", dynamics.TILT_FIELDS),
        ("simulated_rotors.csv", rotors.ROTOR_FIELDS),
        ("simulated_cup_force.csv", rotors.FORCE_FIELDS),
    ],
)
def test_a_sample_is_read_whole(name, fields):
    reading = read_table((EXAMPLES / name).read_bytes(), fields, max_rows=1000)
    assert reading.problems == []
    assert reading.notes == []
    assert reading.remarks[0].startswith("Simulated")
