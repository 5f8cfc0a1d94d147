"""Importing past results: checked first, then stored all at once or not at all."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Count, F, Q, QuerySet
from django.utils import timezone

from apps import tabular
from apps.accounts.models import Customer, Laboratory, User
from apps.calibrations.models import Calibration, CalibrationStatus
from apps.core import audit, files, jobs, services
from apps.core.errors import Conflict
from apps.core.files import uploads
from apps.core.models import AuditEntry, AuditHead
from apps.core.record import Record, required_text
from apps.instruments.models import Anemometer, AnemometerModel, Rotor
from apps.tunnels.models import Tunnel

from ..history_table import KIND
from ..models import HistoryImport, ImportStatus, ServiceEvent
from . import control, doubts, events, refreshing
from .import_plan import Plan
from .import_warnings import warnings_about

CHECK = "check_history"
STORE = "store_history"
MOST_MESSAGES = 1000
ROWS_SHOWN = 20
NAMES_SHOWN = 50
# The shares of the work that are done once the file is read, and once its rows are checked.
READ = 30
CHECKED = 60
# What a plan rests on, besides calibrations.
LOOKED_UP = (Anemometer, AnemometerModel, Customer, Laboratory, Rotor, Tunnel)

Additions = list[tuple[Record, audit.Changes]]


@audit.write_transaction()
def receive(
    actor: User,
    upload: uploads.Upload,
    model: AnemometerModel | None = None,
    customer: Customer | None = None,
    tunnel: Tunnel | None = None,
) -> HistoryImport:
    source = HistoryImport(
        model=model,
        customer=customer,
        tunnel=tunnel,
        file=files.store(actor, upload.content),
        name=upload.name,
        choices=uploads.choices_as_data(upload.choices),
        row_count=len(upload.reading.rows),
        preview={"notes": upload.reading.notes},
        created_by=actor,
    )
    jobs.enqueue(CHECK, services.save(actor, source).pk)
    return source


def owners_question(source: HistoryImport) -> str:
    """What whoever confirms the import must accept; empty if nothing."""
    owners = source.preview.get("owners_to_accept")
    if not owners:
        return ""
    cause = f"not to {source.customer}" if source.customer else "who may not have owned it then"
    listed = "; ".join(_some(owners, ROWS_SHOWN)).removesuffix(".")
    return f"Some results go to the instrument's present owner, {cause}: {listed}."


@audit.write_transaction()
def confirm(actor: User, source: HistoryImport, accept_owners: bool = False) -> HistoryImport:
    source.refresh_from_db()
    if source.status != ImportStatus.READY:
        raise Conflict(
            f"Only a file that is ready can be imported; this one is at “{source.get_status_display()}”."
        )
    question = owners_question(source)
    if question and not accept_owners:
        raise ValidationError(
            {"accept_owners": f"{question} Accept that, or name the customers in the file."}
        )
    reason = f"Accepted: {question}" if question else ""
    jobs.enqueue(STORE, source.pk)
    return services.change(
        actor,
        source,
        "confirmed",
        reason,
        status=ImportStatus.IMPORTING,
        confirmed_by=actor,
        progress_percent=0,
    )


def _some(messages: Sequence[str], most: int = MOST_MESSAGES) -> list[str]:
    if len(messages) <= most:
        return list(messages)
    return [*messages[:most], f"And {len(messages) - most:,} more."]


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
        "notes": reading.notes,
        "warnings": _some([*reading.notes, *warnings_about(plan)], NAMES_SHOWN),
        "owners_to_accept": plan.owners_to_accept(),
        "rows": rows,
    }


def _planned(import_id: int) -> tuple[Plan, tabular.Reading]:
    def advance(percent: float) -> None:
        HistoryImport.objects.filter(pk=import_id).update(progress_percent=int(percent))

    source = HistoryImport.objects.select_related("file", "model", "customer", "tunnel").get(pk=import_id)
    reading = KIND.read(files.read(source.file), uploads.choices_from_data(source.choices))
    plan = Plan(source, reading, lambda share: advance(READ + (CHECKED - READ) * share))
    advance(CHECKED)
    return plan, reading


def _finish(plan: Plan, preview: dict[str, Any], action: str, status: str) -> None:
    outcome: dict[str, Any] = {
        "status": ImportStatus.FAILED if plan.problems else status,
        "problems": _some(plan.problems),
    }
    services.change(
        None,
        plan.source,
        "refused" if plan.problems else action,
        **outcome,
        preview=preview,
        progress_percent=100,
    )


def check(import_id: int) -> jobs.Commit:
    plan, reading = _planned(import_id)
    return partial(_finish, plan, _preview(plan, reading), "checked", ImportStatus.READY)


def _additions(plan: Plan) -> list[Additions]:
    """By kind, in the order of storing, each with its audit entry's changes: those are slow to make."""
    kinds = plan.new_customers, plan.new_rotors, plan.new_anemometers, plan.calibrations.values()
    return [[(each, audit.differences(None, each)) for each in records] for records in kinds if records]


def _add_all(source: HistoryImport, additions: Additions) -> None:
    """The plan has validated them. One by one, a large file would hold the lab's lock for a minute."""
    model = type(additions[0][0])
    model._default_manager.bulk_create([record for record, _ in additions], 500)
    links = [field for field in model._meta.fields if field.is_relation]
    for record, changes in additions:  # Only now do the new records that it points to have ids.
        changes |= {each.name: [None, pk] for each in links if (pk := getattr(record, each.attname))}
    audit.log_many(source.confirmed_by, "imported", additions, f"From {source.name}.")


def _outdated(plan: Plan, sequence: int) -> bool:
    """Whether a change since that audit entry bears on the plan. The day's runs mostly do not."""
    since = AuditEntry.objects.filter(sequence__gt=sequence)
    if since.filter(object_type__in=[each._meta.label_lower for each in LOOKED_UP]).exists():
        return True
    changed = since.filter(object_type=Calibration._meta.label_lower).values("object_id")
    return not plan.days.isdisjoint(
        Calibration.objects.filter(pk__in=changed).values_list("anemometer", "performed_on")
    )


def _follow(calibrations: QuerySet[Calibration]) -> None:
    refreshing.request(Anemometer.objects.filter(pk__in=calibrations.values("anemometer")))
    control.examine(control.tunnels_using(Q(anemometer__in=calibrations.values("anemometer"))))


def _unseen_owners(plan: Plan) -> list[str]:
    """An instrument may have been added or sold since the preview."""
    accepted = set(plan.source.preview.get("owners_to_accept", ()))
    return [
        f"The records have changed since the preview: it would now file {each}."
        for each in plan.owners_to_accept()
        if each not in accepted
    ]


def store(import_id: int) -> jobs.Commit:
    seen = AuditHead.objects.get().sequence
    early, reading = _planned(import_id)
    prepared = _additions(early), _preview(early, reading)

    def commit() -> None:
        plan = early
        (kinds, preview) = prepared
        if _outdated(plan, seen):
            plan = Plan(plan.source, reading, lambda _: None)
            kinds = _additions(plan)
            preview = _preview(plan, reading)
        plan.problems += _unseen_owners(plan)
        if not plan.problems:
            source = plan.source
            calibrations = list(plan.calibrations.values())
            for additions in kinds:
                _add_all(source, additions)
            links = HistoryImport.calibrations.through
            links.objects.bulk_create(
                [links(historyimport_id=source.pk, calibration_id=each.pk) for each in calibrations], 2000
            )
            _follow(source.calibrations.all())
            earlier = source.calibrations.exclude(customer=F("anemometer__customer")).values("anemometer")
            events.return_to_earlier_owners(ServiceEvent.objects.filter(anemometer__in=earlier))
        _finish(plan, preview, "imported", ImportStatus.DONE)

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


def standing_text(source: HistoryImport) -> str:
    """Single results can be released or rejected without a change to the import's own record."""
    counts = standing(source).aggregate(all=Count("pk"), released=Count("released_at"))
    return f"Results that count: {counts['all']:,}. Released to their customers: {counts['released']:,}."


def _change_all(
    actor: User, calibrations: QuerySet[Calibration], action: str, reason: str, **values: Any
) -> None:
    rows = list(calibrations.only("pk", *values).order_by("pk"))
    if not rows:
        raise Conflict(f"This import has no result that can be {action}.")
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
    _follow(standing(source))
    audit.log(actor, "released", source, {})
    return source


@audit.write_transaction()
def reject(actor: User, source: HistoryImport, reason: str) -> HistoryImport:
    """Its results stay in the record, but count for nothing, and the same rows can be imported anew."""
    reason = required_text("reason", reason)
    review = {"reviewed_by": actor, "reviewed_at": timezone.now(), "rejection_reason": reason}
    _change_all(actor, standing(source), "rejected", reason, status=CalibrationStatus.REJECTED, **review)
    _follow(source.calibrations.all())
    doubts.follow_rejection(source.calibrations.all())
    return services.change(actor, source, "rejected", reason, status=ImportStatus.REJECTED)
