from typing import Any

import django_filters
from django.db.models import QuerySet
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.roles import STAFF, STAFF_AND_CUSTOMERS
from apps.instruments.models import Anemometer, AnemometerModel
from apps.tunnels.models import Tunnel
from apps.web.api.views import Endpoint, filters_on

from ..models import Trend, TrendStatus, TunnelControl
from ..services import control, refreshing
from ..views.fleet import Fleet as FleetPage
from . import shapes


class Degradation(Endpoint):
    """How the instrument has changed since its last service or rotor change.

    A customer's rests on released results.
    """

    model = Anemometer
    roles = STAFF_AND_CUSTOMERS
    serializer_class = shapes.Degradation

    def get(self, request: Request, pk: int) -> Response:
        return Response(refreshing.instrument_report(self.get_object(), self.user)["degradation"])


class DensitySensitivity(Endpoint):
    """dA/dρ and dB/dρ, per kg/m³, from the instrument's own calibrations."""

    model = Anemometer
    roles = STAFF_AND_CUSTOMERS
    serializer_class = shapes.DensitySensitivity

    def get(self, request: Request, pk: int) -> Response:
        return Response(refreshing.instrument_report(self.get_object(), self.user)["density"])


class ModelDensitySensitivity(Endpoint):
    """dA/dρ and dB/dρ, per kg/m³, from the model's instruments together. A customer gets no points."""

    model = AnemometerModel
    roles = STAFF_AND_CUSTOMERS
    serializer_class = shapes.DensitySensitivity

    def get(self, request: Request, pk: int) -> Response:
        return Response(refreshing.model_report(self.get_object().pk, self.user)["density"])


class ModelFleet(Endpoint):
    """The spread of the model's constants, and its drift in the field and in storage."""

    model = AnemometerModel
    roles = STAFF
    serializer_class = shapes.Fleet

    def get(self, request: Request, pk: int) -> Response:
        return Response(refreshing.model_report(self.get_object().pk, self.user)["fleet"])


class ControlChart(Endpoint):
    """The runs of the tunnel's reference anemometer, at 10 m/s."""

    model = Tunnel
    roles = STAFF
    serializer_class = shapes.ControlChart

    def get(self, request: Request, pk: int) -> Response:
        tunnel = self.get_object()
        up_to_date = control.up_to_date(tunnel)
        chart = TunnelControl.objects.filter(tunnel=tunnel).first() or TunnelControl()
        report = {name: getattr(chart, name) for name in ("in_control", "reproducibility_mps", "points")}
        return Response({"up_to_date": up_to_date, **report, "doubts": [vars(each) for each in chart.doubts]})


class TrendSerializer(serializers.ModelSerializer):
    serial_number = serializers.CharField(source="anemometer.serial_number")

    class Meta:
        model = Trend
        fields = (
            "anemometer",
            "serial_number",
            "status",
            "shift_mps",
            "drift_mps_per_year",
            "crossing_on",
            "calibration_count",
            "calibrated_on",
            "due_on",
        )

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return super().to_representation(instance.trend)


class Fleet(mixins.ListModelMixin, Endpoint):
    """Every calibrated instrument, with its trend at 10 m/s and its due date."""

    model = Anemometer
    roles = STAFF
    serializer_class = TrendSerializer
    filterset_class = filters_on(
        Anemometer,
        "model",
        "customer",
        status=django_filters.ChoiceFilter("trend__status", choices=TrendStatus.choices),
        due_by=django_filters.DateFilter("trend__due_on", "lte"),
    )
    search_fields = ordering_fields = ("serial_number",)

    def get_queryset(self) -> QuerySet[Anemometer]:
        return FleetPage.rows_for(self.user)

    def get(self, request: Request) -> Response:
        return self.list(request)
