from collections.abc import Iterable
from typing import TypeVar

from django.urls import reverse

from apps.core.roles import EVERYONE
from apps.web.forms.calculator import CalculatorForm
from apps.web.panels import Panel
from apps.web.values import Link
from apps.web.views.calculators import CalculatorView, Result

from ..forms import OverspeedingForm
from ..models import DynamicTest
from ..services import recorded_inputs
from ..services.overspeeding import Values

FormT = TypeVar("FormT", bound=CalculatorForm)

CALCULATORS = (
    ("On a mast", "overspeeding"),
    ("In the tunnel", "overspeeding-tunnel"),
    ("Stability", "overspeeding-stability"),
    ("Spectra", "overspeeding-spectra"),
    ("Cup and vane", "overspeeding-series"),
)


class LinkedCalculatorView(CalculatorView[FormT]):
    """One of the five, with links to the others that keep the anemometer."""

    roles = EVERYONE

    def get_actions(self, form: FormT) -> list[Link]:
        chosen = str(form["anemometer"].value() or "")
        query = f"?anemometer={chosen}" if chosen.isdecimal() and "anemometer" not in form.errors else ""
        links = []
        for text, route in CALCULATORS:
            path = reverse(route)
            links.append(Link(text, path + query, "primary" if path == self.request.path else ""))
        return links


class OverspeedingCalculatorView(LinkedCalculatorView[OverspeedingForm]):
    def answer(self, values: Values) -> Values:
        raise NotImplementedError

    def get_panels(self, answer: Values) -> Iterable[Panel]:
        raise NotImplementedError

    def get_result(self, form: OverspeedingForm) -> Result:
        values, supplied = recorded_inputs.complete(self.user, form.asks, form.values, assume=True)
        form.show_supplied(supplied)
        answer = self.answer(values)
        form.show_derived(answer)
        return Result(list(self.get_panels(answer | {"warnings": _doubts(supplied) + answer["warnings"]})))


def _doubts(supplied: list[recorded_inputs.Supplied]) -> list[str]:
    assumed = [
        f"{each.quantity.label} = {each.text}"
        for each in supplied
        if each.origin is None and not each.quantity.optional
    ]
    tests = dict.fromkeys(each.origin for each in supplied if isinstance(each.origin, DynamicTest))
    doubts = [f"{test}: {warning}" for test in tests for warning in test.warnings]
    if assumed:
        doubts.insert(0, f"Assumed, not measured: {'; '.join(assumed)}.")
    return doubts
