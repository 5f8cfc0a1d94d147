"""The forms that change a run."""

from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404

from apps.core import files
from apps.core.record import Record
from apps.core.roles import STAFF
from apps.web.forms.base import ReasonForm
from apps.web.views.edit import FormPage

from .. import forms
from .. import points as rules
from ..models import Point, Run
from ..services import corrections, runs


class RunAction(FormPage):
    model = Run
    roles = STAFF
    form_class: Any = ReasonForm

    def heading(self) -> str:
        return f"{self.title}: run {self.record.pk} of {self.record.anemometer}"


class Complete(RunAction):
    title = "Complete"
    button = "Complete the run"
    form_class = FormPage.form_class
    intro = "The run takes no more points after this, and a worker fits it."

    def perform(self, form: Any) -> Record:
        return runs.complete(self.user, self.record)


class Abandon(RunAction):
    title = "Abandon"
    button = "Abandon the run"
    destructive = True
    intro = "Its points stay in the record, but it will never be fitted."

    def perform(self, form: Any) -> Record:
        return runs.abandon(self.user, self.record, form.cleaned_data["reason"])


class Reevaluate(RunAction):
    title = "Evaluate again"
    button = "Evaluate again"
    form_class = forms.ReevaluationForm
    intro = (
        "The same readings are fitted under today's tunnel factors, budget and procedure limits. "
        "The present result stays in the record, "
        "and an issued certificate stands until the new result is approved."
    )

    def watched_records(self) -> list[Record]:
        return [*super().watched_records(), self.record.tunnel, self.record.procedure]

    def perform(self, form: Any) -> Record:
        return corrections.reevaluate(self.user, self.record, **form.cleaned_data)


class CorrectRun(RunAction):
    title = "Correct details"
    form_class = forms.RunCorrectionForm
    done = "The run is corrected."
    intro = (
        "A change of instrument, customer, tunnel, procedure or time has the run fitted again. "
        "An issued certificate changes only through an amendment."
    )

    def form_options(self) -> dict[str, Any]:
        return {"run": self.record}

    def perform(self, form: Any) -> Record:
        changes = dict(form.cleaned_data)
        reason = changes.pop("reason")
        photo = changes.pop("photo")
        remove = changes.pop("remove_photo", False)
        if photo or remove:
            changes["photo"] = files.store(self.user, photo) if photo else None
        return corrections.correct_run(self.user, self.record, changes, reason)


class CorrectEquipment(RunAction):
    title = "Correct equipment"
    form_class = forms.EquipmentCorrectionForm
    template = "calibrations/equipment.html"
    done = "The run's equipment is corrected."
    intro = (
        "Each piece gets its certificate of the run's day, and the run is fitted again. "
        "An issued certificate stands until the new result is approved."
    )

    def form_options(self) -> dict[str, Any]:
        return {"run": self.record}

    def watched_records(self) -> list[Record]:
        return [*super().watched_records(), *self.record.tunnel.equipment.all()]

    def perform(self, form: Any) -> Record:
        return corrections.correct_equipment(self.user, self.record, **form.cleaned_data)


class CorrectAir(RunAction):
    title = "Correct the air of all points"
    form_class = forms.AirForm
    done = "The points are corrected."
    intro = (
        "Every point gets the values that you fill in, and the run is fitted again. "
        "Empty fields change nothing."
    )

    def perform(self, form: Any) -> Record:
        return corrections.correct_air(self.user, self.record, **form.cleaned_data)


class CorrectPoint(RunAction):
    form_class = forms.PointForm
    template = "calibrations/point.html"
    done = "The point is corrected."
    intro = "The run is fitted again. The old values and the old result stay in the record."

    @cached_property
    def point(self) -> Point:
        return get_object_or_404(self.record.points, position=self.kwargs["position"])

    def heading(self) -> str:
        return f"Correct point {self.point.position} of run {self.record.pk}"

    def form_options(self) -> dict[str, Any]:
        values = rules.values_of(self.point, self.record.signal)
        return {"output": self.record.signal, "initial": values | {"excluded": self.point.excluded}}

    def perform(self, form: Any) -> Record:
        changes = dict(form.cleaned_data)
        reason = changes.pop("reason")
        return corrections.correct_point(self.user, self.record, self.point.position, changes, reason)
