import socket
from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from apps.core import jobs
from apps.core.jobs import presence
from apps.operations.commands import LabCommand

from .serve import health_status


class Command(LabCommand):
    help = "For a container's health check: exit status 0 if this machine runs that part."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("part", choices=("web", *jobs.QUEUES, presence.SCHEDULER))
        parser.add_argument("--port", default=8000, type=int)

    def handle(self, *args: Any, part: str, port: int, **options: Any) -> None:
        here = presence.duties(socket.gethostname())
        # With 503, the web server is well and says that a worker is not.
        if not (health_status("127.0.0.1", port) in (200, 503) if part == "web" else part in here):
            raise CommandError(f'"{part}" does not answer on this machine.')
