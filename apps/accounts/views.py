from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.core import files
from apps.core import services as records
from apps.core.files import images
from apps.core.record import Record
from apps.core.roles import ADMINS, EVERYONE, STAFF, Actor, Role
from apps.web.forms.base import Form
from apps.web.panels import Facts, Panel, facts_of, facts_panel, notice
from apps.web.tables import Column, Table
from apps.web.values import Link, State
from apps.web.views.base import PageView, RecordView
from apps.web.views.detail import RecordDetailView
from apps.web.views.edit import FormPageView, RecordFormView
from apps.web.views.list import RecordListView
from apps.web.views.records import RecordDeleteView, RecordEditView

from . import forms, handed_out, handed_out_views, outbox, second_factor, services, tokens
from .filtersets import CustomerFilterSet, MessageFilterSet, UserFilterSet
from .models import ApiToken, Customer, Laboratory, Message, MessageStatus, TokenStatus, User
from .tables import CustomerTable, MessageTable, UserTable


class LaboratoryView(RecordView[Laboratory]):
    model = Laboratory

    def get_object(self) -> Laboratory:
        return Laboratory.current()


#


class LaboratoryEditView(LaboratoryView, RecordFormView[Laboratory, forms.LaboratoryForm]):
    roles = ADMINS
    title = "Edit the laboratory"
    form_class = forms.LaboratoryForm
    success_message = "Saved."
    watches_parts = False

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | ({"instance": self.object})

    def watched_records(self) -> list[Record]:
        return [self.object]

    def form_valid(self, form: forms.LaboratoryForm) -> HttpResponse:
        if logo := form.cleaned_data["new_logo"]:
            self.object.logo = files.store(self.user, logo)
        elif form.cleaned_data.get("remove_logo"):
            self.object.logo = None
        return redirect(records.save(self.user, self.object))


class LaboratoryLogoView(LaboratoryView):
    def get(self, request: HttpRequest) -> HttpResponse:
        if self.object.logo is None:
            raise Http404
        logo = files.read(self.object.logo)
        return HttpResponse(logo, content_type=images.media_type(logo))


class CustomerListView(RecordListView[Customer]):
    model = Customer
    table_class = CustomerTable
    filterset_class = CustomerFilterSet
    roles = STAFF
    empty_text = "No customers yet. Add the first one."


class UserListView(RecordListView[User]):
    model = User
    table_class = UserTable
    filterset_class = UserFilterSet


#


def _tokens_panel(owner: User) -> Panel:
    def revoke(token: ApiToken) -> Link | None:
        return (
            Link("Revoke", reverse("apitoken-revoke", args=[token.pk])) if token.status == "active" else None
        )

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


class UserDetailView(RecordDetailView[User]):
    model = User
    fields = ("username", "email", "role", "customer", "is_active", "last_login")

    def get_actions(self) -> list[Link]:
        links = [Link("Send a password link", reverse("user-invite", args=[self.object.pk]))]
        if self.object.has_second_factor and self.object != self.user:
            links.append(
                Link("Reset the second factor", reverse("user-reset-second-factor", args=[self.object.pk]))
            )
        links.append(Link("What they changed", f"{reverse('audit')}?person={self.object.pk}"))
        return links + super().get_actions()

    def get_facts(self) -> Facts:
        return [*super().get_facts(), ("Second factor", self.object.has_second_factor)]

    def get_panels(self) -> Iterator[Panel]:
        waiting = outbox.password_messages(self.object).filter(status=MessageStatus.PENDING).first()
        if waiting and self.object.is_active:
            context = {"link": outbox.link_of(waiting)}
            yield Panel("Link to pass on", template="accounts/link.html", context=context)
        if not self.object.is_active_admin and handed_out.by(self.object):
            text = "Tokens or password links that this user made for others, as an admin, still work."
            yield notice(text, "warn", Link("List them", handed_out_views.address_of(self.object)))
        yield facts_panel(self.get_facts())
        yield _tokens_panel(self.object)


def _invite(request: Any, user: User) -> None:
    if services.invite(request.user, user, outbox.origin_of(request)).status == MessageStatus.QUEUED:
        messages.success(request, f"A link is being sent to {user.email}.")


class UserEditView(RecordEditView[User, forms.UserForm]):
    model = User
    form_class = forms.UserForm
    template_name = "accounts/edit_user.html"

    @cached_property
    def made_for_others(self) -> list[str]:
        if self.adding or not self.object.is_active_admin:
            return []
        return handed_out_views.describe(handed_out.by(self.object))

    def get_form_kwargs(self) -> dict[str, Any]:
        options = super().get_form_kwargs()
        if self.adding and "customer" in self.request.GET:
            options["initial"]["role"] = Role.CUSTOMER
        return options | {"offer_to_revoke": bool(self.made_for_others)}

    def form_valid(self, form: forms.UserForm) -> HttpResponse:
        user: User = form.instance
        revoking = form.cleaned_data.get("revoke_handed_out", False)
        still_working = handed_out.save_user(self.user, user, revoking)
        if self.adding and user.is_active and user.role != Role.TUNNEL:
            _invite(self.request, user)
        if user == self.user and not user.is_active_admin:  # The pages of users are now closed to them.
            return redirect(reverse("home"))
        return redirect(handed_out_views.address_of(user) if still_working else user)


class UserInviteView(RecordFormView[User, Form]):
    model = User
    title = "Send a password link"
    submit_label = "Make the link"
    intro = "The link lets this user choose a password. It works once, for 7 days. Earlier links stop."
    watches_parts = False
    form_class = Form

    def form_valid(self, form: Form) -> HttpResponse:
        _invite(self.request, self.object)
        return redirect(self.object)


def _second_factor_panel(user: User) -> Panel:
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


class AccountView(PageView):
    roles = EVERYONE
    title = "Your account"
    template_name = "generic/detail.html"

    def get(self, request: HttpRequest) -> HttpResponse:
        facts = facts_panel(facts_of(self.user, ("username", "full_name", "email", "role", "customer")))
        links = [Link("API docs", reverse("api-docs")), Link("Change password", reverse("change-password"))]
        return self.render_page(
            panels=[facts, _second_factor_panel(self.user), _tokens_panel(self.user)], links=links
        )


class ApiTokenAddView(FormPageView[forms.TokenForm]):
    roles = EVERYONE
    title = "Make an API token"
    form_class = forms.TokenForm
    submit_label = "Make the token"

    def get_return_url(self) -> str:
        return reverse("account")

    def get_intro(self) -> str:
        return "Your tokens can read, and change nothing." if self.user.role == Role.CUSTOMER else ""

    def get_initial(self) -> dict[str, Any]:
        return {"owner": self.request.GET.get("owner", self.user.pk)}

    def form_repeated(self) -> HttpResponse:
        messages.warning(
            self.request,
            "This form was sent twice, and made one token. The token cannot be shown again. "
            "If you have not copied it, revoke it below and make a new one.",
        )
        form = self.form_class(self.request.POST, user=self.user)
        form.is_valid()
        return redirect(_page_of(form.cleaned_data.get("owner", self.user), self.user))

    def form_valid(self, form: forms.TokenForm) -> HttpResponse:
        values = form.cleaned_data
        token, secret = tokens.create(self.user, values.pop("owner", self.user), **values)
        context = {"title": f"Token “{token}”", "secret": secret, "back": _page_of(token.user, self.user)}
        response = render(self.request, "accounts/token.html", context)
        response["Cache-Control"] = "no-store"
        return response


def _page_of(owner: User, viewer: Actor) -> str:
    """The page that lists the owner's tokens."""
    return reverse("account") if owner.pk == viewer.pk else owner.get_absolute_url()


class ApiTokenRevokeView(RecordFormView[ApiToken, Form]):
    model = ApiToken
    submit_label = "Revoke"
    success_message = "The token is revoked."
    destructive = True
    intro = "Programs that use it stop working at once."
    form_class = Form

    def get_title(self) -> str:
        return f"Revoke the token “{self.object}”?"

    def get_return_url(self) -> str:
        return _page_of(self.object.user, self.user)

    def form_valid(self, form: Form) -> HttpResponse:
        tokens.revoke(self.user, self.object)
        return redirect(self.get_return_url())


class MessageListView(RecordListView[Message]):
    model = Message
    table_class = MessageTable
    filterset_class = MessageFilterSet
    template_name = "accounts/outbox.html"
    intro = "Invitations and notices. Those that could not be emailed wait here for you to pass on."
    empty_text = "Invitations, password links and notices of certificates appear here."

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        waiting = self.get_queryset().filter(status=MessageStatus.PENDING, recipient__is_active=True)
        return super().get_context_data(**kwargs) | (
            {"waiting": [(message, outbox.link_of(message)) for message in waiting[:20]]}
        )

    def post(self, request: HttpRequest) -> HttpResponse:
        ids = [value for value in request.POST.get("messages", "").split() if value.isdecimal()]
        services.mark_passed_on(self.get_queryset().filter(pk__in=[int(value[:18]) for value in ids[:20]]))
        return redirect("message-list")


class CustomerEditView(RecordEditView[Customer, forms.CustomerForm]):
    model = Customer
    form_class = forms.CustomerForm


class CustomerDeleteView(RecordDeleteView[Customer]):
    model = Customer
