"""Dynamic tests, an instrument's five constants, and a tunnel's turbulence."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps import tabular
from apps.anemometry.air import DENSITY_RANGE_KGM3
from apps.anemometry.energy import REFERENCE_DENSITY_KGM3
from apps.calibrations.models import Calibration
from apps.core.files import uploads
from apps.core.roles import SIGNATORIES, STAFF, STAFF_AND_TUNNELS
from apps.instruments.models import Anemometer
from apps.web.api.serializers import Number, ReasonSerializer, RecordSerializer, TableUploadSerializer
from apps.web.api.shapes import figure, texts
from apps.web.api.views import LabAPIView, ReadOnlyRecordViewSet, RecordViewSet
from apps.web.downloads import download_original

from ..filtersets import DynamicTestFilterSet, TunnelTurbulenceFilterSet
from ..forms import PULSE_FIELDS, STEP_FIELDS, TURBULENCE_FIELDS
from ..models import RESULT_FIELDS, DynamicTest, Recorded, TunnelTurbulence
from ..services import constants, lines, records

SENT_FIELDS = ("kind", *STEP_FIELDS[1:], "fit_range_deg", *PULSE_FIELDS, "remarks")


class StepReleaseSerializer(serializers.Serializer):
    start_s = figure()
    time_constant_s = figure()
    time_constant_uncertainty_s = figure()
    bend = figure("β: 0 for a rotor that is first order throughout.")
    final_output = figure()
    residual_sd = figure("As a fraction of the step.")


class TiltPointSerializer(serializers.Serializer):
    angle_deg = figure()
    response = figure()
    fitted = figure()
    cosine = figure()
    used = serializers.BooleanField()


class DynamicTestSerializer(serializers.ModelSerializer):
    sha256 = serializers.CharField(source="file.sha256")
    time_constant_s = serializers.FloatField(source="fit.time_constant_s", allow_null=True)
    from_30_to_74_m = serializers.FloatField(
        source="fit.from_30_to_74_m",
        allow_null=True,
        help_text="The air that passes from 30 to 74 % of the step.",
    )
    releases = serializers.SerializerMethodField()
    points = serializers.SerializerMethodField()
    warnings = texts()
    notes = texts()
    void_reason = serializers.SerializerMethodField(
        help_text="Empty while the calibration that it used stands."
    )
    cautions = serializers.SerializerMethodField(help_text="For staff, before its release. Null in a list.")
    repeated = serializers.BooleanField(help_text="True in reply to an upload that was stored already.")

    class Meta:
        model = DynamicTest
        fields = (
            "id",
            "anemometer",
            *SENT_FIELDS,
            "customer",
            "rotor",
            "file_name",
            "sha256",
            "status",
            "error",
            *RESULT_FIELDS,
            "time_constant_s",
            "from_30_to_74_m",
            "releases",
            "points",
            "warnings",
            "notes",
            "released_at",
            "set_aside_reason",
            "software_version",
            "created_at",
            "void_reason",
            "cautions",
            "repeated",
        )

    def get_cautions(self, test: DynamicTest) -> list[str] | None:
        if self.parent is not None:
            return None
        if self.context["user"].role not in STAFF or not records.can_be_released(test):
            return []
        caution = records.earlier_owner_caution(test)
        return [caution] if caution else []

    def get_void_reason(self, test: DynamicTest) -> str:
        return lines.why_void(test)

    @extend_schema_field(StepReleaseSerializer(many=True))
    def get_releases(self, test: DynamicTest) -> Any:
        return StepReleaseSerializer(test.fit.get("releases", []), many=True).data

    @extend_schema_field(TiltPointSerializer(many=True))
    def get_points(self, test: DynamicTest) -> Any:
        return test.fit.get("points", [])


class DynamicUploadSerializer(RecordSerializer, TableUploadSerializer):
    class Meta:
        model = DynamicTest
        fields = ("file", "choices", *SENT_FIELDS)


class DynamicTestViewSet(ReadOnlyRecordViewSet[DynamicTest]):
    """Step tests give the distance constant, at their own air density. Tilt tests give μ₁ and μ₂."""

    model = DynamicTest
    serializer_class = DynamicTestSerializer
    filterset_class = DynamicTestFilterSet
    ordering_fields = ("id", "performed_on")

    def get_queryset(self) -> QuerySet[DynamicTest]:
        return lines.with_lost_line(super().get_queryset()).select_related("file").defer("preview")

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(["get"], detail=True, roles=STAFF_AND_TUNNELS)
    def file(self, request: Request, pk: str) -> HttpResponseBase:
        """The original, as it was sent."""
        test = self.get_object()
        return download_original(test.file, test.file_name)

    @extend_schema(request=None)
    @action(["post"], detail=True, roles=SIGNATORIES)
    def release(self, request: Request, pk: str) -> Response:
        """Show the result to its customer."""
        return self.reply(records.release(self.user, self.get_object()))

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True, roles=STAFF, url_path="set-aside")
    def set_aside(self, request: Request, pk: str) -> Response:
        """Keep it in the record, but take no constants from it."""
        return self.reply(records.set_aside(self.user, self.get_object(), **self.valid(ReasonSerializer)))


class DynamicTestUploadAPIView(LabAPIView[Anemometer]):
    model = Anemometer
    roles = STAFF_AND_TUNNELS
    serializer_class = DynamicTestSerializer
    parser_classes = [MultiPartParser]
    stores = False
    max_body_bytes = records.MAX_REQUEST_BYTES

    @extend_schema(request=DynamicUploadSerializer, responses={201: DynamicTestSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Send a step or tilt test. Poll it under `dynamic-tests/` until it is `fitted` or `failed`."""
        anemometer = self.get_object()
        values = self.valid(DynamicUploadSerializer)
        sent = values.pop("file")
        choices = uploads.parse_choices(values.pop("choices"))
        is_table = values.get("recorded_as", Recorded.TABLE) == Recorded.TABLE
        content = uploads.content_of(
            sent, tabular.MAX_FILE_BYTES if is_table else records.MAX_RECORDING_BYTES
        )
        test = records.receive(self.user, sent.name, content, choices, anemometer=anemometer, **values)
        return self.change(lambda request: self.reply(records.attach(test), status=201), request)


class ConstantSerializer(serializers.Serializer):
    value = figure()
    uncertainty = figure(null=True)
    calibration = serializers.SerializerMethodField()
    dynamic_test = serializers.SerializerMethodField()
    performed_on = serializers.DateField(source="origin.performed_on")
    reviewed = serializers.BooleanField(help_text="False while its record awaits approval or release.")

    def get_calibration(self, constant: constants.Constant) -> int | None:
        return constant.origin.pk if isinstance(constant.origin, Calibration) else None

    def get_dynamic_test(self, constant: constants.Constant) -> int | None:
        return constant.origin.pk if isinstance(constant.origin, DynamicTest) else None


class DensitySerializer(serializers.Serializer):
    air_density_kgm3 = Number(
        min_value=DENSITY_RANGE_KGM3[0],
        max_value=DENSITY_RANGE_KGM3[1],
        default=REFERENCE_DENSITY_KGM3,
        help_text="That which the distance constant is stated for.",
    )


class FiveConstantsSerializer(DensitySerializer):
    starting_speed_mps = ConstantSerializer(allow_null=True)
    calibration_length_m = ConstantSerializer(allow_null=True, help_text="Per radian.")
    distance_constant_m = ConstantSerializer(allow_null=True)
    mu1 = ConstantSerializer(allow_null=True)
    mu2 = ConstantSerializer(allow_null=True)


class FiveConstantsAPIView(LabAPIView[Anemometer]):
    model = Anemometer
    serializer_class = FiveConstantsSerializer

    @extend_schema(parameters=[DensitySerializer])
    def get(self, request: Request, pk: int) -> Response:
        """The five constants with the fitted rotor, and the record that each comes from."""
        anemometer = self.get_object()
        query = DensitySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        return self.reply(
            query.validated_data | constants.five(self.user, anemometer, **query.validated_data)
        )


class TunnelTurbulenceSerializer(RecordSerializer):
    class Meta:
        model = TunnelTurbulence
        fields = ("id", "tunnel", *TURBULENCE_FIELDS)


class TunnelTurbulenceViewSet(RecordViewSet[TunnelTurbulence]):
    """A tunnel's turbulence, for the estimate of overspeeding in it. It changes no calibration."""

    model = TunnelTurbulence
    serializer_class = TunnelTurbulenceSerializer
    filterset_class = TunnelTurbulenceFilterSet
