"""A finding follows its rotor, or its body where no rotor is recorded, until something clears it.

Nothing here is stored. So a finding stands again as soon as what cleared it is deleted or rejected.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import F, Q, QuerySet

from apps.anemometry.rotor import Limits, yaw
from apps.calibrations.models import Calibration, CalibrationStatus, Run, Stage
from apps.core.roles import STAFF, Actor
from apps.instruments.models import Anemometer
from apps.instruments.services import fitting

from ..models import BROKEN, FLAGGED, RotorHealth, Verdict
from .judging import gravity, is_void


@dataclass(frozen=True)
class Subject:
    """A body with a rotor: at a run, or without one, today."""

    anemometer_id: int
    rotor_id: int | None
    run: Run | None = None

    @classmethod
    def of(cls, run: Run) -> "Subject":
        return cls(run.anemometer_id, run.rotor_id, run)

    def has_reached(self, run: Run) -> bool:
        return self.run is None or place_of(run) <= place_of(self.run)

    def comes_after(self, work: fitting.Work) -> bool:
        if self.run is None or work.day < self.run.performed_on:
            return True
        return work.day == self.run.performed_on and self.run.stage != Stage.AS_FOUND


@dataclass(frozen=True)
class Trace:
    """A finding, and why it no longer bears on a subject. With no such cause, it stands."""

    check: RotorHealth
    work: fitting.Work | None = None
    later_check: RotorHealth | None = None
    other_rotor: bool = False

    @property
    def stands(self) -> bool:
        return not (self.work or self.later_check or self.other_rotor)


def place_of(run: Run) -> tuple[datetime, int]:
    return run.performed_at, run.pk


def _came_after(work: fitting.Work, run: Run) -> bool:
    if work.day != run.performed_on:
        return work.day > run.performed_on
    if run.stage:
        return run.stage == Stage.AS_FOUND
    return work.recorded_at > run.created_at


def _is_outside_third_limits(check: RotorHealth, found: RotorHealth) -> bool:
    if check.third_harmonic is None or found.third_low_limit is None or found.third_high_limit is None:
        return False
    return not found.third_low_limit <= check.third_harmonic <= found.third_high_limit


def _yaw_may_hide(later: RotorHealth, found: RotorHealth) -> bool:
    """At another yaw, the rotor's own imbalance can cancel a small change from the baseline."""
    if later.yaw_change_deg is None or abs(later.yaw_change_deg) <= yaw.SAME_YAW_DEG:
        return False
    limits = Limits(change_suspect=found.suspect_limit or 0)
    return (found.measure or 0) - (later.measure or 0) <= yaw.largest_change(later.yaw_change_deg, limits)


def _shows_recovery(later: RotorHealth, found: RotorHealth) -> bool:
    """A healthy verdict may owe itself to wider limits or to another baseline, so compare the figures."""
    if later.verdict != Verdict.HEALTHY or not later.conclusive or is_void(later.run):
        return False
    if later.ruling == Verdict.HEALTHY:
        return True
    if gravity(found.finding) < gravity(found.verdict):
        return False  # A person saw what the signals did not show.
    if _is_outside_third_limits(found, found):
        if later.third_harmonic is None or _is_outside_third_limits(later, found):
            return False
        if found.measure is None or found.measure < (found.suspect_limit or 0):
            return True  # The third harmonic was all that had been found.
    if found.first_harmonic is None or found.suspect_limit is None:
        return found.finding == Verdict.STALLED
    if later.measure is None or later.first_harmonic is None:
        return False
    if later.basis == found.basis and later.baseline_id == found.baseline_id:
        return later.measure < found.suspect_limit and not _yaw_may_hide(later, found)
    return found.first_harmonic - later.first_harmonic >= found.suspect_limit


def _checks_of(runs: QuerySet[Run]) -> list[RotorHealth]:
    checks = RotorHealth.objects.filter(run__in=runs.values("pk"))
    # Most instruments have no check, and to compile the wide query takes longer than to ask.
    if not checks.exists():
        return []
    bulky = [f"run__calibration__{name}" for name in Calibration.bulky_fields]
    checks = checks.select_related("run__rotor", "run__calibration").defer("spectrum", "inputs", *bulky)
    return list(checks.annotate(rotor_now_on=F("run__rotor__anemometer")))


class Records:
    """All that bears on the findings of some subjects, read in a constant number of queries."""

    def __init__(self, subjects: Collection[Subject]) -> None:
        bodies = {subject.anemometer_id for subject in subjects}
        rotors = {subject.rotor_id for subject in subjects if subject.rotor_id}
        runs = Run.objects.filter(Q(anemometer__in=bodies) | Q(rotor__in=rotors))
        self.checks = _checks_of(runs)
        self._of_body: dict[int, list[RotorHealth]] = defaultdict(list)
        self._of_rotor: dict[int | None, list[RotorHealth]] = defaultdict(list)
        self._rotor_now_on = {check.run.rotor_id: vars(check)["rotor_now_on"] for check in self.checks}
        for check in self.checks:
            self._of_body[check.run.anemometer_id].append(check)
            if check.run.rotor_id:
                self._of_rotor[check.run.rotor_id].append(check)
        self.history = fitting.History(bodies | set(self._of_body) if self.checks else ())

    def checks_of(self, subject: Subject) -> list[RotorHealth]:
        """Those of its body and those of its rotor, oldest first."""
        checks = {*self._of_body[subject.anemometer_id], *self._of_rotor[subject.rotor_id]}
        return sorted(checks, key=lambda check: place_of(check.run))

    def traces(self, subject: Subject) -> list[Trace]:
        """The findings up to and with the subject's own, oldest first."""
        flagged = [check for check in self.checks_of(subject) if check.verdict in FLAGGED]
        return [self.trace(check, subject) for check in flagged if subject.has_reached(check.run)]

    def standing(self, subject: Subject) -> RotorHealth | None:
        """The gravest finding that stands; of equally grave ones, the latest."""
        checks = [trace.check for trace in self.traces(subject) if trace.stands]
        return max(reversed(checks), key=lambda check: gravity(check.verdict), default=None)

    def trace(self, found: RotorHealth, subject: Subject) -> Trace:
        if found.run == subject.run:
            return Trace(found)
        rotor_id = found.run.rotor_id
        is_named = rotor_id is not None and rotor_id == subject.rotor_id
        for work in self._work_between(found.run, subject):
            if work.is_rotor_change:
                if not is_named and (work.new_rotor_id is None or work.new_rotor_id != rotor_id):
                    return Trace(found, work=work)
            elif self._repaired_the_rotor(work, found.run, subject):
                return Trace(found, work=work)
        if rotor_id and not is_named:
            is_elsewhere = self._rotor_now_on[rotor_id] not in (None, subject.anemometer_id)
            if subject.rotor_id or is_elsewhere:
                return Trace(found, other_rotor=True)
        same_rotor = {rotor_id} if is_named else {None, rotor_id, subject.rotor_id}
        checks = [check for check in self.checks_of(subject) if subject.has_reached(check.run)]
        for later in checks[checks.index(found) + 1 :]:
            if later.run.rotor_id in same_rotor and _shows_recovery(later, found):
                return Trace(found, later_check=later)
        return Trace(found)

    def _work_between(self, run: Run, subject: Subject) -> list[fitting.Work]:
        bodies = sorted({run.anemometer_id, subject.anemometer_id})
        done = [work for body in bodies for work in self.history.work[body]]
        return [work for work in done if _came_after(work, run) and subject.comes_after(work)]

    def _repaired_the_rotor(self, work: fitting.Work, run: Run, subject: Subject) -> bool:
        """A repair of a body does nothing for a rotor that was elsewhere on that day."""
        if run.rotor_id is None:
            return True
        fitted = self.history.rotor_at(work.anemometer_id, self.history.end_of(work.day))
        if fitted is None:
            return run.anemometer_id == subject.anemometer_id
        return fitted == run.rotor_id


@dataclass(frozen=True)
class Finding:
    """What one user may be told of a finding that stands. `check` is None where it is not theirs to see."""

    verdict: str
    check: RotorHealth | None

    @property
    def is_broken(self) -> bool:
        return self.verdict in BROKEN

    @property
    def day(self) -> date | None:
        return self.check.run.performed_on if self.check else None


def of_instruments(user: Actor, anemometers: Iterable[Anemometer]) -> dict[int, Finding]:
    """The finding that stands on each instrument today, by its id. One without a finding is left out."""
    subjects = [Subject(anemometer.pk, anemometer.rotor_id) for anemometer in anemometers]
    records = Records(subjects)
    flagged = [check.pk for check in records.checks if check.verdict in FLAGGED]
    if user.role in STAFF:
        visible = set(flagged)
        certified: dict[int, Run] = {}
    else:
        visible = set(RotorHealth.visible_to(user).filter(pk__in=flagged).values_list("pk", flat=True))
        certified = _last_certified(user, subjects)
    findings = {}
    for subject in subjects:
        known = []
        for trace in reversed(records.traces(subject)):
            if trace.stands and trace.check.pk in visible:
                known.append(Finding(trace.check.verdict, trace.check))
            elif trace.stands and _is_stated(records, trace.check, certified.get(subject.anemometer_id)):
                known.append(Finding(trace.check.verdict, None))
        if known:
            findings[subject.anemometer_id] = max(known, key=lambda finding: gravity(finding.verdict))
    return findings


def _last_certified(user: Actor, subjects: Collection[Subject]) -> dict[int, Run]:
    approved = Calibration.visible_to(user).filter(
        anemometer__in=[subject.anemometer_id for subject in subjects], status=CalibrationStatus.APPROVED
    )
    runs = Run.objects.filter(pk__in=approved.values("run")).order_by("performed_at", "pk")
    return {run.anemometer_id: run for run in runs}


def _is_stated(records: Records, check: RotorHealth, certified: Run | None) -> bool:
    """Whether it bears on the user's own certificate, although the check is not theirs to see."""
    if certified is None or check.verdict not in BROKEN or check.held_back:
        return False
    return any(trace.stands and trace.check == check for trace in records.traces(Subject.of(certified)))
