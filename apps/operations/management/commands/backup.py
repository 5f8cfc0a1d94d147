from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from apps.operations.backups.writing import back_up
from apps.operations.commands import LabCommand


class Command(LabCommand):
    help = "Write the database, the stored files and the keys into one archive. The lab may be running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file",
            type=Path,
            help="Such as lab.tar.gz. Only a complete backup of the same lab replaces an earlier one.",
        )

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        summary = back_up(file)
        self.stdout.write(
            f"Wrote {file}: {summary.rows} rows and {summary.files} files. It holds the lab's keys."
        )
        self.stdout.write(f"Head: {summary.head}")
        if summary.faults:
            raise CommandError(
                "\n".join(["The backup lacks these files, so keep the earlier ones:", *summary.faults])
            )
