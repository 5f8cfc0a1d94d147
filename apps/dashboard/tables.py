"""How lists show this app's records."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from apps.calibrations.models import Calibration, CalibrationStatus
from apps.certificates.models import CertificateStatus
from apps.certificates.tables import downloads
from apps.core.roles import Actor
from apps.instruments.models import Anemometer
from apps.web.tables import Column, RecordTable, itself, status_column
from apps.web.values import Figure, Link

from .services.portal import due_on, remarks_on, with_constants
from .services.recall import with_certificates


def of_current_calibration(value: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda anemometer: value(anemometer.approved[0]) if anemometer.approved else None


def _stated(text: str) -> Figure:
    return Figure(float(text), text)


def _certificate(row: Any) -> Link | None:
    if row.certificate is None:
        return None
    return Link(row.certificate_number, reverse("certificate", args=[row.certificate]))


def _certificate_status(row: Any) -> str:
    return str(CertificateStatus(row.certificate_status).label) if row.certificate else ""


class PortalTable(RecordTable[Anemometer]):
    model = Anemometer
    cards = True
    columns = (
        Column("Serial number", itself, "serial_number"),
        Column("Model", lambda row: str(row.model), "model"),
        # The page shows them before the constants. Programs read the CSV, whose columns keep their order.
        Column("Remarks", remarks_on, in_export=False),
        Column("Slope", of_current_calibration(lambda each: _stated(each.slope_text)), number=True),
        Column("Unit of slope", of_current_calibration(lambda each: each.output_type.slope_unit)),
        Column("Offset (m/s)", of_current_calibration(lambda each: _stated(each.offset_text)), number=True),
        Column("Rotor", of_current_calibration(lambda each: each.rotor), on_page=False),
        Column("Calibrated", "calibrated_on"),
        Column("Due", due_on),
        Column("Certificate", of_current_calibration(lambda each: each.in_force[0])),
        Column("Download", of_current_calibration(lambda each: downloads(each.in_force[0])), in_export=False),
        Column("Remarks", remarks_on, on_page=False),
    )

    @classmethod
    def get_queryset(cls, user: Actor) -> QuerySet[Any]:
        return with_constants(user)


class RecallTable(RecordTable[Calibration]):
    model = Calibration
    cards = True
    columns = (
        Column("No.", lambda row: Link(str(row.pk), row.get_absolute_url()), "pk"),
        Column("Anemometer", "anemometer", "anemometer__serial_number"),
        Column("Model", lambda row: str(row.anemometer.model), "anemometer__model"),
        Column("Date", "performed_on", "performed_at"),
        Column("Customer", "customer", "customer__name"),
        Column("Certificate", _certificate, "certificate_number"),
        Column("Certificate's status", _certificate_status, on_page=False),
        status_column(CalibrationStatus),
    )

    @classmethod
    def get_queryset(cls, user: Actor) -> QuerySet[Any]:
        return with_certificates(user)
