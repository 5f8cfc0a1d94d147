from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from apps.core.models import AuditHead, StoredFile
from apps.operations import integrity
from apps.operations.commands import LabCommand, upgrade


class Command(LabCommand):
    help = "Check the audit trail, the results and certificates that it seals, and every stored file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--expect", default="", metavar="HEAD", help="A head that an earlier run printed."
        )

    def handle(self, *args: Any, expect: str, **options: Any) -> None:
        upgrade()
        head = AuditHead.objects.first() or AuditHead()
        if not head.sequence:
            self.stderr.write(f"The lab in {settings.DATA_FOLDER} is empty: nothing has been entered yet.")
        found = 0
        for problem in integrity.problems(head, expect):
            self.stdout.write(problem)
            found += 1
        if found:
            noun = "problem" if found == 1 else "problems"
            raise CommandError(f"The record is not whole: {found} {noun}.")
        self.stdout.write(f"Whole: {head.sequence} audit entries and {StoredFile.objects.count()} files.")
        self.stdout.write(f"Head: {head}")
