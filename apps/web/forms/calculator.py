"""A form that asks for a calculator's quantities."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from django import forms

from apps.core.record import between
from apps.tabular import two_readings, unmistakable

from ..quantities import Quantity
from .base import Form
from .fields import NumberField


@dataclass(frozen=True)
class Group:
    """Fields that show together. One with a `title` is folded until it is used."""

    title: str
    fields: list[forms.BoundField]
    has_file: bool
    open: bool


def _as_typed(quantity: Quantity, value: float) -> str:
    """In a spelling that the field will not ask about."""
    scale = quantity.form_scale
    text = f"{scale * value:g}"
    if two_readings(text, scale * quantity.lowest, scale * quantity.highest):
        return unmistakable(float(text))
    return text


class CalculatorForm(Form):
    """Has a field for each quantity that it `asks`. `layout` names the fields of each group, by its title."""

    asks: ClassVar[Sequence[Quantity]]
    layout: ClassVar[dict[str, str]]
    wide = False  # For lists whose entries are long.
    use_required_attribute = False  # A browser cannot point at a field in a closed fold.

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for each in self.asks:
            self.fields[each.form_name] = NumberField(
                label=each.label,
                help_text=each.hint,
                required=each.required,
                validators=between(each.form_scale * each.lowest, each.form_scale * each.highest),
            )

    @classmethod
    def as_typed(cls, values: Mapping[str, float | None]) -> dict[str, str]:
        known = ((each, values.get(each.name)) for each in cls.asks)
        return {each.form_name: _as_typed(each, value) for each, value in known if value is not None}

    @classmethod
    def starting_values(cls) -> dict[str, str]:
        return cls.as_typed({each.name: each.usual for each in cls.asks if not each.source})

    @property
    def values(self) -> dict[str, Any]:
        """As a route gets them: by each quantity's own name, and with fractions for percent."""
        values = {name: value for name, value in self.cleaned_data.items() if name != "file"}
        for each in self.asks:
            typed = values.pop(each.form_name)
            values[each.name] = None if typed is None else typed / each.form_scale
        return values

    def shows(self, name: str) -> bool:
        return name in self.fields

    def groups(self, start: Mapping[str, Any]) -> Iterator[Group]:
        upload = getattr(self, "upload", None)
        for title, text in self.layout.items():
            names = [name for name in text.split() if self.shows(name)]
            fields = [self[name] for name in names if name != "file"]
            typed = any(
                field.value() and str(field.value()) != str(start.get(field.name)) for field in fields
            )
            used = typed or any(name in self.errors or (name == "file" and upload) for name in names)
            yield Group(title, fields, "file" in names, used)
