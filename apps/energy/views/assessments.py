from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from apps.web.forms.base import Form
from apps.web.panels import (
    Panel,
)
from apps.web.values import Link, State
from apps.web.views.base import RecordView
from apps.web.views.detail import RecordDetailView
from apps.web.views.edit import FormPageView
from apps.web.views.list import RecordListView
from apps.web.views.records import RecordDeleteView

from ..filtersets import AepAssessmentFilterSet
from ..forms.assessments import AssessmentForm
from ..forms.calibration_choice import NONE_FOUND, Offer, offer
from ..models import AepAssessment, AssessmentStatus
from ..panels import outcome
from ..services import assessments
from ..services.comparison import default_curve
from ..services.export import assessment_csv
from ..tables import AepAssessmentTable


class AepAssessmentListView(RecordListView[AepAssessment]):
    model = AepAssessment
    table_class = AepAssessmentTable
    filterset_class = AepAssessmentFilterSet
    intro = "What it costs in annual energy to use a calibration at a site whose air has another density."
    empty_text = "None yet. Add one here, or from an instrument's page."


class AepAssessmentDetailView(RecordDetailView[AepAssessment]):
    model = AepAssessment

    def get_states(self) -> list[State]:
        return [State.of(AssessmentStatus(self.object.status))]

    def get_actions(self) -> list[Link]:
        links = []
        if self.object.outcome:
            links.append(Link("Export CSV", reverse("aepassessment-csv", args=[self.object.pk])))
        query = {"calibration": self.object.calibration_id, "like": self.object.pk}
        links.append(Link("Vary it", reverse("aepassessment-add", query=query)))
        return [*links, *super().get_actions()]

    def get_panels(self) -> Iterator[Panel]:
        assessment = self.object
        yield from outcome.notices(assessment)
        if assessment.outcome:
            yield outcome.effects(assessment)
            yield outcome.site_constants(assessment)
        yield outcome.inputs(assessment, self.user)
        if assessment.outcome:
            yield outcome.other_wind_and_air(assessment)
        if assessment.earlier_outcomes:
            yield outcome.earlier_figures(assessment)


def _as_typed(assessment: AepAssessment) -> dict[str, Any]:
    """Its inputs, without the densities that were worked out for it."""
    names = [name for name in AssessmentForm.Meta.fields if name != "calibration"]
    typed = {name: assessment.serializable_value(name) for name in names}
    typed["mean_speed_mps"] = assessment.outcome.get("main_mean_speed_mps", assessment.mean_speeds_mps[0])
    if assessment.altitude_m is not None:
        typed["site_air_density_kgm3"] = None
    if assessment.calibration.air_density_kgm3:
        typed["calibration_air_density_kgm3"] = None
    return typed


class AepAssessmentAddView(FormPageView[AssessmentForm]):
    roles = AepAssessment.readers
    title = "Assess a calibration at a site"
    form_class = AssessmentForm
    submit_label = "Assess"
    template_name = "energy/assess.html"

    def get_return_url(self) -> str:
        return reverse("aepassessment-list")

    @cached_property
    def offer(self) -> Offer:
        return offer(self.user, self.request.POST or self.request.GET, "calibration")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        searched = self.request.method == "GET" and self.request.GET.get("serial")
        none_found = NONE_FOUND if searched and not self.offer.found.exists() else ""
        return super().get_context_data(none_found=none_found, **kwargs)

    def get_initial(self) -> dict[str, Any]:
        query = self.request.POST or self.request.GET
        initial: dict[str, Any] = {
            "calibration": self.offer.chosen[0] if self.offer.chosen else self.offer.found.first(),
            "power_curve": query.get("power_curve") or default_curve(self.user),
        }
        if earlier := self.record_in_query("like", AepAssessment):
            initial |= _as_typed(earlier)
        return initial

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"calibrations": self.offer.calibrations}

    def form_valid(self, form: AssessmentForm) -> HttpResponse:
        form.instance.mean_speeds_mps = [form.cleaned_data["mean_speed_mps"]]
        return redirect(assessments.create(self.user, form.instance))


class AepAssessmentDeleteView(RecordDeleteView[AepAssessment]):
    model = AepAssessment
    intro = "The calibration and the power curve stay."

    def form_valid(self, form: Form) -> HttpResponse:
        assessments.delete(self.user, self.object)
        return redirect("aepassessment-list")


class AepAssessmentCsvView(RecordView[AepAssessment]):
    model = AepAssessment

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return assessment_csv(self.object)
