"""Importing past results: checked first, then stored all at once or not at all."""

import json
from collections.abc import Sequence
from functools import partial
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from apps import tabular
from apps.accounts.models import User
from apps.calibrations.models import Calibration, CalibrationStatus
from apps.core import audit, files, jobs, services, uploads
from apps.core.errors import Conflict
from apps.core.models import AuditHead
from apps.core.record import Record, required_text
from apps.instruments.models import Anemometer

from ..history_table import KIND
from ..models import HistoryImport, ImportStatus
from . import control, refreshing
from .import_plan import Plan

CHECK, STORE = "check_history", "store_history"
MOST_MESSAGES, ROWS_SHOWN, NAMES_SHOWN = 1000, 20, 50
# The shares of the work that are done once the file is read, and once its rows are checked.
READ, CHECKED = 30, 60


@audit.write_transaction()
def receive(actor: User, upload: uploads.Upload, **defaults: Any) -> HistoryImport:
    source = HistoryImport(
        **defaults,
        file=files.store(actor, upload.content),
        name=upload.name,
        choices=uploads.choices_as_data(upload.choices),
        row_count=len(upload.reading.rows),
        created_by=actor,
    )
    jobs.enqueue(CHECK, services.save(actor, source).pk)
    return source


@audit.write_transaction()
def confirm(actor: User, source: HistoryImport) -> HistoryImport:
    source.refresh_from_db()
    if source.status != ImportStatus.READY:
        raise Conflict(
            f"Only a file that is ready can be imported; this one is at “{source.get_status_display()}”."
        )
    jobs.enqueue(STORE, source.pk)
    return services.change(
        actor, source, "confirmed", status=ImportStatus.IMPORTING, confirmed_by=actor, progress_percent=0
    )


def _some(messages: Sequence[str], most: int = MOST_MESSAGES) -> list[str]:
    return [*messages[:most], *[f"And {len(messages) - most:,} more."] * (len(messages) > most)]


def _preview(plan: Plan, reading: tabular.Reading) -> dict[str, Any]:
    new: dict[str, Sequence[Record]] = {
        "anemometers": plan.new_anemometers,
        "rotors": plan.new_rotors,
        "customers": plan.new_customers,
    }
    rows = [
        {
            "line": line,
            "serial_number": each.anemometer.serial_number,
            "model": str(each.anemometer.model),
            "customer": each.customer.name,
            "performed_on": each.performed_on.isoformat(),
            **{name: getattr(each, name) for name in ("slope", "offset", "air_density_kgm3")},
            "rotor": each.rotor and each.rotor.serial_number,
            "laboratory": each.external_laboratory,
            "stage": each.external_stage,
        }
        for line, each in list(plan.calibrations.items())[:ROWS_SHOWN]
    ]
    return {
        "new_calibration_count": len(plan.calibrations),
        "duplicate_count": len(plan.duplicates),
        **{f"new_{name.removesuffix('s')}_count": len(records) for name, records in new.items()},
        **{f"new_{name}": _some(sorted(map(str, records)), NAMES_SHOWN) for name, records in new.items()},
        "columns": [{"heading": each.heading, "field": each.field} for each in reading.columns],
        "warnings": _some(plan.warnings, NAMES_SHOWN),
        "rows": rows,
    }


def _planned(import_id: int) -> tuple[Plan, tabular.Reading]:
    def advance(percent: float) -> None:
        HistoryImport.objects.filter(pk=import_id).update(progress_percent=int(percent))

    source = HistoryImport.objects.select_related("file", "model", "customer", "tunnel").get(pk=import_id)
    reading = KIND.read(files.read(source.file), uploads.parse_choices(json.dumps(source.choices)))
    plan = Plan(source, reading, lambda share: advance(READ + (CHECKED - READ) * share))
    advance(CHECKED)
    return plan, reading


def _finish(plan: Plan, reading: tabular.Reading, action: str, status: str) -> None:
    outcome: dict[str, Any] = {
        "status": ImportStatus.FAILED if plan.problems else status,
        "problems": _some(plan.problems),
    }
    services.change(
        None,
        plan.source,
        "refused" if plan.problems else action,
        **outcome,
        preview=_preview(plan, reading),
        progress_percent=100,
    )


def check(import_id: int) -> jobs.Commit:
    return partial(_finish, *_planned(import_id), "checked", ImportStatus.READY)


def _add_all(source: HistoryImport, records: Sequence[Record]) -> None:
    """The plan has validated them. One by one, a large file would hold the lab's lock for a minute."""
    if records:
        type(records[0])._default_manager.bulk_create(records, 500)
        changes = ((each, audit.differences(None, each)) for each in records)
        audit.log_many(source.confirmed_by, "imported", changes, f"From {source.name}.")


def _follow(calibrations: QuerySet[Calibration]) -> None:
    refreshing.request(Anemometer.objects.filter(pk__in=calibrations.values("anemometer")))
    control.request_for(Q(anemometer__in=calibrations.values("anemometer")))


def store(import_id: int) -> jobs.Commit:
    seen = AuditHead.objects.get().sequence
    planned = _planned(import_id)

    def commit() -> None:
        plan, reading = planned
        if AuditHead.objects.get().sequence != seen:  # The record has moved on, and may hold some of it now.
            plan = Plan(plan.source, reading, lambda _: None)
        if not plan.problems:
            source, calibrations = plan.source, list(plan.calibrations.values())
            for records in (plan.new_customers, plan.new_rotors, plan.new_anemometers, calibrations):
                _add_all(source, records)
            links = HistoryImport.calibrations.through
            links.objects.bulk_create(
                [links(historyimport_id=source.pk, calibration_id=each.pk) for each in calibrations], 2000
            )
            _follow(source.calibrations.all())
        _finish(plan, reading, "imported", ImportStatus.DONE)

    return commit


def give_up(import_id: int, error: str) -> None:
    services.change(
        None,
        HistoryImport.objects.get(pk=import_id),
        "could not import",
        status=ImportStatus.FAILED,
        problems=[error],
    )


def resume(status: str, import_id: int) -> None:
    HistoryImport.objects.filter(pk=import_id).update(status=status, problems=[], progress_percent=0)


def standing(source: HistoryImport) -> QuerySet[Calibration]:
    return source.calibrations.filter(status=CalibrationStatus.EXTERNAL)


def _change_all(
    actor: User, calibrations: QuerySet[Calibration], action: str, reason: str, **values: Any
) -> None:
    rows = list(calibrations.only("pk", *values).order_by("pk"))
    if not rows:
        raise Conflict(f"This import has no result that can be {action}.")
    _follow(calibrations)
    calibrations.update(**values)
    after = Calibration(**values)
    changes = (
        (row, {name: [audit.audited_value(each, name) for each in (row, after)] for name in values})
        for row in rows
    )
    audit.log_many(actor, action, changes, reason)


@audit.write_transaction()
def release(actor: User, source: HistoryImport) -> HistoryImport:
    """Show its results to their customers."""
    _change_all(actor, standing(source).filter(released_at=None), "released", "", released_at=timezone.now())
    audit.log(actor, "released", source, {})
    return source


@audit.write_transaction()
def reject(actor: User, source: HistoryImport, reason: str) -> HistoryImport:
    """Its results stay in the record, but count for nothing, and the same rows can be imported anew."""
    reason = required_text("reason", reason)
    review = {"reviewed_by": actor, "reviewed_at": timezone.now(), "rejection_reason": reason}
    _change_all(actor, standing(source), "rejected", reason, status=CalibrationStatus.REJECTED, **review)
    return services.change(actor, source, "rejected", reason, status=ImportStatus.REJECTED)
