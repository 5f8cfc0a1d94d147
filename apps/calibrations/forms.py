import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Q

from apps.accounts.forms import PictureField
from apps.accounts.models import Customer, User
from apps.anemometry.outputs import Output
from apps.core import services
from apps.core.pages.forms import Form, NumberField, ReasonForm, RecordForm, form_field
from apps.core.pages.values import as_text
from apps.core.roles import STAFF
from apps.instruments.forms import RotorField
from apps.instruments.models import OUTPUT_CHOICES, Anemometer, AnemometerModel
from apps.instruments.services import save_anemometer
from apps.tabular import parse_number

from . import points as rules
from .models import Procedure, Run
from .models.procedure import LIMIT_FIELDS

PROCEDURE_FIELDS = ("code", "name", "statement", "is_measnet", "is_active", *LIMIT_FIELDS)
DETAIL_FIELDS = (
    "mounting_diameter_mm",
    "mounting_notes",
    "order_reference",
    "received_on",
    "condition_on_receipt",
)
NEW = "new"


class SpeedsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return " ".join(map(as_text, value)) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[float]:
        words = [word for word in re.split(r",?\s+|;", super().clean(value)) if word]
        try:
            return [parse_number(word) for word in words]
        except ValueError as error:
            raise ValidationError(f"{error} Put spaces between the speeds.") from None


class ProcedureForm(RecordForm):
    target_speeds_mps = SpeedsField(
        label="Target speeds (m/s)",
        required=False,
        max_length=2000,
        help_text="In order, with spaces between them.",
    )

    class Meta(RecordForm.Meta):
        model = Procedure
        fields = PROCEDURE_FIELDS


def _run_fields(*names: str) -> dict[str, Any]:
    fields: list[Any] = [Run._meta.get_field(name) for name in names]
    return {field.name: form_field(field) for field in fields}


class PointForm(ReasonForm):
    def __init__(self, *args: Any, output: Output, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        values = {
            name: NumberField(label=each.label, required=False)
            for name, each in rules.quantities(output).items()
        }
        excluded = forms.BooleanField(
            label="Exclude this point from the fit",
            required=False,
            help_text="The certificate then prints the reason.",
        )
        self.fields = {**values, "excluded": excluded, **self.fields}


class ReevaluationForm(ReasonForm):
    renew_equipment = forms.BooleanField(
        label="Also take the tunnel's present list of reference equipment",
        required=False,
        help_text="Only if the run's own list was wrong: it says what was in the tunnel on the day.",
    )


class RunCorrectionForm(ReasonForm):
    def __init__(self, *args: Any, run: Run, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.run = run
        operators = User.objects.filter(Q(role__in=STAFF, is_active=True) | Q(pk=run.operator_id))
        self.fields = {
            "anemometer": forms.CharField(label="Anemometer's serial number", max_length=100),
            "rotor": RotorField(label="Rotor's serial number", required=False, max_length=100),
            **_run_fields("customer", "tunnel", "procedure", "performed_at"),
            "operator": forms.ModelChoiceField(operators, required=False),
            **_run_fields(*DETAIL_FIELDS),
            "photo": PictureField(
                label="Set-up photo", required=False, help_text="PNG or JPEG. The certificate shows it."
            ),
            **(
                {"remove_photo": forms.BooleanField(label="Remove the photo", required=False)}
                if run.photo_id
                else {}
            ),
            **self.fields,
        }
        self.initial = {
            name: run.serializable_value(name)
            for name in self.fields
            if "photo" not in name and name != "reason"
        }
        self.initial["anemometer"] = run.anemometer.serial_number

    def clean_anemometer(self) -> Anemometer:
        serial = self.cleaned_data["anemometer"]
        if serial == self.run.anemometer.serial_number:
            return self.run.anemometer
        found = list(Anemometer.objects.filter(serial_number__iexact=serial))
        found = [each for each in found if each.model_id == self.run.anemometer.model_id] or found
        if len(found) != 1:
            raise ValidationError(f'{len(found) or "No"} anemometers have the serial number "{serial}".')
        return found[0]

    def clean_performed_at(self) -> Any:
        typed, stored = self.cleaned_data["performed_at"], self.run.performed_at
        return (
            stored if typed == stored.replace(second=0, microsecond=0) else typed
        )  # The form shows minutes.


class EntryForm(Form):
    """The head of the run entry page. It can add the instrument, with its model and its customer."""

    serial_number = forms.CharField(
        max_length=100, widget=forms.TextInput({"list": "serials", "autocomplete": "off", "autofocus": True})
    )
    instrument = forms.CharField(required=False, widget=forms.Select)
    model = forms.ChoiceField(required=False)
    manufacturer = forms.CharField(required=False, max_length=200)
    model_name = forms.CharField(label="Model's name", required=False, max_length=200)
    output = forms.ChoiceField(choices=OUTPUT_CHOICES, required=False)
    pulses_per_revolution = forms.IntegerField(label="Pulses per turn", required=False)
    customer = forms.ChoiceField(required=False)
    customer_name = forms.CharField(label="Customer's name", required=False, max_length=200)
    customer_address = forms.CharField(label="Customer's address", required=False, max_length=500)
    rotor = RotorField(
        label="Rotor's serial number",
        required=False,
        max_length=100,
        help_text="If it is not the fitted rotor.",
    )
    photo = PictureField(label="Set-up photo", required=False)
    key = forms.CharField(max_length=64, widget=forms.HiddenInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= _run_fields("tunnel", "performed_at", *DETAIL_FIELDS)
        self.fields["procedure"] = forms.ModelChoiceField(
            Procedure.objects.filter(is_active=True), empty_label=None
        )
        known = rules.quantities(AnemometerModel().signal)
        for name in rules.AIR:
            each = known[name]
            self.fields[name] = NumberField(
                label=each.label, required=False, min_value=each.lowest, max_value=each.highest
            )
        for name, kind in (("model", AnemometerModel), ("customer", Customer)):
            options = [(str(record.pk), str(record)) for record in kind.visible_to(self.user)]
            field: Any = self.fields[name]
            field.choices = [("", "Choose…"), *options, (NEW, f"A new {name}…")]

    def air(self) -> dict[str, float]:
        return {
            name: self.cleaned_data[name] for name in rules.AIR if self.cleaned_data.get(name) is not None
        }

    def known_anemometer(self) -> Anemometer | None:
        chosen = self.cleaned_data.get("instrument", "")
        matches = Anemometer.objects.filter(serial_number__iexact=self.cleaned_data.get("serial_number", ""))
        found = [each for each in matches if chosen in ("", str(each.pk))]
        if len(found) > 1 or (chosen not in ("", NEW) and not found):
            raise ValidationError({"instrument": "Choose which instrument with this serial number it is."})
        return found[0] if found else None

    def anemometer_model(self) -> AnemometerModel | None:
        """That of the instrument as far as it has been entered; a new one is not saved."""
        values = self.cleaned_data
        if known := self.known_anemometer():
            return known.model
        if values.get("model") != NEW:
            return AnemometerModel.objects.filter(pk=values.get("model") or 0).first()
        return AnemometerModel(
            manufacturer=values.get("manufacturer", ""),
            name=values.get("model_name", ""),
            output=values.get("output") or AnemometerModel().output,
            pulses_per_revolution=values.get("pulses_per_revolution"),
        )

    def find_or_add_anemometer(self) -> Anemometer:
        """Call in the transaction that stores the run."""
        if known := self.known_anemometer():
            return known
        values, model = self.cleaned_data, self.anemometer_model()
        if lacking := [name for name in ("model", "customer") if not values[name]]:
            raise ValidationError(
                {name: f"This serial number is new. Choose its {name}." for name in lacking}
            )
        assert model is not None
        if values["customer"] == NEW:
            customer = Customer(name=values["customer_name"], address=values["customer_address"])
            self._add(customer, name="customer_name", address="customer_address")
        else:
            customer = Customer.objects.get(pk=values["customer"])
        if model.pk is None:
            self._add(model, name="model_name")
        return save_anemometer(
            self.user, Anemometer(serial_number=values["serial_number"], model=model, customer=customer)
        )

    def _add(self, record: Any, **form_names: str) -> None:
        try:
            services.save(self.user, record)
        except ValidationError as error:
            raise ValidationError(
                {form_names.get(name, name): texts for name, texts in error.message_dict.items()}
            ) from None
