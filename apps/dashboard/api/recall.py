from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.calibrations.models import Calibration
from apps.calibrations.services import traceability
from apps.core.roles import STAFF
from apps.tunnels.models import Equipment, EquipmentCertificate
from apps.web.api.views import LabAPIView

from ..filtersets import RecallFilterSet
from ..services import recall


class RelyingCalibrationSerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="Of the calibration.")
    run = serializers.IntegerField(source="run_id")
    anemometer = serializers.IntegerField(source="anemometer_id")
    serial_number = serializers.CharField(source="anemometer.serial_number")
    performed_on = serializers.DateField()
    status = serializers.CharField()
    customer = serializers.IntegerField(source="customer_id")
    customer_name = serializers.CharField(source="customer.name")
    certificate = serializers.IntegerField(allow_null=True, help_text="The id of its latest revision.")
    certificate_number = serializers.CharField(
        allow_null=True, help_text="Of the certificate that the lab issued. Null if there is none."
    )
    certificate_status = serializers.CharField(allow_null=True)


class RelyingCalibrationsAPIView(mixins.ListModelMixin, LabAPIView[Calibration]):
    model = Calibration
    roles = STAFF
    subject_model: type[Equipment | EquipmentCertificate]
    serializer_class = RelyingCalibrationSerializer
    filterset_class = RecallFilterSet
    ordering_fields = ("id", "performed_at")

    def get_queryset(self) -> QuerySet[Calibration]:
        return recall.with_certificates(self.user)

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        subject: Any = get_object_or_404(self.subject_model.visible_to(self.user), pk=self.kwargs["pk"])
        return super().filter_queryset(queryset).filter(traceability.relying_on(subject))

    def get(self, request: Request, pk: int) -> Response:
        return self.list(request)


class EquipmentCalibrationsAPIView(RelyingCalibrationsAPIView):
    """The calibrations that relied on this piece of equipment, with their customers and certificates."""

    subject_model = Equipment


class CertificateCalibrationsAPIView(RelyingCalibrationsAPIView):
    """The calibrations that relied on this equipment certificate, with their customers and certificates."""

    subject_model = EquipmentCertificate
