"""A missing reading is skipped, and the rows around it keep their times."""

import pytest

from tests.dynamics.sending import STEP, TILT, fitted, step_table, tilt_table
from tests.lab import upload


def analyse(lab, header, rows, expect=200, **values):
    data = {"file": upload("\n".join([header, *rows])), **values}
    return lab.customer.post("calculators/cup-and-vane/", data, expect, format="multipart")


def without_reading(table, line):
    lines = table.splitlines()
    lines[line - 1] = lines[line - 1].split(",")[0] + ",NAN"
    return "\n".join(lines)


def test_a_missing_frequency_is_no_calm(lab):
    rows = ["NAN,240", *["100,240"] * 19]
    found = analyse(lab, "Frequency (Hz),Direction", rows, sample_rate_hz=1, slope=0.05, offset=0.2)
    assert found["scalar_mean_mps"] == pytest.approx(5.2)


def test_rows_at_an_even_rate_keep_their_places(lab):
    rows = [*["-9999,240"] * 30, *["4,240"] * 30, *["8,240"] * 60]
    found = analyse(lab, "Speed (m/s),Direction", rows, sample_rate_hz=1, period_minutes=1)
    assert [period["readings"] for period in found["periods"]] == [30, 60]
    assert found["periods"][0]["coverage"] == 0.5


def test_a_turn_without_its_direction_does_not_lengthen_the_next(lab):
    rows = [f"{turn / 2},{'' if turn == 10 else 240}" for turn in range(30)]
    values = {"row_per_turn": True, "slope": 1, "offset": 0, "pulses_per_revolution": 2}
    assert analyse(lab, "Time (s),Direction", rows, **values)["scalar_mean_mps"] == pytest.approx(4)


def test_a_sonic_without_readings_is_named_as_the_cause(lab):
    rows = [f"{second},8,240,NAN,NAN" for second in range(20)]
    assert "No row has a reading" in analyse(lab, "Time (s),Speed,Direction,u,v", rows, 400)["file"][0]


def test_a_step_test_is_fitted_around_a_missing_reading(lab):
    test = fitted(lab, without_reading(step_table(), 30), STEP)
    assert test["distance_constant_m"] == pytest.approx(1.8, rel=0.02)
    assert "1 reading is missing" in test["notes"][0]


def test_a_tilt_test_is_fitted_without_a_missing_reading(lab):
    test = fitted(lab, without_reading(tilt_table(), 5), TILT)
    assert len(test["points"]) == 30
    assert test["mu2"] == pytest.approx(0.5, rel=0.02)
