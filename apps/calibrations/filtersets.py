from collections.abc import Sequence

import django_filters
from django.db.models import QuerySet

from apps.instruments.models import AnemometerModel
from apps.web.filtersets import IdFilter, RecordFilterSet

from .models import Calibration, Procedure, Run
from .services import disclosure


class ProcedureFilterSet(RecordFilterSet):
    search_fields = ("name", "code")
    search_hint = "Name or code"
    offered = ("is_active",)

    class Meta:
        model = Procedure
        fields = ("code", "is_active")


class RunFilterSet(RecordFilterSet):
    performed_from = django_filters.DateFilter("performed_on", "gte", label="From")
    performed_to = django_filters.DateFilter("performed_on", "lte", label="To")

    search_fields = ("anemometer__serial_number", "order_reference")
    search_hint = "Serial number or order"
    offered = ("status", "tunnel", "customer", "performed_from", "performed_to")
    page_names = {"performed_from": "from", "performed_to": "to"}

    class Meta:
        model = Run
        fields = ("anemometer", "tunnel", "rotor", "customer", "status")


class CalibrationFilterSet(RecordFilterSet):
    model = IdFilter("anemometer__model", model=AnemometerModel, label="Model")
    equipment = IdFilter("setup__equipment")
    history_imports = IdFilter()
    performed_from = django_filters.DateFilter("performed_on", "gte", label="From")
    performed_to = django_filters.DateFilter("performed_on", "lte", label="To")

    search_fields = ("anemometer__serial_number", "run__order_reference", "external_reference")
    search_hint = "Serial number or order"
    offered: Sequence[str] = (
        "status",
        "conforms",
        "customer",
        "model",
        "tunnel",
        "performed_from",
        "performed_to",
    )
    page_names = {"performed_from": "from", "performed_to": "to"}

    class Meta:
        model = Calibration
        fields = ("anemometer", "run", "rotor", "customer", "tunnel", "status", "conforms")

    @classmethod
    def containing(cls, rows: QuerySet[Calibration], words: Sequence[str]) -> QuerySet[Calibration]:
        return disclosure.matching(rows, cls.search_fields, words, run="run")
