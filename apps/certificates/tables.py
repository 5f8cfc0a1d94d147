"""How lists show this app's records."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

from django.db.models import Exists, OuterRef, QuerySet
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import User
from apps.calibrations.models import Calibration, CalibrationStatus
from apps.calibrations.services import corrections, equipment_changes, repeats, review
from apps.calibrations.tables import CalibrationTable, serial_of
from apps.core.db.prefetching import with_prefetch
from apps.core.roles import SIGNATORIES, Actor, Role
from apps.diagnostics.services import approval
from apps.diagnostics.tables import verdict_state as rotor_state
from apps.web.tables import Column, RecordTable, itself
from apps.web.values import Checkbox, Figure, Link, State, figure

from .documents.formats import FORMATS
from .models import Certificate, CertificateStatus
from .services import documents, issuing, owners
from .services.freezing import unrecorded


def downloads(certificate: Certificate) -> list[Link]:
    return [
        Link(FORMATS[key].extension.upper(), reverse("certificate-file", args=[certificate.pk, key]))
        for key in documents.available(certificate)
    ]


def certificate_state(certificate: Certificate) -> State:
    return State("Delayed", "bad") if certificate.error else State.of(CertificateStatus(certificate.status))


class CertificateTable(RecordTable[Certificate]):
    model = Certificate
    cards = True
    related = ("calibration__anemometer", "customer")
    columns = (
        Column("Certificate", itself, "sequence"),
        Column("Anemometer", "calibration__anemometer__serial_number"),
        Column("Customer", "customer__name"),
        Column("Calibrated", "calibration__performed_on"),
        Column("Issued", "issued_on"),
        Column("Status", certificate_state, "status"),
        Column("Download", downloads, in_export=False),
    )

    @classmethod
    def get_queryset(cls, user: Actor) -> QuerySet[Certificate]:
        return (
            super()
            .get_queryset(user)
            .defer("content", "calibration__points", "calibration__band", "calibration__checks")
        )

    @classmethod
    def get_columns(cls, user: Actor) -> Sequence[Column]:
        return [each for each in cls.columns if each.label != "Customer" or user.role != Role.CUSTOMER]


def _is_own_run(calibration: Calibration, signatory: Actor) -> bool:
    return any(review.second_pair_of_eyes(calibration, cast(User, signatory)) or ())


def remarks(calibration: Calibration, user: Actor) -> Iterator[State]:
    if calibration.uncertainty_problem:
        yield State("Cannot be certified", "bad")
    if not calibration.conforms:
        yield State("Does not conform", "bad")
    if finding := approval.standing(calibration):
        yield rotor_state(finding, "Rotor")
    if approval.lack_of_result(calibration):
        yield State("No rotor result", "bad")
    if approval.was_cleared(calibration):
        yield State("Rotor finding cleared", "warn")
    if repeats.is_marked(calibration):
        yield State("Repeats a run", "warn")
    if review.doubts(calibration):
        yield State("Tunnel in doubt", "bad")
    if count := len(calibration.warnings):
        yield State(f"{count} warning{pluralize(count)}", "warn")
    if calibration.customer_id != calibration.anemometer.customer_id or owners.earlier_owner(calibration):
        yield State("Owner changed", "warn")
    if equipment_changes.of(calibration):
        yield State("Equipment records changed", "warn")
    if getattr(calibration, "certified_before", False):
        yield State("Certified before", "busy")
    if getattr(calibration, "corrected", False):
        yield State("Corrected", "warn")
    if calibration.run and calibration.run.source_edits:
        yield State("Edited after import", "warn")
    if lacking := unrecorded(calibration):
        first, *others = lacking
        yield State(f"No {first}, and {len(others)} more" if others else f"No {first}")
    if user.role in SIGNATORIES and _is_own_run(calibration, user):
        yield State("Your own run")


def _prefetch_for_remarks(calibrations: list[Calibration]) -> None:
    approval.prefetch(calibrations)
    equipment_changes.prefetch(calibrations)
    owners.prefetch(calibrations)


class ReviewQueueTable(CalibrationTable):
    model = Calibration
    related = ("anemometer__model", "customer", "run__operator", "run__created_by", "run__health", "setup")
    cards = True

    @classmethod
    def get_queryset(cls, user: Actor) -> QuerySet[Calibration]:
        rows = (
            super()
            .get_queryset(user)
            .filter(status=CalibrationStatus.PENDING)
            .prefetch_related("run__contributors", "tunnel__control")
        )
        rows = rows.annotate(
            certified_before=issuing.has_earlier_certificate(),
            corrected=Exists(corrections.made_to(OuterRef("run"))),
        )
        return with_prefetch(rows.order_by("performed_at", "pk"), _prefetch_for_remarks)

    @classmethod
    def get_columns(cls, user: Actor) -> list[Column]:
        def tick(row: Any) -> Checkbox | None:
            blocked = (
                user.role not in SIGNATORIES
                or issuing.needs_own_review(row, row.certified_before)
                or row.uncertainty_problem
            )
            if blocked or _is_own_run(row, user):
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
