from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse

from apps.core.pages.base import Page, Section
from apps.core.roles import EVERYONE

from ..calculators import inputs
from ..calculators.answers import Values
from ..forms import CalculatorForm
from ..models import DynamicTest
from . import parts


class CalculatorPage(Page):
    """A form with its answer below. The inputs are in the address, so that an answer can be linked to."""

    roles, template = EVERYONE, "dynamics/calculator.html"
    form_class: type[CalculatorForm]
    intro = ""

    def starting_values(self) -> dict[str, Any]:
        return self.form_class.starting_values()

    def answer(self, values: Values) -> Values:
        raise NotImplementedError

    def sections(self, answer: Values) -> Iterable[Section]:
        raise NotImplementedError

    def get(self, request: HttpRequest) -> HttpResponse:
        form, sections = self.form_class(self.starting_values() | request.GET.dict(), user=self.user), []
        if form.is_valid():
            values, supplied = inputs.complete(self.user, form.asks, form.values, assume=True)
            form.show_supplied(supplied)
            try:
                answer = self.answer(values)
            except ValidationError as error:
                form.add_error(None, error)
            else:
                answer["warnings"] = _doubts_about(supplied) + answer["warnings"]
                sections = list(self.sections(answer))
        name = request.resolver_match.url_name if request.resolver_match else ""
        links = parts.tool_links(name or "", form.cleaned_data.get("anemometer"))
        return self.show(
            400 if form.errors else 200, form=form, sections=sections, links=links, intro=self.intro
        )


def _doubts_about(supplied: list[inputs.Supplied]) -> list[str]:
    assumed = [
        f"{each.input.label} = {CalculatorForm.scale_of(each.input) * each.value:g}"
        for each in supplied
        if each.origin is None and not each.input.optional
    ]
    tests = dict.fromkeys(each.origin for each in supplied if isinstance(each.origin, DynamicTest))
    doubts = [f"{test}: {warning}" for test in tests for warning in test.warnings]
    return [f"Assumed, not measured: {'; '.join(assumed)}."] * bool(assumed) + doubts
