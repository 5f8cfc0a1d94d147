from collections.abc import Sequence

import django_filters
from django.db.models import QuerySet
from django.utils.text import capfirst

from apps.core.audit import search
from apps.core.audit.people import People
from apps.core.models import AuditEntry

from .filtersets import DayOfTimeFilter, IdFilter, Options, RecordFilterSet


class AuditEntryFilterSet(RecordFilterSet):
    actor_id = IdFilter(
        method="filter_by_person", help_text="A user's entries, under each name that they have had."
    )
    object_type = django_filters.CharFilter(label="Kind")
    record = django_filters.CharFilter(
        "page", help_text="A record with its parts, such as calibrations.run:7."
    )
    at_from = DayOfTimeFilter("at", "gte", label="From")
    at_to = DayOfTimeFilter("at", "lte", label="To")

    # `containing` looks in these, and in what they point to.
    search_fields = ("actor", "object_label", "changes", "reason")
    search_hint = "Person, record, field, value or reason"
    offered = ("object_type", "at_from", "at_to")
    page_names = {"actor_id": "person", "at_from": "from", "at_to": "to"}

    class Meta:
        model = AuditEntry
        fields = ("actor", "action", "object_id")

    @classmethod
    def containing(cls, rows: QuerySet[AuditEntry], words: Sequence[str]) -> QuerySet[AuditEntry]:
        return search.matching(rows, words)

    def filter_by_person(self, rows: QuerySet[AuditEntry], name: str, user_id: int) -> QuerySet[AuditEntry]:
        return rows.filter(People().entries_by({user_id}))

    def get_options(self, name: str) -> Options:
        if name == "object_type":
            return sorted((kind.object_type, capfirst(kind.name)) for kind in search.kinds())
        return super().get_options(name)
