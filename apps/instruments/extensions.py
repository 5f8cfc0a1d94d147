from collections.abc import Iterator

from apps.accounts.models import Customer
from apps.core.pages.base import Section
from apps.core.pages.details import page_sections
from apps.core.record import Record
from apps.core.roles import Actor

from .views import Anemometers


@page_sections.add
def anemometers_of_customer(record: Record, user: Actor) -> Iterator[Section]:
    if isinstance(record, Customer):
        yield Anemometers.section(user, "customer", record, "No anemometers yet.", hide=["Customer"])
