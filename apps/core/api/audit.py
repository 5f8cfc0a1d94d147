import json
from typing import Any

from rest_framework import serializers

from ..models import AuditEntry
from ..roles import SIGNATORIES
from .views import ReadOnlyRecords, filters_on


class AuditEntrySerializer(serializers.ModelSerializer):
    id = serializers.IntegerField(source="sequence")
    changes = serializers.SerializerMethodField(help_text="For each field, its old and its new value.")

    class Meta:
        model = AuditEntry
        fields = (
            *("id", "at", "actor", "action", "object_type", "object_id", "object_label"),
            *("changes", "reason", "hash"),
        )

    def get_changes(self, entry: AuditEntry) -> dict[str, list[Any]]:
        return dict(json.loads(entry.changes))


class AuditEntries(ReadOnlyRecords):
    """The audit trail, newest first."""

    roles = SIGNATORIES
    serializer_class = AuditEntrySerializer
    filterset_class = filters_on(AuditEntry, "actor", "action", "object_type", "object_id")
    ordering_fields = ("sequence",)

    def get_queryset(self) -> Any:
        return AuditEntry.objects.all()
