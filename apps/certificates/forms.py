from typing import Any

from django import forms

from apps.accounts.models import Customer
from apps.calibrations.models import Calibration
from apps.calibrations.services import review
from apps.instruments.models import AnemometerModel
from apps.web.forms.audience import Audience
from apps.web.forms.base import Form, ReasonForm
from apps.web.forms.fields import NumberField, long_text

from .models import Certificate
from .services import issuing
from .services.amendments import suggested_amendment, suggested_words


class RevisionForm(Form):
    change = long_text("What has changed")
    reason = long_text("Reason for the amendment")
    deviation_note = long_text("Deviation note", required=False)

    audiences = {
        "deviation_note": Audience.CERTIFICATE,
        "change": Audience.CERTIFICATE,
        "reason": Audience.CERTIFICATE,
    }

    def offer_note_of(self, old: Certificate) -> None:
        if note := old.calibration.deviation_note:
            self.initial["deviation_note"] = note
            help_text = f"{old} has this note. If you change or remove it, the new revision says so."
            self.fields["deviation_note"].help_text = help_text


class AmendForm(RevisionForm):
    def __init__(self, *args: Any, certificate: Certificate, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["deviation_note"].required = bool(review.deviations(certificate.calibration))
        self.initial = suggested_words(certificate)
        self.offer_note_of(certificate)

    def clean_deviation_note(self) -> str | None:
        """Only an emptied field removes the note; one that was not sent leaves it."""
        return self.cleaned_data["deviation_note"] if "deviation_note" in self.data else None


class ApproveForm(RevisionForm):
    mounting_diameter_mm = NumberField(
        label="Mounting tube diameter (mm)",
        required=False,
        min_value=1,
        max_value=1000,
        help_text="The run lacks it. Without it, there is no IEA Task 43 file.",
    )
    field_order = ["deviation_note", "mounting_diameter_mm"]

    def __init__(self, *args: Any, calibration: Calibration, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["deviation_note"].required = bool(review.deviations(calibration))
        if calibration.run and calibration.run.mounting_diameter_mm:
            del self.fields["mounting_diameter_mm"]
        if old := issuing.in_force_for(calibration):
            self.initial = suggested_amendment(old, calibration)
            self.offer_note_of(old)
        else:
            del self.fields["change"]
            del self.fields["reason"]
            self.offer_note_of_withdrawn(calibration)

    def offer_note_of_withdrawn(self, calibration: Calibration) -> None:
        """Not after a change of customer, since the note was written for the other one."""
        old = issuing.withdrawn_before(calibration)
        if old and old.customer_id == calibration.customer_id and old.calibration.deviation_note:
            self.initial["deviation_note"] = old.calibration.deviation_note
            self.fields["deviation_note"].help_text = f"The withdrawn {old} had this note."


class ImportForm(Form):
    file = forms.FileField(label="IEA Wind Task 43 file", help_text="JSON, up to 2 MB.")
    model = forms.ModelChoiceField(
        AnemometerModel.objects.all(), required=False, empty_label="As the file names it"
    )
    customer = forms.ModelChoiceField(
        Customer.objects.all(),
        required=False,
        empty_label="As the file names it",
        help_text="Who may see it. Choose one if the file does not name the instrument's owner.",
    )


class KeyForm(Form):
    file = forms.FileField(
        label="PKCS#12 file", help_text="A .p12 or .pfx file with the key and its certificate."
    )
    password = forms.CharField(
        required=False, strip=False, max_length=200, widget=forms.PasswordInput({"autocomplete": "off"})
    )


class CheckForm(Form):
    file = forms.FileField(label="Check a PDF against this certificate", help_text="It is not stored.")


class WithdrawForm(ReasonForm):
    audiences = {"reason": Audience.CUSTOMER}
