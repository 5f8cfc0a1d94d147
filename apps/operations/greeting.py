"""What `serve` and `prepare` print about a first start."""

from collections.abc import Iterator

from django.conf import settings
from django.urls import reverse

from apps.accounts.services import users


def first_steps(origin: str) -> Iterator[str]:
    """Makes the sample lab if it is wanted and missing. `origin` is the lab's address."""
    if settings.DEMO:
        # Only the sample lab needs the simulators, which are slow to import.
        from apps.demo.start import start_sample_lab

        yield from start_sample_lab(origin)
    elif users.needs_first_admin():
        yield "\nThis lab has no admin yet. Create one with this link, which works once:"
        yield f"  {origin}{reverse('first-admin', args=[users.first_admin_code()])}"
