"""The Celery task that runs jobs."""

import threading
from typing import Any

from celery import current_app, shared_task
from celery.signals import worker_ready
from django.db import close_old_connections

from .. import jobs
from . import presence, waking


@shared_task(name=waking.TASK)
def run_job(job_id: int) -> None:
    close_old_connections()  # As before a request: a connection that has died is then replaced.
    jobs.run(job_id)


@worker_ready.connect
def start_watch(**_: Any) -> None:
    queues = list(current_app.amqp.queues.consume_from)
    threading.Thread(target=presence.keep_watch, args=(queues, threading.Event()), daemon=True).start()
