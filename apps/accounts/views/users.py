"""The admin's pages about users."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from apps.core.roles import Role
from apps.web.forms.base import Form
from apps.web.panels import Facts, Panel, facts_panel, notice
from apps.web.values import Link
from apps.web.views.detail import RecordDetailView
from apps.web.views.edit import RecordFormView
from apps.web.views.list import RecordListView
from apps.web.views.records import RecordEditView

from .. import forms
from ..filtersets import UserFilterSet
from ..models import MessageStatus, User
from ..panels import tokens_panel
from ..services import handed_out, outbox, users
from ..tables import UserTable
from .handed_out import describe_handed_out


class UserListView(RecordListView[User]):
    model = User
    table_class = UserTable
    filterset_class = UserFilterSet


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
            link = Link("List them", reverse("user-handed-out", args=[self.object.pk]))
            yield notice(text, "warn", link)
        yield facts_panel(self.get_facts())
        yield tokens_panel(self.object)


def _invite(request: HttpRequest, actor: User, user: User) -> None:
    if users.invite(actor, user, outbox.origin_of(request)).status == MessageStatus.QUEUED:
        messages.success(request, f"A link is being sent to {user.email}.")


class UserEditView(RecordEditView[User, forms.UserForm]):
    model = User
    form_class = forms.UserForm
    template_name = "accounts/edit_user.html"

    @cached_property
    def made_for_others(self) -> list[str]:
        if self.adding or not self.object.is_active_admin:
            return []
        return describe_handed_out(handed_out.by(self.object))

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
            _invite(self.request, self.user, user)
        if user == self.user and not user.is_active_admin:  # The pages of users are now closed to them.
            return redirect("home")
        if still_working:
            return redirect("user-handed-out", user.pk)
        return redirect(user)


class UserInviteView(RecordFormView[User, Form]):
    model = User
    title = "Send a password link"
    submit_label = "Make the link"
    intro = "The link lets this user choose a password. It works once, for 7 days. Earlier links stop."
    watches_parts = False
    form_class = Form

    def form_valid(self, form: Form) -> HttpResponse:
        _invite(self.request, self.user, self.object)
        return redirect(self.object)
