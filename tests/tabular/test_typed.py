"""Numbers typed into forms."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.tabular import AmbiguousNumber, parse_number_within, two_readings, unmistakable

ALTITUDES_M = (-500, 6000)


@pytest.mark.parametrize("text", ["2,800", "2.800", " 2,800 "])
def test_both_readings_are_named(text):
    assert two_readings(text, *ALTITUDES_M) == (2.8, 2800)


@pytest.mark.parametrize("text", ["2800", "2,8", "2.80", "0.800", "2 800", "2,800.0", "7.800", "high"])
def test_other_numbers_have_no_second_reading(text):
    assert two_readings(text, *ALTITUDES_M) is None


def test_the_question_says_how_to_write_each_reading():
    with pytest.raises(AmbiguousNumber) as raised:
        parse_number_within("1,255", 0, 100_000)
    assert str(raised.value) == '"1,255" could be 1.255 or 1255. Write 1.2550 or 1255.'


@pytest.mark.parametrize(
    ("text", "lowest", "highest", "value"),
    [("1,225", 0.5, 1.6, 1.225), ("1,013", 600, 1100, 1013), ("9,999", 20, 30, 9.999)],
)
def test_the_range_settles_the_reading(text, lowest, highest, value):
    assert parse_number_within(text, lowest, highest) == value


@settings(derandomize=True, database=None, deadline=None, max_examples=80)
@given(st.integers(-(10**7), 10**7).map(lambda number: number / 1000))
def test_a_value_that_a_form_shows_comes_back_without_a_question(value):
    assert parse_number_within(unmistakable(value)) == value
