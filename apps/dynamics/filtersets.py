import django_filters

from apps.instruments.models import AnemometerModel
from apps.web.filtersets import IdFilter, RecordFilterSet

from .models import DynamicTest, TunnelTurbulence


class DynamicTestFilterSet(RecordFilterSet):
    model = IdFilter("anemometer__model", model=AnemometerModel, label="Model")
    performed_from = django_filters.DateFilter("performed_on", "gte", label="From")
    performed_to = django_filters.DateFilter("performed_on", "lte", label="To")

    search_fields = ("anemometer__serial_number", "remarks")
    search_hint = "Serial number or remark"
    offered = ("kind", "status", "model", "performed_from", "performed_to")
    page_names = {"performed_from": "from", "performed_to": "to"}

    class Meta:
        model = DynamicTest
        fields = ("anemometer", "kind", "status")


class TunnelTurbulenceFilterSet(RecordFilterSet):
    search_fields = ("tunnel__name",)

    class Meta:
        model = TunnelTurbulence
        fields = ("tunnel",)
