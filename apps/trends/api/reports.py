from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.roles import STAFF, STAFF_AND_CUSTOMERS
from apps.instruments.models import Anemometer, AnemometerModel
from apps.tunnels.models import Tunnel
from apps.web.api.views import LabAPIView

from ..filtersets import FleetFilterSet
from ..models import Trend, TunnelControl
from ..services import control, refreshing
from ..tables import FleetTable
from . import shapes


class DegradationAPIView(LabAPIView[Anemometer]):
    """How the instrument has changed since its last service or rotor change.

    A customer's rests on released results.
    """

    model = Anemometer
    roles = STAFF_AND_CUSTOMERS
    serializer_class = shapes.Degradation

    def get(self, request: Request, pk: int) -> Response:
        return Response(refreshing.instrument_report(self.get_object(), self.user)["degradation"])


class DensitySensitivityAPIView(LabAPIView[Anemometer]):
    """dA/dρ and dB/dρ, per kg/m³, from the instrument's own calibrations."""

    model = Anemometer
    roles = STAFF_AND_CUSTOMERS
    serializer_class = shapes.DensitySensitivity

    def get(self, request: Request, pk: int) -> Response:
        return Response(refreshing.instrument_report(self.get_object(), self.user)["density"])


class ModelDensitySensitivityAPIView(LabAPIView[AnemometerModel]):
    """dA/dρ and dB/dρ, per kg/m³, from the model's instruments together. A customer gets no points."""

    model = AnemometerModel
    roles = STAFF_AND_CUSTOMERS
    serializer_class = shapes.DensitySensitivity

    def get(self, request: Request, pk: int) -> Response:
        return Response(refreshing.model_report(self.get_object().pk, self.user)["density"])


class ModelFleetAPIView(LabAPIView[AnemometerModel]):
    """The spread of the model's constants, and its drift in the field and in storage."""

    model = AnemometerModel
    roles = STAFF
    serializer_class = shapes.Fleet

    def get(self, request: Request, pk: int) -> Response:
        return Response(refreshing.model_report(self.get_object().pk, self.user)["fleet"])


class ControlChartAPIView(LabAPIView[Tunnel]):
    """The runs of the tunnel's reference anemometer: their shift at 10 m/s, and their tilt."""

    model = Tunnel
    roles = STAFF
    serializer_class = shapes.ControlChart

    def get(self, request: Request, pk: int) -> Response:
        tunnel = self.get_object()
        up_to_date = control.up_to_date(tunnel)
        chart = TunnelControl.objects.filter(tunnel=tunnel).first() or TunnelControl()
        return Response(
            {
                "up_to_date": up_to_date,
                "in_control": chart.in_control,
                "reproducibility_mps": chart.reproducibility_mps,
                "points": chart.runs,
                "doubts": [asdict(each) for each in chart.doubts],
            }
        )


class TrendSerializer(serializers.ModelSerializer):
    serial_number = serializers.CharField(source="anemometer.serial_number")

    class Meta:
        model = Trend
        fields = (
            "anemometer",
            "serial_number",
            "status",
            "conclusive",
            "shift_mps",
            "drift_mps_per_year",
            "crossing_on",
            "calibration_count",
            "calibrated_on",
            "due_on",
        )

    def to_representation(self, instance: Anemometer) -> dict[str, Any]:
        return super().to_representation(instance.trend)


class FleetAPIView(mixins.ListModelMixin, LabAPIView[Anemometer]):
    """Every calibrated instrument, with its trend at 10 m/s and its due date."""

    model = Anemometer
    roles = STAFF
    serializer_class = TrendSerializer
    filterset_class = FleetFilterSet
    ordering_fields = ("serial_number",)

    def get_queryset(self) -> QuerySet[Anemometer]:
        return FleetTable.get_queryset(self.user)

    def get(self, request: Request) -> Response:
        return self.list(request)
