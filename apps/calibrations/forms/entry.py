"""The head of the run entry page."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from apps.accounts.forms import PictureField
from apps.accounts.models import Customer
from apps.core import services
from apps.core.record import Record
from apps.instruments.forms import RotorField
from apps.instruments.models import OUTPUT_CHOICES, Anemometer, AnemometerModel
from apps.instruments.services.anemometers import save_anemometer
from apps.web.forms.audience import Audience
from apps.web.forms.base import Form
from apps.web.forms.fields import form_fields

from .. import points as rules
from ..models import Procedure, Run
from .fields import DETAIL_FIELDS, air_fields

NEW = "new"


class EntryForm(Form):
    """It can add the instrument, with its model and its customer."""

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

    audiences = {
        "customer_address": Audience.CERTIFICATE,
        "order_reference": Audience.CERTIFICATE,
        "condition_on_receipt": Audience.CERTIFICATE,
        "mounting_notes": Audience.CERTIFICATE,
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= form_fields(Run, "tunnel", "performed_at", *DETAIL_FIELDS)
        self.fields["procedure"] = forms.ModelChoiceField(
            Procedure.objects.filter(is_active=True), empty_label=None
        )
        self.fields["mounting_diameter_mm"].label = "Mounting diameter (mm)"
        self.fields |= air_fields()
        for name, kind in (("model", AnemometerModel), ("customer", Customer)):
            options = [(str(record.pk), str(record)) for record in kind.visible_to(self.user)]
            field: Any = self.fields[name]
            field.choices = [("", "Choose…"), *options, (NEW, f"A new {name}…")]

    def air(self) -> dict[str, float]:
        return {
            name: self.cleaned_data[name] for name in rules.AIR if self.cleaned_data.get(name) is not None
        }

    def differences_from(self, run: Run, rows: Sequence[Mapping[str, Any]]) -> list[str]:
        """The names of what this valid form and its grid hold, and the stored run does not."""
        names = []
        if self.cleaned_data["serial_number"].casefold() != run.anemometer.serial_number.casefold():
            names.append("serial number")
        for name in ("tunnel", "procedure", "performed_at", *DETAIL_FIELDS):
            if self.cleaned_data[name] != getattr(run, name):
                names.append(str(self[name].label).lower())
        typed = [rules.values_of(rules.read_point(row, run.output_type)[0], run.output_type) for row in rows]
        if typed != [rules.values_of(point, run.output_type) for point in run.points.all()]:
            names.append("points or air")
        return names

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
        values = self.cleaned_data
        model = self.anemometer_model()
        errors: dict[str, Any] = {
            name: f"This serial number is new. Choose its {name}."
            for name in ("model", "customer")
            if not values[name]
        }
        if values["customer"] == NEW:
            customer = Customer(name=values["customer_name"], address=values["customer_address"])
            errors |= self._add(customer, name="customer_name", address="customer_address")
        elif values["customer"]:
            customer = Customer.objects.get(pk=values["customer"])
        if model and model.pk is None:
            errors |= self._add(model, name="model_name")
        if errors or model is None:
            raise ValidationError(errors)
        return save_anemometer(
            self.user, Anemometer(serial_number=values["serial_number"], model=model, customer=customer)
        )

    def _add(self, record: Record, **form_names: str) -> dict[str, list[str]]:
        """Returns its errors, under this form's names."""
        try:
            services.save(self.user, record)
        except ValidationError as error:
            return {form_names.get(name, name): texts for name, texts in error.message_dict.items()}
        return {}
