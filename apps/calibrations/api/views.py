from dataclasses import asdict

from django.core.exceptions import ValidationError
from django.db.models import Prefetch, QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.anemometry.evaluation import Conditions
from apps.anemometry.line import CannotFit
from apps.anemometry.outputs import OUTPUTS, Output
from apps.core.files import uploads
from apps.core.roles import SIGNATORIES, STAFF, Roles
from apps.tunnels.services import factors_of, floor_of, terms_of
from apps.web.api.serializers import ReasonSerializer
from apps.web.api.views import ReadOnlyRecordViewSet, RecordViewSet

from .. import points as rules
from ..filtersets import CalibrationFilterSet, ProcedureFilterSet, RunFilterSet
from ..models import Calibration, Point, Procedure, Run
from ..services import corrections, importing, results, review, runs, setups
from . import examples, serializers


def _how_to_answer(imported: importing.Imported, output: Output) -> list[str]:
    """What a program needs to write `choices`, and the page shows in its lists."""
    columns = ", ".join(f'{column.index} "{column.heading}"' for column in imported.reading.columns)
    keys = ", ".join(field.key for field in importing.fields_for(output))
    return [
        'Answer a question with "columns", "units", "decimal", "sheet" or "date_order".',
        f"The columns are: {columns}.",
        f'A column can hold: {keys}. The key "" leaves it out.',
    ]


class ProcedureViewSet(RecordViewSet[Procedure]):
    model = Procedure
    serializer_class = serializers.ProcedureSerializer
    filterset_class = ProcedureFilterSet


class RunViewSet(ReadOnlyRecordViewSet[Run]):
    """Tunnel runs. A worker fits a complete run; poll it until its status is `fitted` or `failed`."""

    model = Run
    serializer_class = serializers.RunSerializer
    filterset_class = RunFilterSet
    ordering_fields = ("id", "created_at", "performed_at")

    def allowed_roles(self) -> Roles:
        return STAFF if self.request.method == "PATCH" else super().allowed_roles()

    def get_queryset(self) -> QuerySet[Run]:
        rows = super().get_queryset().select_related("procedure", "operator")
        points = Prefetch("points", Point.objects.defer("samples"), "listed_points")
        return rows.prefetch_related(points) if self.action in ("list", "retrieve") else rows

    def prepare(self) -> None:
        if self.action == "create":
            self.incoming = serializers.RunSerializer(
                data=self.request.data, context=self.get_serializer_context()
            )
            self.incoming.fields  # noqa: B018  Building them is slow, and needs no lock.

    @extend_schema(examples=examples.RUNS)
    def create(self, request: Request) -> Response:
        """Send a whole run, or open one with `"complete": false`.

        Once it is complete, poll it until its status is `fitted` or `failed`.
        """
        self.incoming.is_valid(raise_exception=True)
        values = dict(self.incoming.validated_data)
        run = runs.create(self.user, values.pop("points", []), **values)
        return Response(self.incoming.to_representation(run), status=201)

    @extend_schema(request=serializers.RunCorrectionSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Correct the run's details, with a `reason`. Where they bear on the result, it is fitted again."""
        run = self.get_object()
        values = self.valid(serializers.RunCorrectionSerializer, partial=True)
        reason = values.pop("reason", "")
        return self.reply(corrections.correct_run(self.user, run, values, reason))

    @extend_schema(
        request=serializers.PointShape,
        responses={201: serializers.PointShape, 200: serializers.PointShape},
        examples=examples.POINTS,
    )
    @action(["post"], detail=True)
    def points(self, request: Request, pk: str) -> Response:
        """Add a point to an open run. Sent again with the same `position` and values, it is 200."""
        run = self.get_object()
        point, new = runs.add_point(self.user, run, dict(request.data))
        return Response(serializers.point_data(point, run), status=201 if new else 200)

    @extend_schema(responses=serializers.PointShape)
    @action(["get"], detail=True, url_path=r"points/(?P<position>[0-9]{1,3})")
    def point(self, request: Request, pk: str, position: str) -> Response:
        """One point, with its raw samples."""
        run = self.get_object()
        point = get_object_or_404(run.points, position=position)
        return Response(serializers.point_data(point, run, with_samples=True))

    @extend_schema(request=serializers.PointCorrectionShape, responses=serializers.PointShape)
    @point.mapping.patch
    def correct_point(self, request: Request, pk: str, position: str) -> Response:
        """Correct or exclude a point, with a `reason`. The run is fitted again; the old result is kept."""
        run = self.get_object()
        changes = dict(request.data)
        point = get_object_or_404(run.points, position=position)
        reason = changes.pop("reason", "")
        point = corrections.correct_point(
            self.user, run, point.position, changes, reason if isinstance(reason, str) else ""
        )
        return Response(serializers.point_data(point, run))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def complete(self, request: Request, pk: str) -> Response:
        """Close an open run and have it fitted. Safe to repeat."""
        return self.reply(runs.complete(self.user, self.get_object()))

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True)
    def abandon(self, request: Request, pk: str) -> Response:
        """Give up an open run. Its points are kept."""
        return self.reply(runs.abandon(self.user, self.get_object(), **self.valid(ReasonSerializer)))

    @extend_schema(request=serializers.ReevaluationSerializer)
    @action(["post"], detail=True, roles=STAFF)
    def reevaluate(self, request: Request, pk: str) -> Response:
        """Fit the same readings under today's tunnel and procedure settings."""
        run = self.get_object()
        values = self.valid(serializers.ReevaluationSerializer)
        return self.reply(corrections.reevaluate(self.user, run, **values))

    @extend_schema(request=serializers.EquipmentCorrectionSerializer)
    @action(["post"], detail=True, roles=STAFF)
    def equipment(self, request: Request, pk: str) -> Response:
        """Correct the run's list of reference equipment, with a `reason`. The run is fitted again."""
        run = self.get_object()
        values = self.valid(serializers.EquipmentCorrectionSerializer)
        return self.reply(corrections.correct_equipment(self.user, run, **values))

    @extend_schema(request=serializers.PreviewSerializer, responses=serializers.PreviewShape)
    @action(["post"], detail=False, parser_classes=[MultiPartParser], stores=False)
    def preview(self, request: Request) -> Response:
        """Read a file of points and fit it. Nothing is stored.

        A question about the file gives 400. Send the file again, with the answer in `choices`.
        """
        values = self.valid(serializers.PreviewSerializer)
        tunnel = values.get("tunnel")
        anemometer = values.get("anemometer")
        model = anemometer.model if anemometer else None
        output = model.output_type if model else OUTPUTS[values["output"]]
        content = uploads.content_of(values["file"])
        choices = uploads.parse_choices(values["choices"])
        imported = importing.read(
            content, output, tunnel, choices, model.pulses_per_revolution if model else None
        )
        if imported.reading.problems:
            raise ValidationError(
                {"file": imported.reading.problems, "choices": _how_to_answer(imported, output)}
            )
        points = imported.points(output)
        notes = list(imported.notes)
        conditions = Conditions(usual=setups.usual_constants(model))
        if tunnel:
            conditions = Conditions(
                factors=factors_of(tunnel, model),
                terms=terms_of(tunnel),
                floor=floor_of(tunnel),
                usual=conditions.usual,
                time_scale_s=tunnel.flow_time_scale_s,
            )
        elif any(point.dynamic_pressure_pa is not None for point in points):
            notes.append("No tunnel was named, so the speeds take its three factors to be 1.")
        try:
            fitted = results.fit(points, output, conditions)
        except CannotFit as error:
            raise ValidationError({"file": str(error)}) from None
        return Response(
            {
                "points": imported.rows,
                **{name: getattr(fitted, name) for name in ("slope", "offset", "correlation")},
                "warnings": [*notes, *fitted.warnings],
                "notes": imported.notes,
                "date": imported.reading.date,
                "sheets": imported.reading.sheets,
                "sheet": imported.reading.sheet,
                "choices": uploads.choices_as_data(imported.choices),
                "fitted_points": [rules.public_names(point, output) for point in fitted.points],
                "columns": [asdict(column) for column in imported.reading.columns],
            }
        )


class CalibrationViewSet(ReadOnlyRecordViewSet[Calibration]):
    """Results. A corrected run gets a new one, and the old one stays."""

    model = Calibration
    serializer_class = serializers.CalibrationSerializer
    filterset_class = CalibrationFilterSet
    ordering_fields = ("id", "created_at", "performed_at")

    def get_queryset(self) -> QuerySet[Calibration]:
        return super().get_queryset().select_related("setup", "run").prefetch_related("tunnel__control")

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True, roles=SIGNATORIES)
    def reject(self, request: Request, pk: str) -> Response:
        """Refuse to certify a result that awaits review, with a `reason`."""
        return self.reply(review.reject(self.user, self.get_object(), **self.valid(ReasonSerializer)))

    @extend_schema(request=serializers.StageSerializer)
    @action(["post"], detail=True, roles=STAFF)
    def stage(self, request: Request, pk: str) -> Response:
        """Mark it as found or as left; an empty `stage` takes the mark away."""
        calibration = self.get_object()
        values = self.valid(serializers.StageSerializer)
        return self.reply(corrections.mark_stage(self.user, calibration, **values))

    @extend_schema(request=None)
    @action(["post"], detail=True, roles=SIGNATORIES)
    def release(self, request: Request, pk: str) -> Response:
        """Show an imported calibration to its customer."""
        return self.reply(review.show_to_customer(self.user, self.get_object()))
