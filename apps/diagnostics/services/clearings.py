"""How findings went away, and through whom. The signatory is told, and must be another person."""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q, QuerySet

from apps.calibrations.models import Calibration, Run
from apps.core import audit
from apps.core.models import AuditEntry
from apps.core.record import Record
from apps.instruments.models import Anemometer, AnemometerModel

from ..models import BROKEN, FLAGGED, Baseline, HarmonicLimits, RotorHealth, Signal
from .findings import Records, Subject, Trace, place_of
from .judging import gravity

NOBODY = Q(pk__in=[])


@dataclass(frozen=True)
class Clearing:
    """`steps` finds the audit entries of those who brought it about."""

    check: RotorHealth
    verdict: str
    how: str
    at: datetime
    steps: Q = NOBODY
    lowering: AuditEntry | None = None

    def entries(self) -> QuerySet[AuditEntry]:
        steps = _causes_of(self.lowering, self.check, self.verdict) if self.lowering else self.steps
        return AuditEntry.objects.filter(steps).exclude(actor="(system)").order_by("sequence")


def _of(model: type[Record], ids: Collection[int] | QuerySet) -> Q:
    return Q(object_type=model._meta.label_lower, object_id__in=ids)


def _on_the_check_of(run: Run) -> Q:
    """What people did to a run's signals and to its verdict."""
    kinds = (Signal._meta.label_lower, RotorHealth._meta.label_lower)
    only_confirmed = Q(action="confirmed") & ~Q(changes__contains='"verdict":[')
    return Q(page=audit.key_of(run), object_type__in=kinds) & ~only_confirmed


def _causes_of(lowering: AuditEntry, check: RotorHealth, verdict: str) -> Q:
    """A ruling names its author. A worker's verdict goes back to what people did just before it."""
    if lowering.action != "judged":
        return Q(sequence=lowering.sequence)
    run = check.run
    before = AuditEntry.objects.filter(sequence__lt=lowering.sequence)
    judgements = before.filter(_of(RotorHealth, [check.pk]), action="judged")
    last_judged = judgements.values_list("sequence", flat=True).first() or 0
    window = Q(sequence__gt=last_judged, sequence__lt=lowering.sequence)
    models = Anemometer.objects.filter(pk=run.anemometer_id).values("model")
    direct = (
        _on_the_check_of(run)
        | _of(Baseline, Baseline.objects.filter(anemometer=run.anemometer_id).values("pk"))
        | _of(Run, [run.pk]) & Q(changes__regex='"(anemometer|performed_at)":')
        | _of(Anemometer, [run.anemometer_id]) & Q(changes__contains='"model":[')
        | _of(AnemometerModel, models) & Q(changes__contains='"pulses_per_revolution":[')
    )
    causes = direct
    if verdict in BROKEN and not before.filter(window & direct).exists():
        causes = _on_other_runs(run)
    if "suspect_limit" in json.loads(lowering.changes):
        page = f"{AnemometerModel._meta.label_lower}:{run.anemometer.model_id}"
        causes |= Q(page=page, object_type=HarmonicLimits._meta.label_lower)
    return window & causes


def _on_other_runs(run: Run) -> Q:
    """What takes a baseline away, or gives another."""
    others = Run.objects.filter(anemometer=run.anemometer_id).values("pk")
    results = Calibration.objects.filter(anemometer=run.anemometer_id).values("pk")
    return (
        _of(Calibration, results) & Q(action__in=("rejected", "withdrew"))
        | _of(Signal, Signal.objects.filter(run__in=others).values("pk"))
        | _of(RotorHealth, RotorHealth.objects.filter(run__in=others).values("pk"))
        | _of(Run, others) & Q(action__in=("corrected", "abandoned"))
    )


class Clearings:
    """Those that bear on some runs, read in a constant number of queries."""

    def __init__(self, records: Records, runs: Collection[Run]) -> None:
        self.records = records
        was_flagged = Q(changes__regex=rf'"verdict":\["({"|".join(FLAGGED)})"')
        checks = _of(RotorHealth, [check.pk for check in records.checks])
        self.verdict_changes: dict[int, list[AuditEntry]] = {}
        for entry in AuditEntry.objects.filter(checks & was_flagged):
            self.verdict_changes.setdefault(entry.object_id, []).append(entry)
        broken = RotorHealth.objects.filter(verdict__in=BROKEN)
        corrections = AuditEntry.objects.filter(_of(Run, broken.values("run")), action="corrected")
        self.corrections = list(corrections)
        corrected = broken.filter(run__in=corrections.values("object_id")).select_related("run")
        self.corrected = {check.run_id: check for check in corrected}
        released = Calibration.objects.filter(
            anemometer__in={run.anemometer_id for run in runs}, run__isnull=False, released_at__isnull=False
        )
        self.approvals = list(released.values_list("anemometer", "performed_at", "run", "released_at"))

    def of(self, run: Run) -> list[Clearing]:
        subject = Subject.of(run)
        found = [*self._cleared(subject), *self._lowered(subject, run), *self._moved(subject, run)]
        return [clearing for clearing in found if not self._is_seconded(clearing, run)]

    def _is_seconded(self, clearing: Clearing, run: Run) -> bool:
        """Once a signatory has been told of it and has approved a later run, the matter is closed."""
        return any(
            anemometer_id == run.anemometer_id
            and place_of(clearing.check.run) < (performed_at, run_id) < place_of(run)
            and approved_at is not None
            and approved_at > clearing.at
            for anemometer_id, performed_at, run_id, approved_at in self.approvals
        )

    def _cleared(self, subject: Subject) -> Iterator[Clearing]:
        for trace in self.records.traces(subject):
            if trace.check.verdict in BROKEN and not trace.stands:
                yield _clearing_of(trace)

    def _lowered(self, subject: Subject, run: Run) -> Iterator[Clearing]:
        for check in self.records.checks_of(subject):
            if check.pk not in self.verdict_changes or not subject.has_reached(check.run):
                continue
            trace = self.records.trace(check, subject)
            if trace.work or trace.other_rotor:
                continue
            for entry in self.verdict_changes[check.pk]:
                old, new = json.loads(entry.changes)["verdict"]
                is_lower = max(gravity(new), gravity(check.verdict)) < gravity(old)
                if is_lower and (old in BROKEN or check.run_id == run.pk):
                    how = f"That verdict is now “{check.get_verdict_display().lower()}”."
                    yield Clearing(check, old, how, entry.at, lowering=entry)

    def _moved(self, subject: Subject, run: Run) -> Iterator[Clearing]:
        standing = [trace.check for trace in self.records.traces(subject) if trace.stands]
        for entry in self.corrections:
            check = self.corrected.get(entry.object_id)
            if check and check not in standing and _bore_on(run, check.run, json.loads(entry.changes)):
                how = "That run has since been corrected to another rotor, anemometer or time."
                yield Clearing(check, check.verdict, how, entry.at, Q(sequence=entry.sequence))


def _bore_on(run: Run, corrected: Run, changes: audit.Changes) -> bool:
    """Whether a finding would have followed to `run` before this correction of the run that showed it."""
    if not changes.keys() & {"anemometer", "rotor", "performed_at"}:
        return False
    body = changes["anemometer"][0] if "anemometer" in changes else corrected.anemometer_id
    rotor = changes["rotor"][0] if "rotor" in changes else corrected.rotor_id
    moment = corrected.performed_at
    if "performed_at" in changes:
        moment = datetime.fromisoformat(changes["performed_at"][0])
    if (moment, corrected.pk) > place_of(run):
        return False
    return rotor == run.rotor_id if rotor and run.rotor_id else body == run.anemometer_id


def _clearing_of(trace: Trace) -> Clearing:
    check = trace.check
    if work := trace.work:
        what = "change of rotor" if work.is_rotor_change else "repair"
        steps = Q(object_type=work.audit_type, object_id=work.audit_id)
        return Clearing(check, check.verdict, f"A {what} on {work.day} is recorded.", work.recorded_at, steps)
    if later := trace.later_check:
        how = f"The check of {later.run.performed_on} judged it healthy."
        return Clearing(check, check.verdict, how, later.created_at, _on_the_check_of(later.run))
    how = f"That was rotor {check.run.rotor}, which this run does not name. No change of rotor is recorded."
    return Clearing(check, check.verdict, how, check.created_at)
