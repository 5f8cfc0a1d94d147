"""What the rotor's checks mean for the approval of a calibration."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from apps.calibrations.models import Calibration, Run
from apps.core.models import Job

from ..models import BROKEN, RotorHealth, Signal, SignalStatus
from . import findings, judging, verdicts

# A page that lists many calibrations leaves their evidence under this name.
PREFETCHED = "_rotor_evidence"


class Evidence:
    """The checks, findings and unfinished work that bear on some runs."""

    def __init__(self, runs: Collection[Run]) -> None:
        self.records = findings.Records([findings.Subject.of(run) for run in runs])
        checked = {check.run_id for check in self.records.checks}
        self.bodies = {check.run.anemometer_id for check in self.records.checks}
        signals = Signal.objects.filter(run__in=checked, set_aside_reason="")
        self.signals = list(signals.defer("analysis", "preview"))

    @cached_property
    def unfinished(self) -> set[int]:
        """The runs whose verdict a worker has still to give, or will change."""
        runs = {signal.run_id for signal in self.signals if signal.status == SignalStatus.QUEUED}
        bodies = {check.run.anemometer_id for check in self.records.checks if check.run_id in runs}
        jobs = Job.objects.filter(kind=verdicts.JUDGE, subject_id__in=self.bodies)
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

    def lack_of_result(self, run: Run) -> str:
        """Why the rotor check has no full result, in the certificate's words; empty if it has one."""
        if run.pk in self.unfinished:
            return "Rotor check: no result. The analysis of the signals had not finished."
        subject = findings.Subject.of(run)
        for check in self.records.checks_of(subject):
            may_be_same_rotor = (
                None in (run.rotor_id, check.run.rotor_id) or check.run.rotor_id == run.rotor_id
            )
            if check.run_id in self.unfinished and subject.has_reached(check.run) and may_be_same_rotor:
                return (
                    "Rotor check: no result. The analysis of this rotor's earlier signals had not finished."
                )
        own = self.own_check(run)
        if failed := own and self.failed_signals(own):
            speeds = ", ".join(dict.fromkeys(f"{signal.wind_speed_mps:g}" for signal in failed))
            return f"Rotor check: no result at {speeds} m/s. The recording could not be analysed."
        return ""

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
            day = f" on {found.run.performed_on}" if found.run.customer_id == calibration.customer_id else ""
            yield (
                f"Rotor check: the rotor was found {found.verdict}{day}, before this calibration. "
                "No repair or change of rotor is recorded, and no later check has cleared it."
            )
    if lack := evidence.lack_of_result(run):
        yield lack
