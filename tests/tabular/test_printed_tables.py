"""Tables as laboratories print them: symbols, headings on several lines, and labelled rows."""

import datetime

import pytest

from apps.tabular import read_table
from apps.tabular.vocabulary import rotors

from .samples import (
    POINTS,
    column,
    fault_file,
    has_note,
    points,
    problem,
    read,
    table,
    with_column,
)

UNCERTAINTY = "reference_uncertainty_mps"


@pytest.mark.parametrize("name", ["run_symbols.tsv", "run_split_headings.tsv"])
def test_a_certificates_table(name):
    reading = read(fault_file(name))
    assert points(reading)[0] == (3.927, 80.45)
    assert column(reading, UNCERTAINTY) == [0.06] * 7


@pytest.mark.parametrize(
    "header",
    [
        "vRef (m/s);U(vRef) (m/s);fDUT (Hz)",
        "v_ref;U(v_ref);f\nm/s;m/s;Hz",
        "v [m/s];U(v) [m/s];f [Hz]",
        "v/(m/s);U(v)/(m/s);f/Hz",
        "vRef;U_vRef;vDUT\nm/s;m/s;1/s",
        "Wind velocity, v. [m/s];Uncertainty uc (k=2) [m/s];Frequency, f. [Hz]",
        "Reference;Reference;Test item\nAir velocity;Unc;Output\nm/s;m/s;1/s",
        "Reference;Ref. speed;Anemometer\nspeed;uncertainty;output\n[m/s];[m/s];[Hz]",
        "Reference;;Anemometer\nspeed (m/s);uncertainty (m/s);output (Hz)",
        "Wind-;Mess-;Ausgangs-\ngeschwindigkeit;unsicherheit;frequenz\nm/s;m/s;Hz",
        "Velocidad;Incertidumbre;Frecuencia\nde referencia (m/s);expandida (m/s);de salida (Hz)",
        "Speed;Speed;Frequency\nreference (m/s);uncertainty (m/s);output (Hz)",
        "Certificate 17\n\nTunnel;Expanded;Sensor\nspeed;uncertainty;signal\n(m/s);(m/s);(Hz)",
    ],
)
@pytest.mark.parametrize("separator", [";", "\t", "   "])
def test_symbols_and_headings_on_several_lines(header, separator):
    if ";;" in header and separator.isspace():
        separator = "|"
    reading = read(f"{header}\n4.1;0.05;80.5\n6.2;0.06;127.5\n".replace(";", separator))
    assert points(reading) == [(4.1, 80.5), (6.2, 127.5)]
    assert column(reading, UNCERTAINTY) == [0.05, 0.06]


@pytest.mark.parametrize(
    ("heading", "key"),
    [
        ("U(f) [Hz]", "frequency_uncertainty_hz"),
        ("s(f) [Hz]", "frequency_sd_hz"),
        ("σ(v) (m/s)", "reference_speed_sd_mps"),
    ],
)
def test_a_statistic_of_a_symbol(heading, key):
    assert column(with_column(heading, "0.25"), key) == [0.25]


def test_a_word_in_the_upper_line_can_rule_a_column_out():
    reading = read("Target;Anemometer\nspeed (m/s);frequency (Hz)\n4;80.5\n")
    assert problem(reading).startswith("No column was recognised as the reference speed")


def test_a_merged_heading_covers_its_statistics():
    reading = read("Reference;;Anemometer;\nspeed (m/s);SD;frequency (Hz);SD\n4.1;0.02;80.5;0.3\n")
    assert column(reading, "reference_speed_sd_mps") == [0.02]
    assert column(reading, "frequency_sd_hz") == [0.3]


@pytest.mark.parametrize(
    "title",
    ["Date;Monday", "Date;Time", "Serial;No", "Serial number;ABC", "Operator:;Kim", "Fan;on", "Tunnel;Large"],
)
def test_a_setting_above_the_header_is_no_part_of_it(title):
    assert points(read(f"{title}\n{table(';')}")) == POINTS


def test_a_table_with_every_column_of_a_certificate():
    reading = read(
        "Succession\tVelocity\tTemperature in\tTemperature in\tWind\tFrequency,\tDeviation,\tUncertainty\n"
        "\tpressure, q.\twind tunnel\td.p. box\tvelocity, v.\tf.\td.\tuc (k=2)\n"
        "\t[Pa]\t[°C]\t[°C]\t[m/s]\t[Hz]\t[m/s]\t[m/s]\n"
        "1-first\t9.5\t24.1\t26.3\t4.01\t82.1\t0.01\t0.02\n"
        "13-last\t14.9\t24.2\t26.3\t5.02\t104.2\t-0.01\t0.03\n"
    )
    assert points(reading) == [(4.01, 82.1), (5.02, 104.2)]
    assert column(reading, "temperature_c") == [24.1, 24.2]
    assert column(reading, UNCERTAINTY) == [0.02, 0.03]


@pytest.mark.parametrize(
    ("heading", "cell"), [("Temperature (°C)", "21°"), ("Temp °", "21"), ("Temp (deg)", "21")]
)
def test_a_bare_degree_sign_beside_a_temperature(heading, cell):
    assert column(with_column(heading, cell), "temperature_c") == [21]


def test_rows_labelled_r1_and_r2_are_points():
    assert points(read("Run,v,f\nR1,4.1,80.5\nR2,6.2,127.5\n")) == [(4.1, 80.5), (6.2, 127.5)]


def test_a_correlation_below_labelled_rows_is_no_point():
    assert points(read("Run,v,f\nR1,4.1,80.5\nR2,0.99999,\n")) == [(4.1, 80.5)]


@pytest.mark.parametrize("line", ["N,2,2", "R2,0.99,0.99"])
def test_a_full_summary_below_rows_labelled_in_words_is_no_point(line):
    assert points(read(f"Run,v,f\nup,4.1,80.5\n{line}\n")) == [(4.1, 80.5)]


def test_a_part_of_the_uncertainty_is_not_used():
    assert with_column("uA(vRef) (m/s)", "0.002").notes == ['Not used: "uA(vRef) (m/s)".']


def test_points_in_rows():
    assert points(read("Speed (km/h);36;72\nFrequency (Hz);200,5;400\n")) == [(10, 200.5), (20, 400)]


def test_every_column_that_is_not_used_is_named():
    reading = read("Step,Target (m/s),v (m/s),f (Hz),Remark,Empty\n1,4,4.1,80.5,fine,\n")
    assert reading.notes == ['Not used: "Step", "Target (m/s)" and "Remark".']


@pytest.mark.parametrize("last", ["104.5", "104", "0"])
def test_a_shorter_last_number_without_a_line_end_is_read_with_a_note(last):
    reading = read(table().replace("104.49\n", last).encode())
    assert points(reading)[-1] == (5.033, float(last))
    assert has_note(reading, "Line 14", "Check that it is complete")


@pytest.mark.parametrize("last", ["104.", "10", "1"])
def test_a_stump_of_a_number_is_refused(last):
    assert "cut off" in problem(read(table().replace("104.49\n", last).encode()))


@pytest.mark.parametrize(
    "text",
    [
        "Date (mm/dd/yyyy): 03/04/2026\nv;f\n4,1;80,5\n",
        "Datum: 04.03.26\nv;f\n4,1;80,5\n",
        "Version 1.2.21\nDate;v;f\n46085;4,1;80,5\n",
        "Date (MM.DD.YYYY);v;f\n03.04.2026;4,1;80,5\n",
        "Date;v;f\n20260304;4,1;80,5\n",
    ],
)
def test_the_day_of_a_run(text):
    assert read(text).date == datetime.date(2026, 3, 4)


def test_the_order_of_a_runs_date_can_be_chosen():
    assert read(f"03/04/2026\n{table()}", date_order="month").date == datetime.date(2026, 3, 4)


@pytest.mark.parametrize(
    "text",
    [
        "Model,Cup diameter (cm),Centre radius (cm),Ar,Offset\nR1,5,6,1.5,0.2\nR2,5.08,8,2.0,0.3\n",
        "Cup;Centre;Slope;Offset\ndiameter;radius;per turn;B\nmm;mm;m;m/s\n50;60;1,5;0,2\n50,8;80;2,0;0,3\n",
        "Dc [mm]\t50\t50.8\nRrc [m]\t0.06\t0.08\nAr\t1.5\t2.0\nB\t0.2\t0.3\n",
        "Schalendurchmesser (mm);Drehradius (mm);Steigung pro Umdrehung;B\n50;60;1,5;0,2\n50,8;80;2;0,3\n",
    ],
)
def test_rotor_geometry(text):
    reading = read_table(text, rotors.ROTOR_FIELDS, required=rotors.ROTOR_REQUIRED)
    assert column(reading, "cup_diameter_mm") == [50, 50.8]
    assert column(reading, "cup_center_radius_mm") == [60, 80]
    assert column(reading, "slope_per_revolution") == [1.5, 2]


@pytest.mark.parametrize(
    "text",
    [
        "Reference   Anemometer   Residual\nspeed       output\n[km/h]      [Hz]         [m/s]\n"
        "36.0        211.16       0.01\n",
        "No   Speed    Frequency\n     km/h     Hz\n1    36.0     211.16\n",
    ],
)
def test_a_gap_in_headings_that_are_aligned_with_spaces(text):
    assert points(read(text)) == [(10, 211.16)]


def test_u95_is_an_expanded_uncertainty():
    reading = read("u_ref [m/s];f [Hz];U95 [m/s]\n9.951;211.16;0.06\n")
    assert reading.rows[0].values["reference_uncertainty_mps"] == 0.06
