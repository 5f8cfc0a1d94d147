from collections.abc import Callable

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.services import outbox
from apps.calibrations.models import Run
from apps.core.errors import Conflict
from apps.core.record import Record
from apps.core.roles import STAFF, STAFF_AND_TUNNELS
from apps.web.api.serializers import ReasonSerializer
from apps.web.api.views import LabAPIView, ReadOnlyRecordViewSet, RecordViewSet
from apps.web.downloads import download_original

from ..filtersets import HarmonicLimitsFilterSet, SignalFilterSet
from ..models import HarmonicLimits, RotorHealth, Signal
from ..services import signals, verdicts
from .serializers import (
    HarmonicLimitsSerializer,
    HealthSerializer,
    ReadAgainSerializer,
    RulingSerializer,
    SignalSerializer,
    UploadSerializer,
)


class RunSignalsAPIView(LabAPIView[Run]):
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


class RunHealthBaseAPIView(LabAPIView[Run]):
    model = Run
    serializer_class = HealthSerializer

    def watched_records(self, record: Record) -> list[Record]:
        assert isinstance(record, Run)
        return [*super().watched_records(record), *verdicts.records_behind(record)]


class RunHealthAPIView(RunHealthBaseAPIView):
    def get(self, request: Request, pk: int) -> Response:
        """The verdict on the run's rotor. Amplitudes and limits are fractions of the mean rate."""
        run = get_object_or_404(Run, pk=pk)
        checks = RotorHealth.visible_to(self.user).filter(run=run)
        if not checks.exists():  # A recorder may read the verdict on its signals without seeing the run.
            self.get_object()
        up_to_date = verdicts.up_to_date(run)
        health = checks.first()
        if health is None:
            held = RotorHealth.objects.filter(run=run).exists()
            reason = "The lab is reviewing this rotor's signals." if held else "The run has no signals."
            health = RotorHealth(run=run, finding_reason=reason)
            up_to_date = not held
        health.up_to_date = up_to_date
        return self.reply(health)


class RunHealthActionAPIView(RunHealthBaseAPIView):
    roles = STAFF

    def carry_out(
        self, service: Callable[..., RotorHealth], serializer: type[ReasonSerializer] = ReasonSerializer
    ) -> Response:
        found = RotorHealth.objects.filter(run=self.get_object()).first()
        if found is None:
            raise Conflict("The run has no signals.")
        health = service(self.user, found, **self.valid(serializer))
        health.up_to_date = verdicts.up_to_date(health.run)
        return self.reply(health)


class RunRulingAPIView(RunHealthActionAPIView):
    @extend_schema(request=RulingSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Confirm the finding, or overrule it."""
        return self.carry_out(verdicts.rule, RulingSerializer)


class RunBaselineAPIView(RunHealthActionAPIView):
    @extend_schema(request=ReasonSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Compare the body's other runs with this one."""
        return self.carry_out(verdicts.make_baseline)


class RunJudgeAgainAPIView(RunHealthActionAPIView):
    @extend_schema(request=ReasonSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Judge the run under today's limits and population."""
        return self.carry_out(verdicts.judge_again)


class SignalViewSet(ReadOnlyRecordViewSet[Signal]):
    """Recordings of a run's pulses. `POST runs/{id}/signals/` adds one."""

    model = Signal
    serializer_class = SignalSerializer
    filterset_class = SignalFilterSet

    def get_queryset(self) -> QuerySet[Signal]:
        return super().get_queryset().select_related("file").defer("preview")

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(["get"], detail=True, roles=STAFF_AND_TUNNELS)
    def file(self, request: Request, pk: str) -> HttpResponseBase:
        """The original, as it was sent."""
        signal = self.get_object()
        return download_original(signal.file, signal.file_name)

    @extend_schema(request=ReadAgainSerializer, responses={201: SignalSerializer})
    @action(["post"], detail=True, roles=STAFF_AND_TUNNELS, url_path="read-again")
    def read_again(self, request: Request, pk: str) -> Response:
        """Answer the reader's question without sending the file again. The reply is a new signal."""
        signal = self.get_object()
        answers = self.valid(ReadAgainSerializer)
        again = signals.read_again(self.user, signal, outbox.origin_of(request), **answers)
        return self.reply(again, status=201)

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True, roles=STAFF, url_path="set-aside")
    def set_aside(self, request: Request, pk: str) -> Response:
        """Keep it in the record, but leave it out of the verdict."""
        return self.reply(signals.set_aside(self.user, self.get_object(), **self.valid(ReasonSerializer)))


class HarmonicLimitsViewSet(RecordViewSet[HarmonicLimits]):
    """A model's own limits, in place of the defaults. They apply to runs judged from then on."""

    model = HarmonicLimits
    serializer_class = HarmonicLimitsSerializer
    filterset_class = HarmonicLimitsFilterSet
