"""What the rotor's checks mean for the approval of a calibration."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from django.apps import apps

from apps.accounts.models import Laboratory, User
from apps.anemometry.rounding import readable
from apps.calibrations.models import Calibration, Run
from apps.core.audit.people import People
from apps.core.errors import Forbidden, Refusal
from apps.core.models import AuditEntry, Job

from ..models import BROKEN, RotorHealth, Signal, SignalStatus, Verdict
from . import findings, judging, verdicts
from .clearings import Clearing, Clearings

# A page that lists many calibrations leaves their evidence under this name.
PREFETCHED = "_rotor_evidence"


def _may_share_rotor(run: Run, other: Run) -> bool:
    """For two runs that share a body or a rotor."""
    return None in (run.rotor_id, other.rotor_id) or run.rotor_id == other.rotor_id


class Evidence:
    """The checks, findings and unfinished work that bear on some runs."""

    def __init__(self, runs: Collection[Run]) -> None:
        self.runs = runs
        self.records = findings.Records([findings.Subject.of(run) for run in runs])
        checked = {check.run_id for check in self.records.checks}
        self.bodies = {check.run.anemometer_id for check in self.records.checks}
        signals = Signal.objects.filter(run__in=checked, set_aside_reason="")
        self.signals = list(signals.defer("analysis", "preview")) if checked else []

    @cached_property
    def clearings(self) -> Clearings:
        return Clearings(self.records, self.runs)

    @cached_property
    def unfinished(self) -> set[int]:
        """The runs whose verdict a worker has still to give, or will change."""
        if not self.records.checks:
            return set()
        runs = {signal.run_id for signal in self.signals if signal.status == SignalStatus.QUEUED}
        bodies = {check.run.anemometer_id for check in self.records.checks if check.run_id in runs}
        jobs = Job.objects.filter(kind__in=(verdicts.JUDGE, verdicts.REANALYSE), subject_id__in=self.bodies)
        # A waiting job often changes nothing, as after a ruling. Nobody should need a note for that.
        for anemometer_id in bodies.union(jobs.values_list("subject_id", flat=True)):
            runs.update(judging.Body(anemometer_id).outdated())
        return runs

    def own_check(self, run: Run) -> RotorHealth | None:
        checks = self.records.checks_of(findings.Subject.of(run))
        return next((check for check in checks if check.run_id == run.pk), None)

    def failed_signals(self, check: RotorHealth) -> list[Signal]:
        """Those that neither a later signal at the same speed nor a ruling has made good."""
        signals = [signal for signal in self.signals if signal.run_id == check.run_id]
        newest = {signal.wind_speed_mps: signal.pk for signal in judging.counting(signals)}
        return [
            signal
            for signal in signals
            if signal.status == SignalStatus.FAILED
            and signal.pk > newest.get(signal.wind_speed_mps, 0)
            and not (check.ruled_at and check.ruled_at > signal.created_at)
        ]

    def awaits_verdict(self, run: Run) -> bool:
        """Its own, or that of an earlier run whose finding would follow the rotor."""
        subject = findings.Subject.of(run)
        return any(
            check.run_id in self.unfinished
            and subject.has_reached(check.run)
            and _may_share_rotor(run, check.run)
            for check in self.records.checks_of(subject)
        )

    def lack_of_result(self, run: Run) -> str:
        """Why the rotor check has no result, in the certificate's words; empty if it has one."""
        if self.awaits_verdict(run):
            return "Rotor check: no result. The analysis of the rotor's signals had not finished."
        own = self.own_check(run)
        if own and own.verdict == Verdict.NOT_ASSESSABLE:
            return self.lack_at_some_speeds(own)
        return ""

    def lack_at_some_speeds(self, check: RotorHealth) -> str:
        speeds = dict.fromkeys(readable(signal.wind_speed_mps) for signal in self.failed_signals(check))
        if not speeds:
            return ""
        return f"Rotor check: no result at {', '.join(speeds)} m/s. The recording could not be analysed."

    def standing(self, run: Run) -> RotorHealth | None:
        return self.records.standing(findings.Subject.of(run))


def prefetch(calibrations: Iterable[Calibration]) -> None:
    """For a page that lists them: `concerns`, `standing` and `lack_of_result` then need no query."""
    listed = list(calibrations)
    evidence = Evidence([calibration.run for calibration in listed if calibration.run])
    for calibration in listed:
        setattr(calibration, PREFETCHED, evidence)


def evidence_for(calibration: Calibration, run: Run) -> Evidence:
    return getattr(calibration, PREFETCHED, None) or Evidence([run])


def standing(calibration: Calibration) -> RotorHealth | None:
    """The finding that bears on it: its run's own, or an earlier one. For staff alone."""
    run = calibration.run
    return evidence_for(calibration, run).standing(run) if run else None


def lack_of_result(calibration: Calibration) -> str:
    run = calibration.run
    return evidence_for(calibration, run).lack_of_result(run) if run else ""


def concerns(calibration: Calibration) -> Iterator[str]:
    """The certificate prints these, so they tell nothing of a run that was made for another customer."""
    run = calibration.run
    if run is None:
        return
    evidence = evidence_for(calibration, run)
    found = evidence.standing(run)
    if found and found.verdict in BROKEN:
        if found.run_id == run.pk:
            yield f"Rotor check: {found.verdict}. {found.reason}"
        else:
            is_theirs = found.run.customer_id == calibration.customer_id
            when = f"on {found.run.performed_on}" if is_theirs else "earlier"
            yield (
                f"Rotor check: {found.verdict} before this calibration. The lab found that {when}. "
                "No repair or change of rotor is recorded, and no later check has cleared the finding."
            )
    if lack := evidence.lack_of_result(run):
        yield lack


def was_cleared(calibration: Calibration) -> bool:
    """Whether a finding would bear on it, had nothing cleared that. For staff alone."""
    run = calibration.run
    return bool(run and evidence_for(calibration, run).clearings.of(run))


def _name(check: RotorHealth, run: Run) -> str:
    return "this run" if check.run_id == run.pk else f"run {check.run_id} of {check.run.performed_on}"


def _step(entry: AuditEntry, people: People) -> str:
    reason = f" (“{entry.reason}”)" if entry.reason else ""
    what = apps.get_model(entry.object_type)._meta.verbose_name
    return f"{people.name_of(entry)} {entry.action} the {what}{reason}"


def _account_of(clearing: Clearing, run: Run) -> str:
    text = f"The rotor was found {clearing.verdict} in {_name(clearing.check, run)}. {clearing.how}"
    entries = list(clearing.entries())
    people = People.in_entries(entries)
    steps = "; ".join(dict.fromkeys(_step(entry, people) for entry in entries))
    return f"{text} On record: {steps}." if steps else text


def cautions(calibration: Calibration) -> Iterator[str]:
    """For staff alone: they name people, and runs of any customer."""
    run = calibration.run
    if run is None:
        return
    evidence = evidence_for(calibration, run)
    subject = findings.Subject.of(run)
    found = evidence.standing(run)
    if found and found.run_id != run.pk:
        yield f"The rotor stands as {found.verdict} since {_name(found, run)}. {found.reason}"
    own = evidence.own_check(run)
    is_doubtful = own and own.verdict in (Verdict.SUSPECT, Verdict.NOT_ASSESSABLE)
    if own and is_doubtful and run.pk not in evidence.unfinished:
        yield f"Rotor check: {own.get_verdict_display().lower()}. {own.reason}"
    if own and own.later_analysis:
        yield f"{own.later_analysis} The finding stands until someone rules on it."
    if own and own.verdict != Verdict.NOT_ASSESSABLE and (lack := evidence.lack_at_some_speeds(own)):
        yield f"{lack} The verdict rests on the other signals."
    if evidence.awaits_verdict(run):
        yield "The rotor's signals are still being analysed. You may want to wait for the verdict."
    for signal in Signal.objects.filter(run=run).exclude(set_aside_reason="").defer("analysis", "preview"):
        yield f"The signal {signal} was set aside: {signal.set_aside_reason}"
    yield from dict.fromkeys(_account_of(clearing, run) for clearing in evidence.clearings.of(run))
    for check in evidence.records.checks_of(subject):
        if (
            check.verdict in BROKEN
            and not subject.has_reached(check.run)
            and _may_share_rotor(run, check.run)
        ):
            yield (
                f"The rotor was found {check.verdict} later, in {_name(check, run)}. "
                "Check that this run was really made before that."
            )


def cleared_by_another(calibration: Calibration, user: User) -> Iterator[Refusal]:
    run = calibration.run
    if run is None or Laboratory.current().allow_self_approval:
        return
    for clearing in evidence_for(calibration, run).clearings.of(run):
        if clearing.entries().filter(People().entries_by([user.pk])).exists():
            yield Forbidden(
                f"The rotor was found {clearing.verdict} in {_name(clearing.check, run)}. You had a part in "
                "clearing that finding, so another signatory must approve this run."
            )
            return
