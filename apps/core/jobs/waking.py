"""The broker only wakes workers, so its failure is no error."""

import logging
import math
import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

from celery import current_app

logger = logging.getLogger(__name__)

T = TypeVar("T")

TASK = "run_job"
# A queue this long has lost nothing that its workers could reach sooner; more messages would only pile up.
LONG_QUEUE = 50
REST_SECONDS = 2


@cache
def _sender(process: int) -> ThreadPoolExecutor:
    """One for each process, since a thread does not survive a fork."""
    return ThreadPoolExecutor(1)


class Broker:
    """After a failure it is left alone for a moment, so that no messages pile up behind one that hangs."""

    failed_at = -math.inf

    def _attempt(self, action: Callable[[], T]) -> T | None:
        if time.monotonic() < self.failed_at + REST_SECONDS:
            return None
        try:
            return action()
        except Exception as error:
            self.failed_at = time.monotonic()
            logger.warning("The broker does not answer, so jobs wait in the database: %s", error)
            return None

    def wake(self, job_id: int, queue: str) -> bool:
        return bool(
            self._attempt(
                lambda: current_app.send_task(TASK, args=[job_id], queue=queue, ignore_result=True) or True
            )
        )

    def wake_soon(self, job_id: int, queue: str) -> None:
        """From a thread of its own, so that no request waits for a broker that hangs."""
        _sender(os.getpid()).submit(self.wake, job_id, queue)

    def settle(self) -> None:
        _sender(os.getpid()).submit(bool).result()

    def is_long(self, queue: str) -> bool:
        def length() -> int:
            with current_app.connection_for_write() as connection:
                return int(connection.default_channel.queue_declare(queue).message_count)

        return (self._attempt(length) or 0) > LONG_QUEUE


broker = Broker()
