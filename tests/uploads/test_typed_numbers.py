"""A form asks about a number that has two plausible readings."""

import pytest
from django.core.exceptions import ValidationError

from apps.core.record import between
from apps.energy.models import AepAssessment
from apps.web.forms.fields import NumberField


@pytest.mark.parametrize(
    ("name", "typed", "question"),
    [
        ("altitude_m", "2,800", "could be 2.8 or 2800"),
        ("altitude_m", "2.800", "could be 2.8 or 2800"),
        ("price_per_mwh", "1,250", "could be 1.25 or 1250"),
    ],
)
def test_an_assessment_asks_and_keeps_what_was_typed(lab, name, typed, question):
    page = lab.technician.submit("/energy/add/", {name: typed}, 400)
    assert question in page
    assert f'value="{typed}"' in page
    assert not AepAssessment.objects.exists()


def test_a_calculator_asks():
    with pytest.raises(ValidationError, match=r"Write 1\.25 or 1250"):
        NumberField(validators=between(0, 10_000)).clean("1,250")


def test_the_range_settles_a_density():
    assert NumberField(validators=between(0.5, 1.6)).clean("1,225") == 1.225


def test_a_stored_value_is_shown_so_that_it_needs_no_question():
    field = NumberField(validators=between(0, 10_000))
    assert field.clean(field.prepare_value(2.125)) == 2.125
