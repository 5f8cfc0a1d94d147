from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.anemometry.aerodynamics.laws import Form
from apps.anemometry.aerodynamics.rotors import Dimensions, MeasuredRotor
from apps.anemometry.aerodynamics.study import CannotPredict
from apps.core.files import uploads
from apps.core.roles import STAFF
from apps.instruments.models import AnemometerModel, CupShape
from apps.web.api.calculators import Question
from apps.web.api.serializers import TableUploadSerializer
from apps.web.api.shapes import figure, many, texts
from apps.web.api.views import LabAPIView
from apps.web.quantities import optional

from .. import file_tables, inputs
from ..services import records, rotor_rows, studies
from ..services.rotor_rows import RotorRows


class RotorDimensions(Question):
    asks = inputs.DIMENSIONS


class CalibratedRotor(Question):
    asks = (*inputs.DIMENSIONS, inputs.SLOPE_PER_REVOLUTION, inputs.OFFSET)

    def validate(self, attrs: dict[str, Any]) -> MeasuredRotor:
        rotor = MeasuredRotor(**attrs)
        if fault := rotor.fault():
            raise ValidationError(fault)
        return rotor


class RotorGeometry(Question):
    asks = (inputs.NEW_PULSES,)
    rotors = many(CalibratedRotor, inputs.MOST_TABLE_ROWS, allow_empty=False)
    predict = many(RotorDimensions, inputs.MOST_PREDICTIONS, default=list)


class OneNewRotor(Question):
    asks = optional(*inputs.DIMENSIONS, inputs.NEW_PULSES)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        names = {each.name for each in inputs.DIMENSIONS}
        new = {name: attrs.pop(name) for name in names & attrs.keys()}
        if len(new) == 1:
            (missing,) = names - new.keys()
            raise ValidationError({missing: "A prediction needs both dimensions."})
        return attrs | {"predict": [new] if new else []}


class ModelRotors(OneNewRotor):
    cup_shape = serializers.ChoiceField(CupShape.choices, required=False)


class RotorTable(OneNewRotor, TableUploadSerializer):
    anemometer = serializers.CharField(
        default="", max_length=200, help_text='Which one, if the table names several; "*" for all together.'
    )


class LawError(serializers.Serializer):
    """Law less measurement."""

    slope_fraction = figure("Of A_r.")
    offset_mps = figure()
    speed_mps = figure("Their joint effect at 10 m/s.")


class LawErrors(serializers.Serializer):
    rotors = serializers.IntegerField()
    rms = LawError()
    largest = LawError()


class GeometryLaws(serializers.Serializer):
    """A_r = s·R − S·(delta + eta·S^−xi) and B = (epsilon + phi·S^−gamma)·R − mu·S^−psi, in mm and mm²."""

    form = serializers.ChoiceField([form.value for form in Form])
    s = figure()
    delta = figure()
    eta = figure()
    xi = figure()
    epsilon = figure()
    phi = figure()
    gamma = figure()
    mu = figure()
    psi = figure()


class RotorPrediction(serializers.Serializer):
    cup_diameter_mm = figure()
    cup_center_radius_mm = figure()
    slope_per_revolution = figure()
    offset = figure()
    slope = figure("A, in (m/s)/Hz. Null unless the pulses per turn are known.", null=True)
    anemometer_factor = figure()
    warnings = texts()


class RotorFit(serializers.Serializer):
    cup_diameter_mm = figure()
    cup_center_radius_mm = figure()
    slope_per_revolution = figure()
    offset = figure()
    anemometer_factor = figure()
    radius_ratio = figure()
    calibrations = serializers.IntegerField(help_text="How many were averaged.")
    residual = LawError()
    leave_one_out = LawError(allow_null=True)


class RadiusLine(serializers.Serializer):
    slope = figure("Per mm of centre radius.")
    intercept = figure()
    r_squared = figure(null=True)


class CupSizeLines(serializers.Serializer):
    cup_diameter_mm = figure()
    slope_per_revolution = RadiusLine(allow_null=True)
    offset = RadiusLine(allow_null=True)


class ImprovedModelFit(serializers.Serializer):
    c1_over_c0 = figure()
    eccentricity = figure()


class GeometryStudy(serializers.Serializer):
    predictions = RotorPrediction(many=True)
    leave_one_out = LawErrors(allow_null=True)
    residuals = LawErrors()
    laws = GeometryLaws()
    long_arm_factor = figure("The K that rotors approach as their arms grow.")
    improved_model = ImprovedModelFit(allow_null=True)
    cup_sizes = CupSizeLines(many=True)
    rotors = RotorFit(many=True)
    warnings = texts()


def _answer(
    rows: RotorRows, field: str, asked: Mapping[str, Any], notes: Sequence[str] = ()
) -> dict[str, Any]:
    study = studies.study_of(rows.rotors, field, notes)
    pulses = asked.get("pulses_per_revolution") or rows.pulses_per_revolution
    if study.problem:
        raise ValidationError({field: study.problem})
    predictions = []
    for position, new in enumerate(asked["predict"], 1):
        try:
            prediction = study.predict(Dimensions(**new))
        except CannotPredict as error:
            listed = field == "rotors"
            place = {"predict": f"Rotor {position}: {error}"} if listed else {"cup_diameter_mm": str(error)}
            raise ValidationError(place) from None
        slope = prediction.slope_per_revolution / pulses if pulses else None
        predictions.append(vars(prediction) | {"slope": slope})
    fits = [
        {**vars(each), **vars(each.rotor)}
        | {"anemometer_factor": each.rotor.anemometer_factor, "radius_ratio": each.rotor.radius_ratio}
        for each in study.rotors
    ]
    shared = ("leave_one_out", "residuals", "laws", "long_arm_factor", "improved_model", "cup_sizes")
    own = {
        "predictions": predictions,
        "rotors": fits,
        "warnings": [*notes, *rows.outliers(), *study.warnings],
    }
    return {name: getattr(study, name) for name in shared} | own


def rotor_geometry(rotors: list[MeasuredRotor], **asked: Any) -> dict[str, Any]:
    """Fits the geometry laws to one model's rotors, and predicts the calibration line of new ones."""
    return _answer(rotor_rows.from_list(rotors), "rotors", asked)


class RotorGeometryFileAPIView(LabAPIView):
    roles = STAFF
    stores = False
    parser_classes = [parsers.MultiPartParser]
    serializer_class = RotorTable

    @extend_schema(responses={200: GeometryStudy})
    def post(self, request: Request) -> Response:
        """The geometry laws of the rotors in a table."""
        asked = self.valid(RotorTable)
        choices = uploads.parse_choices(asked["choices"])
        reading = file_tables.ROTORS.read_whole(uploads.content_of(asked["file"]), choices)
        rows = rotor_rows.from_table(reading, asked["anemometer"])
        return self.reply(_answer(rows, "file", asked, reading.notes), GeometryStudy)


class ModelRotorGeometryAPIView(LabAPIView[AnemometerModel]):
    model = AnemometerModel
    roles = STAFF
    serializer_class = GeometryStudy
    filter_backends = ()

    @extend_schema(parameters=[ModelRotors])
    def get(self, request: Request, pk: int) -> Response:
        """The geometry laws from the lab's calibrations of this model, whoever owns the instruments."""
        model = self.get_object()
        asked = ModelRotors(data=request.query_params)
        asked.is_valid(raise_exception=True)
        pooled = records.rotors_of(self.user, model, asked.validated_data.get("cup_shape", ""))
        rows = rotor_rows.from_records(pooled, model.pulses_per_revolution)
        return self.reply(_answer(rows, "model", asked.validated_data, pooled.warnings))
