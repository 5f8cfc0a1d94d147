from argparse import ArgumentParser
from typing import Any

from apps.accounts import services
from apps.core.commands import LabCommand, migrate

from ._prompts import ask_password, user_named


class Command(LabCommand):
    help = "Set a user's password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")

    def handle(self, *args: Any, name: str, **options: Any) -> None:
        migrate()
        services.set_password(None, user_named(name), ask_password())
        self.stdout.write("The password is set.")
