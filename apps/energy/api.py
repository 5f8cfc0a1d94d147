from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.calibrations.models import Calibration
from apps.core.roles import STAFF_AND_CUSTOMERS
from apps.trends.api.shapes import SENSITIVITY
from apps.web.api.calculators import Question
from apps.web.api.serializers import Number, RecordSerializer, Strict, TableUploadSerializer, VisibleRelation
from apps.web.api.shapes import numbers, shape, texts
from apps.web.api.views import LabAPIView, RecordViewSet

from . import forms, inputs
from .export import assessment_csv
from .filtersets import AepAssessmentFilterSet, PowerCurveFilterSet
from .models import AepAssessment, PowerCurve
from .models.assessment import MOST_MEAN_SPEEDS
from .models.curve import MAX_POINTS
from .services import assessments, comparison, curves


def _amounts(
    *effects: str, units: tuple[str, ...] = ("percent", "mwh", "money")
) -> dict[str, serializers.Field]:
    return numbers(
        *(
            f"{effect}{part}_{unit}"
            for effect in effects
            for unit in units
            for part in ("", "_expanded_uncertainty")[: 1 if effect == "turbine_density" else 2]
        ),
        null=True,
    )


ALL_THREE = ("resource_assessment", "power_curve_test", "turbine_density")
Result = shape("AepResult", **numbers("mean_speed_mps", "aep_mwh"), **_amounts(*ALL_THREE))
ByDensity = shape("AepByDensity", **numbers("air_density_kgm3"), **_amounts(*ALL_THREE, units=("percent",)))
UsedSensitivity = shape(
    "UsedSensitivity",
    **numbers(*SENSITIVITY, null=True),
    established=serializers.BooleanField(allow_null=True),
)
Earlier = shape(
    "EarlierOutcome",
    computed_at=serializers.CharField(),
    summary=serializers.CharField(),
    sensitivity=UsedSensitivity(),
    results=Result(many=True),
)
Comparison = shape(
    "Comparison",
    before=serializers.IntegerField(),
    after=serializers.IntegerField(),
    verdict=serializers.CharField(help_text=", ".join(comparison.VERDICTS)),
    reason=serializers.CharField(),
    tolerance_mps=serializers.FloatField(),
    shifts=shape("ComparedShift", **numbers("speed_mps", "shift_mps", "shift_uncertainty_mps"))(many=True),
    remarks=texts(),
    energy=shape(
        "ComparisonCost",
        power_curve=serializers.IntegerField(),
        **numbers("mean_speed_mps", "weibull_shape", "aep_mwh"),
        **_amounts(*ALL_THREE[:2]),
    )(),
)


class CurvePointSerializer(Strict):
    speed_mps = Number()
    power_kw = Number()


class PowerCurveSerializer(RecordSerializer):
    points = serializers.ListField(child=CurvePointSerializer(), max_length=MAX_POINTS)

    class Meta:
        model = PowerCurve
        read_only_fields = ("customer", "created_at")
        fields = ("id", *forms.CURVE_FIELDS, *read_only_fields, "points")

    def store(self, record: Any) -> PowerCurve:
        return curves.save(self.context["user"], record)


class CurveUploadSerializer(TableUploadSerializer, RecordSerializer):
    class Meta:
        model = PowerCurve
        fields = ("file", "choices", *forms.CURVE_FIELDS)


class PowerCurveViewSet(RecordViewSet):
    """A customer's curves are private to that customer. The lab's are open to customers if `shared`."""

    model = PowerCurve
    serializer_class = PowerCurveSerializer
    filterset_class = PowerCurveFilterSet

    def perform_destroy(self, instance: Any) -> None:
        curves.delete(self.user, instance)

    def prepare(self) -> None:
        if self.action == "upload":
            self.values = self.valid(CurveUploadSerializer)
            upload = curves.TABLE.receive(self.values.pop("file"), self.values.pop("choices"))
            self.values["points"] = curves.points_of(upload.reading)

    @extend_schema(request=CurveUploadSerializer, responses={201: PowerCurveSerializer})
    @action(["post"], detail=False, parser_classes=[MultiPartParser])
    def upload(self, request: Request) -> Response:
        """Add a curve from a table of wind speed and power, in kW or MW."""
        return self.reply(curves.save(self.user, PowerCurve(**self.values)), status=201)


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

    def store(self, record: Any) -> AepAssessment:
        return assessments.create(self.context["user"], record)


class AepAssessmentViewSet(RecordViewSet):
    """Poll until the status is `done`.

    It is `queued` again while a worker follows a new estimate of the sensitivity.
    """

    model = AepAssessment
    serializer_class = AssessmentSerializer
    http_method_names = ["get", "post", "delete", "head"]
    filterset_class = AepAssessmentFilterSet

    def perform_destroy(self, instance: Any) -> None:
        assessments.delete(self.user, instance)

    @extend_schema(responses={(200, "text/csv"): bytes})
    @action(["get"], detail=True)
    def csv(self, request: Request, pk: str) -> HttpResponseBase:
        return assessment_csv(self.get_object())


class ComparisonQuerySerializer(Question):
    asks = inputs.COMPARISON
    before = VisibleRelation(queryset=Calibration.objects.all())
    after = VisibleRelation(queryset=Calibration.objects.all())
    power_curve = VisibleRelation(queryset=PowerCurve.objects.all(), required=False)


class CompareAPIView(LabAPIView):
    """Two calibrations, and the cost of using the first where the second holds.

    By default: NREL 5 MW, at 7 m/s.
    """

    model = Calibration
    roles = STAFF_AND_CUSTOMERS
    serializer_class = Comparison

    @extend_schema(parameters=[ComparisonQuerySerializer])
    def get(self, request: Request) -> Response:
        query = ComparisonQuerySerializer(
            data=request.query_params.dict(), context=self.get_serializer_context()
        )
        query.is_valid(raise_exception=True)
        return Response(comparison.compare(self.user, **query.validated_data))
