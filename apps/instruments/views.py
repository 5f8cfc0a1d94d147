from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from apps.accounts.models import Customer
from apps.core.errors import Refusal
from apps.core.roles import STAFF
from apps.web.panels import Facts, Section
from apps.web.tables import Column, itself
from apps.web.values import Link
from apps.web.views.detail import DetailPage
from apps.web.views.edit import EditPage, FormPage
from apps.web.views.list import Filter, ListPage, one_of

from . import forms, merging, services
from .models import OUTPUT_CHOICES, Anemometer, AnemometerModel, CupShape, Rotor


class Anemometers(ListPage):
    model = Anemometer
    related = ("model", "customer", "rotor")
    search = ("serial_number", "rotor__serial_number", "model__name", "model__manufacturer")
    search_hint = "Serial number or model"
    empty = "No anemometers yet. Add one here, or while you enter its first run."
    filters = (
        Filter("model", "Model", one_of(AnemometerModel)),
        Filter("customer", "Customer", one_of(Customer)),
    )
    columns = (
        Column("Serial number", itself, "serial_number"),
        Column("Model", "model"),
        Column("Customer", "customer"),
        Column("Fitted rotor", "rotor"),
    )


class AnemometerPage(DetailPage):
    model = Anemometer
    fields = ("model", "customer", "rotor")

    def get(self, request: HttpRequest, pk: int | None = None) -> HttpResponse:
        if successor := merging.successor(self.user, self.kwargs["pk"]):
            messages.info(request, f"That instrument was listed twice, and has been merged into {successor}.")
            return redirect(successor)
        return super().get(request, pk)

    def links(self) -> list[Link]:
        links = super().links()
        if self.user.role in STAFF:
            links.append(Link("Merge into another", reverse("anemometer-merge", args=[self.record.pk])))
        return links

    def facts(self) -> Facts:
        facts = [
            fact for fact in super().facts() if fact[0] != "Customer" or self.user.role in Customer.readers
        ]
        if self.user.role in STAFF and (mergers := list(self.record.mergers.all())):
            facts.append(("Merged into it", ", ".join(merger.serial_number for merger in mergers)))
        return facts


class MergeAnemometer(FormPage):
    model = Anemometer
    roles = STAFF
    form_class = forms.MergeForm
    button = "Merge"
    destructive = True
    done = "The instruments are merged."

    def heading(self) -> str:
        return f"Merge {self.record} into another instrument"

    def _what_moves(self) -> str:
        moved = ", ".join(f"{name}: {count}" for name, count in merging.counts(self.record).items())
        return f"All records of {self.record} move to the other instrument ({moved or 'it has none'})."

    def introduction(self) -> str:
        return (
            f"Use this when one instrument is listed twice. {self._what_moves()} "
            f"{self.record} then leaves the lists. A merge cannot be undone."
        )

    def watched_texts(self) -> list[str]:
        return [*super().watched_texts(), self._what_moves()]

    def context(self) -> dict[str, Any]:
        try:
            merging.check_mergeable(self.record)
        except Refusal as refusal:
            return {"obstacle": str(refusal)}
        return {}

    def perform(self, form: Any) -> Anemometer:
        return merging.merge(self.user, self.record, **form.cleaned_data)


class EditAnemometer(EditPage):
    model = Anemometer
    form_class = forms.AnemometerForm

    def perform(self, form: Any) -> Anemometer:
        return services.save_anemometer(self.user, form.instance)


class Models(ListPage):
    model = AnemometerModel
    search = ("manufacturer", "name")
    search_hint = "Manufacturer or name"
    empty = "No models yet. Add the first type of anemometer that the lab calibrates."
    filters = (Filter("output", "Output", OUTPUT_CHOICES),)
    columns = (
        Column("Model", itself, "manufacturer"),
        Column("Output", "output"),
        Column("Pulses per turn", "pulses_per_revolution", number=True),
        Column("Frontal area (cm²)", "frontal_area_cm2", number=True),
        Column("Nominal A", "nominal_slope", number=True),
        Column("Unit of A", lambda model: model.signal.slope_unit),
        Column("Nominal B (m/s)", "nominal_offset", number=True),
    )


class ModelPage(DetailPage):
    model = AnemometerModel
    fields = forms.MODEL_FIELDS

    def sections(self) -> Iterator[Section]:
        yield Anemometers.section(self.user, "model", self.record, "None of this model yet.", hide=["Model"])


class Rotors(ListPage):
    model = Rotor
    related = ("anemometer",)
    search = ("serial_number",)
    search_hint = "Serial number"
    empty = "No rotors yet. Add one to follow it between bodies, or to get the anemometer factor K."
    filters = (Filter("cup_shape", "Cup shape", CupShape.choices),)
    columns = (
        Column("Serial number", itself, "serial_number"),
        Column("Fitted to", "anemometer"),
        Column("Cup shape", "cup_shape"),
        Column("Cups", "cup_count", number=True),
        Column("Cup diameter (mm)", "cup_diameter_mm", number=True),
        Column("Centre radius (mm)", "cup_center_radius_mm", number=True),
        Column("Inertia (kg·m²)", "inertia_kgm2", number=True),
    )


class RotorPage(DetailPage):
    model = Rotor
    fields = forms.ROTOR_FIELDS[1:]

    def facts(self) -> Facts:
        return [("Fitted to", getattr(self.record, "anemometer", None)), *super().facts()]
