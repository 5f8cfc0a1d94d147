"""Names, units and the user's choices."""

import datetime

import pytest

from apps.tabular import POINT_FIELDS, Field, read_table
from tests.tabular.samples import FREQUENCY, SPEED, fields_for, points, problem, read, table, with_column

UNCERTAINTY = "reference_uncertainty_mps"


@pytest.mark.parametrize("key", POINT_FIELDS)
@pytest.mark.parametrize("form", ["{key}", "{label} ({unit})"])
def test_every_field_is_found_by_its_key_and_by_its_label(key, form):
    field = POINT_FIELDS[key]
    heading = form.format(key=key, label=field.label, unit=field.unit)
    reading = read_table(f"step;{heading}\n1;12.5\n", POINT_FIELDS.values())
    assert [row.values for row in reading.rows] == [{key: 12.5}]


@pytest.mark.parametrize(
    "header",
    [
        "Windgeschwindigkeit [m/s];Frequenz [Hz];Lufttemperatur [°C];Luftdruck [hPa];rel. Feuchte [%]",
        "Velocidad del viento (m/s);Frecuencia (Hz);Temperatura (ºC);Presión (mbar);Humedad relativa (%)",
        "Vindhastighed [m/s];Frekvens [Hz];Temperatur [°C];Lufttryk [hPa];Luftfugtighed [%]",
        "Vitesse de référence (m/s);Fréquence (Hz);Température (°C);Pression (hPa);Humidité (%)",
        "v/(m/s);f/Hz;T/°C;p/hPa;RH/%",
        "WindSpeed_ms;OutputHz;temp_c;baro_mbar;rh_pct",
        "WIND SPEED (10 MIN MEAN) [M S-1];OUTPUT IN HZ;AIR TEMP DEG C;PRESSURE HPA;HUMIDITY %RH",
    ],
)
def test_usual_names(header):
    reading = read(f"{header}\n10.5;200;20;1000;50\n")
    assert reading.notes == []
    assert reading.rows[0].values == {
        SPEED: 10.5,
        FREQUENCY: 200,
        "temperature_c": 20,
        "pressure_hpa": 1000,
        "humidity_percent": 50,
    }


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("Speed (km/h)", 36, SPEED, 10),
        ("speed_mph", 10, SPEED, 4.4704),
        ("Speed [knots]", 36, SPEED, 18.52),
        ("Speed", "36 km/h", SPEED, 10),
        ("Drehzahl [1/min]", 600, FREQUENCY, 10),
        ("Δp (mbar)", 0.5, "dynamic_pressure_pa", 50),
        ("Pressure (Pa)", 101325, "pressure_hpa", 1013.25),
        ("Pressure (kPa)", 101.1, "pressure_hpa", 1011),
        ("Baro mmHg", 760, "pressure_hpa", 1013.25),
        ("P (inHg)", 29.9213, "pressure_hpa", 1013.25),
        ("T_K", 298.15, "temperature_c", 25),
        ("Temp F", -40, "temperature_c", -40),
        ("Output (mV)", 2500, "voltage_v", 2.5),
        ("Output (mA)", 12, "current_ma", 12),
        ("Anemometer (km/h)", 36, "indicated_speed_mps", 10),
        ("Duration (min)", 0.5, "duration_s", 30),
        ("Number of samples", 300, "sample_count", 300),
        ("σ_v (m/s)", 0.02, "reference_speed_sd_mps", 0.02),
    ],
)
def test_units(heading, cell, key, value):
    reading = read_table(f"step;{heading}\n1;{cell}\n", POINT_FIELDS.values())
    assert [row.values for row in reading.rows] == [{key: pytest.approx(value, rel=1e-5)}]


@pytest.mark.parametrize(
    "heading",
    [
        "Target speed (m/s)",
        "Set point (m/s)",
        "Sollgeschwindigkeit [m/s]",
        "Velocidad objetivo (m/s)",
        "Residual (m/s)",
        "Deviation (m/s)",
        "Abweichung [m/s]",
        "Δv (m/s)",
        "Fitted speed (m/s)",
        "Fan speed (rpm)",
        "Fan (Hz)",
        "Sample rate (Hz)",
        "Anemometer speed (m/s)",
        "Speed (max) [m/s]",
        "Step",
        "Time (s)",
        "t (ms)",
        "Dew point (°C)",
        "Temperature SD (K)",
        "Type A uncertainty (m/s)",
    ],
)
def test_extras_are_neither_read_nor_rivals(heading):
    reading = with_column(heading, "9.5")
    assert [row.values for row in reading.rows] == [{SPEED: 10, FREQUENCY: 200}]


def test_a_target_speed_does_not_stand_in_for_the_reference():
    assert problem(read("Target speed (m/s),f\n4,80.5\n")).startswith(
        "No column was recognised as the reference"
    )


def test_two_candidates_are_a_question_with_two_answers():
    text = "Speed A (m/s),Speed B (m/s),f\n4.1,4.2,80.5\n"
    assert problem(read(text)) == (
        '"Speed A (m/s)" and "Speed B (m/s)" could each be the reference speed. Choose the column to use.'
    )
    assert points(read(text, columns={1: SPEED})) == points(read(text, columns={0: ""})) == [(4.2, 80.5)]


def test_a_key_outranks_another_name():
    reading = read("Speed (m/s),reference_speed_mps,frequency_hz\n4,4.1,80.5\n")
    assert points(reading) == [(4.1, 80.5)]
    assert reading.notes == ['Not used: "Speed (m/s)".']


def test_u_alone_is_the_speed_and_beside_a_speed_a_question():
    assert points(read("U (m/s),f (Hz)\n4.1,80.5\n")) == [(4.1, 80.5)]
    assert "could be the reference speed or the reference speed uncertainty" in problem(
        with_column("U (m/s)", 0.05)
    )


def test_indicated_and_reference_speed_are_told_apart():
    reading = read_table("Anemometer speed (m/s),Tunnel speed (m/s)\n4.2,4.1\n", fields_for("indicated"))
    assert reading.rows[0].values == {"indicated_speed_mps": 4.2, SPEED: 4.1}


@pytest.mark.parametrize(
    ("heading", "cell", "note"),
    [
        ("Uncertainty (m/s, k=1)", 0.025, "from k = 1 to k = 2"),
        ("Standard uncertainty (m/s)", 0.025, "from k = 1 to k = 2"),
        ("Speed uncertainty (k=2) [%]", 0.5, "is relative"),
        ("Messunsicherheit [m/s]", 0.05, "read as expanded"),
    ],
)
def test_uncertainties_come_out_expanded_and_absolute(heading, cell, note):
    reading = with_column(heading, cell)
    assert reading.rows[0].values[UNCERTAINTY] == 0.05
    assert note in reading.notes[0]


def test_a_relative_uncertainty_needs_its_quantity():
    assert "Choose what the column holds" in problem(with_column("Uncertainty (%)", 0.5))
    assert "that the table lacks" in problem(read("dp (Pa),f,Speed uncertainty (%)\n9.1,80.5,0.5\n"))


def test_rpm_uses_the_pulse_count_or_says_that_it_had_none():
    text = "v (m/s),Rotor (rpm)\n4.1,120\n"
    assert points(read(text, pulses_per_revolution=37)) == [(4.1, 74)]
    assert points(read(text)) == [(4.1, 2)]
    assert "1 pulse per revolution" in read(text).notes[0]
    assert "whole number" in problem(read(text, pulses_per_revolution=0))


@pytest.mark.parametrize(
    ("heading", "cell", "unit", "value"),
    [
        ("Temperature (Réaumur)", 20, "°C", 20),
        ("Temperature", 293.15, "K", 20),
        ("Pressure", 101300, "Pa", 1013),
        ("Pressure psi", 1013, "hPa", 1013),
        ("temperature_c (K)", 293.15, "K", 20),
        ("Humidity (%)", 0.54, "fraction", 54),
    ],
)
def test_a_doubtful_unit_is_asked_for(heading, cell, unit, value):
    assert "Choose its unit" in problem(with_column(heading, cell))
    reading = with_column(heading, cell, units={2: unit})
    assert reading.rows[0].values[reading.columns[2].field] == value


def test_a_missing_unit_is_assumed_aloud():
    assert with_column("Temperature", 20).notes == ['"Temperature" has no unit, and was read in °C.']


def test_a_cell_in_another_unit_is_a_problem():
    assert "is not in m/s" in problem(read("v (m/s),f\n4.1,80.5\n22 km/h,127.5\n"))


def test_an_empty_optional_cell_is_omitted():
    assert with_column("Temperature (°C)", "").rows[0].values == {SPEED: 10, FREQUENCY: 200}


@pytest.mark.parametrize(
    "choices",
    [
        {"columns": {0: "colour"}},
        {"columns": {7: SPEED}},
        {"columns": {-1: SPEED}},
        {"columns": {"0": SPEED}},
        {"columns": {0: SPEED, 1: SPEED}},
        {"columns": {0: FREQUENCY, 1: SPEED}},
        {"units": {0: "Hz"}},
        {"units": {9: "m/s"}},
        {"decimal": ";"},
        {"decimal": ","},
        {"sheet": "Run"},
    ],
)
def test_invalid_choices_are_problems(choices):
    reading = read(table(), **choices)
    assert reading.problems
    assert reading.rows == []


def test_the_signature_follows_the_headings_only():
    signature = read(table()).signature
    assert read("Title\nWIND SPEED [m/s];frequency [Hz]\n1,5;2\n").signature == signature
    assert read(table().replace("m/s", "km/h")).signature != signature
    assert read("Frequency (Hz),Wind speed (m/s)\n1,2\n").signature != signature


def test_other_fields_a_power_curve():
    fields = [
        Field("speed_mps", "Wind speed", "m/s", ("m/s", "km/h")),
        Field("power_kw", "Power", "kW", ("W", "kW", "MW"), names=("leistung*",)),
    ]
    reading = read_table("Wind speed [m/s];Wirkleistung [MW]\n10,5;3,25\n", fields)
    assert reading.rows[0].values == {"speed_mps": 10.5, "power_kw": 3250}


def test_other_fields_a_history_with_text_and_dates():
    fields = [
        Field("serial", "Serial number", kind="text", names=("serial",)),
        Field("calibrated_on", "Date", kind="date"),
        Field("slope", "Slope", "m", ("m",)),
    ]
    text = "Serial,Date,Slope\n007,03/04/2024,0.0459\nAB-12,{},0.0461\n"
    first, second = read_table(text.format("25/04/2025"), fields).rows
    assert first.texts == {"serial": "007"}
    assert second.texts == {"serial": "AB-12"}
    assert first.values == {"slope": 0.0459}
    assert first.dates == {"calibrated_on": datetime.date(2024, 4, 3)}
    assert problem(read_table(text.format("2025-04-25"), fields)) == (
        'Line 2, "Date": "03/04/2024" could be 2024-04-03 or 2024-03-04. '
        "Choose the order of the dates, or write year-month-day."
    )
