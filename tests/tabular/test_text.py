"""Encodings, separators and what stands around a table."""

import datetime

import pytest

from apps.tabular import MAX_FILE_BYTES, Field, TableError, TooLarge, read_table
from tests.tabular.samples import FREQUENCY, POINTS, SPEED, fields_for, points, problem, read, rows, table

TWO = [(4.1, 80.5), (6.2, 127.5)]


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8",
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "cp1252",
        "cp1250",
        "cp1251",
        "cp850",
        "mac_roman",
        "gbk",
        "cp932",
    ],
)
def test_a_degree_sign_survives_the_encoding(encoding):
    reading = read("v;f;T [°F]\r\n4,1;80,5;77\r\n".encode(encoding))
    assert reading.rows[0].values == {SPEED: 4.1, FREQUENCY: 80.5, "temperature_c": 25}


def test_cyrillic_headings_are_shown_as_written():
    text = "Скорость потока воздуха (m/s);Частота выходного сигнала (Hz)\n4,1;80,5\n"
    assert read(text.encode("cp1251")).columns[0].heading == "Скорость потока воздуха (m/s)"


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nv;f\n4.1;80.5\n6.2;127.5",
        'v,f\n"4,1","80,5"\n"6,2","127,5"',
        '"v" , "f"\n"4.1" , "80.5"\n"6.2" , "127.5"',
        '"Wind speed\n(m/s)","Frequency\n(Hz)"\n4.1,80.5\n6.2,127.5',
        '"v,f"\n"4.1,80.5"\n"6.2,127.5"',
        'v,f,Remark\n4.1,80.5,"\n6.2,127.5,"',
        'v,f,Remark\n4.1,80.5,"two\nlines, 3"" cups"\n6.2,127.5,',
        'The 3" rotor\nv,f\n4.1,80.5\n6.2,127.5',
        "v,f,Remark\n4.1,80.5\n6.2,127.5,fan noise, checked",
        "| v | f |\n|---|---|\n| 4.1 | 80.5 |\n| 6.2 | 127.5 |",
        "```csv\nv,f\n4.1,80.5\n6.2,127.5\n```",
        "#,v,f\n1,4.1,80.5\n2,6.2,127.5",
        "Step,v,f\n#1,4.1,80.5\n#2,6.2,127.5",
        "v,f\n# frequency, speed\n4.1,80.5\n6.2,127.5",
        "v,f\n4.1 m/s,80.5 Hz\n6.2 m/s,127.5 Hz",
        "m/s;Hz\n4,1;80,5\n6,2;127,5",
        "Ist;Ausgang\nm/s;Hz\n4,1;80,5\n6,2;127,5",
        "Temperature;21,5\nPressure;1013\n\nv;f\n4,1;80,5\n6,2;127,5",
        "Serial;Pulses;Bearing\nA12;2;new\n\nv;f\n4,1;80,5\n6,2;127,5",
        "Tunnel,Instrument\nSpeed,Frequency\n4.1,80.5\n6.2,127.5",
        "Speed,,Frequency,\nmean,SD,mean,SD\nm/s,m/s,Hz,Hz\n4.1,0.01,80.5,0.2\n6.2,0.01,127.5,0.3",
        '"TOA5","CR1000"\n"RECORD","WS_ms_Avg","Freq"\n"RN","m/s","Hz"\n"","Avg","Smp"\n1,4.1,80.5\n2,6.2,127.5',
        "Wind speed (m/s)   Frequency (Hz)\n------  -----\n 4,1   80,5\n 6,2  127,5",
        "Wind speed (m/s) Frequency (Hz)\n4.1 80.5\n6.2 127.5",
        "step v [m/s] f [Hz]\n1 4.1 80.5\n2 6.2 127.5",
        "# rig 2\n# step v_ref f\n#  - m/s Hz\n1 4.1 80.5\n2 6.2 127.5",
        "#  v  f\n1  4.1  80.5\n2  6.2  127.5",
        "Timestamp  v  f\n2026-03-02 10:00:00  4.1  80.5\n2026-03-02 10:01:00  6.2  127.5",
        "Date Time v f\n2026-03-02 10:00:00 4.1 80.5\n2026-03-02 10:01:00 6.2 127.5",
        "v  f  Remark\n4.1  80.5  all is well\n6.2  127.5",
        "v\t\tf\n4.1\t\t80.5\n6.2\t\t127.5",
        "Type,v,f\nmean,4.1,80.5\nmean,6.2,127.5",
    ],
)
def test_forms_of_one_table(text):
    assert points(read(text)) == TWO


def test_a_header_of_name_and_unit_is_not_a_units_row():
    assert points(read("Operator;Kim\nSpeed;RPM\n4,1;120\n")) == [(4.1, 2)]


@pytest.mark.parametrize(
    "ending",
    [
        "Mean,9.97,212.0",
        "Mittelwert:,9.97",
        "\nOperator,Kim",
        "\nTunnel,2",
        "End of file",
        "R²,0.99999",
        "# 9.9,212",
    ],
)
def test_closing_lines_are_left_out_with_a_note(ending):
    reading = read(table() + ending + "\n")
    assert points(reading) == POINTS
    assert "left out" in reading.notes[0]


def test_a_summary_label_in_an_unused_column_does_not_make_a_point():
    assert points(read("Step,v,f\n1,4.1,80.5\n2,6.2,127.5\nAverage,5.15,104\n")) == TWO
    assert "Line 3: a summary row" in problem(read("Step,v,f\n1,4.1,80.5\nAverage,4.1,80.5\n2,6.2,127.5\n"))


@pytest.mark.parametrize(
    "line",
    [
        "9.9",
        "9.9,",
        ",212",
        "9.9,212,5",
        "n/a,n/a",
        "#N/A,#N/A",
        "#DIV/0!,212",
        "###,212",
        "x9.9,212",
        '9.9,"212',
        "9.9,2\x0012",
    ],
)
@pytest.mark.parametrize("place", [1, 6, 14])
def test_a_damaged_row_is_a_problem_wherever_it_stands(line, place):
    lines = table().splitlines()
    lines.insert(place, line)
    reading = read("\n".join(lines) + "\n")
    assert reading.rows == []
    assert reading.problems[0].startswith(f"Line {place + 1}")


def test_text_in_a_number_names_line_and_column():
    message = problem(read(table().replace("211.91", "2ll.91")))
    assert message == 'Line 5, "Frequency (Hz)": "2ll.91" is not a number.'


@pytest.mark.parametrize("remark", ["", "fine"])
def test_a_decimal_comma_that_spills_into_the_remarks_is_a_problem(remark):
    text = f"v,f,Remark\n4.1,80.5,\n6.2,127,5,{remark}\n8.1,172.1,\n"
    assert problem(read(text)).startswith("Line 3 has 4 cells under 3 headings. Check for decimal commas")


def test_a_file_cut_off_in_its_last_number_is_a_problem():
    assert "cut off" in problem(read(table().encode()[:-3]))
    assert points(read(table().encode()[:-1])) == POINTS


def test_a_second_table_is_a_problem():
    assert problem(read(table() + table())).startswith("Line 15: the header comes again")
    assert read(table() + "v,f,T (K)\n4.1,80.5,290\n").problems


def test_a_row_above_the_header_is_a_problem():
    assert problem(read("3.1,60.2\n" + table())).startswith("Line 1: a row of numbers stands above")


def test_a_table_without_a_header_waits_for_its_columns():
    reading = read("Run 12\n" + rows("\t", ","))
    assert not reading.has_header
    assert "no header" in problem(reading)
    assert reading.columns[1].examples == ["80,67", "127,60", "172,15"]
    assert points(read("Run 12\n" + rows("\t", ","), columns={0: SPEED, 1: FREQUENCY})) == POINTS


def test_one_column_of_decimal_commas_stays_one():
    reading = read_table("Frequency (Hz)\n80,67\n127,6\n", fields_for())
    assert [row.values for row in reading.rows] == [{FREQUENCY: 80.67}, {FREQUENCY: 127.6}]


def test_labview_file_with_two_segments():
    def segment(cells):
        return (
            "Channels\t2\t\t\nSamples\t1\t1\t\nDate\t2026/03/02\t2026/03/02\t\nY_Unit_Label\tkm/h\tHz\t\n"
            "X0\t0,0E+0\t0,0E+0\t\nDelta_X\t1,000000\t1,000000\t\n***End_of_Header***\t\t\t\n"
            f"X_Value\tSpeed\tFrequency\tComment\n\t{cells}\n\t\n"
        )

    start = "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\t\n"
    reading = read((start + segment("36,000\t200,500") + segment("18,000\t100,250")).encode())
    assert points(reading) == [(10, 200.5), (5, 100.25)]
    assert reading.date == datetime.date(2026, 3, 2)
    assert reading.notes == []


@pytest.mark.parametrize(
    "source",
    [b"", " \n", "Only words here", "v,f\n", b"%PDF-1.7\n1 0 obj", bytes(range(256)), b"PK\x03\x04x"],
)
def test_no_table(source):
    with pytest.raises(TableError) as raised:
        read(source)
    assert not isinstance(raised.value, TooLarge)


@pytest.mark.parametrize(
    "make",
    [
        lambda: b"1" * (MAX_FILE_BYTES + 1),
        lambda: "v,f\n" + "4.1,80.5\n" * 201,
        lambda: "v,f\n" + "4.1,80.5\n" * 100_000,
        lambda: "1," * 201,
        lambda: "1" * 20_000,
    ],
)
def test_limits(make):
    with pytest.raises(TooLarge):
        read(make())


def test_the_last_row_allowed_is_read_and_problems_are_capped():
    assert len(read("v,f\n" + "4.1,80.5\n" * 200).rows) == 200
    assert read("v,f\n" + "4.1,8x\n" * 200).problems[20:] == ["There are 180 more problems."]


def test_names_in_an_uncertain_encoding_are_never_taken_silently():
    fields = [Field("name", "Name", kind="text"), Field("value", "Value")]

    def read(name, encoding):
        return read_table(f"Name,Value\n-,-\n{name},1\nPlain,2\n".encode(encoding), fields)

    assert read("Ветер Юг", "utf-8").rows[0].texts == {"name": "Ветер Юг"}
    assert "encoding is not certain" in read("Ветер Юг", "cp1251").problems[0]
    assert "damaged character" in read("S\ufffdd", "utf-8").problems[0]
    western = read("Süd", "cp1252")
    assert western.rows[0].texts["name"] == "Süd"
    assert "Western European" in western.notes[-1]
