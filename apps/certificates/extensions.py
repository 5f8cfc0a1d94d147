from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.urls import reverse

from apps.accounts.models import Laboratory
from apps.calibrations.models import Calibration, CalibrationStatus, Run
from apps.core.record import Record
from apps.core.roles import SIGNATORIES, Actor
from apps.web.middleware.body_limit import room_for_strangers
from apps.web.panels import Section
from apps.web.values import Link
from apps.web.views.detail import page_links, page_sections

from .models import Certificate
from .services import (
    cautions,  # noqa: F401 - they add to hooks
    watching,  # noqa: F401 - they add to hooks
)
from .views.certificates import Certificates, outdated_notice, verify
from .views.keys import key_section

# A viewer that saves a PDF anew makes it larger, and its owner should learn that it has changed.
ROOM_BESIDE_A_PDF = 2 << 20


@room_for_strangers.add
def room_to_check_a_pdf(view: Any, arguments: dict[str, Any]) -> Iterator[int]:
    if view is verify:
        named = Certificate.objects.filter(token=arguments["token"]).values("sequence")
        revisions = Certificate.objects.filter(sequence__in=named, pdf__isnull=False)
        yield from (size + ROOM_BESIDE_A_PDF for size in revisions.values_list("pdf__size_bytes", flat=True))


@page_links.add
def approve(record: Record, user: Actor) -> Iterator[Link]:
    if (
        isinstance(record, Calibration)
        and record.status == CalibrationStatus.PENDING
        and user.role in SIGNATORIES
    ):
        yield Link("Approve…", reverse("calibration-approve", args=[record.pk]), "primary")


@page_sections.add
def certificates_of(record: Record, user: Actor) -> Iterator[Section]:
    if isinstance(record, Laboratory):
        yield key_section(user)
    elif user.role not in Certificate.readers:
        return
    elif isinstance(record, Run) and (
        latest := Certificate.visible_to(user).filter(calibration__run=record).first()
    ):
        yield from outdated_notice(latest, user)
        section = Certificates.section(user, "run", record, "", ["Anemometer", "Customer"], order=12)
        yield replace(
            section,
            links=(),
            note=latest.withdrawal_reason and f"Withdrawn because: {latest.withdrawal_reason}",
        )
    elif isinstance(record, Calibration) and record.released_at and record.run_id:
        hide = ["Anemometer", "Customer", "Calibrated"]
        yield replace(Certificates.section(user, "calibration", record, "", hide, order=12), links=())
