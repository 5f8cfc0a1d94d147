"""Over REST, a program can answer every question about a file, and learns what was left out."""

import json

import pytest

from tests.calibrations.test_importing import CLEAN, ROWS, TWO_SPEEDS, preview
from tests.tabular.samples import xlsx

SHEET = [("Speed (m/s)", "Frequency (Hz)"), *ROWS]
THOUSANDS = "Speed (m/s)\tFrequency (Hz)\n3,936\t80\n5,981\t125\n8,127\t172\n"


@pytest.mark.parametrize(
    ("content", "answer"),
    [
        pytest.param(TWO_SPEEDS, {"columns": {"0": ""}}, id="column"),
        pytest.param(CLEAN.replace("m/s", "furlongs"), {"units": {"0": "m/s"}}, id="unit"),
        pytest.param(xlsx(First=SHEET, Second=SHEET), {"sheet": "First"}, id="sheet"),
    ],
)
def test_a_question_is_answered_in_choices(lab, content, answer):
    assert "Choose" in preview(lab, content, 400)["file"][0]

    found = preview(lab, content, choices=json.dumps(answer))

    assert found["points"][0]["reference_speed_mps"] == 3.936


def test_a_chosen_decimal_mark_is_applied(lab):
    found = preview(lab, THOUSANDS, choices=json.dumps({"decimal": ","}))

    assert found["points"][0]["reference_speed_mps"] == 3.936
    assert found["choices"]["decimal"] == ","


def test_a_question_comes_with_the_numbers_of_the_columns(lab):
    hints = " ".join(preview(lab, TWO_SPEEDS, 400)["choices"])

    assert '1 "Speed B (m/s)"' in hints
    assert "reference_speed_mps" in hints


def test_the_order_of_a_date_can_be_chosen(lab):
    content = f"Date: 03/04/2024\n{CLEAN}"
    assert preview(lab, content)["date"] is None

    assert preview(lab, content, choices=json.dumps({"date_order": "month"}))["date"] == "2024-03-04"


def test_an_unused_column_is_named(lab):
    found = preview(lab, TWO_SPEEDS, choices=json.dumps({"columns": {"0": ""}}))

    assert any(note.startswith("Not used") and "Speed A" in note for note in found["notes"])
