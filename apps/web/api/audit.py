import json
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from apps.core.audit.people import People, Person
from apps.core.models import AuditEntry
from apps.core.roles import SIGNATORIES

from ..audit_filterset import AuditEntryFilterSet
from .views import ReadOnlyRecordViewSet


class AuditEntrySerializer(serializers.ModelSerializer):
    id = serializers.IntegerField(source="sequence")
    actor = serializers.CharField(max_length=150, help_text="The user name at that time.")
    actor_id = serializers.SerializerMethodField(help_text="The user's id. Null where the software acted.")
    actor_name = serializers.SerializerMethodField(
        help_text="Their full name today, or else their user name."
    )
    actor_username = serializers.SerializerMethodField(help_text="Their user name today.")
    changes = serializers.SerializerMethodField(help_text="For each field, its old and its new value.")

    class Meta:
        model = AuditEntry
        fields = (
            "id",
            "at",
            "actor",
            "actor_id",
            "actor_name",
            "actor_username",
            "action",
            "object_type",
            "object_id",
            "object_label",
            "changes",
            "reason",
            "hash",
        )

    def _person(self, entry: AuditEntry) -> Person | None:
        people: People = self.context["people"]
        return people.person_of(entry)

    def get_actor_id(self, entry: AuditEntry) -> int | None:
        person = self._person(entry)
        return person.id if person else None

    def get_actor_name(self, entry: AuditEntry) -> str | None:
        person = self._person(entry)
        return person.name if person else None

    def get_actor_username(self, entry: AuditEntry) -> str | None:
        person = self._person(entry)
        return person.username if person else None

    def get_changes(self, entry: AuditEntry) -> dict[str, list[Any]]:
        return dict(json.loads(entry.changes))


class AuditEntryViewSet(ReadOnlyRecordViewSet):
    """The audit trail, newest first. `search` finds people, records, labels of fields, values and reasons."""

    roles = SIGNATORIES
    serializer_class = AuditEntrySerializer
    filterset_class = AuditEntryFilterSet
    ordering_fields = ("sequence",)

    def get_queryset(self) -> QuerySet[AuditEntry]:
        return AuditEntry.objects.all()

    def get_serializer_context(self) -> dict[str, Any]:
        return {**super().get_serializer_context(), "people": People()}
