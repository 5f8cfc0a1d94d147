"""Panels that draw on several apps."""

from collections.abc import Iterator
from dataclasses import replace

from django.urls import reverse

from apps.calibrations.models import Calibration, CalibrationStatus
from apps.calibrations.services import traceability
from apps.certificates.models import Certificate, CertificateStatus
from apps.certificates.tables import downloads
from apps.core.roles import STAFF_AND_CUSTOMERS, Actor
from apps.instruments.models import Anemometer
from apps.tunnels.models import Equipment
from apps.web.panels import PANEL_ROWS, Panel, notice
from apps.web.values import Link

from . import portal
from .tables import RecallTable


def withdrawn_notice(anemometer: Anemometer, user: Actor) -> Iterator[Panel]:
    if Calibration.visible_to(user).filter(anemometer=anemometer, status=CalibrationStatus.APPROVED).exists():
        return
    withdrawn = Certificate.visible_to(user).filter(
        calibration__anemometer=anemometer, status=CertificateStatus.WITHDRAWN
    )
    if certificate := withdrawn.defer("content").first():
        text = f"Certificate {certificate} is withdrawn. Do not use its constants. No other is in force."
        yield notice(text, "bad", Link("Read the reason", certificate.get_absolute_url()))


def current_constants(anemometer: Anemometer, user: Actor) -> Iterator[Panel]:
    if user.role not in STAFF_AND_CUSTOMERS:
        return
    row = portal.with_constants(user).filter(pk=anemometer.pk).first()
    if not (row and (approved := getattr(row, "approved", None))):
        return
    calibration = approved[0]
    due = portal.due_on(row)
    certificate = calibration.in_force[0]
    tiles = [
        (f"Slope A, {calibration.output_type.slope_unit}", calibration.slope_text, ""),
        ("Offset B, m/s", calibration.offset_text, ""),
        ("Calibrated", str(calibration.performed_on), f"Due {due}" if due else ""),
    ]
    links = [Link(f"Certificate {certificate}", certificate.get_absolute_url())]
    links += [replace(link, style="primary" * (link.text == "PDF")) for link in downloads(certificate)]
    context = {"tiles": tiles, "remarks": portal.remarks_on(row)}
    yield Panel("Constants in force", links=links, template="dashboard/in_force.html", context=context)


def recall_of_equipment(equipment: Equipment, user: Actor) -> Iterator[Panel]:
    rows = RecallTable.get_queryset(user).filter(traceability.relying_on(equipment))
    links = []
    if count := rows.count():
        links.append(Link(f"List all {count}", reverse("equipment-calibrations", args=[equipment.pk])))
    table = RecallTable(rows[:PANEL_ROWS], user)
    yield Panel("Calibrations that relied on it", table, "None has relied on it yet.", links=links)
