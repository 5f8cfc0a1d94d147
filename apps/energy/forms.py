from typing import Any

from django import forms
from django.db.models import Q, QuerySet

from apps.calibrations.models import STANDING, Calibration, Stage
from apps.core.pages.forms import Form, NumberField, RecordForm, form_fields
from apps.core.pages.table_forms import TableForm
from apps.core.record import between
from apps.core.roles import STAFF, Actor
from apps.instruments.models import Anemometer

from .models import AepAssessment, PowerCurve
from .models.assessment import MEAN_SPEED_RANGE_MPS, PRICE_RANGE, SHAPE_RANGE
from .services import curves

CURVE_FIELDS = ("name", "air_density_kgm3", "source", "shared")
SITE_FIELDS = ("site_name", "site_air_density_kgm3", "altitude_m", "temperature_c")
SENSITIVITY_FIELDS = ("slope_per_density", "offset_per_density", "calibration_air_density_kgm3")
PRICE_FIELDS = ("price_per_mwh", "currency")
MOST_OFFERED = 200


class CurveDetails(Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.user.role not in STAFF:
            del self.fields["shared"]


class EditCurveForm(CurveDetails, RecordForm):
    class Meta(RecordForm.Meta):
        model = PowerCurve
        fields = CURVE_FIELDS


class UploadCurveForm(CurveDetails, TableForm):
    kind = curves.TABLE

    name, air_density_kgm3, source, shared = form_fields(PowerCurve, *CURVE_FIELDS).values()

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


def offered(user: Actor, anemometers: list[Anemometer], chosen: list[Calibration]) -> QuerySet[Calibration]:
    """A lab has too many calibrations for one list: those of these instruments, or else the latest."""
    visible = Calibration.visible_to(user)
    standing = visible.filter(status__in=STANDING)
    some = (standing.filter(anemometer__in=anemometers) if anemometers else standing).values_list(
        "pk", flat=True
    )
    rows = visible.filter(Q(pk__in=list(some[:MOST_OFFERED])) | Q(pk__in=[each.pk for each in chosen]))
    return rows.select_related("anemometer", "run").defer("points", "band", "checks")


def mean_speed_field() -> NumberField:
    return NumberField(label="Mean wind speed (m/s)", validators=between(*MEAN_SPEED_RANGE_MPS), initial=7.0)


class AssessmentForm(RecordForm):
    calibration = CalibrationField(Calibration.objects.none())
    mean_speed_mps = mean_speed_field()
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


class ComparisonForm(Form):
    before = CalibrationField(Calibration.objects.none(), label="First: the constants that were used")
    after = CalibrationField(Calibration.objects.none(), label="Second: the constants that held")
    power_curve = forms.ModelChoiceField(PowerCurve.objects.all(), empty_label=None)
    mean_speed_mps = mean_speed_field()
    weibull_shape = NumberField(label="Weibull shape", validators=between(*SHAPE_RANGE))
    price_per_mwh = NumberField(label="Price per MWh", required=False, validators=between(*PRICE_RANGE))

    def __init__(self, *args: Any, calibrations: QuerySet[Calibration], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["before"].queryset = fields["after"].queryset = calibrations
