"""Which rows of a history import repeat a result, and whose results they are."""

import pytest

from tests.trends.lab import checked, imported

HEADING = "Serial number,Date,Slope,Offset"


def rows(*constants):
    return [f"AN-1,2019-03-04,{each}" for each in constants]


@pytest.mark.parametrize(
    "constants",
    [
        ("0.0460,0.24", "0.0464,0.24"),
        ("0.046,0.24", "0.0464,0.24"),
        ("0.04600,0.24", "0.04604,0.24"),
        ("0.0460,0.240", "0.0460,0.244"),
    ],
)
def test_trailing_zeros_tell_two_rows_apart(lab, constants):
    assert checked(lab, rows(*constants), HEADING)["preview"]["new_calibration_count"] == 2


def test_a_stored_slope_that_has_lost_its_zero_hides_no_other(lab):
    imported(lab, rows("0.0460,0.24"), heading=HEADING)
    assert "has other constants" in checked(lab, rows("0.0464,0.24"), HEADING)["problems"][0]


def test_a_repeat_with_more_digits_is_left_out_aloud(lab):
    imported(lab, rows("0.0459,0.24"), heading=HEADING)
    preview = checked(lab, rows("0.04587,0.243"), HEADING)["preview"]
    assert preview["duplicate_count"] == 1
    assert preview["warnings"][0].startswith("Line 2 is left out: it rounds to A = 0.0459")


def test_an_unknown_column_that_may_name_other_labs_is_pointed_out(lab):
    warnings = checked(lab, rows("0.0459,0.24,Coast Tunnel"), f"{HEADING},Done at")["preview"]["warnings"]
    assert warnings[0] == 'Not used: "Done at".'
    assert "every row counts as a result of Test Lab" in warnings[1]
