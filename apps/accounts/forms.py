from typing import Any

from django import forms
from django.contrib.auth import password_validation
from django.core.exceptions import ValidationError

from apps.core.images import clean_image
from apps.core.pages.forms import Form, RecordForm, form_field, record_form
from apps.core.roles import Role

from . import places
from .models import ApiToken, Customer, Laboratory, User

CustomerForm = record_form(Customer, "name", "address", "recalibration_months")
UserForm = record_form(User, "username", "full_name", "email", "role", "customer", "is_active")


def _zones() -> list[tuple[str, str]]:
    return [(zone, zone) for zone in places.time_zones()]


def _countries() -> list[tuple[str, str]]:
    return [("", "Not stated"), *sorted(places.countries().items(), key=lambda country: country[1])]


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

    class Meta(RecordForm.Meta):
        model = Laboratory
        fields = (
            *("name", "address", "country", "email", "accreditation_id", "time_zone", "public_url"),
            *("certificate_prefix", "certificate_wording", "allow_self_approval"),
        )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.logo_id:
            del self.fields["remove_logo"]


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


class ChangePasswordForm(NewPasswordForm):
    old = _password("Current password", "current-password")
    field_order = ["old"]

    def clean_old(self) -> None:
        if not self.user.check_password(self.cleaned_data["old"]):
            raise ValidationError("This is not your current password.")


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
