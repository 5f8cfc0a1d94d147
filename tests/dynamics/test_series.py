"""Mean winds from a cup and a vane, and from a sonic."""

import base64
from datetime import datetime, timedelta

import numpy as np
import pytest
from django.core.exceptions import ValidationError

from apps.anemometry.response import vane
from apps.dynamics import file_tables
from apps.tabular import Choices
from tests.dynamics import simulated
from tests.lab import upload

TIMES, EAST, NORTH = simulated.wind_series(np.random.default_rng(1), periods=3)
SPEEDS, DIRECTIONS = simulated.cup_and_vane(EAST, NORTH)
HEADER = "Time (s),Wind speed (m/s),Direction (°)"
PLAIN = simulated.csv(HEADER, TIMES, SPEEDS, DIRECTIONS)
EVEN = np.ones(600)


def ask(lab, content, expect=200, **values):
    data = values | {"file": upload(content)}
    return lab.customer.post("calculators/cup-and-vane/", data, expect, format="multipart")


def test_a_wind_that_swings_across_north():
    means = vane.cup_means(10 * EVEN, np.tile([350.0, 10.0], 300), EVEN)
    assert means.scalar_mean_mps == pytest.approx(10)
    assert means.vector_mean_mps == pytest.approx(10 * np.cos(np.radians(10)))
    assert means.direction_deg == 0
    assert means.lateral_variance_m2s2 == pytest.approx((10 * np.sin(np.radians(10))) ** 2)
    assert means.processing_error == pytest.approx(1 / np.cos(np.radians(10)) - 1)


def test_cup_vane_and_sonic_agree_with_the_components_from_any_direction():
    chance = np.random.default_rng(2)
    for source in chance.uniform(0, 360, 12):
        along = chance.normal(8, 0.8, 20_000)
        across = chance.normal(0, 0.7, 20_000)
        sine = np.sin(np.radians(source))
        cosine = np.cos(np.radians(source))
        east = across * cosine - along * sine
        north = -across * sine - along * cosine
        weights = np.ones(20_000)
        cup = vane.cup_means(*simulated.cup_and_vane(east, north), weights)
        for means in (cup, vane.sonic_means(np.column_stack([east, north]), weights)):
            assert means.vector_mean_mps == pytest.approx(np.hypot(east.mean(), north.mean()))
            assert (means.direction_deg - source + 180) % 360 == pytest.approx(180, abs=0.2)
            # Both estimates are of second order, and so off by a few times I² = 1 %.
            assert means.lateral_variance_m2s2 == pytest.approx(across.var(), rel=0.03)
            assert means.processing_error == pytest.approx(across.var() / 2 / along.mean() ** 2, rel=0.03)
            assert means.predicted_error == pytest.approx(means.processing_error, rel=0.03)


def test_a_calm_has_no_direction():
    assert vane.cup_means(0 * EVEN, EVEN, EVEN).direction_deg is None
    assert vane.cup_means(EVEN, np.tile([0.0, 180.0], 300), EVEN).processing_error is None
    assert vane.sonic_means(np.zeros((600, 2)), EVEN).lateral_variance_m2s2 == 0


def test_the_line_between_sonic_and_cup_is_kristensens_where_the_data_follow_it(lab):
    scale = (1.0409 * SPEEDS - 0.207) / SPEEDS
    content = simulated.csv(
        f"{HEADER},u (m/s),v (m/s)", TIMES, SPEEDS, DIRECTIONS, scale * EAST, scale * NORTH
    )
    found = ask(lab, content)
    assert found["line"]["slope"] == pytest.approx(1.0409, abs=1e-7)
    assert found["line"]["offset"] == pytest.approx(-0.207, abs=1e-7)
    assert [(each["start_s"], each["readings"]) for each in found["periods"]] == [
        (0, 600),
        (600, 600),
        (1200, 600),
    ]
    second = found["periods"][1]["cup"]
    assert second["scalar_mean_mps"] == pytest.approx(SPEEDS[600:1200].mean())
    assert second["vector_mean_mps"] == pytest.approx(np.hypot(EAST[600:1200].mean(), NORTH[600:1200].mean()))
    assert found["warnings"] == []

    content = "\n".join([*content.splitlines()[::20], ""])
    second = ask(lab, content)["periods"][1]["cup"]
    page = lab.customer.submit("/overspeeding/cup-and-vane/", {"file": upload(content)})
    assert "Sonic = (1.04090" in page
    kept = {"kept": base64.b64encode(content.encode()).decode(), "format": "csv"}
    row = lab.customer.submit("/overspeeding/cup-and-vane/", kept).splitlines()[2].split(",")
    assert float(row[4]) == second["vector_mean_mps"]


def test_frequencies_and_turns_become_speeds_by_a_visible_calibration(lab):
    line = lab.calibrate(mounting_diameter_mm=34)
    speeds = SPEEDS[:60]
    rates = (speeds - line["offset"]) / line["slope"]
    hertz = simulated.csv("Frequency (Hz),Vane", rates, DIRECTIONS[:60])
    assert "slope" in ask(lab, hertz, 400, anemometer=lab.anemometer, sample_rate_hz=1)
    lab.approve(line)
    found = ask(lab, hertz, anemometer=lab.anemometer, sample_rate_hz=1)
    assert found["scalar_mean_mps"] == pytest.approx(speeds.mean())
    rpm = simulated.csv("Rotor (rpm),Vane", rates * 60 / 37, DIRECTIONS[:60])
    found = ask(lab, rpm, anemometer=lab.anemometer, sample_rate_hz=1)
    assert found["scalar_mean_mps"] == pytest.approx(speeds.mean())

    # Equal times at 4 m/s from the east and 12 m/s from the north, though the second has far more turns.
    slow, fast = (37 * line["slope"] / (speed - line["offset"]) for speed in (4, 12))
    counts = [int(299 / slow), int(299 / fast)]
    turns = simulated.csv(
        "Time,Direction", np.cumsum(np.repeat([slow, fast], counts)), np.repeat([90, 0], counts)
    )
    means = ask(lab, turns, anemometer=lab.anemometer, row_per_turn=True)["periods"][0]["cup"]
    assert means["scalar_mean_mps"] == pytest.approx(8, rel=0.003)
    assert means["vector_mean_mps"] == pytest.approx(np.hypot(2, 6), rel=0.003)
    assert means["direction_deg"] == pytest.approx(np.degrees(np.arctan(1 / 3)), abs=0.1)


def test_periods_follow_the_clock_and_a_gap_is_not_filled(lab):
    start = datetime.fromisoformat("2024-05-06 23:45")
    stamps = [start + timedelta(seconds=second + 200 * (second > 1000)) for second in TIMES.tolist()]
    found = ask(lab, simulated.csv("TIMESTAMP,WS_ms,WindDir", stamps, SPEEDS, DIRECTIONS))
    assert [each["start"] for each in found["periods"]][1:3] == ["2024-05-06 23:50:00", "2024-05-07 00:00:00"]
    assert [each["coverage"] for each in found["periods"]] == pytest.approx([0.5, 1, 2 / 3, 5 / 6])
    assert found["scalar_mean_mps"] == pytest.approx((SPEEDS[300:900].mean() + SPEEDS[1300:].mean()) / 2)
    assert "less than 80 %: 2" in found["warnings"][0]


def seconds_of(*texts):
    reading = file_tables.SERIES.read_whole(simulated.csv("Time;Direction", [f"{text};10" for text in texts]))
    return np.diff(file_tables.clock_of(reading, Choices(), needs_day=True).seconds).tolist()


@pytest.mark.parametrize(
    "texts",
    [
        ("0", "1,5"),
        ("1715000000.25", "1715000001.75"),
        ("23:59:59", "00:00:00.5"),
        ("31.12.2023 23:59:59", "01.01.2024 00:00:00,5"),
        ("12/31/2023 11:59:59 PM", "1/1/2024 12:00:00.5 AM"),
        ("2024-03-31T01:59:59+01:00", "2024-03-31T03:00:00.5+02:00"),
        ("2024-05-06", "2024-05-06T00:00:01.5"),
    ],
)
def test_times_as_loggers_write_them(texts):
    assert seconds_of(*texts) == [1.5]


def test_a_date_in_a_column_of_its_own_counts():
    reading = file_tables.SERIES.read_whole("Date;Time;Dir\n06.05.2024;10:00:00;5\n08.05.2024;10:00:01;6\n")
    times = file_tables.clock_of(reading, Choices(), needs_day=True)
    assert times.label(times.seconds[1]) == "2024-05-08 10:00:01"


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (("10:00:01", "10:00:01"), "is not after"),
        (("10:00:01", "10:61:00"), "not a time of day"),
        (("01/02/2024 10:00", "01/02/2024 10:01"), "could be"),
        (("2024-05-06 10:00", "10:01"), "has no date"),
        (("45418.97222", "45418.97223"), "day number"),
        (("1", "1e300"), "too large"),
    ],
)
def test_times_that_cannot_be_read(texts, cause):
    with pytest.raises(ValidationError, match=f"Line [23].*{cause}"):
        seconds_of(*texts)


def test_bad_series_name_their_fault(lab):
    rows = PLAIN.splitlines()[:40]
    for content, cause in (
        ("\n".join([*rows, "39,-5,10"]), 'Line 41, "Wind speed (m/s)": -5'),
        ("\n".join([*rows, "39,5,800"]), 'Line 41, "Direction (°)"'),
        ("\n".join(rows[:5]), "at least 10 rows"),
        (simulated.csv("Speed,Direction", SPEEDS[:20], DIRECTIONS[:20]), "sample rate"),
        (simulated.csv("Time,Direction", TIMES[:20], DIRECTIONS[:20]), "cup's speed"),
        (simulated.csv(HEADER, 600 * TIMES[:20], SPEEDS[:20], DIRECTIONS[:20]), "not its means"),
        (
            simulated.csv(f"{HEADER},u", *(each[:20] for each in (TIMES, SPEEDS, DIRECTIONS, EAST))),
            "both u and v",
        ),
    ):
        assert cause in ask(lab, content, 400)["file"][0]
    calm = simulated.csv(HEADER, range(20), [0] * 20, [0] * 20)
    assert "no mean direction" in lab.customer.submit("/overspeeding/cup-and-vane/", {"file": upload(calm)})


def test_the_page_lists_some_of_many_periods_and_the_export_all(bare, monkeypatch):
    monkeypatch.setattr("apps.dynamics.views.series.MOST_ROWS", 20)
    typed = {"period_minutes": 1, "kept": base64.b64encode(PLAIN.encode()).decode()}
    page = bare.technician.submit("/overspeeding/cup-and-vane/", typed)
    assert page.partition("The first 20 periods; the export has all 30")[2].count("<tr>") == 21
    assert (
        len(bare.technician.submit("/overspeeding/cup-and-vane/", typed | {"format": "csv"}).splitlines())
        == 31
    )


def with_value(column, rows, value):
    changed = column.copy()
    changed[rows] = value
    return changed


@pytest.mark.parametrize(("unit", "scale"), [("m/s", 1), ("km/h", 3.6)])
def test_an_error_code_is_named_and_left_out(lab, unit, scale):
    speeds = with_value(scale * SPEEDS, slice(100, 105), 99.9)
    found = ask(lab, simulated.csv(HEADER.replace("m/s", unit), TIMES, speeds, DIRECTIONS))
    (warning,) = found["warnings"]
    assert "99.9" in warning
    assert "error code" in warning
    assert "Rows left out: 5, the first at line 102" in warning
    sound = np.delete(SPEEDS[:600], slice(100, 105))
    assert found["periods"][0]["cup"]["scalar_mean_mps"] == pytest.approx(sound.mean())


def test_a_stuck_vane_gets_a_warning(lab):
    directions = with_value(DIRECTIONS, slice(600, 1200), 213)
    (warning,) = ask(lab, simulated.csv(HEADER, TIMES, SPEEDS, directions))["warnings"]
    assert "stands still in wind for 10 min in all, first from line 602" in warning


def test_a_gap_that_leaves_its_period_complete_gets_a_warning(lab):
    columns = (np.delete(column, slice(100, 160)) for column in (TIMES, SPEEDS, DIRECTIONS))
    (warning,) = ask(lab, simulated.csv(HEADER, *columns))["warnings"]
    assert "Gaps in the record: 1, of 61 s in all. The longest ends at line 102." in warning


def test_the_cups_error_is_shown_once_and_not_as_its_own_prediction(lab):
    page = lab.customer.submit("/overspeeding/cup-and-vane/", {"file": upload(PLAIN)})
    assert "Processing error (%)" in page
    assert "Predicted" not in page
