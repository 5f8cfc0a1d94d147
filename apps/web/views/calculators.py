"""Pages that compute and store nothing: a form, with its result below."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponseBase

from ..forms.calculator import CalculatorForm
from ..panels import Section
from ..tables import Column, csv_download
from ..values import Link
from .base import Page
from .table_upload import TablePage


@dataclass(frozen=True)
class Result:
    """The page's sections, and the table that it exports, if any."""

    sections: list[Section]
    columns: Sequence[Column] = ()
    rows: Sequence[Any] = ()


class CalculatorPage(Page):
    """The address can fill in any field, so that a result can be linked to."""

    template = "generic/calculator.html"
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
