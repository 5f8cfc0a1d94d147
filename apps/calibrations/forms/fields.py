"""The fields that entering a run and correcting it share."""

from django import forms

from apps.anemometry.outputs import FREQUENCY
from apps.core.record import between
from apps.web.forms.fields import NumberField

from .. import points as rules

DETAIL_FIELDS = (
    "mounting_diameter_mm",
    "mounting_notes",
    "order_reference",
    "received_on",
    "condition_on_receipt",
    "stage",
)


def air_fields() -> dict[str, forms.Field]:
    known = [rules.quantities(FREQUENCY)[name] for name in rules.AIR]
    return {
        each.name: NumberField(
            label=each.label, required=False, validators=between(each.lowest, each.highest)
        )
        for each in known
    }
