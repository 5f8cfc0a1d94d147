"""How lists show this app's records."""

from collections.abc import Callable
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from apps.core.roles import Actor
from apps.web.tables import Column, RecordTable, itself
from apps.web.values import State

from .models import Equipment, Tunnel


class TunnelTable(RecordTable[Tunnel]):
    model = Tunnel
    columns = (
        Column("Name", itself, "name"),
        Column("Location", "location"),
        Column("Test section (m²)", "test_section_area_m2", number=True),
        Column("Calibration factor", "calibration_factor", number=True),
        Column("Blockage factor", "blockage_factor", number=True),
        Column("Head coefficient", "pitot_head_coefficient", number=True),
    )


DUE_SOON = timedelta(days=30)


def equipment_state(equipment: Equipment) -> State:
    today = timezone.localdate()
    certificate = equipment.certificate_on(today)
    if not equipment.in_service_today:
        return State("Out of service")
    if certificate is None:
        return State("No certificate", "bad")
    if certificate.due_on < today:
        return State("Overdue", "bad")
    return State("Due soon", "warn") if certificate.due_on - today <= DUE_SOON else State("In date", "good")


def _current(name: str) -> Callable[[Equipment], object]:
    return lambda equipment: getattr(equipment.certificate_on(timezone.localdate()), name, None)


class EquipmentTable(RecordTable[Equipment]):
    model = Equipment
    related = ("tunnel",)
    columns = (
        Column("Equipment", itself, "name"),
        Column("Tunnel", "tunnel"),
        Column("Certificate", _current("certificate_number")),
        Column("Due", _current("due_on")),
        Column("Status", equipment_state),
        Column("From", "in_service_from", on_page=False),
        Column("Until", "in_service_until", on_page=False),
    )

    @classmethod
    def get_queryset(cls, user: Actor) -> QuerySet[Equipment]:
        return super().get_queryset(user).prefetch_related("certificates")
