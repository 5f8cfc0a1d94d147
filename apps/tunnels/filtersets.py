from django.db.models import QuerySet

from apps.web.filtersets import RecordFilterSet, YesOrNoFilter

from .models import BlockageFactor, BudgetLine, Equipment, EquipmentCertificate, EquipmentPeriod, Tunnel


class TunnelFilterSet(RecordFilterSet):
    search_fields = ("name", "location")
    search_hint = "Name or location"

    class Meta:
        model = Tunnel
        fields = ("name",)


class BlockageFactorFilterSet(RecordFilterSet):
    search_fields = ("model__name", "model__manufacturer")

    class Meta:
        model = BlockageFactor
        fields = ("tunnel", "model")


class BudgetLineFilterSet(RecordFilterSet):
    search_fields = ("source",)

    class Meta:
        model = BudgetLine
        fields = ("tunnel",)


class EquipmentFilterSet(RecordFilterSet):
    in_service = YesOrNoFilter(method="filter_by_service_today", label="In service")

    search_fields = ("name", "serial_number")
    search_hint = "Name or serial number"
    offered = ("tunnel", "in_service")

    class Meta:
        model = Equipment
        fields = ("tunnel",)

    def filter_by_service_today(
        self, rows: QuerySet[Equipment], name: str, wanted: bool
    ) -> QuerySet[Equipment]:
        return rows.filter(Equipment.serving_today()) if wanted else rows.exclude(Equipment.serving_today())


class EquipmentPeriodFilterSet(RecordFilterSet):
    search_fields = ("equipment__name", "equipment__serial_number")

    class Meta:
        model = EquipmentPeriod
        fields = ("equipment", "tunnel")


class EquipmentCertificateFilterSet(RecordFilterSet):
    search_fields = ("certificate_number", "calibrated_by")

    class Meta:
        model = EquipmentCertificate
        fields = ("equipment",)
