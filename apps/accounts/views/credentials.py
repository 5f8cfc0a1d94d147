"""The pages on which a password or a second factor is changed."""

from functools import cached_property
from typing import Any

import segno
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.cache import add_never_cache_headers

from apps.core.roles import EVERYONE
from apps.web.forms.base import Form
from apps.web.views.edit import FormPageView, RecordFormView

from .. import forms
from ..models import User
from ..services import logins, second_click, second_factor, throttle, users

SEED = "second_factor_seed"
CODES_SHOWN_ONCE = (
    "This form was sent twice. The recovery codes were made the first time, and cannot be shown again. "
    "If you have not kept them, choose “New recovery codes”."
)


class PasswordConfirmView(FormPageView[forms.ConfirmForm]):
    """Asks for the password, so that a browser that was left open is not enough to take the account."""

    roles = EVERYONE
    form_class = forms.ConfirmForm
    validates_before_lock = True  # A wrong guess must stay counted, and hashing is slow.

    def get_return_url(self) -> str:
        return reverse("account")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"is_password": self.is_password}

    def is_password(self, text: str) -> bool:
        limits = throttle.on_confirming(self.user)
        return bool(throttle.guess(self.request, limits, lambda: self.user.check_password(text)))

    def change_credentials(self, form: forms.ConfirmForm) -> HttpResponse:
        raise NotImplementedError

    def form_valid(self, form: forms.ConfirmForm) -> HttpResponse:
        response = self.change_credentials(form)
        if self.user.get_session_auth_hash() != self.credentials:
            second_click.write_receipt(self.request, self.user, reverse("account"))
        return response

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_authenticated and (response := self.let_in_again()):
            self.tell_of_second_click()
            return response
        return super().dispatch(request, *args, **kwargs)

    def let_in_again(self) -> HttpResponse | None:
        """For a second click. The first gave the session a new cookie, which the browser never took."""
        receipt = second_click.receipt_for(self.request)
        return logins.finish(self.request, receipt.user, receipt.target) if receipt else None

    def form_repeated(self) -> HttpResponse:
        self.tell_of_second_click()
        return redirect("account")

    def tell_of_second_click(self) -> None:
        if self.success_message:
            messages.success(self.request, self.success_message)
        else:  # The first click was answered with recovery codes.
            messages.warning(self.request, CODES_SHOWN_ONCE)

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        self.credentials = self.user.get_session_auth_hash()
        response = super().post(request)
        if self.user.get_session_auth_hash() == self.credentials:
            return self.let_in_again() or response
        update_session_auth_hash(request, self.user)  # Every other session has now ended.
        return throttle.remember_browser(response, self.user)

    def render_page(self, status: int = 200, **context: Any) -> HttpResponse:
        response = super().render_page(status, **context)
        refusal = context["form"].throttled
        add_never_cache_headers(response)
        return refusal.stamp(response) if refusal else response

    def show_codes(self, codes: list[str]) -> HttpResponse:
        context = {"title": "Your recovery codes", "codes": codes}
        response = render(self.request, "accounts/recovery_codes.html", context)
        add_never_cache_headers(response)
        return response


class ChangePasswordView(PasswordConfirmView):
    title = "Change your password"
    form_class = forms.ChangePasswordForm
    success_message = "Your password is changed."

    def change_credentials(self, form: forms.ConfirmForm) -> HttpResponse:
        users.set_password(self.user, self.user, form.cleaned_data["password"])
        return redirect("account")


class SecondFactorSetUpView(PasswordConfirmView):
    title = "Set up a second factor"
    submit_label = "Turn it on"
    form_class = forms.SetUpForm
    template_name = "accounts/second_factor.html"

    @cached_property
    def seed(self) -> str:
        return str(self.request.session.setdefault(SEED, second_factor.new_seed()))

    @cached_property
    def forced(self) -> bool:
        return not self.user.has_second_factor and second_factor.is_required_of(self.user)

    def get_return_url(self) -> str:
        return "" if self.forced else super().get_return_url()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        code = segno.make(second_factor.link_for_app(self.seed, self.user), micro=False)
        return super().get_context_data(
            picture=code.svg_data_uri(scale=4, light="#fff"),
            key=second_factor.key_to_type(self.seed),
            **kwargs,
        )

    def change_credentials(self, form: forms.ConfirmForm) -> HttpResponse:
        codes = second_factor.set_up(self.user, self.seed, form.cleaned_data["code"])
        del self.request.session[SEED]
        return self.show_codes(codes)


class RecoveryCodesView(PasswordConfirmView):
    title = "Make new recovery codes"
    submit_label = "Make the codes"
    intro = "Those that you have now stop working."

    def change_credentials(self, form: forms.ConfirmForm) -> HttpResponse:
        return self.show_codes(second_factor.renew_recovery_codes(self.user))


class SecondFactorOffView(PasswordConfirmView):
    title = "Turn off your second factor"
    submit_label = "Turn it off"
    destructive = True
    intro = "Your password alone will then open your account."
    success_message = "Your second factor is off."

    def change_credentials(self, form: forms.ConfirmForm) -> HttpResponse:
        second_factor.turn_off(self.user)
        return redirect("account")


class UserResetSecondFactorView(RecordFormView[User, Form]):
    model = User
    submit_label = "Reset"
    success_message = "The second factor is reset."
    destructive = True
    watches_parts = False
    intro = (
        "Their app, recovery codes and sessions stop working. Their password alone then opens the account. "
        "Make sure that it is really they who ask."
    )
    form_class = Form

    def get_title(self) -> str:
        return f"Reset the second factor of {self.object}?"

    def form_valid(self, form: Form) -> HttpResponse:
        return redirect(second_factor.reset(self.user, self.object))
