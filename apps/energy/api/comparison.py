from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.calibrations.models import Calibration
from apps.core.roles import STAFF_AND_CUSTOMERS
from apps.web.api.calculators import Question
from apps.web.api.serializers import VisibleRelation
from apps.web.api.shapes import numbers, shape, texts
from apps.web.api.views import LabAPIView

from .. import inputs
from ..models import PowerCurve
from ..services import comparison
from ..services.outcomes import MEASURING_EFFECTS
from .shapes import effect_fields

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
        **effect_fields(MEASURING_EFFECTS),
    )(),
)


class ComparisonQuerySerializer(Question):
    asks = inputs.COMPARISON
    before = VisibleRelation(queryset=Calibration.objects.all())
    after = VisibleRelation(queryset=Calibration.objects.all())
    power_curve = VisibleRelation(queryset=PowerCurve.objects.all(), required=False)


class ComparisonAPIView(LabAPIView[Calibration]):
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
