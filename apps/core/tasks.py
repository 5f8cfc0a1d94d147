"""The Celery task that runs jobs, and the thread that keeps watch beside it in every worker."""

import logging
import os
import socket
import threading
import time
from datetime import timedelta
from itertools import count
from typing import Any

from celery import shared_task
from celery.signals import worker_ready
from django.db import connection
from django.utils import timezone

from . import idempotency, jobs
from .models import Heartbeat

logger = logging.getLogger(__name__)

BEAT_SECONDS = 2
SILENT_AFTER = timedelta(seconds=12)
BEATS_BETWEEN_TIDYING = 1800


@shared_task(name=jobs.TASK)
def run_job(job_id: int) -> None:
    jobs.run(job_id)


def worker_is_alive() -> bool:
    return Heartbeat.objects.filter(seen_at__gt=timezone.now() - SILENT_AFTER).exists()


@worker_ready.connect
def start_watch(**_: Any) -> None:
    threading.Thread(target=_keep_watch, daemon=True).start()


def _keep_watch() -> None:
    name = f"{socket.gethostname()}:{os.getpid()}"
    for beat in count():
        try:
            Heartbeat.objects.update_or_create(worker=name, defaults={"seen_at": timezone.now()})
            jobs.sweep(everything=beat == 0)
            if beat % BEATS_BETWEEN_TIDYING == 0:
                Heartbeat.objects.filter(seen_at__lt=timezone.now() - timedelta(days=1)).delete()
                idempotency.forget_old_keys()
        except Exception as error:
            logger.warning("The sweep failed and will run again: %s", error)
            connection.close()
        time.sleep(BEAT_SECONDS)
