from collections.abc import Iterator
from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.signals import post_delete
from django.dispatch import receiver

from apps.accounts.models import Customer, User
from apps.calibrations.models import Calibration, CalibrationStatus, Run
from apps.calibrations.services import review
from apps.core import audit, freshness, jobs
from apps.core.errors import Conflict, Refusal
from apps.core.record import Record
from apps.instruments.models import Anemometer
from apps.instruments.services import fitting

from .models import HistoryImport, ReferenceAnemometer, ServiceEvent, TrendSettings, TunnelDoubt
from .services import control, doubt_notices, doubts, imports, moved_runs, refreshing, rotor_work


def _old_and_new(record: Record, changes: audit.Changes, field: str) -> set[int]:
    return {record.serializable_value(field), *changes.get(field, ())} - {None}


def _calibrated(**conditions: object) -> QuerySet[Anemometer]:
    return Anemometer.objects.filter(trend__isnull=False, **conditions)


def _only_reviewed(record: Record, changes: audit.Changes) -> bool:
    """An approval brings no evidence, and a superseded result is about to be replaced."""
    reviewed = (CalibrationStatus.APPROVED, CalibrationStatus.SUPERSEDED)
    return isinstance(record, Calibration) and "status" in changes and record.status in reviewed


@audit.changed.add
def follow_changes(record: Record, changes: audit.Changes) -> None:
    if isinstance(record, Calibration | ServiceEvent) or (isinstance(record, Run) and "stage" in changes):
        ids = _old_and_new(record, changes, "anemometer")
        refreshing.request(Anemometer.objects.filter(pk__in=ids))
        tunnels = control.tunnels_using(Q(anemometer__in=ids))
        if _only_reviewed(record, changes):
            control.request(tunnels)
        else:
            control.examine(tunnels)
        if isinstance(record, Calibration) and record.status == CalibrationStatus.REJECTED:
            doubts.follow_rejection(Calibration.objects.filter(pk=record.pk))
    elif isinstance(record, Anemometer) and changes.keys() & {"customer", "model"}:
        if _calibrated(pk=record.pk).exists():
            refreshing.request(_calibrated(pk=record.pk))
            for model_id in _old_and_new(record, changes, "model"):
                jobs.enqueue(refreshing.INSTRUMENTS, model_id)
    elif isinstance(record, Customer) and "recalibration_months" in changes:
        refreshing.request(_calibrated(customer=record))
    elif isinstance(record, ReferenceAnemometer):
        control.examine(_old_and_new(record, changes, "tunnel"))
    elif isinstance(record, TrendSettings):
        refreshing.request(_calibrated())
        control.examine(control.tunnels_using(Q()))


# A deletion is audited before the row goes, so `follow_changes` sees the chart as it was.
@receiver(post_delete, sender=ServiceEvent)
def follow_deleted_event(instance: ServiceEvent, **_: Any) -> None:
    control.examine(control.tunnels_using(Q(anemometer=instance.anemometer_id)))


@receiver(post_delete, sender=ReferenceAnemometer)
def follow_deleted_reference(instance: ReferenceAnemometer, **_: Any) -> None:
    control.examine([instance.tunnel_id])


@review.guards.add
def reference_run_is_judged(calibration: Calibration, user: User) -> Iterator[Refusal]:
    if calibration.tunnel and control.unfitted_reference_runs(calibration.tunnel).exists():
        yield Conflict(
            "A run of this tunnel's reference anemometer is being fitted, and may put the tunnel in doubt. "
            "Try again in a moment."
        )


@review.concerns.add
def tunnel_in_doubt(calibration: Calibration) -> Iterator[str]:
    if doubt_notices.holding_over(calibration):
        yield doubt_notices.CONCERN


@review.doubts.add
def tunnel_out_of_control(calibration: Calibration) -> Iterator[str]:
    for doubt in doubt_notices.holding_over(calibration):
        yield doubt_notices.warning(doubt)


@review.doubts.add
def corrected_out_of_a_doubt(calibration: Calibration) -> Iterator[str]:
    yield from moved_runs.warnings(calibration)


@review.cautions.add
def cleared_doubts(calibration: Calibration) -> Iterator[str]:
    yield from doubt_notices.cautions(calibration)


@freshness.rests_on.add
def instrument_of_an_event(record: Record) -> Iterator[Record]:
    """Its owner decides who reads the notes."""
    if isinstance(record, ServiceEvent):
        yield record.anemometer


@freshness.findings_about.add
def what_a_decision_covers(record: Record) -> Iterator[str]:
    if isinstance(record, TunnelDoubt):
        yield doubt_notices.silent_count_text(record)
    elif isinstance(record, HistoryImport):
        yield imports.standing_text(record)


fitting.recorded_work.add(rotor_work.work_on)
