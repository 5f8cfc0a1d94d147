"""What needs attention."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.db.models import Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import Laboratory, Message, MessageStatus, User
from apps.calibrations.models import CalibrationStatus, Run, RunStatus
from apps.calibrations.tables import CalibrationTable, RunTable, serial_of
from apps.certificates.services import amendments
from apps.certificates.tables import CertificateTable, ReviewQueueTable
from apps.core import jobs
from apps.core.jobs import presence
from apps.core.models import Job, JobState
from apps.core.roles import ADMINS, EVERYONE, SIGNATORIES, STAFF, Role
from apps.diagnostics.tables import RotorHealthTable
from apps.trends.models import FLAGGED
from apps.trends.panels.tunnel import alarms
from apps.trends.tables import FleetTable
from apps.tunnels.models import BudgetLine, EquipmentCertificate, Tunnel
from apps.tunnels.tables import EquipmentTable, equipment_state
from apps.web.panels import Panel, notice
from apps.web.tables import Column, Table
from apps.web.values import Link, State
from apps.web.views.base import PageView

from .portal import PortalView

SHOWN = 8
MOST_FLAGGED = 50
REJECTIONS_SHOWN_FOR = timedelta(days=30)


class HomeView(PageView):
    roles = EVERYONE
    title = "Home"
    template_name = "generic/detail.html"

    def get(self, request: HttpRequest) -> HttpResponseBase:
        if self.user.role == Role.CUSTOMER:
            return PortalView.as_view()(request)
        if self.user.role not in STAFF:
            return self.render_page(panels=self._for_tunnel(), links=[Link("API docs", reverse("api-docs"))])
        sections = [*self._alarms(), *self._checklist(), *self._work()]
        busy = Job.objects.exclude(state=JobState.FAILED).exists()
        return self.render_page(
            panels=sections, live=busy, links=[Link("Enter a run", reverse("run-add"), "primary")]
        )

    def _for_tunnel(self) -> list[Panel]:
        link = Link("Make a token", reverse("apitoken-add"))
        runs = Table(RunTable.columns, RunTable.get_queryset(self.user)[:SHOWN])
        return [
            notice("This account is for a tunnel's software, which sends runs over REST.", link=link),
            Panel("Latest runs", runs, "This account has sent no runs yet."),
        ]

    def _alarms(self) -> Iterator[Panel]:
        if (idle := presence.unserved_queues()) == [jobs.SIGNALS]:
            yield notice(
                "No worker takes the signals queue. Signals, imports and emails wait until one starts.",
                "warn",
            )
        elif idle:
            yield notice(
                "No worker is running. Runs are stored safely, and are fitted once one starts.", "warn"
            )
        yield from alarms(self.user)
        if failed := list(Job.objects.filter(state=JobState.FAILED).order_by("pk")[:50]):
            context = {"jobs": [(job, jobs.KINDS[job.kind].label, jobs.subject_of(job)) for job in failed]}
            yield Panel("Failed work", template="dashboard/failed.html", context=context)
        if (
            waiting := Message.visible_to(self.user)
            .filter(status=MessageStatus.PENDING, recipient__is_active=True)
            .count()
        ):
            text = f"{waiting} message{'s' * (waiting > 1)} to users could not be emailed."
            yield notice(text, link=Link("Pass on the links", reverse("message-list")))

    def _checklist(self) -> Iterator[Panel]:
        if self.user.role not in ADMINS:
            return
        lab = Laboratory.current()
        tunnel = Tunnel.objects.first()
        in_tunnel = tunnel.get_absolute_url() if tunnel else reverse("tunnel-add")
        colleagues = User.objects.filter(role__in=STAFF).count() > 1 or lab.allow_self_approval
        steps = [
            (bool(lab.name and lab.address), "Enter the lab's name and address", reverse("laboratory-edit")),
            (bool(tunnel), "Add a wind tunnel", reverse("tunnel-add")),
            (
                BudgetLine.objects.exists(),
                "Give it an uncertainty budget, unless points bring their own",
                in_tunnel,
            ),
            (
                EquipmentCertificate.objects.exists(),
                "List its reference equipment with their certificates, for traceability",
                in_tunnel,
            ),
            (
                bool(lab.public_url),
                "Set the public address, which the certificates' QR codes point to",
                reverse("laboratory-edit"),
            ),
            (colleagues, "Invite a colleague, since nobody approves their own run", reverse("user-add")),
            (Run.objects.exists(), "Enter the first run", reverse("run-add")),
        ]
        if not (steps[0][0] and colleagues and steps[-1][0]):
            rows = [
                (State("Done", "good") if done else State("To do", "warn"), Link(*link))
                for done, *link in steps
            ]
            yield Panel("Set up the lab", template="dashboard/checklist.html", context={"steps": rows})

    def _some(self, title: str, columns: Any, rows: Any, url: str, empty: str = "") -> Iterator[Panel]:
        count = rows.count()
        if count or empty:
            links = [Link(f"List all {count}", url)] if count else []
            yield Panel(title, Table(columns, rows[:SHOWN]), empty, links=links)

    def _work(self) -> Iterator[Panel]:
        user = self.user
        calibrations = reverse("calibration-list")
        runs = reverse("run-list")
        if flagged := list(RotorHealthTable.needing_attention(user)[:MOST_FLAGGED]):
            links = [Link("All rotor checks", reverse("rotorhealth-list"))]
            yield Panel(
                "Rotors that need attention",
                Table(RotorHealthTable.columns, flagged, hide_empty=True),
                links=links,
            )
        queue = reverse("review") if user.role in SIGNATORIES else f"{calibrations}?status=pending"
        yield from self._some(
            "Awaiting review",
            ReviewQueueTable.get_columns(user)[1:],
            ReviewQueueTable.get_queryset(user),
            queue,
            "Nothing awaits review.",
        )
        if behind := amendments.outdated(CertificateTable.get_queryset(user)):
            note = "Their runs were corrected after they were issued. A signatory should amend them."
            yield Panel("Certificates to amend", Table(CertificateTable.columns[:5], behind), note=note)
        for title, status in (
            ("Open runs", RunStatus.OPEN),
            ("Being fitted", RunStatus.QUEUED),
            ("Failed runs", RunStatus.FAILED),
        ):
            rows = RunTable.get_queryset(user).filter(status=status, abandoned=False)
            yield from self._some(title, RunTable.columns[:-1], rows, f"{runs}?status={status}")
        if rejected := list(self._rejected_and_not_redone()[:SHOWN]):
            columns = (Column("Anemometer", serial_of), Column("Date", "performed_on"), Column("Run", "run"))
            yield Panel(
                "Rejected, and not run again",
                Table((*columns, Column("Reason", "rejection_reason")), rejected),
            )
        changing = FleetTable.get_queryset(user).filter(trend__status__in=FLAGGED)
        yield from self._some(
            "Drifting or out of tolerance",
            FleetTable.columns[:7],
            changing,
            f"{reverse('fleet')}?needs=changing",
        )
        if due := [
            each
            for each in EquipmentTable.get_queryset(user)
            if equipment_state(each).tone in ("warn", "bad")
        ]:
            yield Panel("Reference equipment due", Table(EquipmentTable.columns, due))
        latest = Table(CertificateTable.columns, CertificateTable.get_queryset(user)[:5], cards=True)
        yield Panel(
            "Latest certificates", latest, "None yet.", links=[Link("List all", reverse("certificate-list"))]
        )

    def _rejected_and_not_redone(self) -> Any:
        recent = Q(reviewed_at__gt=timezone.now() - REJECTIONS_SHOWN_FOR)
        rows = CalibrationTable.get_queryset(self.user).filter(
            recent, status=CalibrationStatus.REJECTED, current_for__isnull=False
        )
        later = Run.objects.filter(anemometer=OuterRef("anemometer"), pk__gt=OuterRef("run"))
        return rows.exclude(Exists(later)).select_related("run")
