from typing import Any

from django.db.models import Q, QuerySet

from apps.calibrations.models import Calibration
from apps.core.record import between
from apps.web.forms.base import RecordForm
from apps.web.forms.fields import NumberField

from ..models import AepAssessment
from ..models.assessment import MEAN_SPEED_RANGE_MPS
from .calibration_choice import CalibrationField

SITE_FIELDS = ("site_name", "site_air_density_kgm3", "altitude_m", "temperature_c")
SENSITIVITY_FIELDS = ("slope_per_density", "offset_per_density", "calibration_air_density_kgm3")
PRICE_FIELDS = ("price_per_mwh", "currency")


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
