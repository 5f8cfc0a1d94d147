from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.anemometry.aerodynamics import factor
from apps.anemometry.aerodynamics.comparison import range_warnings
from apps.anemometry.aerodynamics.cup import Cup, FourierSeries
from apps.anemometry.aerodynamics.factor import Model, NoSolution, Solver
from apps.anemometry.aerodynamics.torque import Correction
from apps.calibrations.models import Calibration
from apps.core.errors import Conflict
from apps.core.files import uploads
from apps.core.roles import STAFF
from apps.web.api.calculators import Question, number
from apps.web.api.serializers import TableUploadSerializer
from apps.web.api.shapes import figure, many, texts
from apps.web.api.views import LabAPIView
from apps.web.quantities import optional

from .. import file_tables, inputs
from ..services import records, studies

FORCE_FORMS: tuple[str, ...] = ("c1_over_c0", "cosine_terms", "force_table")
OF_IMPROVED = optional(inputs.RADIUS_RATIO, *inputs.CORRECTIONS)


def _order() -> serializers.IntegerField:
    hint = f"Of the table's Fourier fit; {inputs.USUAL_ORDER} unless given."
    return serializers.IntegerField(
        required=False, min_value=1, max_value=inputs.HIGHEST_ORDER, help_text=hint
    )


def _terms(hint: str, fewest: int, most: int) -> serializers.ListField:
    child = number(inputs.COEFFICIENT)
    return serializers.ListField(
        child=child, required=False, min_length=fewest, max_length=most, help_text=hint
    )


class ForcePoint(Question):
    asks = (inputs.ANGLE, inputs.COEFFICIENT)


class CupForce(Question):
    cosine_terms = _terms("c₀, c₁, … of c_N = Σ cᵢ·cos iα + Σ sᵢ·sin iα.", 2, inputs.HIGHEST_ORDER + 1)
    sine_terms = _terms("s₁, s₂, …", 0, inputs.HIGHEST_ORDER)
    force_table = many(ForcePoint, inputs.MOST_TABLE_ROWS, required=False, allow_empty=False)
    fourier_order = _order()


class OneModel(Question):
    model = serializers.ChoiceField(inputs.MODEL_CHOICES)


class FactorQuestion(OneModel, CupForce):
    asks = optional(inputs.FORCE_RATIO, inputs.DRAG_RATIO, *OF_IMPROVED)


class FactorAnswer(serializers.Serializer):
    anemometer_factor = figure()
    warnings = texts()


class ForceRatioQuestion(OneModel):
    asks = (inputs.FACTOR, *OF_IMPROVED)


class ForceRatioAnswer(serializers.Serializer):
    c1_over_c0 = figure()
    drag_ratio = figure("Of the cup c_N = c₀ + c₁·cos α with that ratio.")
    warnings = texts()


class ModelsQuestion(CupForce):
    asks = optional(*inputs.KNOWN_ROTOR, inputs.DRAG_RATIO, *inputs.CORRECTIONS)


class ModelOutcome(serializers.Serializer):
    model = serializers.ChoiceField(inputs.MODEL_CHOICES)
    anemometer_factor = figure(null=True)
    deviation = figure("From the measured K, as a fraction.", null=True)
    c1_over_c0 = figure("The one that would give the measured K.", null=True)
    problem = serializers.CharField()


class ThirdHarmonic(serializers.Serializer):
    """ω₃/ω₀, as fractions."""

    by_series = figure("From c₀ and c₁, by the IDR/UPM model.", null=True)
    by_torque = figure("From the whole c_N, by Kondo's torque.", null=True)
    measured = figure(null=True)
    problem = serializers.CharField()


class FourierTerms(serializers.Serializer):
    cosine_terms = serializers.ListField(child=figure())
    sine_terms = serializers.ListField(child=figure())
    fit_scatter = figure("The r.m.s. distance of a table's points from the series.", null=True)
    warnings = texts()


class ForceCurve(FourierTerms):
    force_table = ForcePoint(many=True)


class ModelsAnswer(FourierTerms):
    measured_anemometer_factor = figure(null=True)
    models = ModelOutcome(many=True)
    closest_models = serializers.ListField(
        child=serializers.CharField(), help_text="Nearest to the measured K; several if they tie."
    )
    third_harmonic = ThirdHarmonic()


class ForceFile(TableUploadSerializer):
    fourier_order = _order()


def _cup(asked: dict[str, Any], forms: tuple[str, ...]) -> tuple[Cup, str]:
    """The cup, and the field that gave it."""
    given = [name for name in forms if name in asked]
    if len(given) != 1:
        raise ValidationError({(given or forms)[0]: f"Give the cup's force as one of {', '.join(forms)}."})
    (field,) = given
    for option, owner in (("sine_terms", "cosine_terms"), ("fourier_order", "force_table")):
        if option in asked and field != owner:
            raise ValidationError({option: f"This goes with {owner}."})
    if field == "force_table":
        return file_tables.tabulated_cup(
            asked[field], asked.get("fourier_order", inputs.USUAL_ORDER), field
        ), field
    if field == "cosine_terms":
        return Cup(FourierSeries(tuple(asked[field]), tuple(asked.get("sine_terms", ())))), field
    return Cup.simple(asked[field]), field


def _solver(asked: dict[str, Any]) -> Solver:
    model = Model(asked["model"])
    if model != Model.IDR_IMPROVED and (stray := [each.name for each in OF_IMPROVED if each.name in asked]):
        raise ValidationError(dict.fromkeys(stray, f"Only the model {Model.IDR_IMPROVED} uses this."))
    if asked.get("eccentricity") and "radius_ratio" not in asked:
        raise ValidationError({"radius_ratio": "An eccentricity needs the radius ratio."})
    return Solver(model, asked.get("radius_ratio", 0.0), inputs.picked(Correction, asked))


def anemometer_factor(**asked: Any) -> dict[str, Any]:
    """K by one model. `two_cup` takes `drag_ratio`; the others `c1_over_c0`, Fourier terms or a table."""
    solver = _solver(asked)
    field = "drag_ratio"
    unused = FORCE_FORMS
    try:
        if solver.model != Model.TWO_CUP:
            cup, field = _cup(asked, FORCE_FORMS)
            unused = ("drag_ratio",)
            found = solver.factor(cup)
        elif field in asked:
            found = factor.two_cup(asked[field])
        else:
            raise ValidationError({field: "The two-cup model needs this."})
    except NoSolution as error:
        raise ValidationError({field: str(error)}) from None
    warnings = [f"The model {solver.model} does not use {name}." for name in unused if name in asked]
    return {"anemometer_factor": found, "warnings": warnings + range_warnings(found, solver.radius_ratio)}


def force_ratio(**asked: Any) -> dict[str, Any]:
    """Backwards: the c₁/c₀ for which one model gives a measured K."""
    solver = _solver(asked)
    measured = asked["anemometer_factor"]
    try:
        ratio = solver.force_ratio(measured)
    except NoSolution as error:
        raise ValidationError({"anemometer_factor": str(error)}) from None
    warnings = range_warnings(measured, solver.radius_ratio)
    return {"c1_over_c0": ratio, "drag_ratio": (ratio - 1) / (ratio + 1), "warnings": warnings}


def _terms_of(cup: Cup) -> dict[str, Any]:
    scatter = cup.table.scatter_about(cup.series) if cup.table else None
    return {"cosine_terms": cup.series.cosines, "sine_terms": cup.series.sines, "fit_scatter": scatter}


def _compared(asked: dict[str, Any], doubts: Iterable[str] = ()) -> dict[str, Any]:
    cup, field = _cup(asked, FORCE_FORMS[1:])
    found = studies.comparison_of(cup, asked)
    if all(each.anemometer_factor is None for each in found.models):
        raise ValidationError({field: found.of(Model.KONDO).problem})
    return _terms_of(cup) | {
        "measured_anemometer_factor": found.rotor.anemometer_factor,
        "models": found.models,
        "closest_models": [each.model for each in found.closest],
        "third_harmonic": found.third_harmonic,
        "warnings": [*doubts, *found.warnings],
    }


def aerodynamic_models(**asked: Any) -> dict[str, Any]:
    """Every model for one cup, given as Fourier terms or a table, beside what was measured on the rotor."""
    return _compared(asked)


class CalibrationAerodynamicsAPIView(LabAPIView[Calibration]):
    model = Calibration
    roles = STAFF
    stores = False
    serializer_class = ModelsQuestion
    filter_backends = ()

    @extend_schema(responses={200: ModelsAnswer})
    def post(self, request: Request, pk: int) -> Response:
        """As `calculators/aerodynamic-models/`; the records fill in what the request leaves out."""
        calibration = self.get_object()
        if not records.with_factor(self.user).filter(pk=pk).exists():
            raise Conflict(records.NO_FACTOR)
        known, doubts = records.known_of(self.user, calibration)
        asked = self.valid(ModelsQuestion)
        whole = ModelsQuestion(data=known | asked)  # The records' values have the same limits.
        whole.is_valid(raise_exception=True)
        return self.reply(_compared(dict(whole.validated_data), doubts), ModelsAnswer)


class ForceCurveFileAPIView(LabAPIView):
    roles = STAFF
    stores = False
    parser_classes = [parsers.MultiPartParser]
    serializer_class = ForceFile

    @extend_schema(responses={200: ForceCurve})
    def post(self, request: Request) -> Response:
        """Reads c_N from a file. The table or its Fourier terms can be sent on to the calculators."""
        asked = self.valid(ForceFile)
        choices = uploads.parse_choices(asked["choices"])
        reading = file_tables.FORCES.read_whole(uploads.content_of(asked["file"]), choices)
        cup = file_tables.cup_in(reading, asked.get("fourier_order", inputs.USUAL_ORDER))
        points = [row.values for row in reading.rows]
        return self.reply(_terms_of(cup) | {"force_table": points, "warnings": reading.notes}, ForceCurve)
