"""Background work. The database holds each job; the broker only wakes a worker."""

import logging
import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from itertools import takewhile

from django.db import DatabaseError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from .. import audit
from ..errors import Conflict
from ..models import Job, JobState
from ..record import Record
from ..roles import Actor
from .waking import broker

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
LEASE_SECONDS = 15
WAKE_AGAIN_SECONDS = 10
SWEEP_BATCH = 200

MAIN = "main"
# For all slow work, so that it never holds up a quick job. Installations start workers by this name.
SIGNALS = "signals"
QUEUES = (MAIN, SIGNALS)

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
    queue: str = MAIN
    # If set, the sweep starts it that much later, so that a burst of changes needs it once.
    rest_seconds: float = 0


KINDS: dict[str, Kind] = {}


def _after(seconds: float) -> datetime:
    return timezone.now() + timedelta(seconds=seconds)


def enqueue(kind: str, subject_id: int) -> None:
    """Call in the transaction that needs the job. Work under way on the old input loses its lease."""
    known = KINDS[kind]
    if earlier := Job.objects.filter(kind=kind, subject_id=subject_id).first():
        same = Job.objects.filter(pk=earlier.pk)
        # Writing to a waiting job keeps a worker from starting it before this input is stored.
        if same.filter(state=JobState.QUEUED).update(attempts=0):
            return
        same.delete()
    job = Job.objects.create(
        kind=kind, subject_id=subject_id, due_at=_after(known.rest_seconds or WAKE_AGAIN_SECONDS)
    )
    if not known.rest_seconds:
        transaction.on_commit(partial(broker.wake_soon, job.pk, known.queue))


def cancel(kind: str, subject_id: int) -> None:
    Job.objects.filter(kind=kind, subject_id=subject_id).delete()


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
    for queue in QUEUES:
        kinds = [name for name, kind in KINDS.items() if kind.queue == queue]
        waiting = Job.objects.filter(state=JobState.QUEUED, kind__in=kinds)
        due = waiting if everything else waiting.filter(due_at__lt=timezone.now())
        ids = list(due.order_by("due_at").values_list("pk", flat=True)[:SWEEP_BATCH])
        if ids and not broker.is_long(queue):
            woken = list(takewhile(partial(broker.wake, queue=queue), ids))
            waiting.filter(pk__in=woken).update(due_at=_after(WAKE_AGAIN_SECONDS))


def subject_of(job: Job) -> Record:
    return KINDS[job.kind].model._default_manager.get(pk=job.subject_id)


@audit.write_transaction()
def retry(actor: Actor, wanted: QuerySet[Job]) -> Record:
    job = wanted.filter(state=JobState.FAILED).first()
    if job is None:
        raise Conflict("There is nothing to retry: this work is under way or done.")
    kind = KINDS[job.kind]
    subject = subject_of(job)
    audit.log(actor, "retried", subject, {}, f"{kind.label} had failed: {job.error}")
    if kind.on_retry:
        kind.on_retry(job.subject_id)
    enqueue(job.kind, job.subject_id)
    return subject_of(job)
