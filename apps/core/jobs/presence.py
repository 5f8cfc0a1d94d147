"""Which workers and schedulers are alive. Each says so every few seconds, and keeps watch in between."""

import logging
import os
import socket
import threading
from collections.abc import Collection
from datetime import timedelta
from itertools import count

from django.contrib.sessions.models import Session
from django.db import connection
from django.utils import timezone

from .. import idempotency, jobs
from ..models import Heartbeat

logger = logging.getLogger(__name__)

SCHEDULER = "scheduler"
BEAT_SECONDS = 2
SILENT_AFTER = timedelta(seconds=12)
BEATS_BETWEEN_TIDYING = 1800


def duties(host: str = "") -> set[str]:
    """The queues that are being worked off, and SCHEDULER if one runs; with `host`, on that machine."""
    alive = Heartbeat.objects.filter(
        seen_at__gt=timezone.now() - SILENT_AFTER, worker__startswith=host and f"{host}:"
    )
    return {duty for listed in alive.values_list("duties", flat=True) for duty in listed.split()}


def unserved_queues() -> list[str]:
    served = duties()
    return [queue for queue in jobs.QUEUES if queue not in served]


def _tidy() -> None:
    Heartbeat.objects.filter(seen_at__lt=timezone.now() - timedelta(days=1)).delete()
    idempotency.forget_old_keys()
    Session.objects.filter(expire_date__lt=timezone.now()).delete()


def keep_watch(own: Collection[str], stopping: threading.Event) -> None:
    """A worker stands in for the scheduler while none runs, so that no lost job depends on one process."""
    name = f"{socket.gethostname()}:{os.getpid()}"
    for beat in count():
        try:
            Heartbeat.objects.update_or_create(
                worker=name, defaults={"seen_at": timezone.now(), "duties": " ".join(own)}
            )
            if SCHEDULER in own or SCHEDULER not in duties():
                jobs.sweep(everything=beat == 0)
                if beat % BEATS_BETWEEN_TIDYING == 0:
                    _tidy()
        except Exception as error:
            logger.warning("The sweep failed and will run again: %s", error)
            connection.close()
        if stopping.wait(BEAT_SECONDS):
            return
