from django import forms

from apps.web.forms.audience import Audience
from apps.web.forms.base import ReasonForm, RecordForm
from apps.web.forms.fields import long_text

from .models import RULINGS, HarmonicLimits, Signal

SIGNAL_FIELDS = ("kind", "wind_speed_mps", "sample_rate_hz", "channel")
# What the reader of a file may ask for.
READING_FIELDS = ("kind", "sample_rate_hz", "channel")
LIMIT_FIELDS = ("change_suspect_percent", "change_damaged_percent", "suspect_percent", "damaged_percent")


class LimitsForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = HarmonicLimits
        fields = LIMIT_FIELDS


class SignalForm(RecordForm):
    file = forms.FileField()

    class Meta(RecordForm.Meta):
        model = Signal
        fields = SIGNAL_FIELDS


class ReadingForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Signal
        fields = READING_FIELDS
        labels = {"kind": "The file holds"}


class RulingForm(ReasonForm):
    verdict = forms.ChoiceField(choices=RULINGS, help_text="Leave it as it is to confirm the finding.")
    reason = long_text("Reason", help_text="It goes into the record, and shows with the verdict.")

    field_order = ["verdict"]
    audiences = {"reason": Audience.CUSTOMER}
