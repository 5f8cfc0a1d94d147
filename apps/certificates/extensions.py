from collections.abc import Iterator
from dataclasses import replace

from django.urls import reverse

from apps.accounts.models import Laboratory
from apps.calibrations.models import Calibration, CalibrationStatus, Run
from apps.core.pages.base import Section
from apps.core.pages.details import page_links, page_sections
from apps.core.pages.values import Link
from apps.core.record import Record
from apps.core.roles import SIGNATORIES, Actor
from apps.instruments.models import Anemometer

from .models import Certificate
from .views.certificates import Certificates, outdated_notice
from .views.keys import key_section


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
    elif isinstance(record, Anemometer):
        yield Certificates.section(user, "anemometer", record, "None yet.", hide=["Anemometer"], order=15)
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
