from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.core import files
from apps.core import services as records
from apps.core.files import images
from apps.core.record import Record
from apps.core.roles import ADMINS, EVERYONE, STAFF, Actor, Role
from apps.web.panels import Facts, Section, facts_of, facts_section, notice
from apps.web.tables import Column, Table, itself
from apps.web.values import Link, State
from apps.web.views.base import Page
from apps.web.views.detail import DetailPage
from apps.web.views.edit import EditPage, FormPage
from apps.web.views.list import YES_OR_NO, Filter, ListPage, one_of

from . import forms, handed_out, handed_out_views, outbox, second_factor, services, tokens
from .models import ApiToken, Customer, Laboratory, Message, MessageStatus, User


class OfLaboratory(Page):
    model = Laboratory

    @cached_property
    def record(self) -> Laboratory:
        return Laboratory.current()


class LaboratoryPage(OfLaboratory, DetailPage):
    fields = forms.LaboratoryForm.Meta.fields

    def links(self) -> list[Link]:
        return [Link("Edit", reverse("laboratory-edit"))] if self.user.role in ADMINS else []

    def facts(self) -> Facts:
        mail = "Set" if settings.MAIL_URL else "Not set: the admin passes messages on"
        return [*super().facts(), ("Mail server", mail)]

    def sections(self) -> Iterator[Section]:
        if self.record.logo_id:
            picture = {"url": reverse("laboratory-logo"), "alt": "The lab's logo"}
            yield Section("Logo", template="components/picture.html", context=picture)


class EditLaboratory(OfLaboratory, FormPage):
    roles = ADMINS
    title = "Edit the laboratory"
    form_class = forms.LaboratoryForm
    done = "Saved."
    watches_parts = False

    def form_options(self) -> dict[str, Any]:
        return {"instance": self.record}

    def watched_records(self) -> list[Record]:
        return [self.record]

    def perform(self, form: Any) -> Record:
        if logo := form.cleaned_data["new_logo"]:
            self.record.logo = files.store(self.user, logo)
        elif form.cleaned_data.get("remove_logo"):
            self.record.logo = None
        return records.save(self.user, self.record)


class Logo(OfLaboratory):
    def get(self, request: HttpRequest) -> HttpResponse:
        if self.record.logo is None:
            raise Http404
        logo = files.read(self.record.logo)
        return HttpResponse(logo, content_type=images.media_type(logo))


class Customers(ListPage):
    model = Customer
    roles = STAFF
    search = ("name", "address")
    search_hint = "Name or address"
    empty = "No customers yet. Add the first one."
    columns = (
        Column("Name", itself, "name"),
        Column("Address", "address"),
        Column("Agreed interval (months)", "recalibration_months", number=True),
    )


class Users(ListPage):
    model = User
    related = ("customer",)
    search = ("username", "full_name", "email")
    search_hint = "Name or email"
    filters = (
        Filter("role", "Role", Role.choices),
        Filter("customer", "Customer", one_of(Customer)),
        Filter("is_active", "Active", YES_OR_NO),
    )
    columns = (
        Column("User name", lambda user: Link(user.username, user.get_absolute_url()), "username"),
        Column("Full name", "full_name"),
        Column("Role", "role"),
        Column("Customer", "customer", "customer__name"),
        Column("Email", "email"),
        Column("Active", "is_active"),
        Column("Second factor", lambda user: user.has_second_factor),
        Column("Last login", "last_login"),
    )


class CustomerPage(DetailPage):
    model = Customer
    fields = ("address", "recalibration_months")

    def sections(self) -> Iterator[Section]:
        if self.user.role in ADMINS:
            empty = "Nobody can log in for this customer yet. Add a user to invite them to the portal."
            yield Users.section(self.user, "customer", self.record, empty, hide=["Customer"], order=70)


def _tokens_section(owner: User) -> Section:
    def revoke(token: ApiToken) -> Link | None:
        return (
            Link("Revoke", reverse("apitoken-revoke", args=[token.pk])) if token.status == "active" else None
        )

    columns = (
        Column("Name", "name"),
        Column("Starts with", "prefix"),
        Column("Read-only", "read_only"),
        Column("Status", State.of),
        Column("Expires", "expires_at"),
        Column("Last used", "last_used_at"),
        Column("", revoke),
    )
    links = [Link("Make a token", f"{reverse('apitoken-add')}?owner={owner.pk}")]
    empty = "No tokens. A program needs one to use the REST API."
    return Section("API tokens", Table(columns, owner.tokens.all()), empty, links=links)


class UserPage(DetailPage):
    model = User
    fields = ("username", "email", "role", "customer", "is_active", "last_login")

    def links(self) -> list[Link]:
        links = [Link("Send a password link", reverse("user-invite", args=[self.record.pk]))]
        if self.record.has_second_factor and self.record != self.user:
            links.append(
                Link("Reset the second factor", reverse("user-reset-second-factor", args=[self.record.pk]))
            )
        links.append(Link("What they changed", f"{reverse('audit')}?person={self.record.pk}"))
        return links + super().links()

    def facts(self) -> Facts:
        return [*super().facts(), ("Second factor", self.record.has_second_factor)]

    def sections(self) -> Iterator[Section]:
        waiting = outbox.password_messages(self.record).filter(status=MessageStatus.PENDING).first()
        if waiting and self.record.is_active:
            context = {"link": outbox.link_of(waiting)}
            yield Section("Link to pass on", template="accounts/link.html", context=context, order=0)
        yield _tokens_section(self.record)
        if not self.record.is_active_admin and handed_out.by(self.record):
            text = "Tokens or password links that this user made for others, as an admin, still work."
            yield notice(text, "warn", Link("List them", handed_out_views.address_of(self.record)))


def _invite(request: Any, user: User) -> None:
    if services.invite(request.user, user, outbox.origin_of(request)).status == MessageStatus.QUEUED:
        messages.success(request, f"A link is being sent to {user.email}.")


class EditUser(EditPage):
    model = User
    form_class = forms.UserForm
    template = "accounts/edit_user.html"

    @cached_property
    def made_for_others(self) -> list[str]:
        if self.adding or not self.record.is_active_admin:
            return []
        return handed_out_views.describe(handed_out.by(self.record))

    def form_options(self) -> dict[str, Any]:
        options = super().form_options()
        if self.adding and "customer" in self.request.GET:
            options["initial"]["role"] = Role.CUSTOMER
        return options | {"offer_to_revoke": bool(self.made_for_others)}

    def perform(self, form: Any) -> Record | str:
        user: User = form.instance
        revoking = form.cleaned_data.get("revoke_handed_out", False)
        still_working = handed_out.save_user(self.user, user, revoking)
        if self.adding and user.is_active and user.role != Role.TUNNEL:
            _invite(self.request, user)
        if user == self.user and not user.is_active_admin:  # The pages of users are now closed to them.
            return reverse("home")
        return handed_out_views.address_of(user) if still_working else user


class Invite(FormPage):
    model = User
    title = "Send a password link"
    button = "Make the link"
    intro = "The link lets this user choose a password. It works once, for 7 days. Earlier links stop."
    watches_parts = False

    def perform(self, form: Any) -> Record:
        _invite(self.request, self.record)
        return self.record


def _second_factor_section(user: User) -> Section:
    if user.has_second_factor:
        facts = [("State", State("On", "good")), ("Recovery codes left", user.recovery_codes_left)]
        actions = {"Move to another phone": "second-factor", "New recovery codes": "recovery-codes"}
        if not second_factor.is_required_of(user):
            actions["Turn off"] = "second-factor-off"
    else:
        facts = [("State", State("Off"))]
        actions = {"Set up": "second-factor"}
    return Section(
        "Second factor",
        note=(
            "A code from an app on your phone, asked for at each login. A stolen password is then not enough."
        ),
        links=[Link(text, reverse(name)) for text, name in actions.items()],
        template="components/facts.html",
        context={"facts": facts},
    )


class Account(Page):
    roles = EVERYONE
    title = "Your account"
    template = "generic/detail.html"

    def get(self, request: HttpRequest) -> HttpResponse:
        facts = facts_section(facts_of(self.user, ("username", "full_name", "email", "role", "customer")))
        links = [Link("API docs", reverse("api-docs")), Link("Change password", reverse("change-password"))]
        return self.show(
            sections=[facts, _second_factor_section(self.user), _tokens_section(self.user)], links=links
        )


class AddToken(FormPage):
    roles = EVERYONE
    title = "Make an API token"
    form_class = forms.TokenForm
    button = "Make the token"

    def back(self) -> str:
        return reverse("account")

    def introduction(self) -> str:
        return "Your tokens can read, and change nothing." if self.user.role == Role.CUSTOMER else ""

    def form_options(self) -> dict[str, Any]:
        return {"initial": {"owner": self.request.GET.get("owner", self.user.pk)}}

    def repeated(self) -> HttpResponse:
        messages.warning(
            self.request,
            "This form was sent twice, and made one token. The token cannot be shown again. "
            "If you have not copied it, revoke it below and make a new one.",
        )
        form = self.form_class(self.request.POST, user=self.user)
        form.is_valid()
        return redirect(_page_of(form.cleaned_data.get("owner", self.user), self.user))

    def perform(self, form: Any) -> HttpResponse:
        values = form.cleaned_data
        token, secret = tokens.create(self.user, values.pop("owner", self.user), **values)
        context = {"title": f"Token “{token}”", "secret": secret, "back": _page_of(token.user, self.user)}
        response = render(self.request, "accounts/token.html", context)
        response["Cache-Control"] = "no-store"
        return response


def _page_of(owner: User, viewer: Actor) -> str:
    """The page that lists the owner's tokens."""
    return reverse("account") if owner.pk == viewer.pk else owner.get_absolute_url()


class RevokeToken(FormPage):
    model = ApiToken
    button = "Revoke"
    done = "The token is revoked."
    destructive = True
    intro = "Programs that use it stop working at once."

    def heading(self) -> str:
        return f"Revoke the token “{self.record}”?"

    def back(self) -> str:
        return _page_of(self.record.user, self.user)

    def perform(self, form: Any) -> str:
        tokens.revoke(self.user, self.record)
        return self.back()


class Outbox(ListPage):
    model = Message
    related = ("recipient",)
    template = "accounts/outbox.html"
    intro = "Invitations and notices. Those that could not be emailed wait here for you to pass on."
    empty = "Invitations, password links and notices of certificates appear here."
    search = ("subject", "recipient__username", "recipient__email")
    search_hint = "Subject or user"
    filters = (Filter("status", "Status", MessageStatus.choices),)
    columns = (
        Column("When", "created_at"),
        Column("To", "recipient", "recipient__username"),
        Column("Subject", "subject"),
        Column("Status", State.of, "status"),
        Column("Mail error", "error"),
    )

    def context(self) -> dict[str, Any]:
        waiting = self.rows_for(self.user).filter(status=MessageStatus.PENDING, recipient__is_active=True)
        return {"waiting": [(message, outbox.link_of(message)) for message in waiting[:20]]}

    def post(self, request: HttpRequest) -> HttpResponse:
        ids = [value for value in request.POST.get("messages", "").split() if value.isdecimal()]
        services.mark_passed_on(
            self.rows_for(self.user).filter(pk__in=[int(value[:18]) for value in ids[:20]])
        )
        return redirect("message-list")
