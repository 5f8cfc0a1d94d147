from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.accounts.models import User
from apps.accounts.services import outbox
from apps.anemometry.outputs import OUTPUTS
from apps.core.roles import STAFF, Role
from apps.instruments.models import OUTPUT_CHOICES, Anemometer
from apps.tunnels.models import Equipment, Tunnel
from apps.web.api.serializers import (
    ReasonSerializer,
    RecordSerializer,
    Strict,
    TableUploadSerializer,
    VisibleRelation,
)
from apps.web.api.shapes import optional, shape

from .. import points as rules
from ..forms.fields import DETAIL_FIELDS
from ..forms.procedures import PROCEDURE_FIELDS
from ..models import Calibration, Point, Procedure, Run, Stage
from ..services import disclosure, review

MOST_PIECES = 200


def _explained(quantity: rules.Quantity) -> str:
    expanded = ", expanded (k = 2)" if "uncertainty" in quantity.name else ""
    lowest, highest = (f"{bound:,f}".rstrip("0").rstrip(".") for bound in (quantity.lowest, quantity.highest))
    return f"{quantity.label}{expanded}, from {lowest} to {highest}."


def _point_fields() -> dict[str, serializers.Field]:
    known = {
        name: quantity for output in OUTPUTS.values() for name, quantity in rules.quantities(output).items()
    }
    fields: dict[str, serializers.Field] = {name: optional(_explained(each)) for name, each in known.items()}
    return fields | {"sample_count": serializers.IntegerField(required=False, allow_null=True)}


PointShape = shape(
    "Point",
    id=serializers.IntegerField(read_only=True),
    run=serializers.IntegerField(read_only=True),
    position=serializers.IntegerField(
        required=False, help_text="From 1. It makes a point safe to send again."
    ),
    **_point_fields(),
    samples=serializers.DictField(
        child=serializers.ListField(child=serializers.FloatField()),
        required=False,
        help_text="Raw values under the name of their mean. Only the point's own route returns them.",
    ),
    excluded=serializers.BooleanField(read_only=True),
    exclusion_reason=serializers.CharField(read_only=True),
)
PointCorrectionShape = shape(
    "PointCorrection",
    **_point_fields(),
    excluded=serializers.BooleanField(required=False),
    reason=serializers.CharField(),
)
FittedPointShape = shape(
    "FittedPoint",
    position=serializers.IntegerField(),
    direction=serializers.CharField(help_text="rising or falling"),
    **{name: optional() for output in OUTPUTS.values() for name in output.fields[:2]},
    reference_speed_mps=serializers.FloatField(),
    reference_uncertainty_mps=optional("Expanded."),
    uncertainty_basis=serializers.CharField(allow_null=True, help_text="given, budget or floor"),
    budget_mps=serializers.ListField(
        child=serializers.FloatField(), help_text="Standard; one for each budget line."
    ),
    type_a_mps=optional("Standard."),
    effective_sample_count=optional("The independent samples that those of the speed are worth."),
    widening=optional("The factor for few samples within the reference's uncertainty."),
    output_basis=serializers.CharField(required=False, allow_null=True, help_text="given, budget or scatter"),
    output_budget_mps=serializers.ListField(
        child=serializers.FloatField(),
        required=False,
        help_text="Standard, times the slope; one for each line.",
    ),
    output_type_a_mps=optional("Standard, times the slope."),
    output_widening=optional("The factor for few samples within the output's uncertainty."),
    fitted_speed_mps=serializers.FloatField(),
    residual_mps=serializers.FloatField(),
    residual_uncertainty_mps=optional("Expanded."),
    **{name: optional() for name in ("air_density_kgm3", "dynamic_pressure_pa", *rules.AIR)},
)
CheckShape = shape(
    "Check",
    code=serializers.CharField(),
    passed=serializers.BooleanField(allow_null=True, help_text="Null: not checked."),
    message=serializers.CharField(),
)
BandShape = shape(
    "BandPoint",
    **{name: optional() for name in (output.field for output in OUTPUTS.values())},
    speed_mps=serializers.FloatField(),
    **{f"{part}_uncertainty_mps": serializers.FloatField() for part in ("regression", "common", "expanded")},
    output_uncertainty_mps=optional("Standard: the outputs' common error, times the slope."),
)
PreviewShape = shape(
    "Preview",
    points=shape("ReadPoint", **_point_fields())(many=True, help_text="As read, ready for POST runs/."),
    **{name: serializers.FloatField() for name in ("slope", "offset", "correlation")},
    warnings=serializers.ListField(child=serializers.CharField()),
    fitted_points=FittedPointShape(many=True),
    columns=serializers.ListField(
        child=serializers.DictField(),
        help_text="Each with its `index`, `heading`, `field`, `unit`, `unit_assumed` and `examples`.",
    ),
    notes=serializers.ListField(
        child=serializers.CharField(),
        help_text="What the reader assumed or left out, such as unused columns. `warnings` has them too.",
    ),
    date=serializers.DateField(allow_null=True, help_text="The day that the file states."),
    sheets=serializers.ListField(child=serializers.CharField(), help_text="Those of a workbook."),
    sheet=serializers.CharField(allow_null=True, help_text="The one that was read."),
    choices=serializers.DictField(help_text="Those applied, with the columns remembered for the tunnel."),
)


def point_data(point: Point, run: Run, with_samples: bool = False) -> dict[str, Any]:
    data = {
        "id": point.pk,
        "run": run.pk,
        "position": point.position,
        **rules.values_of(point, run.output_type),
    }
    samples = {"samples": rules.public_names(point.samples, run.output_type)} if with_samples else {}
    return data | samples | {"excluded": point.excluded, "exclusion_reason": point.exclusion_reason}


@extend_schema_field(PointShape(many=True))
class PointsField(serializers.Field):
    """`points.py` validates them, once the anemometer's kind of output is known."""

    def get_attribute(self, instance: Run) -> Run:
        return instance

    def to_representation(self, value: Run) -> list[dict[str, Any]]:
        listed = getattr(value, "listed_points", None)  # A list of runs fetches them in one query.
        points = Point.objects.filter(run=value.pk) if listed is None else listed
        return [point_data(point, value) for point in points]

    def to_internal_value(self, data: Any) -> list[Any]:
        if not isinstance(data, list):
            raise serializers.ValidationError("Give a list of points.")
        return data


@extend_schema_field(str)
class ProcedureField(serializers.Field):
    def to_representation(self, value: Procedure) -> str:
        return value.code

    def to_internal_value(self, data: Any) -> Procedure:
        procedures = Procedure.objects.all()
        for procedure in procedures:
            if data == procedure.code or (type(data) is int and data == procedure.pk):
                return procedure
        codes = ", ".join(procedure.code for procedure in procedures if procedure.is_active)
        raise serializers.ValidationError(f"There is no such procedure. This lab has: {codes}.")


class OperatorField(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return str(value.username)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        name = super().run_validation(data)
        operator = name and User.objects.filter(username=name, role__in=STAFF, is_active=True).first()
        if name and not operator:
            raise serializers.ValidationError("No technician has this user name.")
        return operator


class RunSerializer(RecordSerializer):
    points = PointsField(required=False)
    procedure = ProcedureField(required=False, help_text="Its code; measnet by default.")
    operator = OperatorField(
        required=False, allow_null=True, help_text="The user name of who performed the run."
    )
    complete = serializers.BooleanField(default=True, write_only=True, help_text="False leaves the run open.")

    class Meta:
        model = Run
        read_only_fields: tuple[str, ...] = (
            "status",
            "error",
            "calibration",
            "output",
            "created_by",
            "created_at",
            "customer",
        )
        fields: tuple[str, ...] = (
            "id",
            "anemometer",
            "rotor",
            "tunnel",
            "procedure",
            "performed_at",
            "operator",
            *DETAIL_FIELDS,
            "complete",
            *read_only_fields,
            "points",
        )
        extra_kwargs = {
            "anemometer": {"help_text": "Its id, from `GET anemometers/?serial_number=`."},
            "tunnel": {"help_text": "Its id, from `GET tunnels/?name=`."},
            "rotor": {"help_text": "The fitted one by default."},
            "performed_at": {"help_text": "Not in the future. A time without a zone is in the lab's."},
            "mounting_diameter_mm": {"help_text": "The certificate's Task 43 file needs it."},
            "calibration": {"help_text": "The id of its result, once it is fitted."},
        }


class RunCorrectionSerializer(RecordSerializer):
    procedure = ProcedureField(required=False)
    operator = OperatorField(required=False, allow_null=True)
    reason = serializers.CharField(max_length=2000)

    class Meta:
        model = Run
        fields = (
            "anemometer",
            "customer",
            "rotor",
            "tunnel",
            "procedure",
            "performed_at",
            "operator",
            *DETAIL_FIELDS,
            "reason",
        )


class ReevaluationSerializer(ReasonSerializer):
    renew_equipment = serializers.BooleanField(
        default=False,
        help_text="Replace the run's list of reference equipment with the tunnel's present one.",
    )


class EquipmentCorrectionSerializer(ReasonSerializer):
    equipment = serializers.ListField(
        child=VisibleRelation(queryset=Equipment.objects.all()),
        max_length=MOST_PIECES,
        help_text="The ids of all pieces that the run relied on.",
    )


class PreviewSerializer(TableUploadSerializer):
    tunnel = VisibleRelation(queryset=Tunnel.objects.all(), required=False, allow_null=True)
    anemometer = VisibleRelation(
        queryset=Anemometer.objects.all(),
        required=False,
        allow_null=True,
        help_text="For its output and pulse count.",
    )
    output = serializers.ChoiceField(
        OUTPUT_CHOICES, default="frequency", help_text="If no anemometer is named."
    )


class ProcedureSerializer(RecordSerializer):
    target_speeds_mps = serializers.ListField(child=serializers.FloatField(), required=False, max_length=200)

    class Meta:
        model = Procedure
        fields = ("id", *PROCEDURE_FIELDS)


class StageSerializer(Strict):
    stage = serializers.ChoiceField(Stage.choices, allow_blank=True)


class CalibrationSerializer(serializers.ModelSerializer):
    stage = serializers.ChoiceField(Stage.choices, allow_blank=True)
    points = serializers.SerializerMethodField()
    band = serializers.SerializerMethodField()
    checks = CheckShape(many=True)
    warnings = serializers.SerializerMethodField()
    cautions = serializers.SerializerMethodField(
        help_text="For staff: what a signatory is shown before approving. Null in a list."
    )
    slope_unit = serializers.CharField(source="output_type.slope_unit")
    settings = serializers.SerializerMethodField(
        help_text="The limits, factors, budget and equipment in force."
    )

    class Meta:
        model = Calibration
        exclude = ("setup", "source_file", "external_stage")

    @extend_schema_field(FittedPointShape(many=True))
    def get_points(self, calibration: Calibration) -> list[dict[str, Any]]:
        return [rules.public_names(point, calibration.output_type) for point in calibration.points]

    @extend_schema_field(BandShape(many=True))
    def get_band(self, calibration: Calibration) -> list[dict[str, Any]]:
        return [rules.public_names(step, calibration.output_type) for step in calibration.band]

    def get_warnings(self, calibration: Calibration) -> list[str]:
        # A warning may compare with other customers' instruments.
        return [] if self.context["user"].role == Role.CUSTOMER else review.warnings(calibration)

    def get_cautions(self, calibration: Calibration) -> list[str] | None:
        if isinstance(self.parent, serializers.ListSerializer):
            return None  # They cost several queries each, and an empty list would read as an all-clear.
        user = self.context["user"]
        if user.role not in STAFF:
            return []
        return review.before_approval(calibration, user, outbox.origin_of(self.context["request"]))

    def to_representation(self, instance: Calibration) -> dict[str, Any]:
        data = super().to_representation(instance)
        data["rejection_reason"] = disclosure.rejection_reason(instance, self.context["user"])
        data["stage"] = disclosure.stage(instance, self.context["user"])
        return data

    def get_settings(self, calibration: Calibration) -> dict[str, Any] | None:
        return calibration.setup.content if calibration.setup else None
