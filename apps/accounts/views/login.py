"""The pages that need no login."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.contrib.auth import views
from django.contrib.auth.forms import AuthenticationForm
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from apps.core import audit
from apps.core.errors import Conflict
from apps.web.error_pages import explain
from apps.web.forms.base import Form

from ..forms import CodeForm, FirstAdminForm, LoginForm, NewPasswordForm, ResetForm
from ..models import User
from ..services import logins, outbox, password_links, second_click, second_factor, throttle, users

FEW_RECOVERY_CODES = 3


class LoginView(views.LoginView):
    template_name = "accounts/login.html"
    form_class = LoginForm
    redirect_authenticated_user = True

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        return context | {"title": "Log in", "button": "Log in", "no_admin": users.needs_first_admin()}

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        return logins.begin(self.request, form.get_user(), self.get_success_url())

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        assert isinstance(form, LoginForm)
        response = super().form_invalid(form)
        return form.throttled.stamp(response) if form.throttled else response


def _form_page(
    request: HttpRequest, form: Form, title: str, button: str, intro: str, back: str = ""
) -> HttpResponse:
    context = {"form": form, "title": title, "button": button, "intro": intro, "back": back}
    return render(request, "generic/form.html", context, status=400 if form.errors else 200)


def _spend_code(request: HttpRequest, user: User, code: str, target: str) -> bool:
    with audit.write_transaction():
        if second_click.receipt_for(request):  # The first click was a moment ahead.
            user.refresh_from_db()
            return True
        if not second_factor.spend(user, code):
            return False
        second_click.write_receipt(request, user, target)
        return True


def _finish_with_code(request: HttpRequest, user: User, target: str) -> HttpResponse:
    response = logins.finish(request, user, target)
    if (left := user.recovery_codes_left) <= FEW_RECOVERY_CODES:
        messages.warning(request, f"Recovery codes left: {left}. Make new ones under “Your account”.")
    return response


@second_click.leads_on
@never_cache
def give_code(request: HttpRequest) -> HttpResponse:
    if not (waiting := logins.waiting(request)):
        if receipt := second_click.receipt_for(request):
            return _finish_with_code(request, receipt.user, receipt.target)
        if request.method == "POST":
            messages.warning(request, "That took too long. Log in again.")
        return redirect("login")
    user, target = waiting
    form = CodeForm(request.POST or None)
    intro = "If you have lost both the phone and the recovery codes, ask the lab's admin."
    page = partial(_form_page, request, form, "Enter your code", "Log in", intro, reverse("login"))
    if not form.is_valid():
        return page()
    check = partial(_spend_code, request, user, form.cleaned_data["code"], target)
    try:
        good = throttle.guess(request, throttle.on_code(request, user), check)
    except throttle.TooManyAttempts as refusal:
        form.add_error(None, str(refusal))
        return refusal.stamp(page())
    if not good:
        form.add_error(None, second_factor.WRONG_CODE)
        return page()
    return _finish_with_code(request, user, target)


def _log_in_by_link(request: HttpRequest, user: User) -> HttpResponse:
    response = logins.begin(request, user, reverse("home"))
    second_click.note_in_session(request, response["Location"])
    return response


def _spent_link(request: HttpRequest, cause: str) -> HttpResponse:
    if receipt := second_click.receipt_for(request):
        return _log_in_by_link(request, receipt.user)
    return explain(request, 404, "This link is spent", cause)


@second_click.leads_on
def first_admin(request: HttpRequest, code: str) -> HttpResponse:
    spent = "The lab has its admin, or the link is not whole."
    if not users.opens_first_admin(code):
        return _spent_link(request, spent)
    form = FirstAdminForm(request.POST or None)
    if form.is_valid():
        values = form.cleaned_data
        user = User(username=values["username"], full_name=values["full_name"], email=values["email"])
        try:
            with audit.write_transaction():
                users.create_first_admin(user, values["password"], values["time_zone"])
                second_click.write_receipt(request, user, reverse("home"))
        except ValidationError as error:
            form.add_error(None, error)
        except Conflict:
            return _spent_link(request, spent)
        else:
            return _log_in_by_link(request, user)
    intro = "The admin sets up the lab and invites everyone else."
    return _form_page(request, form, "Create the admin", "Create the admin", intro)


def forgot_password(request: HttpRequest) -> HttpResponse:
    form = ResetForm(request.POST or None)
    intro = "You will get a link with which to choose a new password."
    page = partial(_form_page, request, form, "Reset your password", "Send the link", intro)
    if not form.is_valid():
        return page()
    try:
        throttle.count(throttle.on_reset(request))
    except throttle.TooManyAttempts as refusal:
        form.add_error(None, str(refusal))
        return refusal.stamp(page())
    users.request_reset(form.cleaned_data["name"], outbox.origin_of(request))
    messages.success(request, "If that account exists, a link is on its way, by email or from the lab.")
    return redirect("login")


@second_click.leads_on
@never_cache
def set_password(request: HttpRequest, user_code: str, token: str) -> HttpResponse:
    form = NewPasswordForm(request.POST or None)
    # Before the lock too, which a stranger must not be able to take.
    user = password_links.holder(user_code, token)
    if user and not form.is_valid():
        intro = f"Your user name is {user.username}."
        return _form_page(request, form, "Choose a password", "Save and log in", intro)
    if user:
        with audit.write_transaction():
            if user := password_links.holder(user_code, token):
                users.set_password(user, user, form.cleaned_data["password"])
                second_click.write_receipt(request, user, reverse("home"))
                return _log_in_by_link(request, user)
    cause = (
        "It has been used, a newer link has replaced it, or it is over 7 days old. "
        "Use the newest link that you have, or ask for a new one on the login page."
    )
    return _spent_link(request, cause)
