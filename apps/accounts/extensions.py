from collections.abc import Iterator

from django.conf import settings
from django.urls import reverse

from apps.operations.management.commands.serve import starting

from . import services


@starting.add
def first_admin_link(origin: str) -> Iterator[str]:
    if not settings.DEMO and services.needs_first_admin():
        yield "\nThis lab has no admin yet. Create one with this link, which works once:"
        yield f"  {origin}{reverse('first-admin', args=[services.first_admin_code()])}"
