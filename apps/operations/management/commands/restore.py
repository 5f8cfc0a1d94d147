from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import call_command

from apps.operations.backups.restoring import restore
from apps.operations.commands import LabCommand


class Command(LabCommand):
    help = "Fill an empty installation from a backup, on SQLite or PostgreSQL, and verify it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        header = restore(file)
        self.stdout.write(
            f"Restored the lab as it was at {header['made_at'][:19]} UTC. If it is running, restart it."
        )
        call_command("verify", expect=header["head"], stdout=self.stdout)
