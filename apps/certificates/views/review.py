from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from apps.accounts.services import outbox
from apps.calibrations.models import Calibration
from apps.calibrations.panels import results
from apps.calibrations.services import review
from apps.core.roles import SIGNATORIES, STAFF
from apps.web.views.edit import FormPageView, RecordFormView

from .. import forms
from ..services import documents, external, issuing
from .certificates import warn_if_untold


class CalibrationApproveView(RecordFormView[Calibration, forms.ApproveForm]):
    """`FormPageView.post` checks the form, and calls `form_valid` under the write lock."""

    model = Calibration
    roles = SIGNATORIES
    form_class = forms.ApproveForm
    template_name = "certificates/approve.html"

    def get_title(self) -> str:
        return f"Approve the calibration of {self.object.anemometer}"

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"calibration": self.object}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        calibration = self.object
        printable = review.can_be_drafted(calibration)
        origin = outbox.origin_of(self.request)
        return super().get_context_data(
            calibration=calibration,
            summary=results.summary(calibration, with_warnings=True),
            failed=review.deviations(calibration),
            amends=issuing.in_force_for(calibration) if printable else None,
            obstacles=review.obstacles(calibration, self.user),
            cautions=[*review.cautions(calibration), *review.address_cautions(origin)],
            printable=printable,
            corrections=results.corrections_table(calibration),
            **kwargs,
        )

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if "draft" not in request.POST:
            return super().post(request, **kwargs)
        form = forms.ApproveForm(request.POST, user=self.user, calibration=self.object)
        form.is_valid()  # A draft shows whatever has been filled in so far.
        return documents.draft(self.user, self.object, **form.cleaned_data)

    def form_valid(self, form: forms.ApproveForm) -> HttpResponse:
        origin = outbox.origin_of(self.request)
        certificate = issuing.approve(self.user, self.object, origin, **form.cleaned_data)
        warn_if_untold(self.request, certificate)
        return redirect(certificate)


class CalibrationImportView(FormPageView[forms.ImportForm]):
    roles = STAFF
    title = "Import another lab's calibration"
    form_class = forms.ImportForm
    template_name = "certificates/import.html"
    submit_label = "Import"
    intro = (
        "It joins the instrument's history, and can never be certified here. "
        "The instrument, its model and its customer are added if they are new."
    )

    def get_return_url(self) -> str:
        return reverse("calibration-list")

    def form_valid(self, form: forms.ImportForm) -> HttpResponse:
        calibration, added = external.import_task43(self.user, **form.cleaned_data)
        new = "".join(f" Added the {record._meta.verbose_name} “{record}”." for record in added)
        messages.success(self.request, f"Imported.{new}")
        return redirect(calibration)
