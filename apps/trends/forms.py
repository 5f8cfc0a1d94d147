from typing import Any

from django import forms

from apps.accounts.models import Customer
from apps.instruments.forms import AnemometerField, RotorField
from apps.web.forms.audience import Audience
from apps.web.forms.base import Form, RecordForm
from apps.web.forms.fields import form_fields, long_text
from apps.web.forms.table_upload import TableForm

from .history_table import KIND, MAX_ROWS
from .models import DoubtStatus, HistoryImport, ReferenceAnemometer, ServiceEvent, TrendSettings

EVENT_FIELDS = ("anemometer", "kind", "occurred_on", "rotor", "notes", "customer")
REFERENCE_FIELDS = ("tunnel", "anemometer", "since")
SETTING_FIELDS = (
    "tolerance_mps",
    "reproducibility_mps",
    "unstated_uncertainty_mps",
    "least_density_span_kgm3",
)
IMPORT_DEFAULTS = ("model", "customer", "tunnel")


class SettingsForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = TrendSettings
        fields = SETTING_FIELDS


class EventForm(RecordForm):
    anemometer = AnemometerField()
    rotor = RotorField(
        label="New rotor's serial number",
        required=False,
        max_length=100,
        help_text="For a change of rotor. It becomes the fitted one, unless later records say otherwise.",
    )

    class Meta(RecordForm.Meta):
        model = ServiceEvent
        fields = EVENT_FIELDS

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        owner = self.fields["customer"]
        assert isinstance(owner, forms.ModelChoiceField)
        owner.empty_label = "As the records say"

    def clean_customer(self) -> Customer | None:
        """An edit that names no owner keeps the event's own."""
        return self.cleaned_data["customer"] or getattr(self.instance, "customer", None)


class ReferenceForm(RecordForm):
    anemometer = AnemometerField()

    class Meta(RecordForm.Meta):
        model = ReferenceAnemometer
        fields = REFERENCE_FIELDS


class ClearDoubtForm(Form):
    finding = forms.ChoiceField(
        label="What did you find?",
        choices=[
            ("", "Choose…"),
            (DoubtStatus.SOUND, "The tunnel was sound"),
            (DoubtStatus.PUT_RIGHT, "A fault, now put right"),
        ],
        help_text="After a fault, the runs from that time still need a deviation note.",
    )
    reason = long_text("Reason", help_text="It goes into the record, with your name.")

    audiences = {"reason": Audience.LAB}


class ConfirmImportForm(Form):
    accept_owners = forms.BooleanField(
        label="These results belong to the customers named above", required=False
    )

    def __init__(self, *args: Any, asks: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not asks:
            del self.fields["accept_owners"]


class RejectImportForm(Form):
    reason = long_text("Reason", help_text="It goes into the record, with your name.")

    audiences = {"reason": Audience.LAB}


class ImportForm(TableForm):
    kind = KIND

    model = form_fields(HistoryImport, "model")["model"]
    customer = form_fields(HistoryImport, "customer")["customer"]
    tunnel = form_fields(HistoryImport, "tunnel")["tunnel"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["file"].help_text = (
            f"A table of up to {MAX_ROWS:,} rows, with serial number, date, slope A and offset B. "
            "It may also have "
            "air density, rotor, laboratory, model, customer, certificate number, and as found or as left."
        )
