from collections.abc import Iterator

from django.urls import reverse

from apps.calibrations.services import traceability
from apps.core.roles import Actor
from apps.tunnels.models import Equipment
from apps.web.panels import PANEL_ROWS, Panel
from apps.web.values import Link

from ..tables import RecallTable


def recall_of_equipment(equipment: Equipment, user: Actor) -> Iterator[Panel]:
    rows = RecallTable.get_queryset(user).filter(traceability.relying_on(equipment))
    links = []
    if count := rows.count():
        links.append(Link(f"List all {count}", reverse("equipment-calibrations", args=[equipment.pk])))
    table = RecallTable(rows[:PANEL_ROWS], user)
    yield Panel("Calibrations that relied on it", table, "None has relied on it yet.", links=links)
