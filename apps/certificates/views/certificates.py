import hashlib
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import capfirst

from apps.accounts.models import Laboratory
from apps.accounts.services import outbox
from apps.calibrations.services import review
from apps.core.roles import SIGNATORIES
from apps.web.tables import Column, Table
from apps.web.values import Link
from apps.web.views.base import RecordView
from apps.web.views.edit import RecordFormView
from apps.web.views.list import RecordListView

from .. import forms
from ..documents.formats import FORMATS
from ..filtersets import CertificateFilterSet
from ..models import Certificate, CertificateStatus
from ..services import amendments, documents, issuing, telling
from ..tables import CertificateTable


def warn_if_untold(request: HttpRequest, *certificates: Certificate) -> None:
    for customer in dict.fromkeys(each.customer for each in certificates):
        if text := telling.why_untold(customer):
            messages.warning(request, text)


class CertificateListView(RecordListView[Certificate]):
    model = Certificate
    table_class = CertificateTable
    filterset_class = CertificateFilterSet
    empty_text = "A certificate appears here when a signatory approves a calibration."

    def get_actions(self) -> list[Link]:
        if not self.get_filtered_queryset().exists():
            return []
        return [self.download_link("zip", "Download these as ZIP")]

    def get(self, request: HttpRequest) -> HttpResponseBase:
        if request.GET.get("format") == "zip":
            return documents.archive(self.get_filtered_queryset())
        return super().get(request)


class CertificateFileView(RecordView[Certificate]):
    model = Certificate

    def get(self, request: HttpRequest, pk: int, key: str) -> HttpResponse:
        if key not in FORMATS:
            raise Http404
        return documents.download(self.object, key)


class CertificateAmendView(RecordFormView[Certificate, forms.AmendForm]):
    model = Certificate
    roles = SIGNATORIES
    form_class = forms.AmendForm
    submit_label = "Issue the new revision"
    template_name = "certificates/amend.html"
    intro = (
        "First correct the customer, the instrument or the run's details: "
        "the new revision states the records as they are now, and the old one stays, shown as superseded. "
        "To change a measured value, correct the run's point instead and approve the new result."
    )

    def get_title(self) -> str:
        return f"Amend {self.object}"

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"certificate": self.object}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        calibration = self.object.calibration
        columns = (
            Column("What will differ", lambda row: capfirst(row.detail.name)),
            Column("It says", "old"),
            Column("It will say", "new"),
        )
        return super().get_context_data(
            table=Table(columns, amendments.differences(self.object), cards=True),
            failed=review.deviations(calibration),
            cautions=amendments.unstated(self.object, review.doubts(calibration)),
            untold=telling.why_untold(self.object.customer),
            **kwargs,
        )

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if "draft" not in request.POST:
            return super().post(request, **kwargs)
        form = forms.AmendForm(request.POST, user=self.user, certificate=self.object)
        form.is_valid()  # A draft shows whatever has been filled in so far.
        return documents.draft_of_amendment(self.user, self.object, **form.cleaned_data)

    def form_valid(self, form: forms.AmendForm) -> HttpResponse:
        revision = issuing.amend(self.user, self.object, outbox.origin_of(self.request), **form.cleaned_data)
        warn_if_untold(self.request, revision)
        return redirect(revision)


class CertificateWithdrawView(RecordFormView[Certificate, forms.WithdrawForm]):
    model = Certificate
    roles = SIGNATORIES
    form_class = forms.WithdrawForm
    submit_label = "Withdraw"
    destructive = True

    def get_title(self) -> str:
        return f"Withdraw {self.object}"

    def get_intro(self) -> str:
        told = telling.why_untold(self.object.customer) or "The customer is told the reason by email."
        return f"This cannot be undone. The public page will say that it is withdrawn. {told}"

    def form_valid(self, form: forms.WithdrawForm) -> HttpResponse:
        origin = outbox.origin_of(self.request)
        certificate = issuing.withdraw(self.user, self.object, origin, form.cleaned_data["reason"])
        warn_if_untold(self.request, certificate)
        return redirect(certificate)


def verify(request: HttpRequest, token: str) -> HttpResponse:
    """The public page behind the QR code. It shows nothing about the customer or the instrument."""
    certificate = get_object_or_404(Certificate, token=token)
    revisions = Certificate.objects.filter(sequence=certificate.sequence)
    form = forms.CheckForm(request.POST, request.FILES) if request.method == "POST" else forms.CheckForm()
    context: dict[str, Any] = {
        "form": form,
        "contact": Laboratory.current().email,
        "latest": revisions.exclude(status=CertificateStatus.PENDING).first(),
    }
    if form.is_valid():
        sha256 = hashlib.sha256(form.cleaned_data["file"].read()).hexdigest()
        context |= {"checked": True, "match": revisions.filter(pdf__sha256=sha256).first()}
    # A green "Current" would seem to speak of the visitor's file.
    context["file_in_doubt"] = form.is_bound and context.get("match") != certificate
    context |= {"title": f"Certificate {certificate}", "certificate": certificate, "navigation": None}
    response = render(request, "certificates/verify.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response
