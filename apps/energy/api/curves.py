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
    notes = serializers.SerializerMethodField(
        help_text="In reply to an upload: what the reader assumed, and the columns that it did not use.",
    )

    class Meta:
        model = PowerCurve
        read_only_fields = ("customer", "created_at")
        fields = ("id", *CURVE_FIELDS, *read_only_fields, "points", "notes")

    def get_notes(self, curve: PowerCurve) -> list[str]:
        """They are not stored. The upload route fills them in."""
        return []

    def store(self, record: PowerCurve) -> PowerCurve:
        return curves.save(self.context["user"], record)


class CurveUploadSerializer(TableUploadSerializer, RecordSerializer):
    class Meta:
        model = PowerCurve
        fields = ("file", "choices", *CURVE_FIELDS)
        extra_kwargs = {
            "air_density_kgm3": {"help_text": "By default, that which the file states, or 1.225."}
        }


class PowerCurveViewSet(RecordViewSet[PowerCurve]):
    """A customer's curves are private to that customer. The lab's are open to customers if `shared`."""

    model = PowerCurve
    serializer_class = PowerCurveSerializer
    filterset_class = PowerCurveFilterSet

    def perform_destroy(self, instance: PowerCurve) -> None:
        curves.delete(self.user, instance)

    def prepare(self) -> None:
        if self.action == "upload":
            values = self.valid(CurveUploadSerializer)
            density = values.pop("air_density_kgm3", None)
            self.reading = curves.TABLE.receive(values.pop("file"), values.pop("choices"), density).reading
            self.curve = curves.curve_in(self.reading, **values)

    @extend_schema(request=CurveUploadSerializer, responses={201: PowerCurveSerializer})
    @action(["post"], detail=False, parser_classes=[MultiPartParser])
    def upload(self, request: Request) -> Response:
        """Add a curve from a table of wind speed and power, a WAsP .wtg file or a WindPower .pow file."""
        stored = self.get_serializer(curves.save(self.user, self.curve)).data
        return Response({**stored, "notes": curves.notes_on(self.reading)}, status=201)
