from datetime import datetime
from typing import Any

from django import forms
from django.db.models import Q

from apps.accounts.forms import PictureField
from apps.accounts.models import User
from apps.anemometry.outputs import Output
from apps.core.roles import STAFF
from apps.instruments.forms import AnemometerField, RotorField
from apps.tunnels.models import Equipment
from apps.tunnels.services.equipment import serving
from apps.web.forms.audience import Audience
from apps.web.forms.base import Form, ReasonForm
from apps.web.forms.fields import NumberField, form_fields

from .. import points as rules
from ..models import Run, Stage
from ..services import setups
from .fields import DETAIL_FIELDS, air_fields

# In these, "1,250" may mean 1250. The others are often written with three decimals.
MAY_HAVE_THOUSANDS = ("dynamic_pressure_pa", "pressure_hpa", "sample_count", "duration_s")


def _point_field(quantity: rules.Quantity) -> NumberField:
    plausible = (quantity.lowest, quantity.highest) if quantity.name in MAY_HAVE_THOUSANDS else None
    return NumberField(label=quantity.label, required=False, plausible=plausible)


class PointForm(ReasonForm):
    audiences = {"reason": Audience.AMENDMENT}

    def __init__(self, *args: Any, output: Output, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        values = {name: _point_field(each) for name, each in rules.quantities(output).items()}
        excluded = forms.BooleanField(
            label="Exclude this point from the fit",
            required=False,
            help_text="The certificate then prints the reason, so the customer reads it.",
        )
        self.fields = {**values, "excluded": excluded, **self.fields}


class AirForm(ReasonForm):
    audiences = {"reason": Audience.AMENDMENT}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = air_fields() | self.fields


class ReevaluationForm(ReasonForm):
    renew_equipment = forms.BooleanField(
        label="Also take the tunnel's present list of reference equipment",
        required=False,
        help_text="Only if today's list also held on the run's day. Otherwise use “Correct equipment”.",
    )

    audiences = {"reason": Audience.AMENDMENT}


class EquipmentChoices(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def __init__(self, run: Run) -> None:
        self.run = run
        self.serving = serving(run.tunnel, run.performed_on, run.performed_at)
        super().__init__(
            Equipment.objects.select_related("tunnel"),
            label="The run relied on",
            error_messages={"required": "Choose at least one piece."},
        )

    def label_from_instance(self, piece: Equipment) -> str:
        if piece in self.serving:
            return f"{piece}: in service for this run"
        if piece.tunnel_id != self.run.tunnel_id:
            return f"{piece}: listed in {piece.tunnel}"
        return f"{piece}: not in service for this run"


class EquipmentCorrectionForm(ReasonForm):
    audiences = {"reason": Audience.AMENDMENT}

    def __init__(self, *args: Any, run: Run, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = {"equipment": EquipmentChoices(run), **self.fields}
        self.initial = {"equipment": setups.equipment_of(run)}


class RunCorrectionForm(ReasonForm):
    audiences = {
        "reason": Audience.AMENDMENT,
        "order_reference": Audience.CERTIFICATE,
        "condition_on_receipt": Audience.CERTIFICATE,
        "mounting_notes": Audience.CERTIFICATE,
    }

    def __init__(self, *args: Any, run: Run, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.run = run
        operators = User.objects.filter(Q(role__in=STAFF, is_active=True) | Q(pk=run.operator_id))
        fields = {
            "anemometer": AnemometerField(present=run.anemometer),
            "rotor": RotorField(label="Rotor's serial number", required=False, max_length=100),
            **form_fields(Run, "customer", "tunnel", "procedure", "performed_at"),
            "operator": forms.ModelChoiceField(operators, required=False),
            **form_fields(Run, *DETAIL_FIELDS),
        }
        self.initial = {name: run.serializable_value(name) for name in fields}
        fields["photo"] = PictureField(
            label="Set-up photo", required=False, help_text="PNG or JPEG. The certificate shows it."
        )
        if run.photo_id:
            fields["remove_photo"] = forms.BooleanField(label="Remove the photo", required=False)
        self.fields = fields | self.fields

    def clean_performed_at(self) -> datetime:
        """The form shows minutes, so an unchanged time keeps its seconds."""
        typed: datetime = self.cleaned_data["performed_at"]
        stored = self.run.performed_at
        return stored if typed == stored.replace(second=0, microsecond=0) else typed


class StageForm(Form):
    stage = forms.ChoiceField(
        label="Before or after service", choices=[("", "Not stated"), *Stage.choices], required=False
    )
