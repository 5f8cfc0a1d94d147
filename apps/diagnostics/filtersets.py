import django_filters

from apps.accounts.models import Customer
from apps.instruments.models import AnemometerModel
from apps.web.filtersets import IdFilter, RecordFilterSet

from .models import HarmonicLimits, RotorHealth, Signal


class SignalFilterSet(RecordFilterSet):
    anemometer = IdFilter("run__anemometer")

    search_fields = ("file_name",)

    class Meta:
        model = Signal
        fields = ("run", "status")


class HarmonicLimitsFilterSet(RecordFilterSet):
    search_fields = ("model__name", "model__manufacturer")

    class Meta:
        model = HarmonicLimits
        fields = ("model",)


class RotorHealthFilterSet(RecordFilterSet):
    model = IdFilter("run__anemometer__model", model=AnemometerModel, label="Model")
    customer = IdFilter("run__customer", model=Customer, label="Customer")
    performed_from = django_filters.DateFilter("run__performed_on", "gte", label="From")
    performed_to = django_filters.DateFilter("run__performed_on", "lte", label="To")

    search_fields = ("run__anemometer__serial_number", "run__rotor__serial_number")
    search_hint = "Serial number"
    offered = ("verdict", "basis", "model", "customer", "performed_from", "performed_to")
    page_names = {"performed_from": "from", "performed_to": "to"}

    class Meta:
        model = RotorHealth
        fields = ("verdict", "basis")
