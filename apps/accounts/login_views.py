"""The pages that need no login."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import login, views
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import urlsafe_base64_decode

from apps.core import audit
from apps.core.error_pages import explain

from . import outbox, services
from .forms import FirstAdminForm, NewPasswordForm, ResetForm
from .models import User


class Login(views.LoginView):
    template_name = "accounts/login.html"
    redirect_authenticated_user = True

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        return context | {"title": "Log in", "button": "Log in", "no_admin": services.needs_first_admin()}


def _form_page(request: HttpRequest, form: Any, title: str, button: str, intro: str) -> HttpResponse:
    context = {"form": form, "title": title, "button": button, "intro": intro}
    return render(request, "core/form.html", context, status=400 if form.errors else 200)


def first_admin(request: HttpRequest, code: str) -> HttpResponse:
    form = FirstAdminForm(request.POST or None)
    with audit.write_transaction():
        if not services.opens_first_admin(code):
            return explain(
                request, 404, "This link is spent", "The lab has its admin, or the link is not whole."
            )
        if form.is_valid():
            values = form.cleaned_data
            user = User(username=values["username"], full_name=values["full_name"], email=values["email"])
            try:
                login(request, services.create_first_admin(user, values["password"], values["time_zone"]))
            except ValidationError as error:
                form.add_error(None, error)
            else:
                return redirect("home")
    intro = "The admin sets up the lab and invites everyone else."
    return _form_page(request, form, "Create the admin", "Create the admin", intro)


def forgot_password(request: HttpRequest) -> HttpResponse:
    form = ResetForm(request.POST or None)
    if form.is_valid():
        services.request_reset(form.cleaned_data["name"], outbox.origin_of(request))
        messages.success(request, "If that account exists, a link is on its way, by email or from the lab.")
        return redirect("login")
    intro = "You will get a link with which to choose a new password."
    return _form_page(request, form, "Reset your password", "Send the link", intro)


def set_password(request: HttpRequest, user_code: str, token: str) -> HttpResponse:
    form = NewPasswordForm(request.POST or None)
    with audit.write_transaction():
        try:
            user = User.objects.filter(pk=int(urlsafe_base64_decode(user_code)), is_active=True).first()
        except ValueError:
            user = None
        if user is None or not default_token_generator.check_token(user, token):
            message = "It has been used, or is over 7 days old. Ask for a new one on the login page."
            return explain(request, 404, "This link is spent", message)
        if form.is_valid():
            services.set_password(user, user, form.cleaned_data["password"])
            login(request, user)
            return redirect("home")
    return _form_page(
        request, form, "Choose a password", "Save and log in", f"Your user name is {user.username}."
    )
