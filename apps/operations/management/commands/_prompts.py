import getpass
import sys

from django.contrib.auth.password_validation import validate_password
from django.core.management import CommandError

from apps.accounts.models import User


def ask_password() -> str:
    """From the terminal, twice; or one line of a piped standard input."""
    if sys.stdin.isatty():
        password = getpass.getpass("Password: ")
        if getpass.getpass("Again: ") != password:
            raise CommandError("The two passwords differ.")
    elif not (password := sys.stdin.readline().rstrip("\r\n")):
        raise CommandError("No password came on standard input.")
    validate_password(password)
    return password


def user_named(name: str) -> User:
    user: User | None = User.objects.filter(username=name).first()
    if user is None:
        raise CommandError(f'There is no user "{name}". Add one with "calibration-lab adduser".')
    return user
