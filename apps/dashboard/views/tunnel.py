from collections.abc import Iterable

from apps.dynamics.panels import constants as dynamics_panels
from apps.trends.panels import doubts as doubt_panels
from apps.trends.panels import tunnel as control_panels
from apps.tunnels import panels as tunnel_panels
from apps.tunnels.forms import TUNNEL_FIELDS
from apps.tunnels.models import Tunnel
from apps.web.panels import Panel, facts_of, facts_panel
from apps.web.views.detail import JoinedDetailView


class TunnelDetailView(JoinedDetailView[Tunnel]):
    model = Tunnel
    template_name = "dashboard/tunnel.html"

    def get_named_panels(self) -> dict[str, Iterable[Panel]]:
        tunnel = self.object
        user = self.user
        return {
            "repeated_lines": tunnel_panels.repeated_lines(tunnel, user),
            "control_notices": control_panels.control_notices(tunnel, user),
            "facts": [facts_panel(facts_of(tunnel, TUNNEL_FIELDS[1:]))],
            "doubts": doubt_panels.on_tunnel(tunnel, user),
            "control_chart": control_panels.control_chart(tunnel, user),
            "budget": tunnel_panels.budget(tunnel, user),
            "equipment": tunnel_panels.equipment_of_tunnel(tunnel, user),
            "blockage_factors": tunnel_panels.blockage_factors(tunnel, user),
            "turbulence": dynamics_panels.turbulence(tunnel, user),
        }
