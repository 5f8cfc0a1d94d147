from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django import forms
from django.db.models import Q, QuerySet

from apps.calibrations.models import STANDING, Calibration, Stage
from apps.core.record import between
from apps.core.roles import STAFF, Actor
from apps.instruments.models import Anemometer
from apps.web.forms.base import Form, RecordForm
from apps.web.forms.calculator import CalculatorForm
from apps.web.forms.fields import NumberField, form_field
from apps.web.forms.table_upload import TableForm

from . import inputs
from .models import AepAssessment, PowerCurve
from .models.assessment import MEAN_SPEED_RANGE_MPS
from .services import curves

CURVE_FIELDS = ("name", "air_density_kgm3", "source", "shared")
SITE_FIELDS = ("site_name", "site_air_density_kgm3", "altitude_m", "temperature_c")
SENSITIVITY_FIELDS = ("slope_per_density", "offset_per_density", "calibration_air_density_kgm3")
PRICE_FIELDS = ("price_per_mwh", "currency")
MOST_OFFERED = 200
NONE_FOUND = "No instrument with this serial number has a calibration that you can use."


class CurveDetails(Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.user.role not in STAFF:
            del self.fields["shared"]
        else:
            self.fields["source"].help_text += " Customers who can open the curve read this."


class EditCurveForm(CurveDetails, RecordForm):
    class Meta(RecordForm.Meta):
        model = PowerCurve
        fields = CURVE_FIELDS


class UploadCurveForm(CurveDetails, TableForm):
    kind = curves.TABLE

    name = form_field(PowerCurve._meta.get_field("name"))
    air_density_kgm3 = form_field(PowerCurve._meta.get_field("air_density_kgm3"))
    source = form_field(PowerCurve._meta.get_field("source"))
    shared = form_field(PowerCurve._meta.get_field("shared"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields[
            "file"
        ].help_text = "A table of wind speed and power, in kW or MW, up to the cut-out speed."


class CalibrationField(forms.ModelChoiceField):
    def label_from_instance(self, calibration: Calibration) -> str:
        stage = calibration.stage and Stage(calibration.stage).label.lower()
        status = calibration.get_status_display().lower()
        return (
            f"{calibration.anemometer} on {calibration.performed_on} "
            f"({', '.join(filter(None, (stage, status)))}, no. {calibration.pk})"
        )


@dataclass(frozen=True)
class Offer:
    """The calibrations that a form offers, those that its query names, and those of the `serial` in it."""

    calibrations: QuerySet[Calibration]
    chosen: list[Calibration]
    found: QuerySet[Calibration]


def offer(user: Actor, query: Mapping[str, Any], *names: str) -> Offer:
    """A lab has too many calibrations for one list: those of the instruments named, or else the latest."""
    ids = [text for name in names if (text := query.get(name, "")).isdecimal() and len(text) < 18]
    visible = Calibration.visible_to(user)
    serial = query.get("serial", "").strip()[:100]
    chosen = list(visible.filter(pk__in=ids))
    standing = visible.filter(status__in=STANDING)
    sought = Anemometer.visible_to(user).filter(serial_number__iexact=serial) if serial else ()
    found = standing.filter(anemometer__in=[each.pk for each in sought])
    anemometers = [*(each.anemometer_id for each in chosen), *(each.pk for each in sought)]
    some = (standing.filter(anemometer__in=anemometers) if anemometers else standing).values_list(
        "pk", flat=True
    )
    rows = visible.filter(pk__in=[*some[:MOST_OFFERED], *(each.pk for each in chosen)])
    return Offer(rows.select_related("anemometer", "run").defer("points", "band", "checks"), chosen, found)


class AssessmentForm(RecordForm):
    calibration = CalibrationField(Calibration.objects.none())
    mean_speed_mps = NumberField(
        label="Mean wind speed (m/s)", validators=between(*MEAN_SPEED_RANGE_MPS), initial=7.0
    )
    field_order = ("calibration", "power_curve", *SITE_FIELDS, "mean_speed_mps", "weibull_shape")

    class Meta(RecordForm.Meta):
        model = AepAssessment
        fields = (
            "calibration",
            "power_curve",
            *SITE_FIELDS,
            "weibull_shape",
            *SENSITIVITY_FIELDS,
            *PRICE_FIELDS,
        )

    def __init__(self, *args: Any, calibrations: QuerySet[Calibration], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["site_air_density_kgm3"].label = "Air density (kg/m³)"
        fields["calibration"].queryset = calibrations
        fields["power_curve"].queryset = fields["power_curve"].queryset.filter(
            Q(customer=None) | Q(customer=self.user.customer_id)
        )
        if not calibrations.filter(air_density_kgm3=None).exists():
            del self.fields["calibration_air_density_kgm3"]


class ComparisonForm(CalculatorForm):
    asks = inputs.COMPARISON
    wide = True
    layout = {"": "before after serial power_curve mean_speed_mps weibull_shape price_per_mwh"}

    before, after = (
        CalibrationField(Calibration.objects.none(), label=label, required=False, empty_label="Choose…")
        for label in ("First: the constants that were used", "Second: the constants that held")
    )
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
