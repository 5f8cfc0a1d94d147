"""Correcting a run. The old values stay in the audit trail, and the old result in the record."""

from collections.abc import Collection, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import CharField, QuerySet, Value
from django.db.models.expressions import Combinable
from django.db.models.functions import Cast, Concat

from apps.accounts.models import User
from apps.core import audit, jobs, services
from apps.core.errors import Conflict
from apps.core.models import AuditEntry
from apps.core.record import required_text
from apps.tunnels.models import Equipment

from .. import points as rules
from ..models import Calibration, CalibrationStatus, Point, Run, RunStatus
from . import runs, setups

OWNERSHIP = {"anemometer", "customer"}
# The parts of a run's settings that a correction of each field renews.
RENEWS: dict[str, tuple[str, ...]] = {
    "anemometer": (),
    "performed_at": (),
    "procedure": setups.PROCEDURE_PART,
    "tunnel": (*setups.TUNNEL_PART, "equipment"),
}
CHANGES_RESULT = {*RENEWS, *OWNERSHIP, "rotor"}
ACTIONS = ("corrected", "excluded", "restored", "re-evaluated")


def made_to(run_id: int | Combinable) -> QuerySet[AuditEntry]:
    """The corrections of a run and its points, oldest first. `run_id` may refer to an outer query."""
    number = Cast(Value(run_id) if isinstance(run_id, int) else run_id, CharField())
    page = Concat(Value(f"{Run._meta.label_lower}:"), number, output_field=CharField())
    return AuditEntry.objects.filter(page=page, action__in=ACTIONS).order_by("sequence")


def _begin(run: Run, reason: str) -> str:
    run.refresh_from_db()
    if run.abandoned:
        raise Conflict("This run has been abandoned.")
    return required_text("reason", reason)


def _refit(actor: User, run: Run, reason: str) -> None:
    if run.status == RunStatus.OPEN:
        return
    # An approved result stands until its successor is approved.
    for old in run.results.filter(status=CalibrationStatus.PENDING):
        services.change(actor, old, "superseded", reason, status=CalibrationStatus.SUPERSEDED)
    run.status = RunStatus.QUEUED
    run.error = ""
    run.calibration = None
    run.save(update_fields=["status", "error", "calibration"])
    jobs.enqueue(runs.FIT, run.pk)


@audit.write_transaction()
def correct_point(actor: User, run: Run, position: int, changes: Mapping[str, Any], reason: str) -> Point:
    """`changes` holds public names, with None to clear a value, and `excluded`."""
    reason = _begin(run, reason)
    point = run.points.get(position=position)
    known = rules.quantities(run.output_type)
    before = rules.values_of(point, run.output_type)
    changes = dict(changes)
    excluded = changes.pop("excluded", point.excluded)
    if not isinstance(excluded, bool):
        raise ValidationError({"excluded": "Give true or false."})
    if fixed := [name for name in ("samples", "position") if name in changes]:
        raise ValidationError({fixed[0]: "This cannot be corrected. Exclude the point instead."})
    after = rules.values_of(rules.clean_point(before | changes, run.output_type), run.output_type)
    if after == before and excluded == point.excluded:
        raise ValidationError("Nothing differs from the stored point.")
    for name, value in after.items():
        if value != before[name] and known[name].column in point.samples:
            raise ValidationError({name: "This is the mean of raw samples. Exclude the point instead."})
        setattr(point, known[name].column, value)
    action = "corrected"
    if excluded != point.excluded:
        action = "excluded" if excluded else "restored"
        point.excluded = excluded
        point.exclusion_reason = reason if excluded else ""
    services.save(actor, point, reason, action)
    if run.status != RunStatus.OPEN:
        rules.check_fittable(list(run.points.defer("samples")), run.output_type)
    run.contributors.add(actor)
    _refit(actor, run, reason)
    return point


@audit.write_transaction()
def correct_air(actor: User, run: Run, reason: str, **air: float | None) -> Run:
    """Give every point the same temperature, pressure or humidity; None leaves that one as it is."""
    given = {name: value for name, value in air.items() if value is not None}
    differing = list(run.points.exclude(**given).values_list("position", flat=True)) if given else []
    if not differing:
        raise ValidationError("Nothing differs from the stored points.")
    for position in differing:
        correct_point(actor, run, position, given, reason)
    return run


@audit.write_transaction()
def correct_run(actor: User, run: Run, changes: Mapping[str, Any], reason: str) -> Run:
    reason = _begin(run, reason)
    changes = {name: value for name, value in changes.items() if getattr(run, name) != value}
    if not changes:
        raise ValidationError("Nothing differs from the stored run.")
    if changes.keys() & OWNERSHIP and run.results.filter(status=CalibrationStatus.APPROVED).exists():
        raise Conflict("Withdraw the run's certificate before you change its anemometer or customer.")
    if anemometer := changes.get("anemometer"):
        if anemometer.model.output != run.output:
            raise ValidationError({"anemometer": "That anemometer gives another kind of output."})
        changes = {"customer": anemometer.customer} | changes
        if run.rotor_id == run.anemometer.rotor_id:
            changes = {"rotor": anemometer.rotor} | changes
    if changes.get("customer", run.customer) != run.customer:
        changes = {"order_reference": ""} | changes  # It was the other customer's.
    if "operator" in changes and run.operator:
        run.contributors.add(run.operator)  # Or they could clear the way for their own approval.
    for name, value in changes.items():
        setattr(run, name, value)
    if changes.keys() & RENEWS.keys():
        renew = [part for name in changes for part in RENEWS.get(name, ())]
        if anemometer and anemometer.model_id != run.setup.content["model"]:
            renew += setups.MODEL_PART
        runs.settle(run, renew)
    services.save(actor, run, reason, "corrected")
    if changes.keys() & CHANGES_RESULT:
        run.contributors.add(actor)
        _refit(actor, run, reason)
    return run


def _stated(described: list[dict[str, Any]]) -> dict[int, dict[str, Any]]:
    """Without the ids of the certificates, which older runs lack."""
    return {each["id"]: each | {"certificate": None} for each in described}


def _names(described: list[dict[str, Any]]) -> str:
    names = []
    for each in described:
        name = f"{each['name']} {each['serial_number']}".strip()
        names.append(f"{name} ({each['certificate_number'] or 'no certificate'})")
    return ", ".join(names) or "None"


@audit.write_transaction()
def correct_equipment(actor: User, run: Run, equipment: Collection[Equipment], reason: str) -> Run:
    """Say which pieces the run relied on. Each gets its certificate of the run's day."""
    reason = _begin(run, reason)
    if not equipment:  # An empty list would turn a failed check into one that was not made.
        raise ValidationError({"equipment": "Choose at least one piece."})
    old = run.setup
    pieces = list(Equipment.objects.filter(pk__in=[piece.pk for piece in equipment]))
    run.setup = setups.freeze(run, renew=(), equipment=pieces)
    before = old.content["equipment"]
    after = run.setup.content["equipment"]
    if _stated(before) == _stated(after):
        raise ValidationError("Nothing differs from the stored run.")
    run.save(update_fields=["setup"])
    changes: audit.Changes = {"setup": [old.pk, run.setup.pk], "equipment": [_names(before), _names(after)]}
    audit.log(actor, "corrected", run, changes, reason)
    run.contributors.add(actor)
    _refit(actor, run, reason)
    return run


@audit.write_transaction()
def reevaluate(actor: User, run: Run, reason: str, renew_equipment: bool = False) -> Run:
    """Fit the same readings under today's tunnel and procedure settings."""
    reason = _begin(run, reason)
    if run.status == RunStatus.OPEN:
        raise Conflict("Complete the run first.")
    present = list(run.tunnel.equipment.filter(Equipment.serving_today())) if renew_equipment else None
    setup = setups.freeze(run, equipment=present)
    services.change(actor, run, "re-evaluated", reason, setup=setup)
    run.contributors.add(actor)
    _refit(actor, run, reason)
    return run


@audit.write_transaction()
def mark_stage(actor: User, calibration: Calibration, stage: str) -> Calibration:
    """As found, as left, or neither. All results of one run share the mark."""
    if calibration.run:
        services.change(actor, calibration.run, "marked", stage=stage)
    else:
        services.change(actor, calibration, "marked", external_stage=stage)
    return calibration
