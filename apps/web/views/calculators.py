"""Pages that compute and store nothing: a form, with its result below."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponseBase

from ..forms.calculator import CalculatorForm
from ..panels import Panel
from ..tables import Column, csv_download
from ..values import Link
from .base import PageView
from .table_upload import MAX_BODY_BYTES

CalculatorFormT = TypeVar("CalculatorFormT", bound=CalculatorForm)


@dataclass(frozen=True)
class Result:
    """The page's panels, and the table that it exports, if any."""

    panels: list[Panel]
    columns: Sequence[Column] = ()
    rows: Sequence[Any] = ()


class CalculatorView(PageView, Generic[CalculatorFormT]):
    """The address can fill in any field, so that a result can be linked to."""

    template_name = "generic/calculator.html"
    form_class: type[CalculatorFormT]
    intro = ""
    export_name = ""
    submit_label = "Calculate"

    def get_form_action(self) -> str:
        return self.request.path

    def get_actions(self, form: CalculatorFormT) -> list[Link]:
        return []

    def get_initial(self) -> dict[str, Any]:
        return self.form_class.starting_values()

    def get_result(self, form: CalculatorFormT) -> Result:
        raise NotImplementedError

    def get(self, request: HttpRequest) -> HttpResponseBase:
        values = self.get_initial() | request.GET.dict()
        waits_for_file = getattr(self.form_class, "file_required", False)
        data = None if waits_for_file else values
        return self.respond(self.form_class(data, initial=values, user=self.user))

    def respond(self, form: CalculatorFormT) -> HttpResponseBase:
        try:
            result = self.get_result(form) if form.is_valid() else None
        except ValidationError as error:
            form.add_error(None, error)
            result = None
        if result and result.rows and form.data.get("format") == "csv":
            return csv_download(self.export_name, result.columns, result.rows)
        return self.render_page(
            400 if form.errors else 200,
            form=form,
            result=result,
            groups=list(form.groups(self.get_initial())),
            links=self.get_actions(form),
        )


class TableCalculatorView(CalculatorView[CalculatorFormT]):
    """For a form that is also a `TableForm`, and so has to be posted."""

    max_body_bytes = MAX_BODY_BYTES

    def post(self, request: HttpRequest) -> HttpResponseBase:
        return self.respond(self.form_class(request.POST, request.FILES, user=self.user))
