"""Run files as people save them, kept outside the repository."""

import os
from pathlib import Path
from statistics import linear_regression

import pytest

from tests.tabular.samples import FREQUENCIES, FREQUENCY, SPEEDS, points, problem, read


def read_input(name):
    folder = os.environ.get("CALIBRATION_LAB_REFERENCE")
    if not folder:
        pytest.skip("CALIBRATION_LAB_REFERENCE is not set")
    return read((Path(folder) / "inputs" / name).read_bytes())


@pytest.mark.parametrize("name", ["excel-unicode-text.txt", "german-excel.csv", "logger-export.dat"])
def test_speeds_give_the_certificate_line(name):
    speeds, frequencies = zip(*points(read_input(name)), strict=True)
    slope, offset = linear_regression(frequencies, speeds)
    assert round(slope, 7) == 0.0458746
    assert round(offset, 5) == 0.24428


def test_pitot_readings_come_in_canonical_units():
    rows = [row.values for row in read_input("pitot.csv").rows]
    assert [row[FREQUENCY] for row in rows] == FREQUENCIES
    assert {(row["temperature_c"], row["pressure_hpa"], row["humidity_percent"]) for row in rows} == {
        (25, 1011, 54)
    }
    densities = [2 * row["dynamic_pressure_pa"] / speed**2 for row, speed in zip(rows, SPEEDS, strict=True)]
    assert densities == pytest.approx([1.1739] * 13, abs=1e-4)


def test_text_in_a_number():
    assert problem(read_input("refuse-text-in-number.csv")).startswith('Line 5, "Frequency (Hz)"')


def test_two_speed_columns():
    assert "Choose the column" in problem(read_input("refuse-two-speed-columns.csv"))
