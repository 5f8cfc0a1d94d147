import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Q

from apps.accounts.forms import PictureField
from apps.accounts.models import User
from apps.anemometry.outputs import FREQUENCY, Output
from apps.core.pages.forms import Form, NumberField, ReasonForm, RecordForm, form_fields
from apps.core.pages.values import as_text
from apps.core.record import between
from apps.core.roles import STAFF
from apps.instruments.forms import RotorField
from apps.instruments.models import Anemometer
from apps.tabular import parse_number

from . import points as rules
from .models import Procedure, Run, Stage
from .models.procedure import LIMIT_FIELDS

PROCEDURE_FIELDS = ("code", "name", "statement", "is_measnet", "is_active", *LIMIT_FIELDS)
DETAIL_FIELDS = (
    "mounting_diameter_mm",
    "mounting_notes",
    "order_reference",
    "received_on",
    "condition_on_receipt",
    "stage",
)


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


def air_fields() -> dict[str, forms.Field]:
    known = [rules.quantities(FREQUENCY)[name] for name in rules.AIR]
    return {
        each.name: NumberField(
            label=each.label, required=False, validators=between(each.lowest, each.highest)
        )
        for each in known
    }


class AirForm(ReasonForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = air_fields() | self.fields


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
            **form_fields(Run, "customer", "tunnel", "procedure", "performed_at"),
            "operator": forms.ModelChoiceField(operators, required=False),
            **form_fields(Run, *DETAIL_FIELDS),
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
        if not found:
            raise ValidationError(
                f'There is no anemometer "{serial}". Add it under Anemometers; or, '
                "if this run added one with a "
                "mistyped serial number, edit that anemometer instead."
            )
        if len(found) > 1:
            raise ValidationError(
                f'{len(found)} anemometers of other models have the serial number "{serial}".'
            )
        return found[0]

    def clean_performed_at(self) -> Any:
        typed, stored = self.cleaned_data["performed_at"], self.run.performed_at
        return (
            stored if typed == stored.replace(second=0, microsecond=0) else typed
        )  # The form shows minutes.


class StageForm(Form):
    stage = forms.ChoiceField(
        label="Before or after service", choices=[("", "Not stated"), *Stage.choices], required=False
    )
