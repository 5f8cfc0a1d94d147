from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.calibrations.models import Run
from apps.core.roles import Role
from apps.web.api.serializers import ReasonSerializer, RecordSerializer

from ..forms import LIMIT_FIELDS, READING_FIELDS, SIGNAL_FIELDS
from ..models import RULINGS, HarmonicLimits, RotorHealth, Signal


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
    notes = serializers.ListField(
        child=serializers.CharField(), help_text="What the file's reader assumed. `warnings` has them too."
    )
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
            "notes",
            "software_version",
            "created_at",
            "repeated",
        )

    @extend_schema_field(HarmonicSerializer(many=True))
    def get_harmonics(self, signal: Signal) -> list[dict[str, float | None]]:
        return list(HarmonicSerializer(signal.analysis.get("harmonics", []), many=True).data)

    def get_mean_turn(self, signal: Signal) -> list[float]:
        return list(signal.analysis.get("mean_turn", []))

    def get_warnings(self, signal: Signal) -> list[str]:
        return signal.warnings


class UploadSerializer(RecordSerializer):
    file = serializers.FileField(help_text="Text, WAV, NumPy .npy or LabVIEW TDMS, up to 200 MB.")

    class Meta:
        model = Signal
        fields = ("file", *SIGNAL_FIELDS)


class ReadAgainSerializer(RecordSerializer):
    class Meta:
        model = Signal
        fields = READING_FIELDS
        extra_kwargs = {"kind": {"required": False}}


class HealthSerializer(serializers.ModelSerializer):
    up_to_date = serializers.BooleanField(help_text="False until a worker has taken new input into account.")
    conclusive = serializers.BooleanField(
        help_text="False where noise or the yaw leaves the verdict open. `reason` says what would settle it."
    )
    reason = serializers.CharField()
    later_analysis = serializers.SerializerMethodField(
        help_text="A lower result that waits for a ruling. It is empty for customers."
    )
    basis = serializers.SerializerMethodField(help_text="own_baseline, model_population or default_limit")
    baseline = serializers.SerializerMethodField(help_text="The run that it was compared with.")

    class Meta:
        model = RotorHealth
        fields = (
            "run",
            "up_to_date",
            "verdict",
            "conclusive",
            "basis",
            "reason",
            "finding",
            "later_analysis",
            "first_harmonic",
            "third_harmonic",
            "measure",
            "suspect_limit",
            "damaged_limit",
            "third_low_limit",
            "third_high_limit",
            "yaw_change_deg",
            "needs_baseline",
            "spectrum",
            "baseline",
            "ruled_at",
        )

    def get_later_analysis(self, health: RotorHealth) -> str:
        return "" if self.context["user"].role == Role.CUSTOMER else health.later_analysis

    def get_basis(self, health: RotorHealth) -> str | None:
        return health.basis or None

    def get_baseline(self, health: RotorHealth) -> int | None:
        visible = Run.visible_to(self.context["user"]).filter(pk=health.baseline_id or 0)
        return visible.values_list("pk", flat=True).first()


class RulingSerializer(ReasonSerializer):
    verdict = serializers.ChoiceField(RULINGS)


class HarmonicLimitsSerializer(RecordSerializer):
    class Meta:
        model = HarmonicLimits
        fields = ("id", "model", *LIMIT_FIELDS)
