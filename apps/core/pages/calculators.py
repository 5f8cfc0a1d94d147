"""Pages that compute and store nothing: a form, with its result below."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponseBase

from ..quantities import Quantity
from ..record import between
from .base import Page, Section
from .forms import Form, NumberField
from .table_forms import TablePage
from .tables import Column, csv_download
from .values import Link


@dataclass(frozen=True)
class Group:
    """Fields that show together. One with a `title` is folded until it is used."""

    title: str
    fields: list[forms.BoundField]
    has_file: bool
    open: bool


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
        return {each.form_name: f"{each.form_scale * value:g}" for each, value in known if value is not None}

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


@dataclass(frozen=True)
class Result:
    """The page's sections, and the table that it exports, if any."""

    sections: list[Section]
    columns: Sequence[Column] = ()
    rows: Sequence[Any] = ()


class CalculatorPage(Page):
    """The address can fill in any field, so that a result can be linked to."""

    template = "core/calculator.html"
    form_class: type[CalculatorForm]
    intro = export_name = ""
    button = "Calculate"

    def action(self) -> str:
        return self.request.path

    def links(self, form: Any) -> list[Link]:
        return []

    def starting_values(self) -> dict[str, Any]:
        return self.form_class.starting_values()

    def result(self, form: Any) -> Result:
        raise NotImplementedError

    def get(self, request: HttpRequest) -> HttpResponseBase:
        values = self.starting_values() | request.GET.dict()
        waits = getattr(self.form_class, "file_required", False)
        return self.respond(self.form_class(None if waits else values, initial=values, user=self.user))

    def respond(self, form: CalculatorForm) -> HttpResponseBase:
        try:
            result = self.result(form) if form.is_valid() else None
        except ValidationError as error:
            form.add_error(None, error)
            result = None
        if result and result.rows and form.data.get("format") == "csv":
            return csv_download(self.export_name, result.columns, result.rows)
        shown = {"groups": list(form.groups(self.starting_values())), "links": self.links(form)}
        return self.show(400 if form.errors else 200, view=self, form=form, result=result, **shown)


class TableCalculatorPage(CalculatorPage):
    """For a form that is also a `TableForm`, and so has to be posted."""

    max_body_bytes = TablePage.max_body_bytes

    def post(self, request: HttpRequest) -> HttpResponseBase:
        return self.respond(self.form_class(request.POST, request.FILES, user=self.user))
