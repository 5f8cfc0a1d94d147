from collections.abc import Iterable

from apps.calibrations.models import Calibration, CalibrationStatus
from apps.calibrations.panels import calibration as calibration_panels
from apps.calibrations.panels import results as result_panels
from apps.calibrations.tables import conformity
from apps.certificates import panels as certificate_panels
from apps.diagnostics.panels import findings as finding_panels
from apps.dynamics.panels import constants as dynamics_panels
from apps.energy.panels import assessments as energy_panels
from apps.studies import panels as study_panels
from apps.trends.panels import doubts as doubt_panels
from apps.web.panels import Panel
from apps.web.values import Link, State
from apps.web.views.detail import JoinedDetailView


class CalibrationDetailView(JoinedDetailView[Calibration]):
    model = Calibration
    template_name = "dashboard/calibration.html"

    def get_title(self) -> str:
        return f"{self.object.anemometer} on {self.object.performed_on}"

    def get_kind(self) -> str:
        return str(self.object)

    def get_states(self) -> list[State]:
        status = State.of(CalibrationStatus(self.object.status))
        return [state for state in (status, conformity(self.object)) if state]

    def get_actions(self) -> list[Link]:
        calibration = self.object
        user = self.user
        return [
            *certificate_panels.approve_action(calibration, user),
            *energy_panels.calibration_actions(calibration, user),
            *study_panels.calibration_actions(calibration, user),
            *calibration_panels.actions(calibration, user),
        ]

    def get_named_panels(self) -> dict[str, Iterable[Panel]]:
        calibration = self.object
        user = self.user
        return {
            "status": calibration_panels.notices(calibration, user),
            "rotor_finding": finding_panels.finding_of_run(calibration.run, user),
            "tunnel_doubt": doubt_panels.on_result(calibration, calibration.certificates.all(), user),
            "constants": calibration_panels.constants(calibration, user),
            "facts": calibration_panels.facts(calibration, user),
            "certificates": certificate_panels.certificates_of_calibration(calibration, user),
            "checks": calibration_panels.checks(calibration),
            "corrections": calibration_panels.corrections_made(calibration, user),
            "fit": calibration_panels.fit(calibration),
            "uncertainty": result_panels.uncertainty_panels(calibration),
            "further_figures": calibration_panels.further_figures(calibration),
            "overspeeding": dynamics_panels.overspeeding_in_tunnel(calibration, user),
        }
