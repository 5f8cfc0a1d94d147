from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from apps.trends.api.shapes import SENSITIVITY
from apps.web.api.serializers import Number, RecordSerializer
from apps.web.api.shapes import numbers, shape
from apps.web.api.views import RecordViewSet

from ..filtersets import AepAssessmentFilterSet
from ..models import AepAssessment
from ..models.assessment import MOST_MEAN_SPEEDS
from ..services import assessments
from ..services.export import assessment_csv
from ..services.outcomes import EFFECTS
from .shapes import effect_fields

Result = shape("AepResult", **numbers("mean_speed_mps", "aep_mwh"), **effect_fields(list(EFFECTS)))
ByDensity = shape(
    "AepByDensity", **numbers("air_density_kgm3"), **effect_fields(list(EFFECTS), units=("percent",))
)
UsedSensitivity = shape(
    "UsedSensitivity",
    **numbers(*SENSITIVITY, null=True),
    established=serializers.BooleanField(allow_null=True),
)
Earlier = shape(
    "EarlierOutcome",
    computed_at=serializers.CharField(),
    summary=serializers.CharField(),
    sensitivity=UsedSensitivity(allow_null=True),
    results=Result(many=True),
)


def _from_outcome(name: str, field: Any, empty: Any = None, **options: Any) -> serializers.Field:
    return field(source=f"outcome.{name}", read_only=True, default=empty, allow_null=empty is None, **options)


class AssessmentSerializer(RecordSerializer):
    mean_speeds_mps = serializers.ListField(
        child=Number(), required=False, max_length=MOST_MEAN_SPEEDS, help_text="4 to 11 by default."
    )
    results = _from_outcome(
        "results", Result, list, many=True, help_text="An expanded uncertainty is half the 95 % interval."
    )
    by_density = _from_outcome(
        "by_density", ByDensity, list, many=True, help_text="At the mean speed nearest 7 m/s."
    )
    summary = _from_outcome("summary", serializers.CharField)
    warnings = _from_outcome("warnings", serializers.ListField, list, child=serializers.CharField())
    left_out = _from_outcome(
        "left_out",
        serializers.ListField,
        list,
        child=serializers.CharField(),
        help_text="The effects whose figures are null, because no sensitivity is given or estimated.",
    )
    sensitivity = _from_outcome("sensitivity", UsedSensitivity)
    site_slope = _from_outcome("site_slope", serializers.FloatField)
    site_offset = _from_outcome("site_offset", serializers.FloatField)
    site_slope_correction_uncertainty = _from_outcome(
        "site_slope_correction_uncertainty", serializers.FloatField
    )
    site_offset_correction_uncertainty = _from_outcome(
        "site_offset_correction_uncertainty", serializers.FloatField
    )
    earlier_outcomes = Earlier(many=True, read_only=True)

    class Meta:
        model = AepAssessment
        exclude = ("outcome", "created_by")
        read_only_fields = ("customer", "status", "error", "basis", "computed_at")

    def store(self, record: AepAssessment) -> AepAssessment:
        return assessments.create(self.context["user"], record)


class AepAssessmentViewSet(RecordViewSet[AepAssessment]):
    """Poll until the status is `done`.

    It is `queued` again while a worker follows a new estimate of the sensitivity.
    """

    model = AepAssessment
    serializer_class = AssessmentSerializer
    http_method_names = ["get", "post", "delete", "head"]
    filterset_class = AepAssessmentFilterSet

    def perform_destroy(self, instance: AepAssessment) -> None:
        assessments.delete(self.user, instance)

    @extend_schema(responses={(200, "text/csv"): bytes})
    @action(["get"], detail=True)
    def csv(self, request: Request, pk: str) -> HttpResponseBase:
        return assessment_csv(self.get_object())
