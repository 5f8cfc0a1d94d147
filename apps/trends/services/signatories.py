"""Messages to all signatories, from a worker."""

from urllib.parse import urlsplit

from django.apps import apps

from apps.accounts.models import Laboratory, Message, User
from apps.accounts.services import outbox
from apps.core.roles import SIGNATORIES

# The certificates app comes later, so its model is found by name.
CERTIFICATE = "certificates.certificate"


def _origin() -> str:
    """A worker has no request. Without a public address, take the one that people last reached the lab at."""
    if public := Laboratory.current().public_url:
        return public
    if used := Message.objects.exclude(origin="").values_list("origin", flat=True).first():
        return used
    addresses = apps.get_model(CERTIFICATE).objects.values_list("content__verify_url", flat=True)
    printed = urlsplit(addresses.first() or "")
    return f"{printed.scheme}://{printed.netloc}" if printed.netloc else ""


def tell(subject: str, body: str, path: str) -> None:
    origin = _origin()
    for user in User.objects.filter(role__in=SIGNATORIES, is_active=True):
        outbox.post(user, subject, body, origin, path)
