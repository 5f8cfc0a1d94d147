import pytest

from apps.web.forms.calculator import CalculatorForm
from apps.web.quantities import Quantity


class LengthForm(CalculatorForm):
    asks = (Quantity("length_m", "Length (m)", 0, 5000),)


@pytest.mark.parametrize("length", [2.125, 2.5, 2125])
def test_a_number_that_the_form_filled_in_is_read_back_without_a_question(length):
    form = LengthForm(LengthForm.as_typed({"length_m": length}))

    assert form.is_valid(), form.errors
    assert form.values == {"length_m": length}
