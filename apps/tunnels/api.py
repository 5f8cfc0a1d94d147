from typing import Any, TypeVar

from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers

from apps.web.api.serializers import RecordSerializer, Strict
from apps.web.api.views import RecordViewSet

from . import forms
from .filtersets import (
    BlockageFactorFilterSet,
    BudgetLineFilterSet,
    EquipmentCertificateFilterSet,
    EquipmentFilterSet,
    EquipmentPeriodFilterSet,
    TunnelFilterSet,
)
from .models import BlockageFactor, BudgetLine, Equipment, EquipmentCertificate, EquipmentPeriod, Tunnel
from .services import equipment, factors

MOST_RUNS_NAMED = 200
REASON_HELP = "Why. It goes into the audit trail."

PartT = TypeVar("PartT", bound=BlockageFactor | BudgetLine)


class RemovalSerializer(Strict):
    reason = serializers.CharField(default="", allow_blank=True, max_length=2000)


class SettingSerializer(RecordSerializer):
    reason = serializers.CharField(
        required=False, allow_blank=True, write_only=True, max_length=2000, help_text=REASON_HELP
    )

    def store(self, record: factors.Setting) -> factors.Setting:
        return factors.save(self.context["user"], record, self.validated_data.get("reason", ""))


@extend_schema_view(destroy=extend_schema(parameters=[OpenApiParameter("reason", description=REASON_HELP)]))
class TunnelPartViewSet(RecordViewSet[PartT]):
    def perform_destroy(self, instance: PartT) -> None:
        removal = RemovalSerializer(data={"reason": self.request.query_params.get("reason", "")})
        removal.is_valid(raise_exception=True)
        factors.remove(self.user, instance, removal.validated_data["reason"])


class TunnelSerializer(SettingSerializer):
    class Meta:
        model = Tunnel
        fields = ("id", *forms.TUNNEL_FIELDS, "created_at", "reason")


class TunnelViewSet(RecordViewSet[Tunnel]):
    model = Tunnel
    serializer_class = TunnelSerializer
    filterset_class = TunnelFilterSet


class BlockageFactorSerializer(SettingSerializer):
    class Meta:
        model = BlockageFactor
        fields = ("id", *forms.BLOCKAGE_FIELDS, "reason")


class BlockageFactorViewSet(TunnelPartViewSet[BlockageFactor]):
    """A tunnel's blockage factor for one anemometer model."""

    model = BlockageFactor
    serializer_class = BlockageFactorSerializer
    filterset_class = BlockageFactorFilterSet


class BudgetLineSerializer(SettingSerializer):
    class Meta:
        model = BudgetLine
        fields = ("id", *forms.BUDGET_FIELDS, "reason")


class BudgetLineViewSet(TunnelPartViewSet[BudgetLine]):
    """The lines of a tunnel's uncertainty budget. Equal lines all count, so retry with an Idempotency-Key."""

    model = BudgetLine
    serializer_class = BudgetLineSerializer
    filterset_class = BudgetLineFilterSet


class EquipmentSerializer(RecordSerializer):
    conflicting_runs = serializers.SerializerMethodField(
        help_text=f"The newest {MOST_RUNS_NAMED} runs that disagree with its days. Null in a list."
    )

    class Meta:
        model = Equipment
        fields = ("id", *forms.EQUIPMENT_FIELDS, "created_at", "conflicting_runs")
        extra_kwargs = {"in_service": {"help_text": "Whether it serves now. Switching it sets the days."}}

    def get_conflicting_runs(self, piece: Equipment) -> list[int] | None:
        if self.parent is not None:
            return None
        return equipment.conflicting_runs(piece, MOST_RUNS_NAMED)

    def to_representation(self, instance: Equipment) -> dict[str, Any]:
        return super().to_representation(instance) | {"in_service": instance.in_service_today}

    def store(self, record: Equipment) -> Equipment:
        return equipment.save(self.context["user"], record, self.validated_data.get("in_service"))


class EquipmentViewSet(RecordViewSet[Equipment]):
    """`equipment/ID/calibrations/` lists the calibrations that relied on a piece."""

    model = Equipment
    serializer_class = EquipmentSerializer
    filterset_class = EquipmentFilterSet


class EquipmentPeriodSerializer(RecordSerializer):
    class Meta:
        model = EquipmentPeriod
        fields = ("id", *forms.PERIOD_FIELDS)

    def store(self, record: EquipmentPeriod) -> EquipmentPeriod:
        return equipment.save_period(self.context["user"], record)


class EquipmentPeriodViewSet(RecordViewSet[EquipmentPeriod]):
    """The earlier periods of equipment that has come back into service, or moved to another tunnel."""

    model = EquipmentPeriod
    serializer_class = EquipmentPeriodSerializer
    filterset_class = EquipmentPeriodFilterSet


class EquipmentCertificateSerializer(RecordSerializer):
    class Meta:
        model = EquipmentCertificate
        fields = ("id", *forms.CERTIFICATE_FIELDS)


class EquipmentCertificateViewSet(RecordViewSet[EquipmentCertificate]):
    model = EquipmentCertificate
    serializer_class = EquipmentCertificateSerializer
    filterset_class = EquipmentCertificateFilterSet
