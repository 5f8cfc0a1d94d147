from collections.abc import Iterable

from apps.calibrations.panels import calibration as calibration_panels
from apps.instruments import panels as instrument_panels
from apps.instruments.models import Rotor
from apps.studies import panels as study_panels
from apps.web.panels import Panel
from apps.web.values import Link
from apps.web.views.detail import JoinedDetailView


class RotorDetailView(JoinedDetailView[Rotor]):
    model = Rotor
    template_name = "dashboard/rotor.html"

    def get_actions(self) -> list[Link]:
        rotor = self.object
        user = self.user
        return [
            *study_panels.rotor_actions(rotor, user),
            *super().get_actions(),
        ]

    def get_named_panels(self) -> dict[str, Iterable[Panel]]:
        rotor = self.object
        user = self.user
        return {
            "facts": instrument_panels.rotor_facts(rotor),
            "calibrations": calibration_panels.calibrations_of_rotor(rotor, user),
        }
