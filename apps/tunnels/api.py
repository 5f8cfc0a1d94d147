from apps.core.api.serializers import RecordSerializer
from apps.core.api.views import Records, filters_on

from . import forms
from .models import BlockageFactor, BudgetLine, Equipment, EquipmentCertificate, Tunnel


class TunnelSerializer(RecordSerializer):
    class Meta:
        model = Tunnel
        fields = ("id", *forms.TUNNEL_FIELDS, "created_at")


class Tunnels(Records):
    model, serializer_class = Tunnel, TunnelSerializer
    filterset_class, search_fields = filters_on(Tunnel, "name"), ("name",)


class BlockageFactorSerializer(RecordSerializer):
    class Meta:
        model = BlockageFactor
        fields = ("id", *forms.BLOCKAGE_FIELDS)


class BlockageFactors(Records):
    """A tunnel's blockage factor for one anemometer model."""

    model, serializer_class = BlockageFactor, BlockageFactorSerializer
    filterset_class = filters_on(BlockageFactor, "tunnel", "model")


class BudgetLineSerializer(RecordSerializer):
    class Meta:
        model = BudgetLine
        fields = ("id", *forms.BUDGET_FIELDS)


class BudgetLines(Records):
    """The lines of a tunnel's uncertainty budget."""

    model, serializer_class = BudgetLine, BudgetLineSerializer
    filterset_class = filters_on(BudgetLine, "tunnel")


class EquipmentSerializer(RecordSerializer):
    class Meta:
        model = Equipment
        fields = ("id", *forms.EQUIPMENT_FIELDS, "created_at")


class ReferenceEquipment(Records):
    """`calibrations/?equipment=ID` lists the calibrations that relied on a piece."""

    model, serializer_class = Equipment, EquipmentSerializer
    filterset_class, search_fields = filters_on(Equipment, "tunnel", "in_service"), ("name", "serial_number")


class EquipmentCertificateSerializer(RecordSerializer):
    class Meta:
        model = EquipmentCertificate
        fields = ("id", *forms.CERTIFICATE_FIELDS)


class EquipmentCertificates(Records):
    model, serializer_class = EquipmentCertificate, EquipmentCertificateSerializer
    filterset_class = filters_on(EquipmentCertificate, "equipment")
