from collections.abc import Iterator

from apps.calibrations.models import Calibration, Run
from apps.calibrations.services import review
from apps.core import audit, freshness
from apps.core.record import Record
from apps.instruments.models import Anemometer, AnemometerModel

from .models import BROKEN, RotorHealth, Signal
from .services import approval, judging, signals, verdicts

BEAR_ON_VERDICTS = {"anemometer", "rotor", "performed_at", "abandoned"}


def _is_checked(run_id: int | None) -> bool:
    return run_id is not None and RotorHealth.objects.filter(run=run_id).exists()


@audit.changed.add
def follow_changes(record: Record, changes: audit.Changes) -> None:
    if isinstance(record, Run) and "created_by" in changes:
        return  # A new run has no signals.
    if isinstance(record, AnemometerModel) and "pulses_per_revolution" in changes:
        signals.follow_pulse_count(Signal.objects.filter(run__anemometer__model=record))
    elif isinstance(record, Anemometer) and "model" in changes:
        signals.follow_pulse_count(Signal.objects.filter(run__anemometer=record))
        verdicts.request(record.pk)
    elif isinstance(record, Calibration) and "slope" in changes and _is_checked(record.run_id):
        verdicts.request(record.anemometer_id)  # The expected rate may be known only now.
    elif isinstance(record, Calibration) and "status" in changes and record.status in judging.VOID:
        if _is_checked(record.run_id):
            verdicts.request(record.anemometer_id)  # Its run may have been the baseline.
    elif isinstance(record, Run) and changes.keys() & BEAR_ON_VERDICTS and _is_checked(record.pk):
        signals.follow_pulse_count(record.signals.all())
        for anemometer_id in changes.get("anemometer", [record.anemometer_id]):
            verdicts.request(anemometer_id)
        for rotor_id in changes.get("rotor", [record.rotor_id]):
            verdicts.request_for_rotor(rotor_id, apart_from=record.anemometer_id)
    elif isinstance(record, RotorHealth) and any(each in BROKEN for each in changes.get("verdict", [])):
        verdicts.request_for_rotor(record.run.rotor_id, apart_from=record.run.anemometer_id)


review.concerns.add(approval.concerns)
review.cautions.add(approval.cautions)
review.guards.add(approval.cleared_by_another)


@freshness.rests_on.add
def behind_the_verdict(record: Record) -> Iterator[Record]:
    if isinstance(record, RotorHealth | Signal):
        yield from verdicts.records_behind(record.run)
