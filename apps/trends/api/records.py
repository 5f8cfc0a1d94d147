from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.record import Record
from apps.core.roles import SIGNATORIES
from apps.web.api.serializers import ReasonSerializer, RecordSerializer, Strict, TableUploadSerializer
from apps.web.api.views import LabAPIView, ReadOnlyRecordViewSet, RecordViewSet

from .. import forms
from ..filtersets import HistoryImportFilterSet, ReferenceAnemometerFilterSet, ServiceEventFilterSet
from ..history_table import KIND
from ..models import HistoryImport, ReferenceAnemometer, ServiceEvent, TrendSettings
from ..services import events, imports


class ServiceEventSerializer(RecordSerializer):
    class Meta:
        model = ServiceEvent
        fields = ("id", *forms.EVENT_FIELDS, "created_at")

    def store(self, record: ServiceEvent) -> ServiceEvent:
        return events.save_event(self.context["user"], record)


class ServiceEventViewSet(RecordViewSet[ServiceEvent]):
    """Where an instrument has been, and what was done to it."""

    model = ServiceEvent
    serializer_class = ServiceEventSerializer
    filterset_class = ServiceEventFilterSet
    ordering_fields = ("id", "occurred_on")


class ReferenceAnemometerSerializer(RecordSerializer):
    class Meta:
        model = ReferenceAnemometer
        fields = ("id", *forms.REFERENCE_FIELDS)


class ReferenceAnemometerViewSet(RecordViewSet[ReferenceAnemometer]):
    model = ReferenceAnemometer
    serializer_class = ReferenceAnemometerSerializer
    filterset_class = ReferenceAnemometerFilterSet


class TrendSettingsSerializer(RecordSerializer):
    class Meta:
        model = TrendSettings
        fields = forms.SETTING_FIELDS


class SettingsAPIView(LabAPIView[TrendSettings]):
    """The limits by which trends are judged."""

    model = TrendSettings
    serializer_class = TrendSettingsSerializer

    def versioned_records(self) -> list[Record]:
        return [TrendSettings.current()]

    def get(self, request: Request) -> Response:
        return self.reply(TrendSettings.current())

    def patch(self, request: Request) -> Response:
        values = self.valid(TrendSettingsSerializer, partial=True)
        return self.reply(self.get_serializer().update(TrendSettings.current(), values))


class HistoryUploadSerializer(TableUploadSerializer, RecordSerializer):
    class Meta:
        model = HistoryImport
        fields = ("file", "choices", *forms.IMPORT_DEFAULTS)


class HistoryImportSerializer(serializers.ModelSerializer):
    problems = serializers.ListField(
        child=serializers.CharField(), help_text="Each with its line and column."
    )
    notes = serializers.ListField(
        child=serializers.CharField(),
        source="preview.notes",
        default=list,
        read_only=True,
        help_text="What the reader assumed, and the columns that it did not use.",
    )

    class Meta:
        model = HistoryImport
        exclude = ("file", "choices", "calibrations")


class ConfirmImportSerializer(Strict):
    accept_owners = serializers.BooleanField(
        default=False, help_text="Needed where `preview.owners_to_accept` lists anything."
    )


class HistoryImportViewSet(ReadOnlyRecordViewSet[HistoryImport]):
    """Upload past results, poll until the status is `ready`, confirm, and poll until it is `done`."""

    model = HistoryImport
    serializer_class = HistoryImportSerializer
    filterset_class = HistoryImportFilterSet

    def get_parsers(self) -> list[Any]:
        return [*super().get_parsers(), MultiPartParser()]

    def prepare(self) -> None:
        if self.action == "create":
            self.values = self.valid(HistoryUploadSerializer)
            self.values["upload"] = KIND.receive(self.values.pop("file"), self.values.pop("choices"))

    @extend_schema(request={"multipart/form-data": HistoryUploadSerializer})
    def create(self, request: Request) -> Response:
        return self.reply(imports.receive(self.user, **self.values), status=201)

    @extend_schema(request=ConfirmImportSerializer)
    @action(["post"], detail=True)
    def confirm(self, request: Request, pk: str) -> Response:
        """Have a worker store all of its rows, or none."""
        return self.reply(
            imports.confirm(self.user, self.get_object(), **self.valid(ConfirmImportSerializer))
        )

    @extend_schema(request=None)
    @action(["post"], detail=True, roles=SIGNATORIES)
    def release(self, request: Request, pk: str) -> Response:
        """Show its results to their customers."""
        return self.reply(imports.release(self.user, self.get_object()))

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True, roles=SIGNATORIES)
    def reject(self, request: Request, pk: str) -> Response:
        """Its results stay in the record, but count for nothing."""
        return self.reply(imports.reject(self.user, self.get_object(), **self.valid(ReasonSerializer)))
