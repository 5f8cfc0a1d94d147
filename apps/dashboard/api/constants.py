from datetime import date
from typing import Any

from django.db.models import QuerySet
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.roles import STAFF_AND_CUSTOMERS
from apps.instruments.models import Anemometer
from apps.web.api.views import LabAPIView

from ..filtersets import PortalFilterSet
from ..services import portal


class ConstantsSerializer(serializers.Serializer):
    anemometer = serializers.IntegerField(source="pk")
    serial_number = serializers.CharField()
    calibration = serializers.IntegerField(source="current")
    certificate = serializers.SerializerMethodField()
    slope = serializers.SerializerMethodField(help_text="As the certificate states it.")
    slope_unit = serializers.CharField(source="model.output_type.slope_unit")
    offset = serializers.SerializerMethodField(help_text="In m/s, as the certificate states it.")
    calibrated_on = serializers.DateField()
    due_on = serializers.SerializerMethodField(help_text="Null unless the customer has agreed an interval.")
    remarks = serializers.SerializerMethodField(help_text="Reasons for care, such as a changed rotor.")

    def get_remarks(self, row: Any) -> list[str]:
        return [remark.text for remark in portal.remarks_on(row) or ()]

    def get_certificate(self, row: Any) -> int:
        return int(row.approved[0].in_force[0].pk)

    def get_slope(self, row: Any) -> float:
        return float(row.approved[0].slope_text)

    def get_offset(self, row: Any) -> float:
        return float(row.approved[0].offset_text)

    def get_due_on(self, row: Any) -> date | None:
        return portal.due_on(row)


class CurrentConstantsAPIView(mixins.ListModelMixin, LabAPIView[Anemometer]):
    """Each anemometer's latest certified slope and offset, for programming loggers."""

    model = Anemometer
    roles = STAFF_AND_CUSTOMERS
    serializer_class = ConstantsSerializer
    filterset_class = PortalFilterSet
    ordering_fields = ("serial_number",)

    def get_queryset(self) -> QuerySet[Any]:
        return portal.with_constants(self.user).filter(current__isnull=False)

    def get(self, request: Request) -> Response:
        return self.list(request)
