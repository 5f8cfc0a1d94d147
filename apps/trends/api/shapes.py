"""The reports, for the schema."""

from rest_framework import serializers

from apps.web.api.shapes import numbers, shape

from ..models import TrendStatus
from ..services.reports import DRIFT, SHIFT

SENSITIVITY = (
    "slope_per_density",
    "slope_per_density_uncertainty",
    "offset_per_density",
    "offset_per_density_uncertainty",
    "covariance",
    "coverage_factor",
    "lowest_density_kgm3",
    "highest_density_kgm3",
)


def _calibration() -> dict[str, serializers.Field]:
    return {
        "calibration": serializers.IntegerField(),
        "performed_at": serializers.DateTimeField(),
        "performed_on": serializers.DateField(),
    }


Shift = shape("Shift", **numbers("speed_mps", *SHIFT))
Entry = shape(
    "HistoryEntry",
    **_calibration(),
    **numbers("slope", "offset", *SHIFT),
    **numbers("air_density_kgm3", null=True),
    stage=serializers.CharField(allow_blank=True),
    place=serializers.CharField(help_text="The tunnel, or the other lab."),
    tunnel_in_doubt=serializers.BooleanField(help_text="If so, it is left out of the trend."),
    shifts=Shift(many=True),
)
Rate = shape("DriftRate", **numbers("speed_mps", *DRIFT, "centre_years", "centre_shift_mps"))
Crossing = shape(
    "Crossing",
    speed_mps=serializers.FloatField(),
    expected_on=serializers.DateField(),
    earliest_on=serializers.DateField(),
    latest_on=serializers.DateField(allow_null=True),
)
Step = shape(
    "DriftStep",
    **numbers("speed_mps", "size_mps", "size_expanded_uncertainty_mps"),
    last_before_on=serializers.DateField(),
    first_after_on=serializers.DateField(),
)


def _period() -> dict[str, serializers.Field]:
    return {
        "status": serializers.ChoiceField(TrendStatus.choices),
        "conclusive": serializers.BooleanField(
            help_text="False where the uncertainty or the air leaves the status open. True if stable."
        ),
        "reason": serializers.CharField(),
        "step": Step(allow_null=True, help_text="If the change is one step, and not even wear."),
        "outliers": serializers.ListField(
            child=serializers.IntegerField(),
            help_text="The calibrations that the trend leaves out as outliers.",
        ),
        "density_corrected_by": serializers.CharField(
            allow_blank=True, help_text="Whose sensitivity corrects the shifts: instrument, model, or empty."
        ),
        **numbers(*DRIFT, "slope_per_year", "offset_per_year", null=True),
        "drift_established": serializers.BooleanField(
            help_text="It may be, too, where the status is out_of_tolerance."
        ),
        "rates": Rate(many=True),
        "crossing": Crossing(allow_null=True, help_text="Only while the status is drifting, by even wear."),
        "began_on": serializers.DateField(allow_null=True),
        "cause": serializers.CharField(
            allow_blank=True, help_text="The kind of service that began it, or other_rotor."
        ),
        "history": Entry(many=True),
    }


Degradation = shape(
    "Degradation",
    up_to_date=serializers.BooleanField(),
    **_period(),
    tolerance_mps=serializers.FloatField(),
    density_corrected=serializers.BooleanField(
        help_text="If so, status and drift rest on the corrected shifts."
    ),
    earlier_periods=shape("Period", **_period())(many=True),
)
DensitySensitivity = shape(
    "DensitySensitivity",
    up_to_date=serializers.BooleanField(),
    status=serializers.CharField(help_text="insufficient_data or estimated"),
    reason=serializers.CharField(),
    **numbers(*SENSITIVITY, "shift_per_density", "shift_per_density_uncertainty", null=True),
    established=serializers.BooleanField(
        allow_null=True,
        help_text="Whether the effect at 10 m/s is significant at 95 %, also without any one calibration.",
    ),
    calibration_count=serializers.IntegerField(),
    instrument_count=serializers.IntegerField(required=False, help_text="For a model."),
    points=shape(
        "DensityPoint",
        calibration=serializers.IntegerField(),
        **numbers("air_density_kgm3", "slope", "offset", "shift_mps"),
    )(many=True),
)
Fleet = shape(
    "Fleet",
    up_to_date=serializers.BooleanField(),
    **numbers("slope_mean", "slope_sd", "offset_mean", "offset_sd", null=True),
    instruments=shape("LatestConstants", anemometer=serializers.IntegerField(), **numbers("slope", "offset"))(
        many=True
    ),
    exposures=shape(
        "Exposure",
        anemometer=serializers.IntegerField(),
        **numbers("field_months", "storage_months", "shift_mps"),
    )(many=True),
    wear=shape(
        "Wear",
        place=serializers.CharField(),
        **numbers("shift_mps_per_month", "shift_expanded_uncertainty_mps_per_month"),
    )(many=True),
)
ControlChart = shape(
    "ControlChart",
    up_to_date=serializers.BooleanField(),
    in_control=serializers.BooleanField(
        allow_null=True, help_text="Null until there are two reference runs."
    ),
    **numbers("reproducibility_mps", null=True),
    doubts=shape(
        "Doubt", after=serializers.DateTimeField(), until=serializers.DateTimeField(allow_null=True)
    )(many=True),
    points=shape(
        "ControlPoint",
        **_calibration(),
        series=serializers.IntegerField(),
        shift_mps=serializers.FloatField(),
        **numbers("centre_mps", "limit_mps", null=True),
        fault=serializers.CharField(allow_blank=True, help_text="Empty, beyond_limits or one_sided."),
        density_corrected=serializers.BooleanField(),
        **numbers("tilt_mps", "tilt_centre_mps", "tilt_limit_mps", null=True),
        tilted=serializers.BooleanField(help_text="Whether the fault is the tilt's, and not the shift's."),
    )(many=True),
)
