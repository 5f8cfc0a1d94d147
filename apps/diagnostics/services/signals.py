"""Taking in a run's signals."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db.models import F, QuerySet

from apps.accounts.models import User
from apps.calibrations.models import Run
from apps.core import audit, files, jobs, services
from apps.core.errors import Conflict
from apps.core.files import uploads
from apps.core.record import required_text
from apps.core.roles import STAFF
from apps.tabular.signals import MAX_SIGNAL_BYTES

from ..models import MAX_SIGNALS, RotorHealth, Signal, SignalKind, SignalStatus
from . import verdicts

ANALYSE = "analyse_signal"
MAX_REQUEST_BYTES = MAX_SIGNAL_BYTES + 2**20


def _check_room(run: Run) -> None:
    if run.abandoned:
        raise Conflict("This run has been abandoned.")
    if not run.anemometer.model.pulses_per_revolution:
        raise Conflict(
            f"The model {run.anemometer.model} states no pulses per turn, which the analysis needs."
        )
    if run.signals.count() >= MAX_SIGNALS:
        raise Conflict(f"A run has at most {MAX_SIGNALS} signals.")


def receive(actor: User, run: Run, file: UploadedFile, **values: Any) -> Signal:
    """Check the upload and write it to disk, outside any transaction. `attach` then makes it a record."""
    uploads.check_size(file, MAX_SIGNAL_BYTES)
    if not file.size:
        raise ValidationError({"file": "The file is empty."})
    _check_room(run)
    signal = Signal(run=run, created_by=actor, file_name=files.safe_name(file.name or ""), **values)
    signal.full_clean(exclude=["file"])
    signal.file = files.put(file)
    return signal


def _repeated_by(signal: Signal) -> Signal | None:
    """Only the newest at a speed can be repeated. To send an older one again puts it back in force."""
    at_this_speed = signal.run.signals.filter(wind_speed_mps=signal.wind_speed_mps, set_aside_reason="")
    newest = at_this_speed.select_related("file").order_by("pk").last()
    if newest is None or newest.file.sha256 != signal.file.sha256:
        return None
    names = ("kind", "sample_rate_hz", "channel", "created_by_id")
    return newest if all(getattr(newest, name) == getattr(signal, name) for name in names) else None


@audit.write_transaction()
def attach(signal: Signal) -> Signal:
    """Returns the stored signal. That is an earlier one if this upload merely repeats it."""
    signal.run.refresh_from_db()
    if earlier := _repeated_by(signal):
        earlier.repeated = True
        return earlier
    _check_room(signal.run)
    signal.file = files.register(signal.created_by, signal.file)
    services.save(signal.created_by, signal, action="sent")
    if signal.created_by.role in STAFF:
        signal.run.contributors.add(signal.created_by)
    if not RotorHealth.objects.filter(run=signal.run).exists():
        services.save(None, RotorHealth(run=signal.run), action="opened")
    jobs.enqueue(ANALYSE, signal.pk)
    return signal


@audit.write_transaction()
def read_again(actor: User, signal: Signal, origin: str, **answers: Any) -> Signal:
    """Take in the stored file as a new signal, with another kind, sample rate or channel.

    What `answers` leave out stays as it was. The earlier signal stays in the record.
    """
    signal.refresh_from_db()
    if signal.set_aside_reason:
        raise Conflict("This signal is set aside. Send its file again if it should count.")
    values = {"kind": signal.kind, "sample_rate_hz": signal.sample_rate_hz, "channel": signal.channel}
    if answers.get("kind") == SignalKind.EDGES:
        values["sample_rate_hz"] = None
    again = Signal(
        run=signal.run,
        wind_speed_mps=signal.wind_speed_mps,
        file=signal.file,
        file_name=signal.file_name,
        created_by=actor,
        origin=origin,
        **values | answers,
    )
    again.full_clean()
    stored = attach(again)
    if stored.repeated and stored.status == SignalStatus.FAILED:
        # A later release may read what an earlier one could not.
        queue_again(Signal.objects.filter(pk=stored.pk))
        stored.refresh_from_db()
    return stored


def mark_queued(signal_id: int) -> None:
    Signal.objects.filter(pk=signal_id).update(status=SignalStatus.QUEUED, error="")


def queue_again(signals: QuerySet[Signal]) -> None:
    ids = list(signals.filter(set_aside_reason="").values_list("pk", flat=True))
    for signal_id in ids:
        mark_queued(signal_id)
        jobs.enqueue(ANALYSE, signal_id)


def follow_pulse_count(signals: QuerySet[Signal]) -> None:
    """Analyse again those that were analysed with another pulse count than their model has now."""
    queue_again(signals.exclude(pulses_per_revolution=F("run__anemometer__model__pulses_per_revolution")))


@audit.write_transaction()
def set_aside(actor: User, signal: Signal, reason: str) -> Signal:
    """It stays in the record, but no longer counts."""
    signal.refresh_from_db()
    reason = required_text("reason", reason)
    if signal.set_aside_reason:
        raise Conflict("This signal is set aside already.")
    if signal.status != SignalStatus.FAILED:  # A file that could not be read never counted.
        signal.run.contributors.add(actor)
    verdicts.request(signal.run.anemometer_id)
    return services.change(actor, signal, "set aside", reason, set_aside_reason=reason)
