from collections.abc import Iterator
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from apps.accounts import outbox
from apps.calibrations.models import Calibration, CalibrationStatus
from apps.calibrations.services import corrections, review
from apps.calibrations.views import results
from apps.calibrations.views.calibrations import Calibrations, serial_of
from apps.core.errors import Refusal
from apps.core.pages.forms import FormPage
from apps.core.pages.tables import Column
from apps.core.pages.values import Checkbox, Figure, Link, State, figure
from apps.core.record import Record
from apps.core.roles import SIGNATORIES, STAFF, Actor
from apps.diagnostics.models import FLAGGED, Verdict
from apps.diagnostics.services import verdicts
from apps.diagnostics.views.parts import state_of as rotor_state

from .. import forms
from ..services import documents, external, issuing
from ..services.freezing import content_of


def unrecorded(calibration: Calibration) -> list[str]:
    """What an auditor expects on a certificate, and this one would lack."""
    run, setup = calibration.run, calibration.setup
    if run is None or setup is None:
        return []
    facts = {
        "ambient conditions": calibration.air_density_kgm3,
        "date of receipt": run.received_on,
        "condition on receipt": run.condition_on_receipt,
        "mounting diameter": run.mounting_diameter_mm,
        "reference equipment": setup.content["equipment"],
    }
    return [name for name, value in facts.items() if not value]


def address_cautions(request: HttpRequest) -> list[str]:
    origin = outbox.origin_of(request)
    if settings.DEMO or urlsplit(origin).hostname not in ("localhost", "127.0.0.1", "::1"):
        return []
    return [
        f"The QR code will point to {origin}, which no customer can reach. "
        "An admin can set the public address on the Laboratory page."
    ]


def remarks(calibration: Calibration, user: Any) -> Iterator[State]:
    if calibration.uncertainty_problem:
        yield State("Cannot be certified", "bad")
    if not calibration.conforms:
        yield State("Does not conform", "bad")
    if (health := getattr(calibration.run, "health", None)) and health.verdict in FLAGGED:
        yield rotor_state(health, "Rotor")
    if review.doubts(calibration):
        yield State("Tunnel in doubt", "bad")
    if count := len(calibration.warnings):
        yield State(f"{count} warning{'s' * (count > 1)}", "warn")
    if calibration.customer_id != calibration.anemometer.customer_id:
        yield State("Owner changed", "warn")
    if getattr(calibration, "certified_before", False):
        yield State("Certified before", "busy")
    if getattr(calibration, "corrected", False):
        yield State("Corrected", "warn")
    if calibration.run and calibration.run.source_edits:
        yield State("Edited after import", "warn")
    if lacking := unrecorded(calibration):
        yield State(f"No {lacking[0]}" + f", and {len(lacking) - 1} more" * (len(lacking) > 1))
    if user.role in SIGNATORIES and list(review.second_pair_of_eyes(calibration, user) or ()):
        yield State("Your own run")


class Queue(Calibrations):
    roles, title, template = SIGNATORIES, "Review", "certificates/queue.html"
    related = ("anemometer__model", "customer", "run__operator", "run__created_by", "run__health", "setup")
    intro = "Open a result to examine it, or tick conforming ones and approve them together."
    empty, cards = "Nothing awaits review.", True
    filters = tuple(each for each in Calibrations.filters if each.label and each.name != "status")

    @classmethod
    def rows_for(cls, user: Actor) -> QuerySet[Any]:
        rows = (
            super()
            .rows_for(user)
            .filter(status=CalibrationStatus.PENDING)
            .prefetch_related("run__contributors", "tunnel__control")
        )
        return rows.annotate(
            certified_before=issuing.has_earlier_certificate(),
            corrected=Exists(corrections.made_to(OuterRef("run"))),
        ).order_by("performed_at", "pk")

    @classmethod
    def columns_for(cls, user: Any) -> list[Column]:
        def tick(row: Any) -> Checkbox | None:
            blocked = (
                user.role not in SIGNATORIES
                or issuing.needs_own_review(row, row.certified_before)
                or row.uncertainty_problem
            )
            if blocked or list(review.second_pair_of_eyes(row, user) or ()):
                return None
            return Checkbox("calibrations", str(row.pk), f"Approve {row.anemometer}")

        return [
            Column("", tick, in_export=False),
            Column("Anemometer", serial_of, "anemometer__serial_number"),
            Column("Date", "performed_on", "performed_at"),
            Column("Time", lambda row: f"{timezone.localtime(row.performed_at):%H:%M}", in_export=False),
            Column("Customer", "customer__name"),
            Column("Performed by", lambda row: str(row.run.operator or row.run.created_by)),
            Column("Slope A", lambda row: Figure(row.slope, row.slope_text), "slope", number=True),
            Column("Offset B (m/s)", lambda row: Figure(row.offset, row.offset_text), "offset", number=True),
            Column("r", lambda row: figure(row.correlation, 6), "correlation", number=True),
            Column("Remarks", lambda row: list(remarks(row, user)) or State("Conforms", "good")),
        ]

    def links(self) -> list[Link]:
        return []

    def context(self) -> dict[str, Any]:
        return {"cautions": address_cautions(self.request)}

    def post(self, request: HttpRequest) -> HttpResponse:
        ids = {int(value[:18]) for value in request.POST.getlist("calibrations") if value.isdecimal()}
        try:
            chosen = list(Calibration.visible_to(self.user).filter(pk__in=ids))
            issued = issuing.approve_batch(self.user, chosen, outbox.origin_of(request))
        except (Refusal, ValidationError) as error:
            messages.error(request, " ".join(getattr(error, "messages", [str(error)])))
        else:
            messages.success(request, f"Approved: {', '.join(map(str, issued))}.")
        return redirect(request.get_full_path())


class Approve(FormPage):
    model, roles, form_class, template = (
        Calibration,
        SIGNATORIES,
        forms.ApproveForm,
        "certificates/approve.html",
    )

    def heading(self) -> str:
        return f"Approve the calibration of {self.record.anemometer}"

    def form_options(self) -> dict[str, Any]:
        return {"calibration": self.record}

    def context(self) -> dict[str, Any]:
        from ..documents.bundle import missing_facts

        calibration, cautions = self.record, address_cautions(self.request)
        obstacles = [str(refusal) for refusal in review.guards(calibration, self.user)]
        if (
            printable := calibration.status == CalibrationStatus.PENDING
            and not calibration.uncertainty_problem
        ):
            content = content_of(calibration, self.user, "")
            obstacles += issuing.unprintable(content)
            cautions += [reason for key, reason in missing_facts(content).items() if key != "iea43"]
        if lacking := [name for name in unrecorded(calibration) if name != "mounting diameter"]:
            cautions.append(f"The certificate will say that these were not recorded: {', '.join(lacking)}.")
        if calibration.run and calibration.run.source_edits:
            cautions.append(f"The points differ from the imported file. {calibration.run.source_edits}")
        if health := getattr(calibration.run, "health", None):
            if not verdicts.up_to_date(calibration.run):
                cautions.append(
                    "The rotor's signals are still being analysed. You may want to wait for the verdict."
                )
            elif health.verdict == Verdict.SUSPECT:
                cautions.append(f"Rotor check: suspect. {health.reason}")
        if calibration.customer_id != calibration.anemometer.customer_id:
            cautions.append(
                f"The anemometer now belongs to {calibration.anemometer.customer}, "
                "but this certificate goes to "
                f"{calibration.customer}. If that is wrong, correct the run's customer first."
            )
        return {
            "calibration": calibration,
            "part": results.summary(calibration, with_warnings=True),
            "failed": review.deviations(calibration),
            "amends": issuing.in_force_for(calibration) if printable else None,
            "obstacles": obstacles,
            "cautions": cautions,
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
        return issuing.approve(self.user, self.record, outbox.origin_of(self.request), **form.cleaned_data)


class ImportExternal(FormPage):
    roles, title, form_class, button = STAFF, "Import another lab's calibration", forms.ImportForm, "Import"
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
