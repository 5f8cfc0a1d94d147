from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from apps.accounts import outbox
from apps.calibrations.models import Calibration
from apps.calibrations.services import review
from apps.calibrations.views import results
from apps.core.record import Record
from apps.core.roles import SIGNATORIES, STAFF
from apps.web.views.edit import FormPage

from .. import forms
from ..services import documents, external, issuing
from .certificates import warn_if_untold


class Approve(FormPage):
    model = Calibration
    roles = SIGNATORIES
    form_class = forms.ApproveForm
    template = "certificates/approve.html"

    def heading(self) -> str:
        return f"Approve the calibration of {self.record.anemometer}"

    def form_options(self) -> dict[str, Any]:
        return {"calibration": self.record}

    def context(self) -> dict[str, Any]:
        calibration = self.record
        printable = review.can_be_drafted(calibration)
        origin = outbox.origin_of(self.request)
        return {
            "calibration": calibration,
            "part": results.summary(calibration, with_warnings=True),
            "failed": review.deviations(calibration),
            "amends": issuing.in_force_for(calibration) if printable else None,
            "obstacles": review.obstacles(calibration, self.user),
            "cautions": [*review.cautions(calibration), *review.address_cautions(origin)],
            "printable": printable,
            "corrections": results.corrections_table(calibration),
        }

    def post(self, request: HttpRequest, **arguments: Any) -> HttpResponse:
        if "draft" not in request.POST:
            return super().post(request, **arguments)
        form = forms.ApproveForm(request.POST, user=self.user, calibration=self.record)
        form.is_valid()  # A draft shows whatever has been filled in so far.
        return documents.draft(self.user, self.record, **form.cleaned_data)

    def perform(self, form: Any) -> Record:
        origin = outbox.origin_of(self.request)
        certificate = issuing.approve(self.user, self.record, origin, **form.cleaned_data)
        warn_if_untold(self.request, certificate)
        return certificate


class ImportExternal(FormPage):
    roles = STAFF
    title = "Import another lab's calibration"
    form_class = forms.ImportForm
    button = "Import"
    intro = (
        "It joins the instrument's history, and can never be certified here. "
        "The instrument, its model and its customer are added if they are new."
    )

    def back(self) -> str:
        return reverse("calibration-list")

    def perform(self, form: Any) -> Record:
        calibration, added = external.import_task43(self.user, **form.cleaned_data)
        new = "".join(f" Added the {record._meta.verbose_name} “{record}”." for record in added)
        messages.success(self.request, f"Imported.{new}")
        return calibration
