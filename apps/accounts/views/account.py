"""A user's own account, and API tokens."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.core.roles import EVERYONE, Actor, Role
from apps.web.forms.base import Form
from apps.web.panels import facts_of, facts_panel
from apps.web.values import Link
from apps.web.views.base import PageView
from apps.web.views.edit import FormPageView, RecordFormView

from .. import forms
from ..models import ApiToken, User
from ..panels import second_factor_panel, tokens_panel
from ..services import tokens


class AccountView(PageView):
    roles = EVERYONE
    title = "Your account"
    template_name = "generic/detail.html"

    def get(self, request: HttpRequest) -> HttpResponse:
        facts = facts_panel(facts_of(self.user, ("username", "full_name", "email", "role", "customer")))
        links = [Link("API docs", reverse("api-docs")), Link("Change password", reverse("change-password"))]
        return self.render_page(
            panels=[facts, second_factor_panel(self.user), tokens_panel(self.user)], links=links
        )


def _page_of(owner: User, viewer: Actor) -> str:
    """The page that lists the owner's tokens."""
    return reverse("account") if owner.pk == viewer.pk else owner.get_absolute_url()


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
