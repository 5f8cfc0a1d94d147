from collections.abc import Iterable

from apps.calibrations.panels import equipment as traceability_panels
from apps.calibrations.services import traceability
from apps.tunnels import panels as tunnel_panels
from apps.tunnels.models import Equipment
from apps.tunnels.tables import equipment_state
from apps.web.panels import Panel
from apps.web.values import State
from apps.web.views.detail import JoinedDetailView

from ..panels.equipment import recall_of_equipment


class EquipmentDetailView(JoinedDetailView[Equipment]):
    model = Equipment
    template_name = "dashboard/equipment.html"

    def get_states(self) -> list[State]:
        return [equipment_state(self.object)]

    def get_named_panels(self) -> dict[str, Iterable[Panel]]:
        equipment = self.object
        user = self.user
        conflicting_runs = traceability.conflicting_runs(equipment)
        return {
            "conflict_notice": traceability_panels.conflict_notice(conflicting_runs),
            "facts": tunnel_panels.equipment_facts(equipment),
            "conflicts": traceability_panels.conflicts(conflicting_runs),
            "certificates": tunnel_panels.equipment_certificates(equipment, user),
            "recall": recall_of_equipment(equipment, user),
            "earlier_periods": tunnel_panels.earlier_periods(equipment, user),
        }
