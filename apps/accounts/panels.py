"""What this app shows on a record's page."""

from collections.abc import Iterator

from django.conf import settings
from django.urls import reverse

from apps.core.roles import ADMINS, Actor
from apps.web.panels import Panel, facts_of, facts_panel, list_panel
from apps.web.tables import Column, Table
from apps.web.values import Link, State

from .forms import LaboratoryForm
from .models import ApiToken, Customer, Laboratory, TokenStatus, User
from .services import second_factor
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


def tokens_panel(owner: User) -> Panel:
    def revoke(token: ApiToken) -> Link | None:
        if token.status != TokenStatus.ACTIVE:
            return None
        return Link("Revoke", reverse("apitoken-revoke", args=[token.pk]))

    columns = (
        Column("Name", "name"),
        Column("Starts with", "prefix"),
        Column("Read-only", "read_only"),
        Column("Status", lambda token: State.of(TokenStatus(token.status))),
        Column("Expires", "expires_at"),
        Column("Last used", "last_used_at"),
        Column("", revoke),
    )
    links = [Link("Make a token", f"{reverse('apitoken-add')}?owner={owner.pk}")]
    empty = "No tokens. A program needs one to use the REST API."
    return Panel("API tokens", Table(columns, owner.tokens.all()), empty, links=links)


def second_factor_panel(user: User) -> Panel:
    if user.has_second_factor:
        facts = [("State", State("On", "good")), ("Recovery codes left", user.recovery_codes_left)]
        actions = {"Move to another phone": "second-factor", "New recovery codes": "recovery-codes"}
        if not second_factor.is_required_of(user):
            actions["Turn off"] = "second-factor-off"
    else:
        facts = [("State", State("Off"))]
        actions = {"Set up": "second-factor"}
    return Panel(
        "Second factor",
        note=(
            "A code from an app on your phone, asked for at each login. A stolen password is then not enough."
        ),
        links=[Link(text, reverse(name)) for text, name in actions.items()],
        template="components/facts.html",
        context={"facts": facts},
    )
