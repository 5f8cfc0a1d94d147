from collections.abc import Iterator

from apps.accounts.models import Customer
from apps.core.record import Record
from apps.core.roles import Actor
from apps.web.panels import Section
from apps.web.views.detail import page_sections

from .views import Anemometers


@page_sections.add
def anemometers_of_customer(record: Record, user: Actor) -> Iterator[Section]:
    if isinstance(record, Customer):
        yield Anemometers.section(user, "customer", record, "No anemometers yet.", hide=["Customer"])
