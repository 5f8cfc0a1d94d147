"""The reports, for the schema."""

from rest_framework import serializers as field

from apps.web.api.shapes import numbers, shape

from ..models import TrendStatus

DRIFT = ("drift_mps_per_year", "drift_uncertainty_mps_per_year", "drift_expanded_uncertainty_mps_per_year")
SHIFT = ("shift_mps", "corrected_shift_mps", "shift_uncertainty_mps")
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


def _calibration() -> dict[str, field.Field]:
    return {
        "calibration": field.IntegerField(),
        "performed_at": field.DateTimeField(),
        "performed_on": field.DateField(),
    }


Shift = shape("Shift", **numbers("speed_mps", *SHIFT))
Entry = shape(
    "HistoryEntry",
    **_calibration(),
    **numbers("slope", "offset", *SHIFT),
    **numbers("air_density_kgm3", null=True),
    stage=field.CharField(allow_blank=True),
    place=field.CharField(help_text="The tunnel, or the other lab."),
    tunnel_in_doubt=field.BooleanField(help_text="If so, it is left out of the trend."),
    shifts=Shift(many=True),
)
Rate = shape("DriftRate", **numbers("speed_mps", *DRIFT, "centre_years", "centre_shift_mps"))
Crossing = shape(
    "Crossing",
    speed_mps=field.FloatField(),
    expected_on=field.DateField(),
    earliest_on=field.DateField(),
    latest_on=field.DateField(allow_null=True),
)


def _period() -> dict[str, field.Field]:
    return {
        "status": field.ChoiceField(TrendStatus.choices),
        "reason": field.CharField(),
        **numbers(*DRIFT, "slope_per_year", "offset_per_year", null=True),
        "drift_established": field.BooleanField(
            help_text="It may be, too, where the status is out_of_tolerance."
        ),
        "rates": Rate(many=True),
        "crossing": Crossing(allow_null=True, help_text="Only while the status is drifting."),
        "began_on": field.DateField(allow_null=True),
        "cause": field.CharField(
            allow_blank=True, help_text="The kind of service that began it, or other_rotor."
        ),
        "history": Entry(many=True),
    }


Degradation = shape(
    "Degradation",
    up_to_date=field.BooleanField(),
    **_period(),
    tolerance_mps=field.FloatField(),
    density_corrected=field.BooleanField(help_text="If so, status and drift rest on the corrected shifts."),
    earlier_periods=shape("Period", **_period())(many=True),
)
DensitySensitivity = shape(
    "DensitySensitivity",
    up_to_date=field.BooleanField(),
    status=field.CharField(help_text="insufficient_data or estimated"),
    reason=field.CharField(),
    **numbers(*SENSITIVITY, "shift_per_density", "shift_per_density_uncertainty", null=True),
    established=field.BooleanField(
        allow_null=True, help_text="Whether the effect at 10 m/s is significant at 95 %."
    ),
    calibration_count=field.IntegerField(),
    instrument_count=field.IntegerField(required=False, help_text="For a model."),
    points=shape(
        "DensityPoint",
        calibration=field.IntegerField(),
        **numbers("air_density_kgm3", "slope", "offset", "shift_mps"),
    )(many=True),
)
Fleet = shape(
    "Fleet",
    up_to_date=field.BooleanField(),
    **numbers("slope_mean", "slope_sd", "offset_mean", "offset_sd", null=True),
    instruments=shape("LatestConstants", anemometer=field.IntegerField(), **numbers("slope", "offset"))(
        many=True
    ),
    exposures=shape(
        "Exposure", anemometer=field.IntegerField(), **numbers("field_months", "storage_months", "shift_mps")
    )(many=True),
    wear=shape(
        "Wear",
        place=field.CharField(),
        **numbers("shift_mps_per_month", "shift_expanded_uncertainty_mps_per_month"),
    )(many=True),
)
ControlChart = shape(
    "ControlChart",
    up_to_date=field.BooleanField(),
    in_control=field.BooleanField(allow_null=True, help_text="Null until there are two reference runs."),
    **numbers("reproducibility_mps", null=True),
    doubts=shape("Doubt", after=field.DateTimeField(), until=field.DateTimeField(allow_null=True))(many=True),
    points=shape(
        "ControlPoint",
        **_calibration(),
        series=field.IntegerField(),
        shift_mps=field.FloatField(),
        **numbers("centre_mps", "limit_mps", null=True),
        fault=field.CharField(allow_blank=True, help_text="Empty, beyond_limits or one_sided."),
        density_corrected=field.BooleanField(),
    )(many=True),
)
