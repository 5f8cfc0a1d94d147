"""The overspeeding calculators. Biases and intensities are fractions."""

from collections.abc import Sequence
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.calculators import calculator
from apps.core.api.serializers import Number, Strict, TableUploadSerializer, VisibleRelation
from apps.core.api.views import Endpoint
from apps.core.record import Record
from apps.core.roles import EVERYONE
from apps.energy.models import PowerCurve
from apps.instruments.models import Anemometer
from apps.tunnels.models import Tunnel

from .. import tables
from ..calculators import answers, inputs, series


class Question(Strict):
    asks: Sequence[inputs.Input]

    def get_fields(self) -> dict[str, serializers.Field]:
        return {each.name: _number(each) for each in self.asks} | super().get_fields()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return inputs.complete(self.context["user"], self.asks, attrs)[0]


def _number(each: inputs.Input) -> Number:
    label = each.label.replace("(%)", "(a fraction)")
    remarks = [f"{label}.", each.hint, each.source and f"If left out, `{each.source}` supplies it."]
    if each.optional and each.usual is not None:
        remarks.append(f"By default {each.usual:g}.")
    return Number(
        min_value=each.lowest,
        max_value=each.highest,
        required=not (each.optional or each.source),
        help_text=" ".join(filter(None, remarks)),
    )


def _record(model: type[Record]) -> VisibleRelation:
    return VisibleRelation(queryset=model._default_manager.all(), required=False, allow_null=True)


class SurfaceLayerSerializer(Question):
    asks, anemometer, power_curve = inputs.SURFACE_LAYER, _record(Anemometer), _record(PowerCurve)


class TunnelOverspeedingSerializer(Question):
    asks, anemometer, tunnel = inputs.TUNNEL, _record(Anemometer), _record(Tunnel)


class StabilitySerializer(Question):
    asks, anemometer = inputs.STABILITY, _record(Anemometer)


class SpectraSerializer(Question):
    asks, anemometer = inputs.SPECTRA, _record(Anemometer)


class Answer(serializers.Serializer):
    distance_constant_m = serializers.FloatField(help_text="As used.")
    warnings = serializers.ListField(child=serializers.CharField())


class BiasAnswer(Answer):
    longitudinal = serializers.FloatField(help_text="From the rotor's inertia.")
    lateral = serializers.FloatField(help_text="From the wind's swinging direction.")
    vertical = serializers.FloatField(help_text="From the angular response.")
    total = serializers.FloatField(help_text="Against the length of the mean wind vector.")
    over_scalar_mean = serializers.FloatField(help_text="Against the mean horizontal speed: no lateral part.")
    mu1 = serializers.FloatField()
    mu2 = serializers.FloatField()


class OverspeedingCostSerializer(serializers.Serializer):
    resource_assessment_mwh = serializers.FloatField()
    resource_assessment_percent = serializers.FloatField()
    power_curve_test_mwh = serializers.FloatField()
    power_curve_test_percent = serializers.FloatField()


class OverspeedingEnergySerializer(serializers.Serializer):
    aep_mwh = serializers.FloatField()
    total = OverspeedingCostSerializer()
    over_scalar_mean = OverspeedingCostSerializer()


class SurfaceLayerAnswerSerializer(BiasAnswer):
    energy = OverspeedingEnergySerializer(allow_null=True, help_text="With a `power_curve`.")


class TunnelOverspeedingAnswerSerializer(BiasAnswer):
    q_l0 = serializers.FloatField(help_text="The distance constant times the spectrum's wave number q.")
    phi_l = serializers.FloatField()
    phi_t = serializers.FloatField()


class StabilityAnswerSerializer(Answer):
    longitudinal = serializers.FloatField()
    vertical = serializers.FloatField()
    total = serializers.FloatField()
    total_if_neutral = serializers.FloatField()


class SpectrumShareSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField()
    share = serializers.FloatField(help_text="J, the share of the variance that the rotor cannot follow.")
    total = serializers.FloatField()


class SpectraAnswerSerializer(Answer):
    ratio = serializers.FloatField(help_text="ℓ₀/Λ")
    spectra = SpectrumShareSerializer(many=True)
    approximation = SpectrumShareSerializer()


class CupAndVaneSerializer(Question, TableUploadSerializer):
    asks, anemometer = inputs.SERIES, _record(Anemometer)
    row_per_turn = serializers.BooleanField(
        default=False, help_text="Each row ends one turn, and has no speed."
    )


class MeanWindSerializer(serializers.Serializer):
    scalar_mean_mps = serializers.FloatField()
    vector_mean_mps = serializers.FloatField()
    direction_deg = serializers.FloatField(allow_null=True, help_text="Where the wind comes from.")
    lateral_variance_m2s2 = serializers.FloatField()
    processing_error = serializers.FloatField(allow_null=True, help_text="Scalar over vector mean, less 1.")
    predicted_error = serializers.FloatField(allow_null=True, help_text="⟨v²⟩/2U²")


class WindPeriodSerializer(serializers.Serializer):
    start = serializers.CharField(allow_null=True, help_text="By the file's clock, if it has time stamps.")
    start_s = serializers.FloatField(
        help_text="From the first reading; with time stamps, the midnight before it."
    )
    readings = serializers.IntegerField()
    coverage = serializers.FloatField()
    complete = serializers.BooleanField()
    cup = MeanWindSerializer()
    sonic = MeanWindSerializer(allow_null=True)


class SonicLineSerializer(serializers.Serializer):
    slope = serializers.FloatField()
    offset = serializers.FloatField()
    slope_uncertainty = serializers.FloatField()
    offset_uncertainty = serializers.FloatField()
    correlation = serializers.FloatField()
    residual_sd_mps = serializers.FloatField()


class CupAndVaneAnswerSerializer(serializers.Serializer):
    scalar_mean_mps = serializers.FloatField(help_text="The mean over the complete periods.")
    vector_mean_mps = serializers.FloatField()
    processing_error = serializers.FloatField(allow_null=True)
    periods = WindPeriodSerializer(many=True)
    line = SonicLineSerializer(
        allow_null=True, help_text="sonic = slope · cup + offset, of the scalar means."
    )
    warnings = serializers.ListField(child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())


class CupAndVane(Endpoint):
    roles, stores, serializer_class, parser_classes = EVERYONE, False, CupAndVaneSerializer, [MultiPartParser]

    @extend_schema(responses={200: CupAndVaneAnswerSerializer})
    def post(self, request: Request) -> Response:
        """Scalar and vector means of a cup-and-vane series, and of a sonic beside it (Kristensen 1999)."""
        values = self.valid(CupAndVaneSerializer)
        upload = tables.SERIES.receive(values.pop("file"), values.pop("choices"))
        answer = series.analyse(self.user, upload.reading, upload.choices, **values)
        return self.reply(answer, CupAndVaneAnswerSerializer)


ROUTES = [
    calculator(f"overspeeding-{name}", question, answer, compute)
    for name, question, answer, compute in (
        ("surface-layer", SurfaceLayerSerializer, SurfaceLayerAnswerSerializer, answers.surface_layer),
        ("tunnel", TunnelOverspeedingSerializer, TunnelOverspeedingAnswerSerializer, answers.tunnel),
        ("stability", StabilitySerializer, StabilityAnswerSerializer, answers.with_stability),
        ("spectra", SpectraSerializer, SpectraAnswerSerializer, answers.by_spectrum),
    )
]
