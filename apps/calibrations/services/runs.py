"""Accepting a run, whole or point by point."""

from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError

from apps.accounts.models import Laboratory, User
from apps.anemometry.checks import name_points
from apps.core import audit, jobs, services
from apps.core.db.bulk import insert_all
from apps.core.errors import Conflict
from apps.core.record import required_text
from apps.core.roles import STAFF
from apps.instruments.models import Rotor
from apps.instruments.services import fitting

from .. import points as rules
from ..models import MAX_POINTS, Point, Procedure, Run, RunStatus, Stage
from ..models.procedure import DEFAULT_CODE
from . import setups

# A worker does this job with `fit_run` in calibrations/tasks.py.
FIT = "fit_run"


def default_procedure() -> Procedure:
    procedure = Procedure.objects.filter(code=DEFAULT_CODE).first()
    if procedure is None:
        raise ValidationError({"procedure": f'Name one: this lab has no procedure "{DEFAULT_CODE}".'})
    return procedure


def settle(run: Run, renew: Collection[str] = setups.EVERYTHING) -> None:
    """Fix the run's day, and the settings that it is evaluated under."""
    run.clean_fields(exclude=[field.name for field in Run._meta.fields if field.name != "performed_at"])
    run.performed_on = Laboratory.current().date_of(run.performed_at)
    run.setup = setups.freeze(run, renew)


def _usual_rotor(run: Run) -> Rotor | None:
    """The fitted one, unless a service has changed it since the run."""
    # An as-found run on the day of a service came before that service.
    last_day_before = (
        run.performed_on - timedelta(days=1) if run.stage == Stage.AS_FOUND else run.performed_on
    )
    services_done = fitting.recorded_work([run.anemometer_id])
    if any(work.is_rotor_change and work.day > last_day_before for work in services_done):
        return fitting.rotor_on(run.anemometer, last_day_before)
    return run.anemometer.rotor


def _log_points(actor: User, run: Run, points: Sequence[Point]) -> None:
    changes = {}
    for point in points:
        values = {
            name: value
            for name, value in rules.values_of(point, run.output_type).items()
            if value is not None
        }
        samples = {"samples": audit.audited_value(point, "samples")} if point.samples else {}
        changes[f"point {point.position:3}"] = [None, values | samples]
    audit.log(actor, "added points to", run, changes)


@audit.write_transaction()
def create(
    actor: User, rows: Sequence[Any], complete: bool = True, numbers: Sequence[int] = (), **values: Any
) -> Run:
    """`values` are fields of Run. The rotor defaults to that day's, the operator to a human actor."""
    anemometer = values["anemometer"]
    defaults = {"operator": actor if actor.role in STAFF else None}
    values["procedure"] = values.get("procedure") or default_procedure()
    run = Run(
        **defaults | values, customer=anemometer.customer, output=anemometer.model.output, created_by=actor
    )
    if not run.procedure.is_active:
        raise ValidationError({"procedure": f'The procedure "{run.procedure.code}" is no longer in use.'})
    points = rules.clean_points(rows, run.output_type, numbers)
    if complete:
        rules.check_fittable(points, run.output_type)
        run.status = RunStatus.QUEUED
    settle(run)
    if "rotor" not in values:
        run.rotor = _usual_rotor(run)
    services.save(actor, run)
    for point in points:
        point.run = run
    if points:
        insert_all(points)
        _log_points(actor, run, points)
    if complete:
        jobs.enqueue(FIT, run.pk)
    return run


@audit.write_transaction()
def add_point(actor: User, run: Run, data: Mapping[str, Any]) -> tuple[Point, bool]:
    """The point, and whether it is new: one that names its position can be sent again without harm."""
    run.refresh_from_db()
    point = rules.clean_point(data, run.output_type)
    if point.position and (earlier := run.points.filter(position=point.position).first()):
        if rules.values_of(earlier, run.output_type) != rules.values_of(point, run.output_type):
            raise Conflict(f"Point {point.position} is stored already, with other values.")
        return earlier, False
    if run.status != RunStatus.OPEN:
        raise Conflict("This run is closed and takes no more points.")
    point.position = point.position or max(run.points.values_list("position", flat=True), default=0) + 1
    if point.position > MAX_POINTS:
        raise ValidationError({"points": f"A run has at most {MAX_POINTS} points."})
    point.run = run
    point.save()
    run.contributors.add(actor)
    _log_points(actor, run, [point])
    return point, True


@audit.write_transaction()
def complete(actor: User, run: Run) -> Run:
    run.refresh_from_db()
    if run.abandoned:
        raise Conflict("This run has been abandoned.")
    if run.status != RunStatus.OPEN:
        return run  # The reply to the first request may have been lost.
    points = list(run.points.defer("samples"))
    rules.check_fittable(points, run.output_type)
    if gaps := sorted(set(range(1, points[-1].position)) - {point.position for point in points}):
        raise ValidationError({"points": f"The run lacks {name_points(gaps)}. Send what is missing first."})
    jobs.enqueue(FIT, run.pk)
    return services.change(actor, run, "completed", status=RunStatus.QUEUED, setup=setups.freeze(run))


@audit.write_transaction()
def abandon(actor: User, run: Run, reason: str) -> Run:
    run.refresh_from_db()
    reason = required_text("reason", reason)
    if run.abandoned or run.status not in (RunStatus.OPEN, RunStatus.FAILED):
        raise Conflict("Only an open or failed run can be abandoned. A signatory can reject a fitted one.")
    jobs.cancel(FIT, run.pk)
    values = {"status": RunStatus.FAILED, "abandoned": True, "error": f"Abandoned: {reason}"}
    return services.change(actor, run, "abandoned", reason, **values)
