from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models

from apps.core.record import Record
from apps.tabular import parse_number


class NumberField(forms.FloatField):
    """Takes a decimal comma or point."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "short"})

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        try:
            return parse_number(str(value))
        except ValueError as error:
            raise ValidationError(str(error)) from None

    def prepare_value(self, value: Any) -> Any:
        return repr(value).removesuffix(".0") if isinstance(value, float) else value


def long_text(label: str, required: bool = True, help_text: str = "") -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 3})
    return forms.CharField(
        label=label, required=required, help_text=help_text, max_length=2000, widget=widget
    )


def form_field(field: models.Field, **options: Any) -> forms.Field | None:
    if isinstance(field, models.FloatField):
        options["form_class"] = NumberField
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
