from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from apps.core.record import Record
from apps.tabular import parse_number, parse_number_within, two_readings, unmistakable


def range_of(validators: Sequence[object]) -> tuple[float, float] | None:
    """The lowest and highest value that the validators allow, if they set both."""
    lowest = [each.limit_value for each in validators if isinstance(each, MinValueValidator)]
    highest = [each.limit_value for each in validators if isinstance(each, MaxValueValidator)]
    return (max(lowest), min(highest)) if lowest and highest else None


class NumberField(forms.FloatField):
    """Takes a decimal comma or point. It asks about "2,800" if both 2.8 and 2800 are in its range.

    The range is `plausible`, or else that of its validators. Without one, the mark is a decimal mark.
    """

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "short"})

    def __init__(self, *, plausible: tuple[float, float] | None = None, **options: Any) -> None:
        super().__init__(**options)
        self.plausible = plausible or range_of(self.validators)

    def to_python(self, value: object) -> Any:
        if isinstance(value, int | float):
            return float(value)
        if value is None or not str(value).strip():
            return None
        try:
            if self.plausible:
                return parse_number_within(str(value), *self.plausible)
            return parse_number(str(value))
        except ValueError as error:
            raise ValidationError(str(error)) from None

    def prepare_value(self, value: object) -> object:
        if not isinstance(value, float):
            return value
        text = repr(value).removesuffix(".0")
        return unmistakable(value) if self.plausible and two_readings(text, *self.plausible) else text


def long_text(label: str, required: bool = True, help_text: str = "") -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 3})
    return forms.CharField(
        label=label, required=required, help_text=help_text, max_length=2000, widget=widget
    )


def form_field(field: models.Field, **options: Any) -> forms.Field | None:
    if isinstance(field, models.FloatField):
        options["form_class"] = NumberField
        options["plausible"] = range_of(field.validators)
    elif isinstance(field, models.DateTimeField):
        options["widget"] = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
    elif isinstance(field, models.DateField):
        options["widget"] = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    elif isinstance(field, models.TextField):
        options["widget"] = forms.Textarea({"rows": 3})
    return field.formfield(**options)


def form_fields(model: type[Record], *names: str) -> dict[str, Any]:
    fields: list[Any] = [model._meta.get_field(name) for name in names]
    return {field.name: form_field(field) for field in fields}
