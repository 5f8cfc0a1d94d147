"""Who may approve what. Each guard gives its reason to page and API alike."""

from collections.abc import Iterator

from django.utils import timezone

from apps.accounts.models import Laboratory, User
from apps.anemometry.outputs import FREQUENCY
from apps.core import audit, services
from apps.core.errors import Conflict, Forbidden, Refusal
from apps.core.hooks import Hook
from apps.core.record import required_text
from apps.core.roles import SIGNATORIES

from ..models import Calibration, CalibrationStatus, Run
from . import statements

# Other apps add functions to these hooks. To find those of `guards`, search for "guards.add".

# What stands in the way of this user's approving this calibration.
# Added below, in certificates/services/issuing.py and in the receivers of diagnostics and trends.
guards: Hook[[Calibration, User], Refusal] = Hook()
# Findings, apart from the procedure's checks, that a certificate must state and explain.
# Added in the receivers of calibrations, diagnostics and trends.
concerns: Hook[[Calibration], str] = Hook()
# Doubts that arose after the fit, for staff to see beside the result's own warnings.
# Added in the receivers of trends.
doubts: Hook[[Calibration], str] = Hook()
# What the signatory should know before approving, and that needs no note.
# Added in the receivers of calibrations, diagnostics, trends and certificates.
cautions: Hook[[Calibration], str] = Hook()
# Cautions about the address at which the signatory reaches this site.
# Added in certificates/receivers/cautions.py.
address_cautions: Hook[[str], str] = Hook()


@guards.add
def awaits_review(calibration: Calibration, user: User) -> Iterator[Refusal]:
    if calibration.run_id is None:
        yield Conflict("This calibration was imported, so it cannot be certified here.")
    elif calibration.status != CalibrationStatus.PENDING:
        yield Conflict(f"This calibration is {calibration.status} already.")


@guards.add
def second_pair_of_eyes(calibration: Calibration, user: User) -> Iterator[Refusal]:
    if user.role not in SIGNATORIES:
        yield Forbidden("Only a signatory can approve a calibration.")
    elif (
        calibration.run and _took_part(calibration.run, user) and not Laboratory.current().allow_self_approval
    ):
        yield Forbidden("You performed, entered or corrected this run, so another signatory must approve it.")


def _took_part(run: Run, user: User) -> bool:
    return user.pk in (run.created_by_id, run.operator_id) or user in run.contributors.all()


@guards.add
def has_uncertainties(calibration: Calibration, user: User) -> Iterator[Refusal]:
    if calibration.uncertainty_problem:
        yield Conflict(f"This run cannot be certified. {calibration.uncertainty_problem}")


@guards.add
def describes_the_item(calibration: Calibration, user: User) -> Iterator[Refusal]:
    model = calibration.anemometer.model
    pulses = model.pulses_per_revolution if model.output_type == FREQUENCY else None
    if calibration.setup is None:
        return
    if calibration.setup.content["model"] != model.pk or calibration.pulses_per_revolution != pulses:
        yield Conflict(
            "The anemometer's model or its pulse count has changed since this result was made. "
            "Evaluate the run again, and approve the new result."
        )


def deviations(calibration: Calibration) -> list[str]:
    """What calls for a deviation note."""
    failed = [check["message"] for check in statements.checks(calibration) if check["passed"] is False]
    return [*failed, *concerns(calibration)]


def warnings(calibration: Calibration) -> list[str]:
    return [*calibration.warnings, *doubts(calibration)]


def can_be_drafted(calibration: Calibration) -> bool:
    return calibration.status == CalibrationStatus.PENDING and not calibration.uncertainty_problem


def obstacles(calibration: Calibration, user: User) -> list[str]:
    """Someone who approves nothing learns only what would stop every signatory."""
    signs = user.role in SIGNATORIES
    return [str(each) for each in guards(calibration, user) if signs or not isinstance(each, Forbidden)]


def before_approval(calibration: Calibration, user: User, origin: str) -> list[str]:
    """All that the Approve page warns of, gravest first."""
    if calibration.status != CalibrationStatus.PENDING:
        return []
    texts = [
        *obstacles(calibration, user),
        *deviations(calibration),
        *warnings(calibration),
        *cautions(calibration),
        *address_cautions(origin),
    ]
    return list(dict.fromkeys(texts))


def checked_note(calibration: Calibration, note: str) -> str:
    """The deviation note as it is stored. It may be empty only where nothing calls for one."""
    found = deviations(calibration)
    if not found and not note.strip():
        return ""
    return required_text("deviation_note", note, f"The certificate needs a deviation note. {' '.join(found)}")


def check_approvable(actor: User, calibration: Calibration) -> None:
    for refusal in guards(calibration, actor):
        raise refusal


@audit.write_transaction()
def mark_approved(actor: User, calibration: Calibration, deviation_note: str) -> None:
    """This shows it to its customer. `approve` in certificates/services/issuing.py calls it."""
    calibration.refresh_from_db()
    check_approvable(actor, calibration)
    deviation_note = checked_note(calibration, deviation_note)
    for old in Calibration.objects.filter(run=calibration.run_id, status=CalibrationStatus.APPROVED):
        services.change(actor, old, "superseded", f"By {calibration}.", status=CalibrationStatus.SUPERSEDED)
    now = timezone.now()
    services.change(
        actor,
        calibration,
        "approved",
        status=CalibrationStatus.APPROVED,
        released_at=now,
        reviewed_by=actor,
        reviewed_at=now,
        deviation_note=deviation_note,
    )


def can_be_rejected(calibration: Calibration) -> bool:
    return calibration.status in (CalibrationStatus.PENDING, CalibrationStatus.EXTERNAL)


@audit.write_transaction()
def reject(actor: User, calibration: Calibration, reason: str) -> Calibration:
    calibration.refresh_from_db()
    reason = required_text("reason", reason)
    if not can_be_rejected(calibration):
        raise Conflict(f"This calibration is {calibration.status} already.")
    return services.change(
        actor,
        calibration,
        "rejected",
        reason,
        status=CalibrationStatus.REJECTED,
        reviewed_by=actor,
        reviewed_at=timezone.now(),
        rejection_reason=reason,
    )


def can_be_shown(calibration: Calibration) -> bool:
    return calibration.status == CalibrationStatus.EXTERNAL and not calibration.released_at


@audit.write_transaction()
def show_to_customer(actor: User, calibration: Calibration) -> Calibration:
    calibration.refresh_from_db()
    if not can_be_shown(calibration):
        raise Conflict("Only an imported calibration that its customer cannot see yet can be released.")
    return services.change(actor, calibration, "released", released_at=timezone.now())
