"""Storing verdicts, and what people may do about them."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from apps.accounts.models import User
from apps.accounts.services import outbox
from apps.calibrations.models import Run
from apps.core import audit, jobs, services
from apps.core.errors import Conflict, Forbidden
from apps.core.models import Job
from apps.core.record import Record, required_text
from apps.core.roles import SIGNATORIES

from ..models import FLAGGED, RULINGS, Baseline, HarmonicLimits, RotorHealth, Signal, SignalStatus
from .judging import gravity, is_certified, is_void, may_be_chosen, was_damaged_before

JUDGE = "judge_rotor"
REANALYSE = "reanalyse_rotor"


def request(anemometer_id: int) -> None:
    if RotorHealth.objects.filter(run__anemometer=anemometer_id).exists():
        jobs.enqueue(JUDGE, anemometer_id)


def request_for_rotor(rotor_id: int | None, apart_from: int) -> None:
    """A rotor takes its record of damage to the other bodies that it has been fitted to."""
    others = RotorHealth.objects.filter(run__rotor=rotor_id or 0).exclude(run__anemometer=apart_from)
    for anemometer_id in set(others.values_list("run__anemometer", flat=True)):
        request(anemometer_id)


def up_to_date(run: Run) -> bool:
    """Ask this before reading the verdict. Any signal of the same body may turn out to be its baseline."""
    # In this order, since the transaction that ends an analysis is the one that asks for the judgement.
    if Signal.objects.filter(run__anemometer=run.anemometer_id, status=SignalStatus.QUEUED).exists():
        return False
    return not Job.objects.filter(kind__in=(JUDGE, REANALYSE), subject_id=run.anemometer_id).exists()


def records_behind(run: Run) -> list[Record]:
    """Whoever acts on a run's verdict must have seen these as they are."""
    return [
        *RotorHealth.objects.filter(run=run).only("pk"),
        *Signal.objects.filter(run=run).only("pk"),
        *Baseline.objects.filter(anemometer=run.anemometer_id),
        *HarmonicLimits.objects.filter(model__anemometers=run.anemometer_id),
    ]


def _is_late_news(health: RotorHealth, verdict: str) -> bool:
    graver = verdict in FLAGGED and gravity(verdict) > gravity(health.verdict)
    return graver and is_certified(health.run)


def _tell_signatories(health: RotorHealth, subject: str, body: str) -> None:
    origin = health.run.signals.latest("pk").origin
    for user in User.objects.filter(role__in=SIGNATORIES, is_active=True):
        outbox.post(user, subject, f"{subject}. {body}", origin, health.get_absolute_url())


def _alert_signatories(health: RotorHealth) -> None:
    subject = f"The rotor of {health.run.anemometer} is {health.verdict}, and its certificate is out"
    body = f"{health.reason} Decide whether the certificate must be amended or withdrawn:"
    _tell_signatories(health, subject, body)


def _ask_for_a_ruling(health: RotorHealth) -> None:
    subject = f"The finding on the rotor of {health.run.anemometer} needs a ruling"
    body = (
        f"Its certificate is out, and the rotor stands as {health.verdict}. {health.later_analysis} "
        "The finding stays until a signatory confirms or overrules it:"
    )
    _tell_signatories(health, subject, body)


def store(health_id: int, values: dict[str, Any]) -> None:
    health = RotorHealth.objects.get(pk=health_id)
    late = _is_late_news(health, values["verdict"])
    is_newly_questioned = values["later_analysis"] and not health.later_analysis
    values = values | {"held_back": late or (health.held_back and values["verdict"] in FLAGGED)}
    services.change(None, health, "judged", **values)
    if late:
        _alert_signatories(health)
    if is_newly_questioned and is_certified(health.run):
        _ask_for_a_ruling(health)


def _require_final_verdict(health: RotorHealth) -> None:
    health.refresh_from_db()
    if not up_to_date(health.run):
        raise Conflict("This instrument's signals are still being analysed. Wait for the verdict.")


@audit.write_transaction()
def rule(actor: User, health: RotorHealth, verdict: str, reason: str) -> RotorHealth:
    """Confirm the finding, or overrule it."""
    reason = required_text("reason", reason)
    _require_final_verdict(health)
    if verdict not in dict(RULINGS):
        raise ValidationError({"verdict": f"Give one of {', '.join(dict(RULINGS))}."})
    if health.later_analysis and is_certified(health.run) and actor.role not in SIGNATORIES:
        raise Forbidden("The certificate is out, so a signatory must rule on the later analysis.")
    late = _is_late_news(health, verdict)
    ruling: dict[str, Any] = {
        "ruling": verdict,
        "ruling_reason": reason,
        "ruled_by": actor,
        "ruled_at": timezone.now(),
        "later_analysis": "",
    }
    action = "confirmed" if verdict == health.finding else "overruled"
    # Whoever decides a verdict does not also approve its run. Late bad news must not hold up the amendment.
    if gravity(verdict) < gravity(health.finding) or (verdict != health.verdict and not late):
        health.run.contributors.add(actor)
    services.change(actor, health, action, reason, verdict=verdict, held_back=False, **ruling)
    if late:
        _alert_signatories(health)
    request(health.run.anemometer_id)
    return health


@audit.write_transaction()
def make_baseline(actor: User, health: RotorHealth, reason: str) -> RotorHealth:
    reason = required_text("reason", reason)
    _require_final_verdict(health)
    run = health.run
    if is_void(run):
        raise Conflict("A run that was rejected, withdrawn or abandoned cannot be a baseline.")
    if not may_be_chosen(health):
        raise Conflict("Only a run that is judged healthy, and was not found damaged, can be a baseline.")
    if earlier := was_damaged_before(run).first():
        raise Conflict(
            f"The rotor {run.rotor} was judged {earlier.verdict} on {earlier.run.performed_on}, so it cannot "
            "be a baseline. If it has been replaced, correct the run's rotor."
        )
    choice = Baseline.objects.filter(anemometer=run.anemometer).first() or Baseline(anemometer=run.anemometer)
    choice.run = run
    services.save(actor, choice, reason, "chose")
    if not is_certified(run):
        run.contributors.add(actor)
    request(run.anemometer_id)
    return health


@audit.write_transaction()
def judge_again(actor: User, health: RotorHealth, reason: str) -> RotorHealth:
    """Under today's limits and population."""
    services.change(actor, health, "asked again for", required_text("reason", reason), inputs={})
    health.run.contributors.add(actor)
    request(health.run.anemometer_id)
    return health
