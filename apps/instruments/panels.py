"""What this app shows on a record's page."""

from collections.abc import Iterator

from django.urls import reverse

from apps.accounts.models import Customer
from apps.core.roles import STAFF, Actor
from apps.web.panels import Panel, facts_of, facts_panel, list_panel
from apps.web.values import Link

from .forms import ROTOR_FIELDS
from .models import Anemometer, AnemometerModel, Rotor
from .tables import AnemometerTable


def anemometer_facts(anemometer: Anemometer, user: Actor) -> Iterator[Panel]:
    names = ["model", "customer", "rotor"] if user.role in Customer.readers else ["model", "rotor"]
    facts = facts_of(anemometer, names)
    if user.role in STAFF and (mergers := list(anemometer.mergers.all())):
        facts.append(("Merged into it", ", ".join(merger.serial_number for merger in mergers)))
    yield facts_panel(facts)


def merge_action(anemometer: Anemometer, user: Actor) -> Iterator[Link]:
    if user.role in STAFF:
        yield Link("Merge into another", reverse("anemometer-merge", args=[anemometer.pk]))


def rotor_facts(rotor: Rotor) -> Iterator[Panel]:
    fitted_to = getattr(rotor, "anemometer", None)
    yield facts_panel([("Fitted to", fitted_to), *facts_of(rotor, ROTOR_FIELDS[1:])])


def anemometers_of_model(model: AnemometerModel, user: Actor) -> Iterator[Panel]:
    yield list_panel(AnemometerTable, user, "model", model, "None of this model yet.", hide=["Model"])


def anemometers_of_customer(customer: Customer, user: Actor) -> Iterator[Panel]:
    yield list_panel(AnemometerTable, user, "customer", customer, "No anemometers yet.", hide=["Customer"])
