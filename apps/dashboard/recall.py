"""Whom to tell when a piece of equipment, or one of its certificates, proves wrong."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from apps.accounts.models import Customer
from apps.calibrations.models import Calibration, CalibrationStatus
from apps.calibrations.services import traceability
from apps.certificates.models import Certificate, CertificateStatus
from apps.core.record import Record
from apps.core.roles import STAFF, Actor
from apps.tunnels.models import Equipment, EquipmentCertificate
from apps.web.panels import Section
from apps.web.tables import Column, Table
from apps.web.values import Link, State
from apps.web.views.detail import page_sections
from apps.web.views.list import SECTION_SIZE, Filter, ListPage, between_dates, one_of


def with_certificates(user: Actor) -> QuerySet[Any]:
    """Calibrations, each with the latest revision of its certificate."""
    latest = Certificate.objects.filter(calibration=OuterRef("pk")).order_by("-pk")
    return (
        Calibration.visible_to(user)
        .select_related("anemometer__model", "customer")
        .defer(*Calibration.bulky_fields)
        .annotate(
            certificate=Subquery(latest.values("pk")[:1]),
            certificate_number=Subquery(latest.values("number")[:1]),
            certificate_status=Subquery(latest.values("status")[:1]),
        )
    )


def _certificate(row: Any) -> Link | None:
    if row.certificate is None:
        return None
    return Link(row.certificate_number, reverse("certificate", args=[row.certificate]))


def _certificate_status(row: Any) -> str:
    return str(CertificateStatus(row.certificate_status).label) if row.certificate else ""


class Recall(ListPage):
    model = Calibration
    roles = STAFF
    subject_model: type[Equipment | EquipmentCertificate]
    search = ("anemometer__serial_number", "run__order_reference")
    search_hint = "Serial number or order"
    empty = "No calibration has relied on it."
    cards = True
    filters = (
        Filter("status", "Status", CalibrationStatus.choices),
        Filter("customer", "Customer", one_of(Customer)),
        *between_dates("performed_on"),
    )
    columns = (
        Column("No.", lambda row: Link(str(row.pk), row.get_absolute_url()), "pk"),
        Column("Anemometer", "anemometer", "anemometer__serial_number"),
        Column("Model", lambda row: str(row.anemometer.model), "anemometer__model"),
        Column("Date", "performed_on", "performed_at"),
        Column("Customer", "customer", "customer__name"),
        Column("Certificate", _certificate, "certificate_number"),
        Column("Certificate's status", _certificate_status, on_page=False),
        Column("Status", State.of, "status"),
    )

    @cached_property
    def subject(self) -> Any:
        return get_object_or_404(self.subject_model.visible_to(self.user), pk=self.kwargs["pk"])

    @classmethod
    def rows_for(cls, user: Actor) -> QuerySet[Any]:
        return with_certificates(user)

    def filtered(self) -> QuerySet[Any]:
        return super().filtered().filter(traceability.relying_on(self.subject))

    def links(self) -> list[Link]:
        return [Link("Open the equipment", self.subject.get_absolute_url())]

    def get(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        piece = self.subject if isinstance(self.subject, Equipment) else self.subject.equipment
        if count := traceability.conflicting_runs(piece).count():
            self.intro = (
                f"This list may be incomplete. Runs that disagree with the days in service of {piece}: "
                f"{count}. Open the equipment to see them."
            )
        return super().get(request)


class EquipmentRecall(Recall):
    subject_model = Equipment

    def heading(self) -> str:
        return f"Calibrations that relied on {self.subject}"


class CertificateRecall(Recall):
    subject_model = EquipmentCertificate

    def heading(self) -> str:
        return f"Calibrations that relied on certificate {self.subject} of {self.subject.equipment}"


@page_sections.add
def recall_of_equipment(record: Record, user: Actor) -> Iterator[Section]:
    if not isinstance(record, Equipment):
        return
    rows = with_certificates(user).filter(traceability.relying_on(record))
    links = []
    if count := rows.count():
        links.append(Link(f"List all {count}", reverse("equipment-calibrations", args=[record.pk])))
    table = Table(Recall.columns, rows[:SECTION_SIZE], cards=True)
    yield Section("Calibrations that relied on it", table, "None has relied on it yet.", links=links)
