"""What a signatory should know of the certificate to be, on the Approve page and over REST."""

from collections.abc import Iterator
from urllib.parse import urlsplit

from django.conf import settings

from apps.calibrations.models import Calibration
from apps.calibrations.services import corrections, review

from ..services.freezing import content_of, unrecorded
from ..services.issuing import in_force_for, withdrawn_before
from ..services.owners import earlier_owner

LOOPBACK = ("localhost", "127.0.0.1", "::1")


@review.cautions.add
def refused_formats(calibration: Calibration) -> Iterator[str]:
    from ..documents.bundle import missing_facts

    if calibration.run and review.can_be_drafted(calibration):
        # Who signs has no bearing on the formats.
        yield from missing_facts(content_of(calibration, calibration.run.created_by, "")).values()


@review.cautions.add
def gaps(calibration: Calibration) -> Iterator[str]:
    # The mounting diameter has a caution of its own, since a format needs it.
    if lacking := [name for name in unrecorded(calibration) if name != "mounting diameter"]:
        yield f"The certificate will say that these were not recorded: {', '.join(lacking)}."


@review.cautions.add
def changed_readings(calibration: Calibration) -> Iterator[str]:
    run = calibration.run
    if run and run.source_edits:
        yield f"The points differ from the imported file. {run.source_edits}"
    if run and corrections.made_to(run.pk).exists():
        yield "The run has been corrected."


@review.cautions.add
def earlier_note(calibration: Calibration) -> Iterator[str]:
    old = in_force_for(calibration) if review.can_be_drafted(calibration) else None
    if old is None:
        return
    yield f"Approval replaces {old}, which is in force."
    if note := old.content["procedure"]["deviation_note"]:
        yield f"{old} has this deviation note: {note}"


@review.cautions.add
def earlier_withdrawal(calibration: Calibration) -> Iterator[str]:
    if old := withdrawn_before(calibration):
        yield f"This run's certificate {old} was withdrawn: {old.withdrawal_reason}"
        if note := old.content["procedure"]["deviation_note"]:
            yield f"{old} had this deviation note: {note}"


@review.cautions.add
def sold_since_the_run(calibration: Calibration) -> Iterator[str]:
    if owner := earlier_owner(calibration):
        yield (
            f"The anemometer belonged to {owner} at the time of the run, but this certificate goes to "
            f"{calibration.customer}. If that is wrong, correct the run's customer first."
        )


@review.cautions.add
def changed_owner(calibration: Calibration) -> Iterator[str]:
    if calibration.customer_id != calibration.anemometer.customer_id:
        yield (
            f"The anemometer now belongs to {calibration.anemometer.customer}, but this certificate goes to "
            f"{calibration.customer}. If that is wrong, correct the run's customer first."
        )


@review.address_cautions.add
def unreachable_address(origin: str) -> Iterator[str]:
    if not settings.DEMO and urlsplit(origin).hostname in LOOPBACK:
        yield (
            f"The QR code will point to {origin}, which no customer can reach. "
            "An admin can set the public address on the Laboratory page."
        )
