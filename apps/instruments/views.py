from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect

from apps.core.errors import Refusal
from apps.core.roles import STAFF
from apps.web.views.edit import RecordFormView
from apps.web.views.list import RecordListView
from apps.web.views.records import RecordDeleteView, RecordEditView

from . import forms
from .filtersets import AnemometerFilterSet, AnemometerModelFilterSet, RotorFilterSet
from .models import Anemometer, AnemometerModel, Rotor
from .services import anemometers, merging
from .tables import AnemometerModelTable, AnemometerTable, RotorTable


class AnemometerListView(RecordListView[Anemometer]):
    model = Anemometer
    table_class = AnemometerTable
    filterset_class = AnemometerFilterSet
    empty_text = "No anemometers yet. Add one here, or while you enter its first run."


class AnemometerEditView(RecordEditView[Anemometer, forms.AnemometerForm]):
    model = Anemometer
    form_class = forms.AnemometerForm

    def form_valid(self, form: forms.AnemometerForm) -> HttpResponse:
        return redirect(anemometers.save_anemometer(self.user, form.instance))


class AnemometerDeleteView(RecordDeleteView[Anemometer]):
    model = Anemometer


class AnemometerMergeView(RecordFormView[Anemometer, forms.MergeForm]):
    model = Anemometer
    roles = STAFF
    form_class = forms.MergeForm
    submit_label = "Merge"
    destructive = True
    success_message = "The instruments are merged."

    def get_title(self) -> str:
        return f"Merge {self.object} into another instrument"

    def _what_moves(self) -> str:
        moved = ", ".join(f"{name}: {count}" for name, count in merging.counts(self.object).items())
        return f"All records of {self.object} move to the other instrument ({moved or 'it has none'})."

    def get_intro(self) -> str:
        return (
            f"Use this when one instrument is listed twice. {self._what_moves()} "
            f"{self.object} then leaves the lists. A merge cannot be undone."
        )

    def watched_texts(self) -> list[str]:
        return [*super().watched_texts(), self._what_moves()]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        try:
            merging.check_mergeable(self.object)
        except Refusal as refusal:
            context["obstacle"] = str(refusal)
        return context

    def form_valid(self, form: forms.MergeForm) -> HttpResponse:
        return redirect(merging.merge(self.user, self.object, **form.cleaned_data))


class AnemometerModelListView(RecordListView[AnemometerModel]):
    model = AnemometerModel
    table_class = AnemometerModelTable
    filterset_class = AnemometerModelFilterSet
    empty_text = "No models yet. Add the first type of anemometer that the lab calibrates."


class AnemometerModelEditView(RecordEditView[AnemometerModel, forms.AnemometerModelForm]):
    model = AnemometerModel
    form_class = forms.AnemometerModelForm


class AnemometerModelDeleteView(RecordDeleteView[AnemometerModel]):
    model = AnemometerModel


class RotorListView(RecordListView[Rotor]):
    model = Rotor
    table_class = RotorTable
    filterset_class = RotorFilterSet
    empty_text = "No rotors yet. Add one to follow it between bodies, or to get the anemometer factor K."


class RotorEditView(RecordEditView[Rotor, forms.RotorForm]):
    model = Rotor
    form_class = forms.RotorForm


class RotorDeleteView(RecordDeleteView[Rotor]):
    model = Rotor
