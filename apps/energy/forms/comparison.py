from typing import Any

from django import forms

from apps.calibrations.models import Calibration
from apps.web.forms.calculator import CalculatorForm

from .. import inputs
from ..models import PowerCurve
from .calibration_choice import NONE_FOUND, CalibrationField, offer


def _calibration_field(label: str) -> CalibrationField:
    return CalibrationField(Calibration.objects.none(), label=label, required=False, empty_label="Choose…")


class ComparisonForm(CalculatorForm):
    asks = inputs.COMPARISON
    wide = True
    layout = {"": "before after serial power_curve mean_speed_mps weibull_shape price_per_mwh"}

    before = _calibration_field("First: the constants that were used")
    after = _calibration_field("Second: the constants that held")
    serial = forms.CharField(
        label="Serial number",
        required=False,
        max_length=100,
        help_text="Adds its calibrations to both lists.",
    )
    power_curve = forms.ModelChoiceField(PowerCurve.objects.defer("points"), empty_label=None)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer = offer(self.user, self.data, "before", "after")
        fields: Any = self.fields
        fields["before"].queryset = fields["after"].queryset = self.offer.calibrations

    def clean_serial(self) -> None:
        if self.cleaned_data["serial"] and not self.offer.found.exists():
            self["serial"].help_text = NONE_FOUND
