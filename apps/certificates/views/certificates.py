import hashlib
from collections.abc import Iterator, Sequence
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.text import capfirst

from apps.accounts import outbox
from apps.accounts.models import Customer, Laboratory
from apps.calibrations import disclosure
from apps.calibrations.models import Calibration, CalibrationStatus
from apps.calibrations.services import review
from apps.calibrations.views import results
from apps.core.record import Record
from apps.core.roles import SIGNATORIES, STAFF, Actor, Role
from apps.web.forms.base import ReasonForm
from apps.web.panels import Facts, Section, notice
from apps.web.tables import Column, Table, itself
from apps.web.values import Link, State
from apps.web.views.base import Page
from apps.web.views.detail import DetailPage
from apps.web.views.edit import FormPage
from apps.web.views.list import LONGEST_SEARCH, Filter, ListPage, between_dates, one_of

from .. import forms
from ..documents.formats import FORMATS
from ..models import IN_FORCE, Certificate, CertificateStatus
from ..services import amendments, documents, issuing, telling


def downloads(certificate: Certificate) -> list[Link]:
    return [
        Link(FORMATS[key].extension.upper(), reverse("certificate-file", args=[certificate.pk, key]))
        for key in documents.available(certificate)
    ]


def state_of(certificate: Certificate) -> State:
    return State("Delayed", "bad") if certificate.error else State.of(certificate)


def outdated_notice(certificate: Certificate, user: Actor) -> Iterator[Section]:
    """For staff: what has happened since the latest revision, and may call for another."""
    if user.role not in STAFF or certificate.status not in IN_FORCE or hasattr(certificate, "replaced_by"):
        return
    link = None
    if user.role in SIGNATORIES and certificate.pdf_id:
        link = Link("Amend it", reverse("certificate-amend", args=[certificate.pk]))
    if findings := amendments.unstated_findings(certificate):
        text = (
            f"{certificate} is in force and does not state this: {' '.join(findings)} "
            "A signatory should decide whether to amend or withdraw it."
        )
        yield notice(text, "bad", link)
    if corrected := amendments.corrected_details(certificate):
        fields = "; ".join(each.detail.name for each in corrected)
        text = (
            f"The records now differ from {certificate} in: {fields}. If it was wrong, "
            "a signatory should amend it."
        )
        yield notice(text, "warn", link)


def warn_if_untold(request: HttpRequest, *certificates: Certificate) -> None:
    for customer in dict.fromkeys(each.customer for each in certificates):
        if text := telling.why_untold(customer):
            messages.warning(request, text)


class Certificates(ListPage):
    cards = True
    model = Certificate
    related = ("calibration__anemometer", "customer")
    search = ("number", "calibration__anemometer__serial_number", "calibration__run__order_reference")
    search_hint = "Number, serial or order"
    empty = "A certificate appears here when a signatory approves a calibration."
    filters = (
        Filter("status", "Status", CertificateStatus.choices),
        Filter("customer", "Customer", lambda user: one_of(Customer)(user) if user.role in STAFF else ()),
        *between_dates("issued_on"),
        Filter("anemometer", "", lookup="calibration__anemometer"),
        Filter("calibration", ""),
        Filter("run", "", lookup="calibration__run"),
    )
    columns = (
        Column("Certificate", itself, "sequence"),
        Column("Anemometer", "calibration__anemometer__serial_number"),
        Column("Customer", "customer__name"),
        Column("Calibrated", "calibration__performed_on"),
        Column("Issued", "issued_on"),
        Column("Status", state_of, "status"),
        Column("Download", downloads, in_export=False),
    )

    @classmethod
    def rows_for(cls, user: Actor) -> QuerySet[Any]:
        return (
            super()
            .rows_for(user)
            .defer("content", "calibration__points", "calibration__band", "calibration__checks")
        )

    @classmethod
    def matching(cls, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
        return disclosure.matching(rows, cls.search, text[:LONGEST_SEARCH], run="calibration__run")

    @classmethod
    def columns_for(cls, user: Actor) -> Sequence[Column]:
        return [each for each in cls.columns if each.label != "Customer" or user.role != Role.CUSTOMER]

    def links(self) -> list[Link]:
        return [self.link_as("zip", "Download these as ZIP")] if self.filtered().exists() else []

    def get(self, request: HttpRequest) -> HttpResponseBase:
        return (
            documents.archive(self.filtered()) if request.GET.get("format") == "zip" else super().get(request)
        )


class CertificatePage(DetailPage):
    model = Certificate

    def states(self) -> list[State]:
        return [state_of(self.record)]

    def links(self) -> list[Link]:
        record = self.record
        links = []
        if self.user.role in SIGNATORIES and record.status in IN_FORCE:
            links += [Link("Amend", reverse("certificate-amend", args=[record.pk]))] if record.pdf_id else []
            links.append(Link("Withdraw", reverse("certificate-withdraw", args=[record.pk])))
            waiting = Calibration.visible_to(self.user).filter(status=CalibrationStatus.PENDING)
            if following := waiting.order_by("performed_at", "pk").only("pk").first():
                links.append(Link("Next to review", following.get_absolute_url()))
        return links

    def facts(self) -> Facts:
        record = self.record
        content = self.record.content
        item = content["item"]
        amendment = content["amendment"] or {}
        facts = [
            ("Anemometer", f"{item['manufacturer']} {item['model']}, {item['serial_number']}"),
            ("Customer", content["customer"]["name"]),
            ("Order reference", content["customer"]["order_reference"]),
            ("Calibrated on", content["calibrated_on"]),
            ("Issued on", record.issued_on),
            ("Authorised by", content["authorised_by"]),
            ("Points and charts", record.calibration),
            ("Deviation note", content["procedure"]["deviation_note"]),
            ("Replaces", record.replaces),
            ("Change", amendment.get("change")),
            ("Reason", amendment.get("reason")),
            ("Public check", Link("Open its page", reverse("verify", args=[record.token]))),
        ]
        return [(label, value) for label, value in facts if value]

    def sections(self) -> Iterator[Section]:
        record = self.record
        if record.error and self.user.role in STAFF:
            text = f"Its files could not be made: {record.error} The approval and the number stand."
            yield notice(text, "bad", Link("Retry it from the home page", reverse("home")))
        elif record.status == CertificateStatus.PENDING:
            yield notice("It is approved. Its files are being made and signed.", live=True)
        elif record.status == CertificateStatus.SUPERSEDED:
            successor = record.replaced_by
            yield notice(
                "This revision is superseded.",
                "warn",
                Link(f"Open {successor}", successor.get_absolute_url()),
            )
        elif record.status == CertificateStatus.ISSUED and hasattr(record, "replaced_by"):
            yield notice(
                "A new revision is approved and is being issued. It will supersede this one.", "warn"
            )
        elif record.status == CertificateStatus.WITHDRAWN:
            yield notice(
                f"This certificate is withdrawn. Do not use it. The reason: {record.withdrawal_reason}", "bad"
            )
        if self.user.role in STAFF and telling.email_failed(record):
            text = f"The email about this certificate could not be sent. Tell {record.customer} yourself."
            yield notice(text, "warn")
        yield from outdated_notice(record, self.user)
        if record.pdf:
            links = [
                Link(
                    f"Download {FORMATS[key].label}", link.url, "button primary" if key == "pdf" else "button"
                )
                for key, link in zip(documents.available(record), downloads(record), strict=True)
            ]
            context = {"links": links, "refusals": record.refusals.values(), "certificate": record}
            yield Section("Files", template="certificates/files.html", context=context, order=4)
        yield Section(
            template="components/tiles.html",
            context={"tiles": results.tiles(record.calibration)},
            order=5,
        )


class File(Page):
    model = Certificate

    def get(self, request: HttpRequest, pk: int, key: str) -> HttpResponse:
        if key not in FORMATS:
            raise Http404
        return documents.download(self.record, key)


class Amend(FormPage):
    model = Certificate
    roles = SIGNATORIES
    form_class = forms.AmendForm
    button = "Issue the new revision"
    template = "certificates/amend.html"
    intro = (
        "First correct the customer, the instrument or the run's details: "
        "the new revision states the records as "
        "they are now, and the old one stays, shown as superseded. To change a measured value, correct the "
        "run's point instead and approve the new result."
    )

    def heading(self) -> str:
        return f"Amend {self.record}"

    def form_options(self) -> dict[str, Any]:
        return {"certificate": self.record}

    def context(self) -> dict[str, Any]:
        calibration = self.record.calibration
        columns = (
            Column("What will differ", lambda row: capfirst(row.detail.name)),
            Column("It says", "old"),
            Column("It will say", "new"),
        )
        return {
            "table": Table(columns, amendments.differences(self.record), cards=True),
            "failed": review.deviations(calibration),
            "cautions": amendments.unstated(self.record, review.doubts(calibration)),
            "untold": telling.why_untold(self.record.customer),
        }

    def post(self, request: HttpRequest, **arguments: Any) -> HttpResponse:
        if "draft" not in request.POST:
            return super().post(request, **arguments)
        form = forms.AmendForm(request.POST, user=self.user, certificate=self.record)
        form.is_valid()
        return documents.draft_of_amendment(self.user, self.record, **form.cleaned_data)

    def perform(self, form: Any) -> Record:
        revision = issuing.amend(self.user, self.record, outbox.origin_of(self.request), **form.cleaned_data)
        warn_if_untold(self.request, revision)
        return revision


class Withdraw(FormPage):
    model = Certificate
    roles = SIGNATORIES
    form_class = ReasonForm
    button = "Withdraw"
    destructive = True

    def heading(self) -> str:
        return f"Withdraw {self.record}"

    def introduction(self) -> str:
        told = telling.why_untold(self.record.customer) or "The customer is told the reason by email."
        return f"This cannot be undone. The public page will say that it is withdrawn. {told}"

    def perform(self, form: Any) -> Record:
        origin = outbox.origin_of(self.request)
        certificate = issuing.withdraw(self.user, self.record, origin, form.cleaned_data["reason"])
        warn_if_untold(self.request, certificate)
        return certificate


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
