import datetime

import pytest

from apps.tabular import parse_number, split_paste
from tests.tabular.samples import points, problem, read, table


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3,936", 3.936),
        ("3.936", 3.936),
        (" −0,5 ", -0.5),
        (",5", 0.5),
        ("1,5E-3", 0.0015),
        ("８０．５", 80.5),
        ("1.011,5", 1011.5),
        ("1,011.5", 1011.5),
        ("1\u00a0011,5", 1011.5),
        ("1'011.5", 1011.5),
        ("1,000,000", 1e6),
    ],
)
def test_parse_number(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text", ["2ll.91", "", "nan", "inf", "1e999", "1_000", "10²", "1.2.3", "4 80", "1,23.4", "5 Hz"]
)
def test_parse_number_refuses(text):
    with pytest.raises(ValueError, match="is not a number") as raised:
        parse_number(text)
    assert str(raised.value) == f'"{text}" is not a number.'


def test_other_columns_settle_the_decimal_mark():
    assert points(read("v;f\n3,936;80,67\n")) == [(3.936, 80.67)]
    assert points(read("v;f;Residual\n3,936;80;0,01\n")) == [(3.936, 80)]
    assert points(read("v,f\n3.936,80\n")) == [(3.936, 80)]


def test_a_thousands_mark_is_noted():
    reading = read("v (m/s);f (Hz)\n15,5;1.250\n")
    assert points(reading) == [(15.5, 1250)]
    assert '"1.250" in "f (Hz)" was read as 1250' in reading.notes[0]


def test_an_ambiguous_number_is_one_question():
    text = "v (m/s);f (Hz)\n4;1,250\n5;1,500\n"
    assert problem(read(text)) == 'Line 2, "f (Hz)": "1,250" could be 1.25 or 1250. Choose the decimal mark.'
    assert points(read(text, decimal=".")) == [(4, 1250), (5, 1500)]
    assert points(read(text, decimal=",")) == [(4, 1.25), (5, 1.5)]


def test_the_odd_mark_in_a_column_is_a_problem():
    assert problem(read("v;f\n4,1;80,5\n6,2;127.5\n8,1;172,5\n")).startswith('Line 3, "f": "127.5"')


@pytest.mark.parametrize(
    "title",
    [
        "2026-03-14",
        "Datum,14.03.2026",
        "# 14/03/2026 10:15",
        "Run of 3/14/2026",
        "14 March 2026",
        "March 14, 2026",
        "14. März 2026",
        "14 de marzo de 2026",
        "14-Mar-2026",
        "2026-03-14\nDue 2027-03-14",
    ],
)
def test_the_date_in_a_title(title):
    assert read(f"{title}\n{table(';')}").date == datetime.date(2026, 3, 14)


@pytest.mark.parametrize("title", ["Date: 03/04/2026", "2026-03-14 and 2026-05-01"])
def test_a_doubtful_date_is_a_note(title):
    reading = read(f"{title}\n{table()}")
    assert reading.date is None
    assert reading.notes[0].startswith("The date was not taken")


def test_a_date_column_outranks_the_title():
    reading = read(
        "Template of 2020-01-01\nTime,v,f\n2026-03-14T10:00,4.1,80.5\n2026-03-14T10:01,6.2,127.5\n"
    )
    assert reading.date == datetime.date(2026, 3, 14)


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("3,936\t80,67\r\n6,088\t127,6\r\n", [["3,936", "80,67"], ["6,088", "127,6"]]),
        ("3,9;80,6;\n\n6,0;;\n", [["3,9", "80,6"], ["6,0", ""]]),
        (" 3,9  80,6\n 6 127,6", [["3,9", "80,6"], ["6", "127,6"]]),
        ("3.9,80.6\n6.0,127.6", [["3.9", "80.6"], ["6.0", "127.6"]]),
        ("3,936\n6,088\n", [["3,936"], ["6,088"]]),
        ("3,936\n\n6,088\n", [["3,936"], [""], ["6,088"]]),
        ("1 011,0\n999,5", [["1 011,0"], ["999,5"]]),
        ("\t80.6\n6.0\t2ll.9", [["", "80.6"], ["6.0", "2ll.9"]]),
        (" \n", []),
        ("Speed\tFrequency\n3.9\t80.6", None),
        ("Run 12\n3.9\t80.6", None),
        ("2026\nv\tf\n3.9\t80.6", None),
    ],
)
def test_split_paste(text, cells):
    assert split_paste(text) == cells
