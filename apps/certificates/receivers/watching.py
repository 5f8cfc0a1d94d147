"""What a decision about a result or a certificate rests on, so that what is signed is what was seen."""

from collections.abc import Iterator

from apps.accounts.models import Laboratory
from apps.calibrations.models import Calibration, CalibrationStatus
from apps.calibrations.services import review
from apps.core import freshness
from apps.core.record import Record

from ..models import Certificate


def _sources(calibration: Calibration) -> Iterator[Record]:
    yield calibration.customer
    yield calibration.anemometer
    yield calibration.anemometer.model
    if calibration.rotor:
        yield calibration.rotor
    if calibration.run:
        yield calibration.run
        yield Laboratory.current()
        yield from Certificate.objects.filter(calibration__run=calibration.run).only("pk")


@freshness.rests_on.add
def stated_records(record: Record) -> Iterator[Record]:
    if isinstance(record, Calibration):
        yield from _sources(record)
    elif isinstance(record, Certificate):
        yield record.calibration
        yield from _sources(record.calibration)


def _performed_by(calibration: Calibration) -> Iterator[str]:
    """The name alone: a user's other changes have no bearing on a certificate."""
    if run := calibration.run:
        yield f"The run was performed by {run.operator or run.created_by}."


@freshness.findings_about.add
def findings(record: Record) -> Iterator[str]:
    if isinstance(record, Calibration) and record.status == CalibrationStatus.PENDING:
        yield from review.concerns(record)
        yield from review.doubts(record)
        yield from review.cautions(record)
        yield from _performed_by(record)
    elif isinstance(record, Certificate):
        yield from review.concerns(record.calibration)
        yield from review.doubts(record.calibration)
        yield from _performed_by(record.calibration)
