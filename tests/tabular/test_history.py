"""Files of past results: names, laboratories and dates."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.tabular import Choices, read_table
from apps.tabular.vocabulary import history

from .samples import fault_file, has_note, problem, xlsx

HEADER = "Serial number;Date;Slope;Offset\n"


def read(source, **choices):
    return read_table(
        source, history.FIELDS, required=history.REQUIRED, choices=Choices(**choices), dated=False
    )


def texts(reading, key):
    assert reading.problems == []
    return [row.texts.get(key) for row in reading.rows]


def days(reading):
    assert reading.problems == []
    return [row.dates["performed_on"].isoformat() for row in reading.rows]


def dated(heading, *cells, **choices):
    lines = [f"K{number};{cell};0,14;0,2\n" for number, cell in enumerate(cells)]
    return read(f"Serial;{heading};Slope;Offset\n" + "".join(lines), **choices)


def with_serials(*serials):
    return read(HEADER + "".join(f"{serial};2021-03-24;0,14;0,2\n" for serial in serials))


def with_column(heading, cell, **choices):
    return read(f"Serial;Date;Slope;Offset;{heading}\nK1;2021-03-24;0,14;0,2;{cell}\n", **choices)


@pytest.mark.parametrize(
    "heading",
    [
        "calibration_organisation",
        "Calibration Organization",
        "CalibrationCompany",
        "Calibration facility",
        "Place of calibration",
        "Calibrated by",
        "Issued by",
        "Institute",
        "Kalibrierlabor",
        "Prüflabor",
        "Kalibriert von",
        "Laboratorio",
        "Entidad de calibración",
        "Laboratoire d'étalonnage",
        "Kalibreret af",
    ],
)
def test_the_laboratory_is_recognised(heading):
    assert texts(with_column(heading, "Coast Tunnel"), "laboratory") == ["Coast Tunnel"]


def test_an_organisation_may_be_the_laboratory_or_the_customer():
    assert "could be the laboratory or the customer" in problem(with_column("Organisation", "Coast"))
    assert texts(with_column("Organisation", "Coast", columns={4: "customer"}), "customer") == ["Coast"]


def test_a_company_beside_laboratory_and_customer_is_not_used():
    assert with_column("Lab;Customer;Company", "Coast;Bay;Maker").notes == ['Not used: "Company".']


def test_the_customers_organisation_is_no_laboratory():
    assert with_column("Customer organisation", "Bay").rows[0].texts == {
        "serial_number": "K1",
        "customer": "Bay",
    }


@pytest.mark.parametrize("heading", ["Done at", "Lab notes", "Lab temperature", "Next date", "Status"])
def test_a_column_of_text_that_is_not_used_is_named(heading):
    assert with_column(heading, "Coast").notes == [f'Not used: "{heading}".']


def test_a_column_that_the_user_left_out_is_named():
    assert with_column("Laboratory", "Coast", columns={4: ""}).notes == ['Not used: "Laboratory".']


def test_many_notes_do_not_push_out_the_unused_columns():
    text = (
        "Serial;Date;Slope;Offset;Site\nK1;2021-03-24;0,14;0,2;North\n" + "# K2;2021-03-24;0,14;0,2;x\n" * 30
    )
    assert read(text).notes[-1] == 'Not used: "Site".'


@pytest.mark.parametrize(
    "header",
    [
        "Seriennummer;Datum;Steigung;Offset",
        "Serien-Nr.;Kalibrierdatum;Steigung A;Achsenabschnitt",
        "Número de serie;Fecha de calibración;Pendiente;Ordenada en el origen",
        "Serienummer;Kalibreringsdato;Hældning;Forskydning",
        "N° de série;Date d'étalonnage;Pente;Ordonnée à l'origine",
        "S/N;CalDate;Slope (m/s/Hz);Offset (m/s)",
    ],
)
def test_headings_in_other_languages(header):
    reading = read(f"{header}\nK75;24.03.2021;0,1402;0,24\n")
    assert days(reading) == ["2021-03-24"]
    assert reading.rows[0].values == {"slope": 0.1402, "offset": 0.24}


@pytest.mark.parametrize("serial", ["2.416E+11", "2,416E+11", "2E+11", "2.416e11", "2.41600000E+011"])
def test_a_serial_number_that_a_spreadsheet_shortened_is_refused(serial):
    assert f'Line 3, "Serial number": "{serial}" is a number that a spreadsheet' in problem(
        with_serials("K1", serial)
    )


def test_a_shortened_rotor_number_is_refused():
    assert "spreadsheet" in problem(with_column("Rotor", "1.2E+12"))


def test_a_workbook_keeps_a_long_serial_number():
    book = xlsx(Past=[["Serial", "Date", "Slope", "Offset"], [241600000123, date(2021, 3, 24), 0.14, 0.2]])
    assert texts(read(book), "serial_number") == ["241600000123"]


@pytest.mark.parametrize(
    "serial", ["R2", "R", "N", "MAX", "SD", "Total", "#1042", "#A-7", "12E5", "AB", "r²"]
)
@pytest.mark.parametrize("place", [0, 1, 2])
def test_no_serial_number_is_taken_for_a_summary_or_a_comment(serial, place):
    serials = ["1041", "1043"]
    serials.insert(place, serial)
    assert texts(with_serials(*serials), "serial_number") == serials


def test_a_customer_named_like_a_summary_keeps_the_row():
    assert texts(with_column("Customer", "Total"), "customer") == ["Total"]


def test_serial_numbers_that_all_start_with_the_sign_keep_it():
    assert texts(with_serials("#1", "#2"), "serial_number") == ["#1", "#2"]


def test_a_row_with_the_sign_is_noted():
    assert has_note(read(fault_file("history_hash_serial.csv")), "Line 3", '"#1042"')


@pytest.mark.parametrize("line", ["# 1042;2021-03-25;0,15;0,2", "Mean;;0,14;0,2", "R2;;0,99;"])
def test_comments_and_summaries_are_still_left_out(line):
    reading = read(f"{HEADER}K1;2021-03-24;0,14;0,2\n{line}\n")
    assert texts(reading, "serial_number") == ["K1"]
    assert has_note(reading, "Line 3", "left out")


@pytest.mark.parametrize(
    ("cell", "decimals"), [("0,0460", 4), ("0,046", 3), ("4,60E-2", 4), ("1", 0), ("0,000", 3), ("-0,10", 2)]
)
def test_trailing_zeros_are_counted(cell, decimals):
    assert read(f"{HEADER}K1;2021-03-24;0,14;{cell}\n").rows[0].decimals == {"slope": 2, "offset": decimals}


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Date (MM.DD.YYYY)", "03.04.2021"),
        ("Date [mm/dd/yy]", "3/4/21"),
        ("date_mmddyyyy", "03042021"),
        ("Date (m/d/y)", "3/4/2021"),
        ("Date (month first)", "03-04-2021"),
        ("Date (dd/mm/yyyy)", "04/03/2021"),
        ("Date day/month/year", "04/03/2021"),
        ("Datum (TT.MM.JJ)", "04.03.21"),
        ("Datum (JJ.MM.TT)", "21.03.04"),
        ("Date (jj/mm/aaaa)", "04/03/2021"),
        ("Fecha (DD/MM/AA)", "04/03/21"),
        ("Dato (ÅÅ-MM-DD)", "21-03-04"),
        ("Date (yymmdd)", "210304"),
        ("DD/MM/YYYY", "04/03/2021"),
        ("Date (dd/mm/yyyy hh:mm)", "04/03/2021 10:15"),
        ("Date (mm/dd/yyyy)", "2021-03-04"),
        ("Date", "04.03.21"),
        ("Date", "4-Mar-21"),
        ("Date", "04MAR2021"),
        ("Date", "Mar 4, 21"),
        ("Date", "20210304"),
        ("Date", "44259"),
        ("Date", "44259,75"),
    ],
)
def test_the_fourth_of_march(heading, cell):
    reading = dated(heading, cell)
    assert days(reading) == ["2021-03-04"]
    assert not has_note(reading, "taken to be")


def test_the_order_may_stand_in_a_row_of_units():
    reading = read("Serial;Date;Slope;Offset\n;mm/dd/yyyy;m/s/Hz;m/s\nK1;03/04/2021;0,14;0,2\n")
    assert days(reading) == ["2021-03-04"]


@pytest.mark.parametrize("cell", ["04.03.21", "44259"])
def test_a_short_form_is_shown_as_it_was_read(cell):
    assert has_note(dated("Date", cell), cell, "2021-03-04")


def test_a_short_year_may_be_of_the_last_century():
    assert days(dated("Date", "24.03.98")) == ["1998-03-24"]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Date", "03/04/2021"),
        ("Date", "03/04/21"),
        ("Date", "21-03-24"),
        ("Date", "210324"),
        ("Date (yyyy-mm-dd)", "03/04/21"),
    ],
)
def test_a_doubtful_order_is_one_question(heading, cell):
    assert "Choose the order of the dates" in problem(dated(heading, cell, cell))


@pytest.mark.parametrize(
    ("order", "day"), [("day", "2005-04-03"), ("month", "2005-03-04"), ("year", "2003-04-05")]
)
def test_the_order_can_be_chosen(order, day):
    assert days(dated("Date (dd/mm/yy)", "03/04/05", date_order=order)) == [day]


def test_an_unknown_order_is_a_problem():
    assert "not an order of dates" in problem(dated("Date", "2021-03-04", date_order="week"))


def test_a_date_that_contradicts_its_heading_is_refused():
    assert "with the month first, as the heading says" in problem(dated("Date (MM.DD.YYYY)", "24.03.2021"))


def test_one_date_with_the_month_first_settles_a_column_with_points():
    assert days(dated("Date", "03.04.2021", "03.24.2021")) == ["2021-03-04", "2021-03-24"]


def test_points_do_not_settle_slashes():
    assert "could be" in problem(dated("Date", "24.03.2021", "03/04/2021"))


def test_a_sorted_list_settles_its_order():
    cells = ["11/01/2020", "03/02/2020", "09/05/2020", "01/06/2020", "12/03/2021", "02/07/2021"]
    reading = dated("Date", *cells)
    assert days(reading)[0] == "2020-01-11"
    assert has_note(reading, "day first")


@pytest.mark.parametrize(
    "cells",
    [
        ["11/01/2020", "03/02/2020"],
        ["01/06/2020", "02/07/2020", "03/02/2020", "09/05/2020", "11/01/2020", "12/03/2020"],
    ],
)
def test_a_short_list_or_one_sorted_as_text_settles_nothing(cells):
    assert "could be" in problem(dated("Date", *cells))


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(
    st.lists(st.dates(date(1990, 1, 1), date(2040, 1, 1)), min_size=1, max_size=5),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d-%m-%y", "%y-%m-%d", "%m/%d/%y", "%d.%m.%y", "%d %b %y"]),
)
def test_dates_are_read_as_written_or_asked_for(written, form):
    reading = dated("Date", *(day.strftime(form) for day in written))
    assert reading.problems or days(reading) == [day.isoformat() for day in written]


@pytest.mark.parametrize("heading", ["Date (US)", "US date", "Date (%m.%d.%Y)", "DateMMDDYYYY"])
def test_other_ways_to_put_the_month_first(heading):
    assert days(dated(heading, "03.04.2021")) == ["2021-03-04"]


@pytest.mark.parametrize(
    ("title", "cell", "day"),
    [
        ("Date format: MM.DD.YYYY", "03.04.2021", "2021-03-04"),
        ("# dates are dd/mm/yyyy", "03/04/2021", "2021-04-03"),
        ("Exported (mm/dd/yyyy)", "03.04.2021", "2021-04-03"),
    ],
)
def test_the_order_may_stand_in_a_title(title, cell, day):
    assert days(read(f"{title}\n{HEADER}K1;{cell};0,14;0,2\n")) == [day]


def test_a_day_between_year_and_month_is_refused():
    assert "year-day-month" in problem(dated("Date (YYYY-DD-MM)", "2021-03-04", "2021-05-06"))


@pytest.mark.parametrize("heading", ["Manufacturing date", "Date installed", "Einbaudatum"])
def test_another_date_is_not_that_of_the_calibration(heading):
    assert "No column was recognised as the date" in problem(dated(heading, "2021-03-04"))


@pytest.mark.parametrize("heading", ["Test house", "Calibration authority", "Calibration performed by"])
def test_other_names_of_the_laboratory(heading):
    assert texts(with_column(heading, "Coast Tunnel"), "laboratory") == ["Coast Tunnel"]


def test_a_lab_technician_is_no_laboratory():
    assert texts(with_column("Lab technician", "Kim"), "laboratory") == [None]


def test_a_slope_may_be_given_in_metres():
    reading = read("Seriennr.;Datum;Steigung [m];Offset\nK1;2021-03-04;0,14;0,2\n")
    assert reading.rows[0].values["slope"] == 0.14
