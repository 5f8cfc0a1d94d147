import warnings
from typing import Any

from celery import current_app
from celery.exceptions import SecurityWarning

from apps.core.commands import LabCommand
from apps.core.supervisor import stop_with_parent


class Command(LabCommand):
    help = "Run a Celery worker alone. Start several for more throughput."

    def handle(self, *args: Any, **options: Any) -> None:
        stop_with_parent()
        # Celery's warning about root concerns pickled messages; these are JSON.
        warnings.simplefilter("ignore", SecurityWarning)
        quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat", "--loglevel=WARNING"]
        current_app.worker_main(["--quiet", "worker", "--pool=solo", *quiet])
