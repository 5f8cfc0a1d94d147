"""Approve, amend and withdraw. The write lock keeps the numbers free of gaps and twins."""

import secrets
from collections.abc import Sequence
from datetime import date

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import Exists, Max, OuterRef
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import Laboratory, User
from apps.calibrations.models import Calibration, CalibrationStatus
from apps.calibrations.services import corrections, equipment_changes, repeats, review
from apps.core import audit, jobs, services
from apps.core.errors import Conflict, Refusal
from apps.core.record import required_text
from apps.diagnostics.services import approval

from ..documents.content import Amendment, Content
from ..models import IN_FORCE, Certificate, CertificateStatus
from . import owners
from .amendments import note_news, reasons_since, suggested_amendment, unstated
from .freezing import content_of
from .telling import tell_customer

# A worker does this job with `render_certificate` in certificates/tasks.py.
RENDER = "render_certificate"
MAX_BATCH = 200


def in_force_for(calibration: Calibration) -> Certificate | None:
    """The certificate that approving this result would amend."""
    return Certificate.objects.filter(calibration__run=calibration.run_id or 0, status__in=IN_FORCE).first()


def withdrawn_before(calibration: Calibration) -> Certificate | None:
    """The run's latest certificate, if that is withdrawn."""
    latest = Certificate.objects.filter(calibration__run=calibration.run_id or 0).first()
    return latest if latest and latest.status == CertificateStatus.WITHDRAWN else None


def has_earlier_certificate() -> Exists:
    """For a query of calibrations: whether their run has been certified before."""
    return Exists(Certificate.objects.filter(calibration__run=OuterRef("run")))


def amendment_of(old: Certificate, content: Content, change: str, reason: str) -> Amendment:
    """Whatever the signatory writes, the revision says what became of the deviation note."""
    if old.pdf is None:
        raise Conflict(f"{old} is still being issued. Wait for it, or withdraw it.")
    change = required_text("change", change, "Say what has changed; the certificate prints it.")
    if (news := note_news(old, content)) not in change:
        change = f"{change}\n{news}"
    return {
        "replaces_number": old.number,
        "replaces_revision": old.revision,
        "replaces_sha256": old.pdf.sha256,
        "change": change,
        "reason": required_text("reason", reason, "Say why; the certificate prints it."),
    }


def unprintable(content: Content) -> list[str]:
    from ..documents.glyphs import missing_glyphs

    return missing_glyphs(content, settings.FONTS_FOLDER)


def _next_sequence() -> int:
    last: int | None = Certificate.objects.aggregate(last=Max("sequence"))["last"]
    return (last or 0) + 1


def _issue(
    actor: User, calibration: Calibration, origin: str, old: Certificate | None, change: str, reason: str
) -> Certificate:
    """Freeze what the certificate states, and ask a worker for its files."""
    lab = Laboratory.current()
    token = secrets.token_urlsafe(18)
    sequence = old.sequence if old else _next_sequence()
    content = content_of(calibration, actor, calibration.deviation_note)
    content["number"] = old.number if old else f"{lab.certificate_prefix}-{sequence:06}"
    content["verify_url"] = origin + reverse("verify", args=[token])
    if old:
        content["revision"] = old.revision + 1
        content["amendment"] = amendment_of(old, content, change, reason)
    if problems := unprintable(content):
        raise Conflict(" ".join(problems))
    certificate = Certificate(
        sequence=sequence,
        number=content["number"],
        revision=content["revision"],
        calibration=calibration,
        customer=calibration.customer,
        replaces=old,
        authorised_by=actor,
        issued_on=date.fromisoformat(content["issued_on"]),
        content=content,
        token=token,
        logo=lab.logo,
        photo=calibration.run.photo if calibration.run else None,
    )
    services.save(actor, certificate, reason if old else "", "authorised")
    jobs.enqueue(RENDER, certificate.pk)
    return certificate


@audit.write_transaction()
def approve(
    actor: User,
    calibration: Calibration,
    origin: str,
    deviation_note: str = "",
    mounting_diameter_mm: float | None = None,
    change: str = "",
    reason: str = "",
) -> Certificate:
    """Where the run has a certificate in force, the new one is its next revision."""
    review.mark_approved(actor, calibration, deviation_note)
    run = calibration.run
    assert run is not None
    old = in_force_for(calibration)
    if old and not reason:
        reason = reasons_since(old)
    if mounting_diameter_mm not in (None, run.mounting_diameter_mm):
        corrections.correct_run(
            actor, run, {"mounting_diameter_mm": mounting_diameter_mm}, "Given at approval."
        )
    if old and not change:
        change = suggested_amendment(old, calibration)["change"]
    return _issue(actor, calibration, origin, old, change, reason)


def needs_own_review(calibration: Calibration, certified_before: bool) -> str:
    """Why it cannot be approved as one of a batch; empty if it can."""
    if not calibration.conforms:
        return "It does not conform, so it needs a deviation note."
    if concerns := review.concerns(calibration):
        return f"It needs a deviation note. {concerns[0]}"
    if doubts := review.doubts(calibration):
        return doubts[0]
    if approval.was_cleared(calibration):
        return "A finding on its rotor was cleared. Read how, and approve it by itself."
    if repeats.is_marked(calibration):
        return "It repeats another run."
    if certified_before:
        return "Its run has been certified before."
    if calibration.customer_id != calibration.anemometer.customer_id:
        return "The anemometer has changed owner since the run."
    if owner := owners.earlier_owner(calibration):
        return f"The anemometer belonged to {owner} at the time of the run."
    if equipment_changes.of(calibration):
        return "A certificate of its reference equipment has changed. Evaluate the run again."
    return ""


@audit.write_transaction()
def approve_batch(actor: User, calibrations: Sequence[Calibration], origin: str) -> list[Certificate]:
    """All or none, numbered in the order in which they were run."""
    if not 0 < len(calibrations) <= MAX_BATCH:
        raise ValidationError({"calibrations": f"Choose at least one calibration, and at most {MAX_BATCH}."})
    issued = []
    for calibration in sorted(set(calibrations), key=lambda each: (each.performed_at, each.pk)):
        try:
            review.check_approvable(actor, calibration)
            certified_before = Certificate.objects.filter(calibration__run=calibration.run_id).exists()
            if cause := needs_own_review(calibration, certified_before):
                raise Conflict(cause)
            issued.append(approve(actor, calibration, origin))
        except Refusal as refusal:
            raise type(refusal)(
                f"None was approved. {calibration} of {calibration.anemometer}: {refusal}"
            ) from None
    return issued


@audit.write_transaction()
def amend(
    actor: User,
    certificate: Certificate,
    origin: str,
    change: str,
    reason: str,
    deviation_note: str | None = None,
) -> Certificate:
    """The same result, with the details that the records hold now. With None, the note stays."""
    certificate.refresh_from_db()
    calibration = certificate.calibration
    assert calibration.run is not None
    if certificate.status != CertificateStatus.ISSUED or hasattr(certificate, "replaced_by"):
        raise Conflict("Only the latest revision of an issued certificate can be amended.")
    if calibration.run.calibration_id != calibration.pk:
        raise Conflict(
            "The run has been corrected since. Approving a new result of it amends this certificate; if the "
            "last one was rejected, correct the run or evaluate it again."
        )
    for guard in (review.second_pair_of_eyes, review.describes_the_item, names_the_laboratory):
        for refusal in guard(calibration, actor) or ():
            raise refusal
    note = _amended_note(certificate, deviation_note)
    if note != calibration.deviation_note:
        reason = required_text("reason", reason, "Say why; the certificate prints it.")
        services.change(actor, calibration, "amended", reason, deviation_note=note)
    return _issue(actor, calibration, origin, certificate, change, reason)


def _amended_note(certificate: Certificate, note: str | None) -> str:
    calibration = certificate.calibration
    if note is None:
        # The earlier note cannot explain a finding that arose after it was written.
        arisen = unstated(certificate, review.concerns(calibration))
        note = "" if arisen else calibration.deviation_note
    return review.checked_note(calibration, note)


@review.guards.add
def names_the_laboratory(calibration: Calibration, user: User) -> list[Refusal]:
    lab = Laboratory.current()
    cause = "A certificate must state the lab's name and address. An admin enters them under Laboratory."
    return [] if lab.name and lab.address else [Conflict(cause)]


@review.guards.add
def can_be_printed(calibration: Calibration, user: User) -> list[Refusal]:
    if not review.can_be_drafted(calibration):
        return []
    problems = unprintable(content_of(calibration, user, ""))
    return [Conflict(" ".join(problems))] if problems else []


@audit.write_transaction()
def withdraw(actor: User, certificate: Certificate, origin: str, reason: str) -> Certificate:
    certificate.refresh_from_db()
    reason = required_text("reason", reason)
    if certificate.status not in IN_FORCE:
        raise Conflict(f"{certificate} is {certificate.status} already.")
    # While an amendment is being issued, two revisions are in force.
    for each in Certificate.objects.filter(sequence=certificate.sequence, status__in=IN_FORCE):
        jobs.cancel(RENDER, each.pk)
        services.change(
            actor,
            each,
            "withdrew",
            reason,
            status=CertificateStatus.WITHDRAWN,
            error="",
            withdrawn_at=timezone.now(),
            withdrawal_reason=reason,
        )
        if each.calibration.status == CalibrationStatus.APPROVED:
            services.change(actor, each.calibration, "withdrew", reason, status=CalibrationStatus.WITHDRAWN)
    certificate.refresh_from_db()
    tell_customer(certificate, "has been withdrawn", origin, f" Do not use it. The reason: {reason}")
    return certificate
