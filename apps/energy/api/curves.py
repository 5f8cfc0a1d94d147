from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.web.api.serializers import Number, RecordSerializer, Strict, TableUploadSerializer
from apps.web.api.views import RecordViewSet

from ..filtersets import PowerCurveFilterSet
from ..forms.curves import CURVE_FIELDS
from ..models import PowerCurve
from ..models.curve import MAX_POINTS
from ..services import curves


class CurvePointSerializer(Strict):
    speed_mps = Number()
    power_kw = Number()


class PowerCurveSerializer(RecordSerializer):
    points = serializers.ListField(child=CurvePointSerializer(), max_length=MAX_POINTS)

    class Meta:
        model = PowerCurve
        read_only_fields = ("customer", "created_at")
        fields = ("id", *CURVE_FIELDS, *read_only_fields, "points")

    def store(self, record: PowerCurve) -> PowerCurve:
        return curves.save(self.context["user"], record)


class CurveUploadSerializer(TableUploadSerializer, RecordSerializer):
    class Meta:
        model = PowerCurve
        fields = ("file", "choices", *CURVE_FIELDS)


class PowerCurveViewSet(RecordViewSet):
    """A customer's curves are private to that customer. The lab's are open to customers if `shared`."""

    model = PowerCurve
    serializer_class = PowerCurveSerializer
    filterset_class = PowerCurveFilterSet

    def perform_destroy(self, instance: PowerCurve) -> None:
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
