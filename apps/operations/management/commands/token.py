from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.core.management import CommandError
from django.utils import timezone

from apps.accounts.services import tokens
from apps.operations.commands import LabCommand, upgrade

from ._prompts import user_named


class Command(LabCommand):
    help = "Make an API token for a user, and print it alone on standard output."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", help="The user.")
        parser.add_argument("--label", default="Command line", help="What will use it.")
        parser.add_argument("--days", type=int, help="Let it expire after this many days.")
        parser.add_argument("--read-only", action="store_true")

    def handle(self, *args: Any, name: str, label: str, days: int | None, **options: Any) -> None:
        if days is not None and not 0 < days <= 36500:
            raise CommandError("--days must be from 1 to 36500.")
        upgrade()
        expires_at = timezone.now() + timedelta(days=days) if days else None
        self.stdout.write(tokens.create(None, user_named(name), label, expires_at, options["read_only"])[1])
