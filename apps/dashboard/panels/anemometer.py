from collections.abc import Iterator
from dataclasses import replace

from apps.calibrations.models import Calibration, CalibrationStatus
from apps.certificates.models import Certificate, CertificateStatus
from apps.certificates.tables import downloads
from apps.core.roles import STAFF_AND_CUSTOMERS, Actor
from apps.instruments.models import Anemometer
from apps.web.panels import Panel, notice
from apps.web.values import Link

from ..services import portal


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
    for link in downloads(certificate):
        links.append(replace(link, style="primary") if link.text == "PDF" else link)
    context = {"tiles": tiles, "remarks": portal.remarks_on(row)}
    yield Panel(
        "Current slope and offset", links=links, template="dashboard/current_constants.html", context=context
    )
