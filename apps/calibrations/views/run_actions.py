"""The forms that change a run."""

from functools import cached_property
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from apps.core import files
from apps.core.record import Record
from apps.core.roles import STAFF
from apps.web.forms.base import Form, ReasonForm
from apps.web.views.edit import FormT, RecordFormView

from .. import points as rules
from ..forms import corrections as forms
from ..models import Point, Run
from ..services import corrections, runs


class RunActionView(RecordFormView[Run, FormT]):
    model = Run
    roles = STAFF

    def get_title(self) -> str:
        return f"{self.title}: run {self.object.pk} of {self.object.anemometer}"


class RunCompleteView(RunActionView[Form]):
    title = "Complete"
    submit_label = "Complete the run"
    form_class = Form
    intro = "The run takes no more points after this, and a worker fits it."

    def form_valid(self, form: Form) -> HttpResponse:
        return redirect(runs.complete(self.user, self.object))


class RunAbandonView(RunActionView[ReasonForm]):
    title = "Abandon"
    form_class = ReasonForm
    submit_label = "Abandon the run"
    destructive = True
    intro = "Its points stay in the record, but it will never be fitted."

    def form_valid(self, form: ReasonForm) -> HttpResponse:
        return redirect(runs.abandon(self.user, self.object, form.cleaned_data["reason"]))


class RunReevaluateView(RunActionView[forms.ReevaluationForm]):
    title = "Evaluate again"
    submit_label = "Evaluate again"
    form_class = forms.ReevaluationForm
    intro = (
        "The same readings are fitted under today's tunnel factors, budget and procedure limits. "
        "The present result stays in the record, "
        "and an issued certificate stands until the new result is approved."
    )

    def watched_records(self) -> list[Record]:
        return [*super().watched_records(), self.object.tunnel, self.object.procedure]

    def form_valid(self, form: forms.ReevaluationForm) -> HttpResponse:
        return redirect(corrections.reevaluate(self.user, self.object, **form.cleaned_data))


class RunCorrectView(RunActionView[forms.RunCorrectionForm]):
    title = "Correct details"
    form_class = forms.RunCorrectionForm
    success_message = "The run is corrected."
    intro = (
        "A change of instrument, customer, tunnel, procedure or time has the run fitted again. "
        "An issued certificate changes only through an amendment."
    )

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"run": self.object}

    def form_valid(self, form: forms.RunCorrectionForm) -> HttpResponse:
        changes = dict(form.cleaned_data)
        reason = changes.pop("reason")
        photo = changes.pop("photo")
        remove = changes.pop("remove_photo", False)
        if photo or remove:
            changes["photo"] = files.store(self.user, photo) if photo else None
        return redirect(corrections.correct_run(self.user, self.object, changes, reason))


class RunEquipmentView(RunActionView[forms.EquipmentCorrectionForm]):
    title = "Correct equipment"
    form_class = forms.EquipmentCorrectionForm
    template_name = "calibrations/equipment.html"
    success_message = "The run's equipment is corrected."
    intro = (
        "Each piece gets its certificate of the run's day, and the run is fitted again. "
        "An issued certificate stands until the new result is approved."
    )

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"run": self.object}

    def watched_records(self) -> list[Record]:
        return [*super().watched_records(), *self.object.tunnel.equipment.all()]

    def form_valid(self, form: forms.EquipmentCorrectionForm) -> HttpResponse:
        return redirect(corrections.correct_equipment(self.user, self.object, **form.cleaned_data))


class RunAirView(RunActionView[forms.AirForm]):
    title = "Correct the air of all points"
    form_class = forms.AirForm
    success_message = "The points are corrected."
    intro = (
        "Every point gets the values that you fill in, and the run is fitted again. "
        "Empty fields change nothing."
    )

    def form_valid(self, form: forms.AirForm) -> HttpResponse:
        return redirect(corrections.correct_air(self.user, self.object, **form.cleaned_data))


class PointCorrectView(RunActionView[forms.PointForm]):
    form_class = forms.PointForm
    template_name = "calibrations/point.html"
    success_message = "The point is corrected."
    intro = "The run is fitted again. The old values and the old result stay in the record."

    @cached_property
    def point(self) -> Point:
        return get_object_or_404(self.object.points, position=self.kwargs["position"])

    def get_title(self) -> str:
        return f"Correct point {self.point.position} of run {self.object.pk}"

    def get_form_kwargs(self) -> dict[str, Any]:
        output = self.object.output_type
        initial = rules.values_of(self.point, output) | {"excluded": self.point.excluded}
        return super().get_form_kwargs() | {"output": output, "initial": initial}

    def form_valid(self, form: forms.PointForm) -> HttpResponse:
        changes = dict(form.cleaned_data)
        reason = changes.pop("reason")
        return redirect(
            corrections.correct_point(self.user, self.object, self.point.position, changes, reason)
        )
