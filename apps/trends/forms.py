from typing import Any

from apps.core.pages.forms import RecordForm, form_fields, record_form
from apps.core.pages.table_forms import TableForm
from apps.instruments.forms import AnemometerField, RotorField

from .history_table import KIND, MAX_ROWS
from .models import HistoryImport, ReferenceAnemometer, ServiceEvent, TrendSettings

EVENT_FIELDS = ("anemometer", "kind", "occurred_on", "rotor", "notes")
REFERENCE_FIELDS = ("tunnel", "anemometer", "since")
SETTING_FIELDS = (
    "tolerance_mps",
    "reproducibility_mps",
    "unstated_uncertainty_mps",
    "least_density_span_kgm3",
)
IMPORT_DEFAULTS = ("model", "customer", "tunnel")

SettingsForm = record_form(TrendSettings, *SETTING_FIELDS)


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


class ReferenceForm(RecordForm):
    anemometer = AnemometerField()

    class Meta(RecordForm.Meta):
        model = ReferenceAnemometer
        fields = REFERENCE_FIELDS


class ImportForm(TableForm):
    kind = KIND

    model, customer, tunnel = form_fields(HistoryImport, *IMPORT_DEFAULTS).values()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["file"].help_text = (
            f"A table of up to {MAX_ROWS:,} rows, with serial number, date, slope A and offset B. "
            "It may also have "
            "air density, rotor, laboratory, model, customer, certificate number, and as found or as left."
        )
