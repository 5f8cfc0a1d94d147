from collections.abc import Iterator
from datetime import timedelta

from apps.core import jobs
from apps.core.errors import Conflict
from apps.core.roles import Actor
from apps.instruments.models import Anemometer, Rotor
from apps.instruments.services import fitting, merging
from apps.tunnels.models import Equipment
from apps.tunnels.services import equipment

from .models import Calibration, CalibrationStatus, RunStatus
from .services import equipment_changes, review, runs, statements, traceability

review.cautions.add(statements.earlier_rules)
review.cautions.add(equipment_changes.cautions)
review.concerns.add(equipment_changes.concerns)


@equipment.runs_in_conflict.add
def runs_against_the_days(piece: Equipment, limit: int) -> Iterator[int]:
    yield from traceability.conflicting_runs(piece).values_list("pk", flat=True)[:limit]


@review.cautions.add
def equipment_against_the_days(calibration: Calibration) -> Iterator[str]:
    if calibration.run:
        yield from traceability.disagreements(calibration.run)


@review.cautions.add
def another_rotor_then(calibration: Calibration) -> Iterator[str]:
    """A run takes today's rotor by default. That is wrong if the rotor was changed after it."""
    if calibration.rotor_id is None:
        return
    body = calibration.anemometer_id
    history = fitting.History([body])
    at_the_time = history.rotor_at(body, calibration.performed_at)
    # On the day of a change, the run may have had either rotor.
    the_day_before = history.rotor_at(body, history.end_of(calibration.performed_on - timedelta(days=1)))
    if calibration.rotor_id in (at_the_time, the_day_before):
        return
    if then := Rotor.objects.filter(pk=at_the_time or 0).first():
        yield (
            f"The run names rotor {calibration.rotor}, but the records show rotor {then} on this anemometer "
            "at that time. If the run is wrong, correct its details first."
        )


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
