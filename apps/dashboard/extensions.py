from collections.abc import Iterator
from dataclasses import replace

from apps.certificates.models import Certificate, CertificateStatus
from apps.certificates.views.certificates import downloads
from apps.core.record import Record
from apps.core.roles import STAFF_AND_CUSTOMERS, Actor
from apps.instruments.models import Anemometer
from apps.web.panels import Section, notice
from apps.web.values import Link
from apps.web.views.detail import page_sections

from . import (
    portal,
    recall,  # noqa: F401 - recall adds a page section
    timeline,
)


def _withdrawn(anemometer: Anemometer, user: Actor) -> Iterator[Section]:
    withdrawn = Certificate.visible_to(user).filter(
        calibration__anemometer=anemometer, status=CertificateStatus.WITHDRAWN
    )
    if certificate := withdrawn.defer("content").first():
        text = f"Certificate {certificate} is withdrawn. Do not use its constants. No other is in force."
        yield notice(text, "bad", Link("Read the reason", certificate.get_absolute_url()))


def _in_force(anemometer: Anemometer, user: Actor) -> Iterator[Section]:
    row = portal.with_constants(user).filter(pk=anemometer.pk).first()
    if not (row and (approved := getattr(row, "approved", None))):
        yield from _withdrawn(anemometer, user)
        return
    calibration = approved[0]
    due = portal.due_on(row)
    certificate = calibration.in_force[0]
    tiles = [
        (f"Slope A, {calibration.signal.slope_unit}", calibration.slope_text, ""),
        ("Offset B, m/s", calibration.offset_text, ""),
        ("Calibrated", str(calibration.performed_on), f"Due {due}" if due else ""),
    ]
    links = [Link(f"Certificate {certificate}", certificate.get_absolute_url())]
    links += [replace(link, style="primary" * (link.text == "PDF")) for link in downloads(certificate)]
    context = {"tiles": tiles, "remarks": portal.remarks_on(row)}
    yield Section(
        "Constants in force", links=links, template="dashboard/in_force.html", context=context, order=12
    )


@page_sections.add
def story_of(record: Record, user: Actor) -> Iterator[Section]:
    if isinstance(record, Anemometer):
        if user.role in STAFF_AND_CUSTOMERS:
            yield from _in_force(record, user)
        yield timeline.section(record, user)
