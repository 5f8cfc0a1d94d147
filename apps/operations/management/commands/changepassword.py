from argparse import ArgumentParser
from typing import Any

from apps.accounts.services import second_factor, throttle, users
from apps.core import audit
from apps.operations.commands import LabCommand, upgrade

from ._prompts import ask_password, user_named


class Command(LabCommand):
    help = "Let a user back in: set the password, remove the second factor and forget wrong guesses."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--keep-second-factor", action="store_true")

    def handle(self, *args: Any, name: str, keep_second_factor: bool, **options: Any) -> None:
        upgrade()
        user = user_named(name)
        password = ask_password()
        removing = user.has_second_factor and not keep_second_factor
        with audit.write_transaction():
            users.set_password(None, user, password)
            throttle.forgive(user)
            if removing:
                second_factor.reset(None, user)
        self.stdout.write("The password is set.")
        if removing:
            self.stdout.write('The second factor is removed. Set it up again under "Your account".')
