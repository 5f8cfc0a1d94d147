import signal
import threading
from typing import Any

from apps.core.jobs import presence
from apps.operations.commands import LabCommand


class Command(LabCommand):
    help = "Requeue lost jobs and tidy up. While none runs, the workers do this themselves."

    def handle(self, *args: Any, **options: Any) -> None:
        stopping = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stopping.set())
        presence.keep_watch([presence.SCHEDULER], stopping)
