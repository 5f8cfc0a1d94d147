"""What this app shows on a record's page."""

from collections.abc import Iterator

from django.conf import settings
from django.urls import reverse

from apps.core.roles import ADMINS, Actor
from apps.web.panels import Panel, facts_of, facts_panel, list_panel

from .forms import LaboratoryForm
from .models import Customer, Laboratory
from .tables import UserTable


def users_of_customer(customer: Customer, user: Actor) -> Iterator[Panel]:
    if user.role in ADMINS:
        empty = "Nobody can log in for this customer yet. Add a user to invite them to the portal."
        yield list_panel(UserTable, user, "customer", customer, empty, hide=["Customer"])


def laboratory_facts(laboratory: Laboratory) -> Iterator[Panel]:
    mail = "Set" if settings.MAIL_URL else "Not set: the admin passes messages on"
    yield facts_panel([*facts_of(laboratory, LaboratoryForm.Meta.fields), ("Mail server", mail)])


def logo(laboratory: Laboratory) -> Iterator[Panel]:
    if laboratory.logo_id:
        picture = {"url": reverse("laboratory-logo"), "alt": "The lab's logo"}
        yield Panel("Logo", template="components/picture.html", context=picture)
