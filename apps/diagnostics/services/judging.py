"""Judges all of one body's runs in the order of their dates, whatever order they arrived in."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.anemometry import rotor
from apps.anemometry.outputs import FREQUENCY
from apps.anemometry.plausibility import Usual
from apps.calibrations.models import STANDING, Calibration, CalibrationStatus, Run
from apps.calibrations.services.setups import usual_constants
from apps.core import audit
from apps.core.version import VERSION
from apps.instruments.models import Anemometer, AnemometerModel

from ..models import (
    BROKEN,
    FLAGGED,
    Baseline,
    Basis,
    HarmonicLimits,
    RotorHealth,
    Signal,
    SignalStatus,
    Verdict,
)

# Raise it when the method changes. Each verdict is then given anew when its body is next judged.
RULES = 2
POPULATION_RUNS = 2000
LINES_COMPARED = 9
VOID = (CalibrationStatus.REJECTED, CalibrationStatus.WITHDRAWN)
NO_RULING: dict[str, Any] = {"ruling": "", "ruling_reason": "", "ruled_by": None, "ruled_at": None}


def gravity(verdict: str) -> int:
    return min(Verdict.values.index(verdict), Verdict.values.index(Verdict.DAMAGED))


def counting(signals: Iterable[Signal]) -> list[Signal]:
    """The newest analysed one at each wind speed."""
    usable = [each for each in signals if each.status == SignalStatus.ANALYSED and not each.set_aside_reason]
    return list({each.wind_speed_mps: each for each in sorted(usable, key=lambda each: each.pk)}.values())


def is_void(run: Run) -> bool:
    """Whether the lab has disowned the run. Damage that it showed still stands; its all-clear does not."""
    return run.abandoned or (run.calibration is not None and run.calibration.status in VOID)


def is_certified(run: Run) -> bool:
    return run.results.filter(status=CalibrationStatus.APPROVED).exists()


def is_sound(health: RotorHealth) -> bool:
    """Whether it may serve as a baseline. Overruling a finding of damage does not make it so."""
    usable = health.finding not in (*BROKEN, Verdict.NOT_ASSESSABLE) and not is_void(health.run)
    return usable and health.verdict == Verdict.HEALTHY


def may_be_chosen(health: RotorHealth) -> bool:
    """After work on the encoder no run matches the old baseline, so one of them must become the new one."""
    lacks_only_a_baseline = (
        health.needs_baseline and health.verdict not in FLAGGED and not is_void(health.run)
    )
    return is_sound(health) or lacks_only_a_baseline


def was_damaged_before(run: Run) -> QuerySet[RotorHealth]:
    """The earlier checks, on any body, in which the run's recorded rotor stands as damaged."""
    return RotorHealth.objects.filter(
        verdict__in=BROKEN, run__rotor=run.rotor_id or 0, run__performed_at__lt=run.performed_at
    )


def _may_be_same_rotor(broken: RotorHealth, later: RotorHealth) -> bool:
    """Without serial numbers, a rotor counts as replaced once the damage that the signals showed has gone."""
    if broken.run.rotor_id != later.run.rotor_id:
        return False
    if broken.run.rotor_id or broken.finding not in BROKEN:
        return True
    if broken.first_harmonic is None:
        return False
    # Another yaw can turn the disc's own first harmonic against the cup's, so a small fall proves nothing.
    return broken.first_harmonic - (later.first_harmonic or 0) < (later.suspect_limit or 0)


def healthy_units(model: AnemometerModel) -> dict[int, tuple[float, float | None]]:
    """The first and third harmonic of each unit's latest healthy run, by anemometer."""
    broken = RotorHealth.objects.filter(verdict__in=BROKEN)
    same_rotor = Q(run__rotor=OuterRef("run__rotor")) | Q(
        run__rotor=None, run__anemometer=OuterRef("run__anemometer")
    )
    rows = (
        RotorHealth.objects.filter(
            run__anemometer__model=model, verdict=Verdict.HEALTHY, run__abandoned=False
        )
        .filter(finding__in=(Verdict.HEALTHY, Verdict.SUSPECT))
        .exclude(run__calibration__status__in=VOID)
        .exclude(Exists(broken.filter(same_rotor)))
        .values_list("run__anemometer", "first_harmonic", "third_harmonic")[:POPULATION_RUNS]
    )
    return {unit: (first, third) for unit, first, third in reversed(list(rows)) if first is not None}


def checks_of(anemometer_id: int) -> QuerySet[RotorHealth]:
    checks = RotorHealth.objects.filter(run__anemometer=anemometer_id)
    return checks.select_related("run__calibration").reverse()


class Body:
    def __init__(self, anemometer_id: int) -> None:
        self.anemometer = Anemometer.objects.select_related("model").get(pk=anemometer_id)
        self.model = self.anemometer.model
        self.checks = list(checks_of(anemometer_id))
        self.signals = list(Signal.objects.filter(run__anemometer=anemometer_id).defer("preview"))
        self.chosen = Baseline.objects.filter(anemometer=anemometer_id).values_list("run", flat=True).first()

    def judge(self) -> list[tuple[RotorHealth, dict[str, Any]]]:
        """The checks whose inputs have changed, each with its new values."""
        updates = []
        # A chosen baseline is judged first, since all the others are compared with it.
        for health in sorted(self.checks, key=lambda health: health.run_id != self.chosen):
            baselines = self._baselines_for(health)
            line = self._expected_line(health.run)
            inputs = {
                "rules": RULES,
                "body": self.anemometer.pk,
                "signals": self._fingerprints(health),
                "baseline": [
                    each for baseline in baselines if baseline for each in self._fingerprints(baseline)
                ],
                "knows_the_rate": line is not None,
            }
            if inputs != health.inputs:
                values = self._values(health, baselines, line) | {"inputs": inputs}
                for name, value in values.items():
                    setattr(health, name, value)
                updates.append((health, values))
        return updates

    def outdated(self) -> list[int]:
        """The runs that `judge` would judge again."""
        return [health.run_id for health, _ in self.judge()]

    def _signals_of(self, health: RotorHealth) -> list[Signal]:
        return [each for each in self.signals if each.run_id == health.run_id and not each.set_aside_reason]

    def _fingerprints(self, health: RotorHealth) -> list[list[Any]]:
        return [[each.pk, each.status, audit.digest(each.analysis)] for each in self._signals_of(health)]

    def _baselines_for(self, health: RotorHealth) -> list[RotorHealth | None]:
        """The baselines to try in turn, where None is to judge without one."""
        chosen = next((each for each in self.checks if each.run_id == self.chosen), None)
        if chosen is None or not may_be_chosen(chosen):
            return [self._earliest_sound_before(health)]
        if chosen is health:
            return [None]
        if self.checks.index(health) > self.checks.index(chosen):
            return [chosen]
        # A run from before work on the encoder keeps the baseline of its own time.
        return [chosen, self._earliest_sound_before(health)]

    def _earliest_sound_before(self, health: RotorHealth) -> RotorHealth | None:
        broken = []
        for earlier in self.checks[: self.checks.index(health)]:
            if earlier.verdict in BROKEN:
                broken.append(earlier)
            elif is_sound(earlier) and not any(_may_be_same_rotor(each, earlier) for each in broken):
                # This body's own checks are taken from memory, where they may be newer.
                elsewhere = was_damaged_before(earlier.run).exclude(run__anemometer=self.anemometer)
                if not elsewhere.exists():
                    return earlier
        return None

    def _expected_line(self, run: Run) -> Usual | None:
        """A stalled rotor's own calibration fits its oscillation, so that comes last."""
        if self.model.output != FREQUENCY.key:
            return None
        if usual := usual_constants(self.model):
            return usual
        standing = Calibration.objects.filter(anemometer__model=self.model, slope__gt=0, status__in=STANDING)
        others = standing.exclude(run=run).exclude(run__health__verdict=Verdict.STALLED)
        for candidates in (others.filter(anemometer=self.anemometer), others, standing.filter(run=run)):
            # The lower median, since a slowed rotor has the larger slope.
            if lines := sorted(candidates.values_list("slope", "offset")[:LINES_COMPARED]):
                return Usual(*lines[(len(lines) - 1) // 2], "")
        return None

    def _evidence(self, health: RotorHealth, line: Usual | None) -> list[rotor.Evidence]:
        evidence = []
        for signal in counting(self._signals_of(health)):
            analysis = rotor.Analysis.from_data(signal.analysis)
            pulse_rate = (signal.wind_speed_mps - (line.offset or 0)) / line.slope if line else 0
            expected = pulse_rate / analysis.pulses_per_revolution if pulse_rate > 0 else None
            evidence.append(
                rotor.Evidence(analysis, signal.wind_speed_mps, expected, signal.analysed_rate_hz)
            )
        return evidence

    def _limits_for(self, health: RotorHealth) -> rotor.Limits:
        """Limits that were widened after a finding apply to it only when someone asks to judge it again."""
        limits = HarmonicLimits.of(self.model).as_limits()
        suspect = health.suspect_limit
        damaged = health.damaged_limit
        if health.finding not in FLAGGED or not health.inputs or suspect is None or damaged is None:
            return limits
        if health.basis == Basis.OWN_BASELINE:
            return replace(
                limits,
                change_suspect=min(limits.change_suspect, suspect),
                change_damaged=min(limits.change_damaged, damaged),
            )
        if health.basis == Basis.DEFAULT_LIMIT:
            return replace(limits, suspect=min(limits.suspect, suspect), damaged=min(limits.damaged, damaged))
        return limits

    def _find(
        self, health: RotorHealth, baselines: list[RotorHealth | None], line: Usual | None
    ) -> tuple[rotor.Verdict, RotorHealth | None]:
        """The finding, and the baseline that it rests on."""
        others = [pair for unit, pair in healthy_units(self.model).items() if unit != self.anemometer.pk]
        firsts = [first for first, _ in others]
        thirds = [third for _, third in others if third is not None]
        evidence = self._evidence(health, line)
        limits = self._limits_for(health)
        for baseline in baselines:
            earlier = self._evidence(baseline, line) if baseline else []
            found = rotor.judge(evidence, earlier, firsts, limits, thirds)
            if found.basis == Basis.OWN_BASELINE:
                return found, baseline
        if not evidence and (failed := [each for each in self._signals_of(health) if each.error]):
            reason = f"No signal could be analysed. That {failed[-1]}: {failed[-1].error}"
            return replace(found, reason=reason), None
        return found, None

    def _values(
        self, health: RotorHealth, baselines: list[RotorHealth | None], line: Usual | None
    ) -> dict[str, Any]:
        found, baseline = self._find(health, baselines, line)
        if self._finding_stands(health, found):
            result = Verdict(found.verdict).label.lower()
            return {
                "verdict": health.verdict,
                "later_analysis": f"A later analysis found: {result}. {found.reason}",
            }
        values = asdict(found)
        values["finding"] = found.verdict
        values["finding_reason"] = values.pop("reason")
        values["finding_is_conclusive"] = values.pop("conclusive")
        values["later_analysis"] = ""
        values["basis"] = found.basis or ""
        values["baseline_id"] = baseline.run_id if baseline else None
        values["software_version"] = VERSION
        if self._ruling_stands(health, found.verdict):
            return values | {"verdict": health.ruling}
        return values | NO_RULING

    def _finding_stands(self, health: RotorHealth, found: rotor.Verdict) -> bool:
        """Whether a lower result must wait for a ruling. No setting and no upgrade ends a finding."""
        if health.verdict not in FLAGGED or health.finding not in FLAGGED:
            return False
        if gravity(found.verdict) >= gravity(health.finding):
            return False
        if is_certified(health.run):
            return True
        if health.inputs.get("body") != self.anemometer.pk:
            return False  # Someone has asked to judge it again, or has moved the run, and gave a reason.
        before = health.inputs["signals"]
        signals = self._signals_of(health)
        analysed_before = {pk for pk, status, _ in before if status == SignalStatus.ANALYSED}
        if analysed_before - {each.pk for each in signals}:
            return False  # Someone has set a signal aside, and gave a reason.
        has_new_signal = bool({each.pk for each in counting(signals)} - {pk for pk, _, _ in before})
        only_the_baseline_is_new = (
            health.inputs.get("rules") == RULES
            and before == self._fingerprints(health)
            and not health.later_analysis
        )
        return not (found.conclusive and (has_new_signal or only_the_baseline_is_new))

    def _only_the_rules_are_new(self, health: RotorHealth) -> bool:
        if health.inputs.get("rules") == RULES or health.inputs.get("body") != self.anemometer.pk:
            return False
        return {pk for pk, _, _ in health.inputs["signals"]} == {each.pk for each in self._signals_of(health)}

    def _ruling_stands(self, health: RotorHealth, finding: str) -> bool:
        if not health.ruled_at:
            return False
        if self._only_the_rules_are_new(health):
            return True
        if gravity(finding) > max(gravity(health.finding), gravity(health.ruling)):
            return False
        if finding in BROKEN and health.ruling not in BROKEN:
            # Nobody has overruled the damage in a signal that came later.
            return all(each.created_at <= health.ruled_at for each in counting(self._signals_of(health)))
        evidence_is_gone = finding == Verdict.NOT_ASSESSABLE and health.finding != finding
        return not (evidence_is_gone and health.ruling == Verdict.HEALTHY)
