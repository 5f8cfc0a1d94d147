from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from apps.core.roles import SIGNATORIES, STAFF
from apps.web.forms.base import Form, ReasonForm
from apps.web.values import Link
from apps.web.views.edit import RecordFormView
from apps.web.views.list import RecordListView

from ..filtersets import CalibrationFilterSet
from ..forms.corrections import StageForm
from ..models import Calibration
from ..services import corrections, review
from ..tables import CalibrationTable


class CalibrationListView(RecordListView[Calibration]):
    model = Calibration
    table_class = CalibrationTable
    filterset_class = CalibrationFilterSet
    empty_text = "Results appear here once runs have been fitted."

    def get_actions(self) -> list[Link]:
        if self.user.role not in STAFF:
            return []
        return [
            Link("Import past results", reverse("historyimport-list")),
            Link("Import another lab's", reverse("calibration-import")),
        ]


class CalibrationRejectView(RecordFormView[Calibration, ReasonForm]):
    model = Calibration
    roles = SIGNATORIES
    form_class = ReasonForm
    submit_label = "Reject"
    success_message = "The calibration is rejected."
    destructive = True
    intro = (
        "It stays in the record but counts for nothing. "
        "A technician can correct the run, which gives a new result."
    )

    def get_title(self) -> str:
        return f"Reject the calibration of {self.object.anemometer}"

    def form_valid(self, form: ReasonForm) -> HttpResponse:
        return redirect(review.reject(self.user, self.object, form.cleaned_data["reason"]))


class CalibrationStageView(RecordFormView[Calibration, StageForm]):
    model = Calibration
    roles = STAFF
    form_class = StageForm
    success_message = "Saved."
    intro = (
        "On the day of a service, a calibration counts as before the service only if it is marked as found."
    )

    def get_title(self) -> str:
        return f"As found or as left: {self.object.anemometer} on {self.object.performed_on}"

    def get_initial(self) -> dict[str, Any]:
        return {"stage": self.object.stage}

    def form_valid(self, form: StageForm) -> HttpResponse:
        return redirect(corrections.mark_stage(self.user, self.object, **form.cleaned_data))


class CalibrationReleaseView(RecordFormView[Calibration, Form]):
    model = Calibration
    roles = SIGNATORIES
    submit_label = "Release"
    success_message = "The customer can see it now."
    form_class = Form

    def get_title(self) -> str:
        return f"Release the imported calibration of {self.object.anemometer}"

    def get_intro(self) -> str:
        return f"{self.object.customer} will see it in the instrument's history. It gets no certificate."

    def form_valid(self, form: Form) -> HttpResponse:
        return redirect(review.show_to_customer(self.user, self.object))
