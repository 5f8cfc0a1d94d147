import secrets
from collections.abc import Iterator

from apps.accounts.models import ApiToken, User
from apps.accounts.services import tokens, users
from apps.core.roles import Role

from .sample_lab import SampleLab

TOKEN_NAME = "Printed at start"


def start_sample_lab(origin: str) -> Iterator[str]:
    """Makes it at the first start, and yields its new passwords."""
    if not User.objects.exists():
        print("Making the sample lab...", flush=True)
        SampleLab(origin).build()
    yield "\nThis is the sample lab; its data is simulated. The passwords are new at each start.\n"
    yield f"  {'User':<12}Password"
    for user in User.objects.filter(username__in=Role.values).order_by("pk"):
        password = secrets.token_hex(6)
        users.set_password(None, user, password)
        yield f"  {user.username:<12}{password}"
    if machine := User.objects.filter(username=Role.TUNNEL, is_active=True).first():
        for old in ApiToken.objects.filter(user=machine, name=TOKEN_NAME):
            tokens.revoke(machine, old)
        yield f"\nAPI token of the tunnel: {tokens.create(None, machine, TOKEN_NAME)[1]}"
