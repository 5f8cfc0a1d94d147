from collections.abc import Callable
from typing import Any, cast

from django import forms
from django.contrib.auth import authenticate, password_validation
from django.contrib.auth.forms import AuthenticationForm
from django.core.exceptions import ValidationError
from django.http import HttpRequest

from apps.core.files.images import clean_image
from apps.core.roles import Role
from apps.web.forms.audience import Audience
from apps.web.forms.base import Form, RecordForm
from apps.web.forms.fields import form_field

from . import countries_and_zones
from .models import ApiToken, Customer, Laboratory, User
from .services import throttle


class CustomerForm(RecordForm):
    audiences = {"address": Audience.CERTIFICATE}

    class Meta(RecordForm.Meta):
        model = Customer
        fields = ("name", "address", "recalibration_months")


class UserForm(RecordForm):
    revoke_handed_out = forms.BooleanField(
        label="Revoke the tokens and links that this admin made for others",
        required=False,
        help_text="For an admin who is switched off or gets another role. Programs that use the tokens stop.",
    )

    class Meta(RecordForm.Meta):
        model = User
        fields = ("username", "full_name", "email", "role", "customer", "is_active")

    def __init__(self, *args: Any, offer_to_revoke: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not offer_to_revoke:
            del self.fields["revoke_handed_out"]


def _zones() -> list[tuple[str, str]]:
    return [(zone, zone) for zone in countries_and_zones.time_zones()]


def _countries() -> list[tuple[str, str]]:
    return [
        ("", "Not stated"),
        *sorted(countries_and_zones.countries().items(), key=lambda country: country[1]),
    ]


class PictureField(forms.FileField):
    widget = forms.FileInput(attrs={"accept": "image/png,image/jpeg"})

    def clean(self, data: Any, initial: Any = None) -> bytes | None:
        upload = super().clean(data)
        return clean_image(upload) if upload else None


class LaboratoryForm(RecordForm):
    name = forms.CharField(max_length=200)
    address = forms.CharField(max_length=500, widget=forms.Textarea({"rows": 3}))
    country = forms.ChoiceField(choices=_countries, required=False, help_text="The PTB DCC format needs it.")
    time_zone = forms.ChoiceField(choices=_zones, help_text="Pages and certificates use it.")
    public_url = forms.URLField(
        label="Public address",
        required=False,
        assume_scheme="https",
        help_text=Laboratory._meta.get_field("public_url").help_text,
    )
    new_logo = PictureField(label="Logo", required=False, help_text="PNG or JPEG, up to 15 MB.")
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)

    audiences = {
        "address": Audience.CERTIFICATE,
        "accreditation_id": Audience.CERTIFICATE,
        "certificate_wording": Audience.CERTIFICATE,
    }

    class Meta(RecordForm.Meta):
        model = Laboratory
        fields = (
            "name",
            "address",
            "country",
            "email",
            "accreditation_id",
            "time_zone",
            "public_url",
            "certificate_prefix",
            "certificate_wording",
            "allow_self_approval",
            "second_factor_required_of",
        )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.logo_id:
            del self.fields["remove_logo"]
        if self.is_bound and "second_factor_required_of" not in self.data:
            del self.fields["second_factor_required_of"]  # Left out, the rule stays as it is.


def _password(label: str, purpose: str = "new-password", help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": purpose})
    return forms.CharField(label=label, strip=False, max_length=200, widget=widget, help_text=help_text)


class NewPasswordForm(Form):
    password = _password("New password", help_text="At least 10 characters.")
    again = _password("New password again")

    def clean_password(self) -> str:
        password_validation.validate_password(self.cleaned_data["password"])
        return str(self.cleaned_data["password"])

    def clean_again(self) -> None:
        if self.cleaned_data["again"] != self.data.get("password"):
            raise ValidationError("The two passwords differ.")


class LoginForm(AuthenticationForm):
    throttled: throttle.TooManyAttempts | None = None
    error_messages = {"invalid_login": "The user name or the password is wrong. Capitals count in both."}

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        request = cast(HttpRequest, self.request)
        values = self.cleaned_data
        limits = throttle.on_login(request, values["username"])
        try:
            self.user_cache = throttle.guess(request, limits, lambda: authenticate(request, **values))
        except throttle.TooManyAttempts as refusal:
            self.throttled = refusal
            raise ValidationError(f"{refusal} Or use “Forgot your password?”") from None
        if self.user_cache is None:
            raise self.get_invalid_login_error()
        return values


class ConfirmForm(Form):
    old = _password("Current password", "current-password")
    throttled: throttle.TooManyAttempts | None = None

    def __init__(self, *args: Any, is_password: Callable[[str], bool], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.is_password = is_password

    def clean_old(self) -> None:
        try:
            if not self.is_password(self.cleaned_data["old"]):
                raise ValidationError("This is not your current password.")
        except throttle.TooManyAttempts as refusal:
            self.throttled = refusal
            raise ValidationError(str(refusal)) from None


class ChangePasswordForm(ConfirmForm, NewPasswordForm):
    field_order = ["old"]


def _code(label: str, help_text: str = "", **attributes: Any) -> forms.CharField:
    attributes |= {"autocomplete": "one-time-code", "autocapitalize": "none", "class": "short"}
    return forms.CharField(
        label=label, max_length=40, help_text=help_text, widget=forms.TextInput(attributes)
    )


class SetUpForm(ConfirmForm):
    code = _code("Code that the app shows", inputmode="numeric")
    field_order = ["code"]


class CodeForm(Form):
    code = _code("Code", "The six digits in your authenticator app, or a recovery code.", autofocus=True)


class FirstAdminForm(NewPasswordForm):
    username = forms.CharField(label="User name", max_length=150)
    full_name = forms.CharField(max_length=150, required=False, help_text="Certificates print it.")
    email = forms.EmailField(required=False, max_length=254)
    time_zone = forms.ChoiceField(
        label="The lab's time zone",
        choices=_zones,
        initial="UTC",
        widget=forms.Select({"data-local-zone": ""}),
    )
    field_order = ["username", "full_name", "email", "time_zone"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.is_bound:
            self.fields["time_zone"].widget.attrs.clear()


class ResetForm(Form):
    name = forms.CharField(label="User name or email", max_length=254)


class TokenForm(Form):
    owner = forms.ModelChoiceField(
        User.objects.all(), label="User", help_text="The token has this user's role."
    )
    name = forms.CharField(max_length=100, help_text="What will use it.")
    read_only = forms.BooleanField(label="Read-only", required=False)
    expires_at = form_field(ApiToken._meta.get_field("expires_at"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.user.role != Role.ADMIN:
            del self.fields["owner"]
        if self.user.role == Role.CUSTOMER:
            del self.fields["read_only"]
