import warnings
from argparse import ArgumentParser
from typing import Any

from celery import current_app
from celery.exceptions import SecurityWarning

from apps.core import jobs
from apps.operations.commands import LabCommand
from apps.operations.supervisor import stop_with_parent


class Command(LabCommand):
    help = "Run a Celery worker alone. Start several for more throughput."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--queue", choices=jobs.QUEUES, help="Take only this queue's jobs; by default, all."
        )

    def handle(self, *args: Any, queue: str | None, **options: Any) -> None:
        stop_with_parent()
        # Celery's warning about root concerns pickled messages; these are JSON.
        warnings.simplefilter("ignore", SecurityWarning)
        quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat", "--loglevel=WARNING"]
        current_app.worker_main(
            ["--quiet", "worker", "--pool=solo", f"--queues={queue or ','.join(jobs.QUEUES)}", *quiet]
        )
