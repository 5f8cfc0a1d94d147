from collections.abc import Iterable

from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse

from apps.calibrations.models import RunStatus
from apps.core.models import Job, JobState
from apps.core.roles import EVERYONE, STAFF, Role
from apps.trends.panels import tunnel as control_panels
from apps.web.panels import Panel
from apps.web.values import Link
from apps.web.views.base import PageView

from ..panels import home as panels
from .portal import PortalView


class HomeView(PageView):
    """Staff see what needs attention, a customer their instruments, and a tunnel's account its runs."""

    roles = EVERYONE
    title = "Home"
    template_name = "dashboard/home.html"

    def get(self, request: HttpRequest) -> HttpResponseBase:
        if self.user.role == Role.CUSTOMER:
            return PortalView.as_view()(request)
        if self.user.role not in STAFF:
            self.template_name = "generic/detail.html"
            return self.render_page(
                panels=list(panels.for_tunnel_account(self.user)),
                links=[Link("API docs", reverse("api-docs"))],
            )
        return self.render_page(
            named={name: list(found) for name, found in self.get_named_panels().items()},
            live=Job.objects.exclude(state=JobState.FAILED).exists(),
            links=[Link("Enter a run", reverse("run-add"), "primary")],
        )

    def get_named_panels(self) -> dict[str, Iterable[Panel]]:
        user = self.user
        return {
            "missing_workers": panels.missing_workers(),
            "tunnel_alarms": control_panels.alarms(user),
            "failed_work": panels.failed_work(),
            "unsent_messages": panels.unsent_messages(user),
            "checklist": panels.checklist(user),
            "flagged_rotors": panels.flagged_rotors(user),
            "awaiting_review": panels.awaiting_review(user),
            "certificates_to_amend": panels.certificates_to_amend(user),
            "open_runs": panels.runs_with_status("Open runs", RunStatus.OPEN, user),
            "queued_runs": panels.runs_with_status("Being fitted", RunStatus.QUEUED, user),
            "failed_runs": panels.runs_with_status("Failed runs", RunStatus.FAILED, user),
            "rejected": panels.rejected_and_not_run_again(user),
            "changing_instruments": panels.changing_instruments(user),
            "equipment_due": panels.equipment_due(user),
            "latest_certificates": panels.latest_certificates(user),
        }
