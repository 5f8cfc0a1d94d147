"""The overspeeding calculators. Biases and intensities are fractions."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.record import Record
from apps.core.roles import EVERYONE
from apps.energy.models import PowerCurve
from apps.instruments.models import Anemometer
from apps.tunnels.models import Tunnel
from apps.web.api.calculators import Question, calculator
from apps.web.api.serializers import TableUploadSerializer, VisibleRelation
from apps.web.api.shapes import figure, texts
from apps.web.api.views import LabAPIView

from .. import file_tables, inputs
from ..services import overspeeding, recorded_inputs, series


class CompletedQuestion(Question):
    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return recorded_inputs.complete(self.context["user"], self.asks, attrs)[0]


def _record(model: type[Record]) -> VisibleRelation:
    return VisibleRelation(queryset=model._default_manager.all(), required=False, allow_null=True)


class SurfaceLayerSerializer(CompletedQuestion):
    asks = inputs.SURFACE_LAYER
    anemometer = _record(Anemometer)
    power_curve = _record(PowerCurve)


class TunnelOverspeedingSerializer(CompletedQuestion):
    asks = inputs.TUNNEL
    anemometer = _record(Anemometer)
    tunnel = _record(Tunnel)


class StabilitySerializer(CompletedQuestion):
    asks = inputs.STABILITY
    anemometer = _record(Anemometer)


class SpectraSerializer(CompletedQuestion):
    asks = inputs.SPECTRA
    anemometer = _record(Anemometer)


class Answer(serializers.Serializer):
    distance_constant_m = figure("As used.")
    warnings = texts()


class BiasAnswer(Answer):
    longitudinal = figure("From the rotor's inertia.")
    lateral = figure("From the wind's swinging direction.")
    vertical = figure("From the angular response.")
    total = figure("Against the length of the mean wind vector.")
    over_scalar_mean = figure("Against the mean horizontal speed: no lateral part.")
    mu1 = figure()
    mu2 = figure()


class OverspeedingCostSerializer(serializers.Serializer):
    resource_assessment_mwh = figure()
    resource_assessment_percent = figure()
    power_curve_test_mwh = figure()
    power_curve_test_percent = figure()


class OverspeedingEnergySerializer(serializers.Serializer):
    aep_mwh = figure()
    total = OverspeedingCostSerializer()
    over_scalar_mean = OverspeedingCostSerializer()


class SurfaceLayerAnswerSerializer(BiasAnswer):
    intensity_v = figure("As used.")
    intensity_w = figure("As used.")
    energy = OverspeedingEnergySerializer(allow_null=True, help_text="With a `power_curve`.")


class TunnelOverspeedingAnswerSerializer(BiasAnswer):
    q_l0 = figure("The distance constant times the spectrum's wave number q.")
    phi_l = figure()
    phi_t = figure()


class StabilityAnswerSerializer(Answer):
    longitudinal = figure()
    vertical = figure()
    total = figure()
    total_if_neutral = figure()


class SpectrumShareSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField()
    share = figure("J, the share of the variance that the rotor cannot follow.")
    total = figure()


class SpectraAnswerSerializer(Answer):
    ratio = figure("ℓ₀/Λ")
    spectra = SpectrumShareSerializer(many=True)
    approximation = SpectrumShareSerializer()


class CupAndVaneSerializer(CompletedQuestion, TableUploadSerializer):
    asks = inputs.SERIES
    anemometer = _record(Anemometer)
    row_per_turn = serializers.BooleanField(
        default=False, help_text="Each row ends one turn, and has no speed."
    )


class MeanWindSerializer(serializers.Serializer):
    scalar_mean_mps = figure()
    vector_mean_mps = figure()
    direction_deg = figure("Where the wind comes from.", null=True)
    lateral_variance_m2s2 = figure()
    processing_error = figure("Scalar over vector mean, less 1.", null=True)
    predicted_error = figure(
        "⟨v²⟩/2U². For the cup it restates `processing_error`; only the sonic's is a second opinion.",
        null=True,
    )


class WindPeriodSerializer(serializers.Serializer):
    start = serializers.CharField(allow_null=True, help_text="By the file's clock, if it has time stamps.")
    start_s = figure("From the first reading; with time stamps, the midnight before it.")
    readings = serializers.IntegerField()
    coverage = figure()
    complete = serializers.BooleanField()
    cup = MeanWindSerializer()
    sonic = MeanWindSerializer(allow_null=True)


class SonicLineSerializer(serializers.Serializer):
    slope = figure()
    offset = figure()
    slope_uncertainty = figure()
    offset_uncertainty = figure()
    correlation = figure()
    residual_sd_mps = figure()


class CupAndVaneAnswerSerializer(serializers.Serializer):
    scalar_mean_mps = figure("The mean over the complete periods.")
    vector_mean_mps = figure()
    processing_error = figure(null=True)
    periods = WindPeriodSerializer(many=True)
    line = SonicLineSerializer(
        allow_null=True, help_text="sonic = slope · cup + offset, of the scalar means."
    )
    warnings = texts()
    notes = texts()


class CupAndVaneAPIView(LabAPIView):
    roles = EVERYONE
    stores = False
    serializer_class = CupAndVaneSerializer
    parser_classes = [MultiPartParser]

    @extend_schema(responses={200: CupAndVaneAnswerSerializer})
    def post(self, request: Request) -> Response:
        """Scalar and vector means of a cup-and-vane series, and of a sonic beside it (Kristensen 1999)."""
        values = self.valid(CupAndVaneSerializer)
        upload = file_tables.SERIES.receive(values.pop("file"), values.pop("choices"))
        answer = series.analyse(self.user, upload.reading, upload.choices, **values)
        return self.reply(answer, CupAndVaneAnswerSerializer)


ROUTES = [
    calculator(f"overspeeding-{name}", question, answer, compute)
    for name, question, answer, compute in (
        ("surface-layer", SurfaceLayerSerializer, SurfaceLayerAnswerSerializer, overspeeding.surface_layer),
        ("tunnel", TunnelOverspeedingSerializer, TunnelOverspeedingAnswerSerializer, overspeeding.tunnel),
        ("stability", StabilitySerializer, StabilityAnswerSerializer, overspeeding.with_stability),
        ("spectra", SpectraSerializer, SpectraAnswerSerializer, overspeeding.by_spectrum),
    )
]
