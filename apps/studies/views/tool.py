from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponseBase

from apps.core.pages.base import Page, Section
from apps.core.pages.tables import Column, csv_download
from apps.core.pages.values import Figure
from apps.core.roles import STAFF

from ..forms import ToolForm


@dataclass(frozen=True)
class Result:
    """The page's sections, and the table that it exports."""

    sections: list[Section]
    columns: Sequence[Column]
    rows: Sequence[Any]


def significant(value: float | None, digits: int) -> Figure | None:
    return None if value is None else Figure(value, f"{value:.{digits}g}")


def percent(fraction: float | None) -> float | None:
    return None if fraction is None else 100 * fraction


class ToolPage(Page):
    """A form above its result. The address can fill in any field, and nothing is stored."""

    roles, template = STAFF, "studies/tool.html"
    form_class: type[ToolForm]
    intro = export_name = ""

    def action(self) -> str:
        return self.request.path

    def defaults(self) -> dict[str, Any]:
        return {}

    def result(self, form: Any) -> Result:
        raise NotImplementedError

    def get(self, request: HttpRequest) -> HttpResponseBase:
        return self._answer(self.form_class(self.defaults() | request.GET.dict(), user=self.user))

    def post(self, request: HttpRequest) -> HttpResponseBase:
        return self._answer(self.form_class(request.POST, request.FILES, user=self.user))

    def _answer(self, form: ToolForm) -> HttpResponseBase:
        try:
            result = self.result(form) if form.is_valid() else None
        except ValidationError as error:
            form.add_error(None, error)
            result = None
        if result and form.data.get("format") == "csv":
            return csv_download(self.export_name, result.columns, result.rows)
        sections = result.sections if result else []
        return self.show(400 if form.errors else 200, view=self, form=form, sections=sections, result=result)
