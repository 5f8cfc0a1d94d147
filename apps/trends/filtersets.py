import django_filters
from django.db.models import Q, QuerySet
from django.utils import timezone

from apps.instruments.filtersets import AnemometerFilterSet
from apps.instruments.models import Anemometer
from apps.web.filtersets import RecordFilterSet, YesOrNoFilter

from .models import (
    FLAGGED,
    HistoryImport,
    ReferenceAnemometer,
    ServiceEvent,
    TrendStatus,
    TunnelDoubt,
    VerdictChange,
)
from .tables import DUE_SOON

NEEDS = (
    ("any", "Any reason"),
    ("changing", "Drifting or out of tolerance"),
    ("due", "Due or overdue"),
    ("overdue", "Overdue"),
)


class FleetFilterSet(AnemometerFilterSet):
    needs = django_filters.ChoiceFilter(choices=NEEDS, method="filter_by_need", label="Needs attention")
    status = django_filters.ChoiceFilter("trend__status", choices=TrendStatus.choices, label="Trend")
    conclusive = YesOrNoFilter("trend__conclusive", label="Conclusive")
    due_by = django_filters.DateFilter("trend__due_on", "lte")

    offered = ("needs", "status", "conclusive", "model", "customer")

    def filter_by_need(self, rows: QuerySet[Anemometer], name: str, need: str) -> QuerySet[Anemometer]:
        today = timezone.localdate()
        changing = Q(trend__status__in=FLAGGED)
        due = Q(trend__due_on__lte=today + DUE_SOON)
        overdue = Q(trend__due_on__lt=today)
        conditions = {"any": changing | due, "changing": changing, "due": due, "overdue": overdue}
        return rows.filter(conditions[need])


class ServiceEventFilterSet(RecordFilterSet):
    occurred_from = django_filters.DateFilter("occurred_on", "gte", label="From")
    occurred_to = django_filters.DateFilter("occurred_on", "lte", label="To")

    search_fields = ("anemometer__serial_number", "notes")
    search_hint = "Serial number or notes"
    offered = ("kind", "occurred_from", "occurred_to")
    page_names = {"occurred_from": "from", "occurred_to": "to"}

    class Meta:
        model = ServiceEvent
        fields = ("anemometer", "kind")


class ReferenceAnemometerFilterSet(RecordFilterSet):
    search_fields = ("anemometer__serial_number",)

    class Meta:
        model = ReferenceAnemometer
        fields = ("tunnel", "anemometer")


class HistoryImportFilterSet(RecordFilterSet):
    search_fields = ("name",)
    search_hint = "File name"
    offered = ("status",)

    class Meta:
        model = HistoryImport
        fields = ("status",)


class TunnelDoubtFilterSet(RecordFilterSet):
    search_fields = ("tunnel__name", "clearing_reason")
    search_hint = "Tunnel or reason"
    offered = ("tunnel", "status")

    class Meta:
        model = TunnelDoubt
        fields = ("tunnel", "status")


class VerdictChangeFilterSet(RecordFilterSet):
    search_fields = ("kind", "subject", "before", "after")
    search_hint = "Name or verdict"

    class Meta:
        model = VerdictChange
        fields = ()
