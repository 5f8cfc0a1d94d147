from dataclasses import replace

import pytest

from apps.anemometry.aerodynamics.outliers import outlying
from tests.studies.published import CLIMATRONICS, ORNYTION


def mistyped(rows, index, factor=1.0, **values):
    row = replace(rows[index], slope_per_revolution=factor * rows[index].slope_per_revolution, **values)
    return [*rows[:index], row, *rows[index + 1 :]]


@pytest.mark.parametrize("rows", [CLIMATRONICS, ORNYTION, ORNYTION[::2], CLIMATRONICS[:8], CLIMATRONICS[:2]])
def test_no_published_rotor_is_an_outlier(rows):
    assert outlying(rows) == []


@pytest.mark.parametrize("index", [0, 9, 20])
def test_a_slope_that_is_7_percent_off_is_named_with_the_value_to_expect(index):
    (found,) = outlying(mistyped(CLIMATRONICS, index, 0.93))
    assert found.index == index
    assert found.slope_per_revolution == pytest.approx(CLIMATRONICS[index].slope_per_revolution, rel=0.026)
    assert found.slope_is_off
    assert not found.offset_is_off


def test_a_wrong_offset_is_named():
    (found,) = outlying(mistyped(ORNYTION, 9, offset=ORNYTION[9].offset + 0.5))
    assert found.index == 9
    assert found.offset_is_off


def test_two_wrong_rows_do_not_hide_each_other():
    rows = mistyped(mistyped(CLIMATRONICS, 4, 1.2), 15, 0.8)
    assert {found.index for found in outlying(rows)} == {4, 15}


def test_a_wrong_row_among_repeats_of_its_rotor_is_named():
    rows = mistyped([*CLIMATRONICS, *[CLIMATRONICS[9]] * 3], 22, 1.1)
    assert [found.index for found in outlying(rows)] == [22]
