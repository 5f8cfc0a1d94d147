from collections.abc import Iterator
from urllib.parse import urlencode

from django.urls import reverse

from apps.core import jobs
from apps.core.errors import Conflict
from apps.core.record import Record
from apps.core.roles import STAFF, Actor
from apps.instruments import merging
from apps.instruments.models import Anemometer, Rotor
from apps.tunnels import equipment
from apps.tunnels.models import Equipment
from apps.web.panels import Section
from apps.web.values import Link
from apps.web.views.detail import page_links, page_sections

from .models import Calibration, CalibrationStatus, RunStatus
from .services import review, runs, traceability
from .views.calibrations import Calibrations
from .views.equipment import conflict_sections


@page_sections.add
def calibrations_of(record: Record, user: Actor) -> Iterator[Section]:
    if isinstance(record, Rotor):
        yield Calibrations.section(user, "rotor", record, "None with this rotor yet.")
    elif isinstance(record, Equipment):
        yield from conflict_sections(record)


@page_links.add
def enter_a_run(record: Record, user: Actor) -> Iterator[Link]:
    if isinstance(record, Anemometer) and user.role in STAFF:
        yield Link(
            "Enter a run", f"{reverse('run-add')}?{urlencode({'serial': record.serial_number})}", "primary"
        )


@equipment.runs_in_conflict.add
def runs_against_the_days(piece: Equipment, limit: int) -> Iterator[int]:
    yield from traceability.conflicting_runs(piece).values_list("pk", flat=True)[:limit]


@review.cautions.add
def equipment_against_the_days(calibration: Calibration) -> Iterator[str]:
    if calibration.run:
        yield from traceability.disagreements(calibration.run)


@merging.obstacles.add
def certificate_in_force(anemometer: Anemometer) -> Iterator[Conflict]:
    approved = anemometer.calibrations.filter(status=CalibrationStatus.APPROVED)
    if numbers := sorted(set(map(str, approved.values_list("certificates__number", flat=True)))):
        yield Conflict(
            f"A certificate in force names {anemometer}: {', '.join(numbers)}. "
            "Have a signatory withdraw it, and merge the instruments. "
            "Then evaluate its run again, and have the new result approved. "
            "If this serial number is the right one, merge the other instrument into this one instead."
        )


@merging.before_moving.add
def runs_change_instrument(actor: Actor, anemometer: Anemometer) -> None:
    for run in anemometer.runs.all():
        run.contributors.add(actor.pk)  # Whoever moves a run does not also approve it.
        if run.status == RunStatus.QUEUED:
            jobs.enqueue(runs.FIT, run.pk)  # A fit under way would name the old instrument.
