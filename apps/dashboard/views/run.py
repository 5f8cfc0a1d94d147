from collections.abc import Iterable

from apps.calibrations.models import Run
from apps.calibrations.panels import run as run_panels
from apps.calibrations.tables import run_state
from apps.certificates import panels as certificate_panels
from apps.diagnostics.panels import checks as check_panels
from apps.diagnostics.panels import findings as finding_panels
from apps.web.panels import Panel
from apps.web.values import Link, State
from apps.web.views.detail import JoinedDetailView


class RunDetailView(JoinedDetailView[Run]):
    model = Run
    template_name = "dashboard/run.html"

    def get_title(self) -> str:
        return f"{self.object.anemometer} on {self.object.performed_on}"

    def get_kind(self) -> str:
        return str(self.object)

    def get_states(self) -> list[State]:
        return [run_state(self.object)]

    def get_actions(self) -> list[Link]:
        return run_panels.actions(self.object, self.user)

    def get_named_panels(self) -> dict[str, Iterable[Panel]]:
        run = self.object
        user = self.user
        so_far = run_panels.fit_so_far(run)
        return {
            "status": run_panels.status_notice(run),
            "rotor_finding": finding_panels.finding_of_run(run, user),
            "outdated_certificate": certificate_panels.outdated_for_run(run, user),
            "constants": run_panels.constants(run, so_far, user),
            "facts": run_panels.facts(run, user),
            "certificates": certificate_panels.certificates_of_run(run, user),
            "fit_so_far": run_panels.charts_so_far(so_far),
            "readings": run_panels.readings(run, user),
            "earlier_results": run_panels.earlier_results(run, user),
            "photo": run_panels.photo(run),
            "signals": check_panels.signals_of_run(run, user),
            "equipment": run_panels.equipment(run, user),
        }
