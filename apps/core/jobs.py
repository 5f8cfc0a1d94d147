"""Background work. The database holds each job; the broker only wakes a worker."""

import logging
import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

from celery import current_app
from django.db import DatabaseError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from . import audit
from .errors import Conflict
from .models import Job, JobState
from .record import Record
from .roles import Actor

logger = logging.getLogger(__name__)

TASK = "run_job"
MAX_ATTEMPTS = 3
LEASE_SECONDS = 15
WAKE_AGAIN_SECONDS = 10
SWEEP_BATCH = 200

Commit = Callable[[], object]


@dataclass(frozen=True)
class Kind:
    """`work` computes without writing, and returns what stores its result.

    That runs only if the lease still holds, in the transaction that ends the job: so exactly once.
    """

    label: str
    model: type[Record]
    work: Callable[[int], Commit]
    on_failure: Callable[[int, str], object] | None = None
    on_retry: Callable[[int], object] | None = None


KINDS: dict[str, Kind] = {}


def _after(seconds: float) -> datetime:
    return timezone.now() + timedelta(seconds=seconds)


def enqueue(kind: str, subject_id: int) -> None:
    """Call in the transaction that needs the job. Work under way on the old input loses its lease."""
    fresh = {"state": JobState.QUEUED, "attempts": 0, "lease": "", "due_at": _after(WAKE_AGAIN_SECONDS)}
    job, _ = Job.objects.update_or_create(kind=kind, subject_id=subject_id, defaults=fresh | {"error": ""})
    transaction.on_commit(partial(_wake, job.pk))


def cancel(kind: str, subject_id: int) -> None:
    Job.objects.filter(kind=kind, subject_id=subject_id).delete()


def _wake(job_id: int) -> bool:
    try:
        current_app.send_task(TASK, args=[job_id], ignore_result=True)
    except Exception as error:
        logger.warning("Could not wake a worker; job %s waits for the sweep: %s", job_id, error)
        return False
    return True


def run(job_id: int) -> None:
    """Safe to call at any time, and any number of times."""
    lease = secrets.token_hex(16)
    if not Job.objects.filter(pk=job_id, state=JobState.QUEUED).update(
        state=JobState.RUNNING, lease=lease, attempts=F("attempts") + 1, due_at=_after(LEASE_SECONDS)
    ):
        return
    held = Job.objects.filter(pk=job_id, lease=lease)
    if (job := held.first()) is None:
        return
    try:
        with _renewing(held):
            commit = KINDS[job.kind].work(job.subject_id)
        with audit.write_transaction():
            if held.delete()[0]:
                commit()
    except Exception as error:
        logger.exception("Job %s failed on attempt %s", job, job.attempts)
        _give_back(held, str(error).replace("\x00", "")[:1000] or type(error).__name__)


@contextmanager
def _renewing(held: QuerySet[Job]) -> Iterator[None]:
    done = threading.Event()

    def renew() -> None:
        while not done.wait(LEASE_SECONDS / 3):
            try:
                held.update(due_at=_after(LEASE_SECONDS))
            except DatabaseError as error:
                logger.warning("Could not renew a lease: %s", error)
            finally:
                connection.close()

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        done.set()


@audit.write_transaction()
def _give_back(held: QuerySet[Job], error: str) -> None:
    if (job := held.first()) is None:
        return
    if job.attempts < MAX_ATTEMPTS:
        held.update(state=JobState.QUEUED, lease="", error=error, due_at=_after(job.attempts**2))
        return
    held.update(state=JobState.FAILED, lease="", error=error)
    if (kind := KINDS.get(job.kind)) and kind.on_failure:
        kind.on_failure(job.subject_id, error)


def sweep(everything: bool = False) -> None:
    """Take back the jobs of dead workers, and wake those whose message was lost."""
    expired = Job.objects.filter(state=JobState.RUNNING, due_at__lt=timezone.now())
    for job_id in expired.values_list("pk", flat=True):
        _give_back(expired.filter(pk=job_id), "The worker stopped while it was doing this.")
    waiting = Job.objects.filter(state=JobState.QUEUED)
    due = waiting if everything else waiting.filter(due_at__lt=timezone.now())
    ids = list(due.order_by("due_at").values_list("pk", flat=True)[:SWEEP_BATCH])
    if ids:
        waiting.filter(pk__in=ids).update(due_at=_after(WAKE_AGAIN_SECONDS))
    for job_id in ids:
        if not _wake(job_id):
            break


def subject_of(job: Job) -> Record:
    return KINDS[job.kind].model._default_manager.get(pk=job.subject_id)


@audit.write_transaction()
def retry(actor: Actor, wanted: QuerySet[Job]) -> Record:
    job = wanted.filter(state=JobState.FAILED).first()
    if job is None:
        raise Conflict("There is nothing to retry: this work is under way or done.")
    kind, subject = KINDS[job.kind], subject_of(job)
    audit.log(actor, "retried", subject, {}, f"{kind.label} had failed: {job.error}")
    if kind.on_retry:
        kind.on_retry(job.subject_id)
    enqueue(job.kind, job.subject_id)
    return subject_of(job)
