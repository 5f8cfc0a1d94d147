from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts import outbox
from apps.calibrations.models import Run
from apps.core.errors import Conflict
from apps.core.record import Record
from apps.core.roles import STAFF, STAFF_AND_TUNNELS
from apps.web.api.serializers import ReasonSerializer, RecordSerializer
from apps.web.api.views import LabAPIView, ReadOnlyRecordViewSet, RecordViewSet
from apps.web.downloads import download_original

from .filtersets import HarmonicLimitsFilterSet, SignalFilterSet
from .forms import LIMIT_FIELDS, SIGNAL_FIELDS
from .models import RULINGS, HarmonicLimits, RotorHealth, Signal
from .services import signals, verdicts


class HarmonicSerializer(serializers.Serializer):
    order = serializers.IntegerField()
    amplitude = serializers.FloatField(help_text="ωᵢ/ω₀ as a fraction.")
    phase_deg = serializers.FloatField()
    amplitude_uncertainty = serializers.FloatField()
    phase_uncertainty_deg = serializers.FloatField(allow_null=True)


class SignalSerializer(serializers.ModelSerializer):
    sha256 = serializers.CharField(source="file.sha256")
    rotation_frequency_hz = serializers.FloatField(source="analysis.rotation_frequency_hz", allow_null=True)
    turns = serializers.IntegerField(source="analysis.turns", allow_null=True)
    harmonics = serializers.SerializerMethodField()
    mean_turn = serializers.SerializerMethodField(help_text="ω/ω₀ in each slot.")
    warnings = serializers.SerializerMethodField()
    repeated = serializers.BooleanField(help_text="True in reply to an upload that was stored already.")

    class Meta:
        model = Signal
        fields = (
            "id",
            "run",
            *SIGNAL_FIELDS,
            "file_name",
            "sha256",
            "status",
            "error",
            "set_aside_reason",
            "pulses_per_revolution",
            "rotation_frequency_hz",
            "turns",
            "harmonics",
            "mean_turn",
            "warnings",
            "software_version",
            "created_at",
            "repeated",
        )

    @extend_schema_field(HarmonicSerializer(many=True))
    def get_harmonics(self, signal: Signal) -> Any:
        return HarmonicSerializer(signal.analysis.get("harmonics", []), many=True).data

    def get_mean_turn(self, signal: Signal) -> list[float]:
        return list(signal.analysis.get("mean_turn", []))

    def get_warnings(self, signal: Signal) -> list[str]:
        return signal.warnings


class UploadSerializer(RecordSerializer):
    file = serializers.FileField(help_text="Text, WAV, NumPy .npy or LabVIEW TDMS, up to 200 MB.")

    class Meta:
        model = Signal
        fields = ("file", *SIGNAL_FIELDS)


class HealthSerializer(serializers.ModelSerializer):
    up_to_date = serializers.BooleanField(help_text="False until a worker has taken new input into account.")
    reason = serializers.CharField()
    basis = serializers.SerializerMethodField(help_text="own_baseline, model_population or default_limit")
    baseline = serializers.SerializerMethodField(help_text="The run that it was compared with.")

    class Meta:
        model = RotorHealth
        fields = (
            "run",
            "up_to_date",
            "verdict",
            "basis",
            "reason",
            "finding",
            "first_harmonic",
            "third_harmonic",
            "measure",
            "suspect_limit",
            "damaged_limit",
            "spectrum",
            "baseline",
            "ruled_at",
        )

    def get_basis(self, health: RotorHealth) -> str | None:
        return health.basis or None

    def get_baseline(self, health: RotorHealth) -> int | None:
        visible = Run.visible_to(self.context["user"]).filter(pk=health.baseline_id or 0)
        return visible.values_list("pk", flat=True).first()


class RulingSerializer(ReasonSerializer):
    verdict = serializers.ChoiceField(RULINGS)


class UploadAPIView(LabAPIView):
    model = Run
    roles = STAFF_AND_TUNNELS
    serializer_class = SignalSerializer
    parser_classes = [MultiPartParser]
    stores = False
    max_body_bytes = signals.MAX_REQUEST_BYTES

    @extend_schema(request=UploadSerializer, responses={201: SignalSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Attach a recording to a run. Poll the signal until its status is `analysed` or `failed`."""
        # Any run: a recorder may send the signals of one that a technician has typed in.
        run = get_object_or_404(Run, pk=pk)
        origin = outbox.origin_of(request)
        signal = signals.receive(self.user, run, origin=origin, **self.valid(UploadSerializer))
        return self.change(lambda request: self.reply(signals.attach(signal), status=201), request)


class HealthBaseAPIView(LabAPIView):
    model = Run
    serializer_class = HealthSerializer

    def watched_records(self, record: Any) -> list[Record]:
        return [*super().watched_records(record), *verdicts.records_behind(record)]


class HealthAPIView(HealthBaseAPIView):
    def get(self, request: Request, pk: int) -> Response:
        """The verdict on the run's rotor. Amplitudes and limits are fractions of the mean rate."""
        run = get_object_or_404(Run, pk=pk)
        checks = RotorHealth.visible_to(self.user).filter(run=run)
        if not checks.exists():  # A recorder may read the verdict on its signals without seeing the run.
            self.get_object()
        up_to_date = verdicts.up_to_date(run)
        health: Any = checks.first()
        if health is None:
            held = RotorHealth.objects.filter(run=run).exists()
            reason = "The lab is reviewing this rotor's signals." if held else "The run has no signals."
            health = RotorHealth(run=run, finding_reason=reason)
            up_to_date = not held
        health.up_to_date = up_to_date
        return self.reply(health)


class HealthActionAPIView(HealthBaseAPIView):
    roles = STAFF

    def carry_out(self, service: Any, serializer: Any = ReasonSerializer) -> Response:
        if (found := RotorHealth.objects.filter(run=self.get_object()).first()) is None:
            raise Conflict("The run has no signals.")
        health = service(self.user, found, **self.valid(serializer))
        health.up_to_date = verdicts.up_to_date(health.run)
        return self.reply(health)


class RuleAPIView(HealthActionAPIView):
    @extend_schema(request=RulingSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Confirm the finding, or overrule it."""
        return self.carry_out(verdicts.rule, RulingSerializer)


class MakeBaselineAPIView(HealthActionAPIView):
    @extend_schema(request=ReasonSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Compare the body's other runs with this one."""
        return self.carry_out(verdicts.make_baseline)


class JudgeAgainAPIView(HealthActionAPIView):
    @extend_schema(request=ReasonSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Judge the run under today's limits and population."""
        return self.carry_out(verdicts.judge_again)


class SignalViewSet(ReadOnlyRecordViewSet):
    """Recordings of a run's pulses. `POST runs/{id}/signals/` adds one."""

    model = Signal
    serializer_class = SignalSerializer
    filterset_class = SignalFilterSet

    def get_queryset(self) -> Any:
        return super().get_queryset().select_related("file").defer("preview")

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(["get"], detail=True, roles=STAFF_AND_TUNNELS)
    def file(self, request: Request, pk: str) -> Any:
        """The original, as it was sent."""
        signal = self.get_object()
        return download_original(signal.file, signal.file_name)

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True, roles=STAFF, url_path="set-aside")
    def set_aside(self, request: Request, pk: str) -> Response:
        """Keep it in the record, but leave it out of the verdict."""
        return self.reply(signals.set_aside(self.user, self.get_object(), **self.valid(ReasonSerializer)))


class HarmonicLimitsSerializer(RecordSerializer):
    class Meta:
        model = HarmonicLimits
        fields = ("id", "model", *LIMIT_FIELDS)


class HarmonicLimitsViewSet(RecordViewSet):
    """A model's own limits, in place of the defaults. They apply to runs judged from then on."""

    model = HarmonicLimits
    serializer_class = HarmonicLimitsSerializer
    filterset_class = HarmonicLimitsFilterSet
