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
from apps.calibrations.views.calibrations import Calibrations, serial_of
from apps.calibrations.views.runs import Runs
from apps.certificates.services import amendments
from apps.certificates.views.certificates import Certificates
from apps.certificates.views.queue import Queue
from apps.core import jobs
from apps.core.jobs import presence
from apps.core.models import Job, JobState
from apps.core.roles import ADMINS, EVERYONE, SIGNATORIES, STAFF, Role
from apps.diagnostics.views.health import Checks
from apps.trends.models import FLAGGED
from apps.trends.views.fleet import Fleet
from apps.trends.views.tunnel import alarms
from apps.tunnels.models import BudgetLine, EquipmentCertificate, Tunnel
from apps.tunnels.views import EquipmentList, standing
from apps.web.panels import Section, notice
from apps.web.tables import Column, Table
from apps.web.values import Link, State
from apps.web.views.base import Page

from .portal import Portal

SHOWN = 8
MOST_FLAGGED = 50
REJECTIONS_SHOWN_FOR = timedelta(days=30)


class Home(Page):
    roles = EVERYONE
    title = "Home"
    template = "generic/detail.html"

    def get(self, request: HttpRequest) -> HttpResponseBase:
        if self.user.role == Role.CUSTOMER:
            return Portal.as_view()(request)
        if self.user.role not in STAFF:
            return self.show(sections=self._for_tunnel(), links=[Link("API docs", reverse("api-docs"))])
        sections = [*self._alarms(), *self._checklist(), *self._work()]
        busy = Job.objects.exclude(state=JobState.FAILED).exists()
        return self.show(
            sections=sections, live=busy, links=[Link("Enter a run", reverse("run-add"), "primary")]
        )

    def _for_tunnel(self) -> list[Section]:
        link = Link("Make a token", reverse("apitoken-add"))
        runs = Table(Runs.columns, Runs.rows_for(self.user)[:SHOWN])
        return [
            notice("This account is for a tunnel's software, which sends runs over REST.", link=link),
            Section("Latest runs", runs, "This account has sent no runs yet."),
        ]

    def _alarms(self) -> Iterator[Section]:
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
            yield Section("Failed work", template="dashboard/failed.html", context=context)
        if (
            waiting := Message.visible_to(self.user)
            .filter(status=MessageStatus.PENDING, recipient__is_active=True)
            .count()
        ):
            text = f"{waiting} message{'s' * (waiting > 1)} to users could not be emailed."
            yield notice(text, link=Link("Pass on the links", reverse("message-list")))

    def _checklist(self) -> Iterator[Section]:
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
            yield Section("Set up the lab", template="dashboard/checklist.html", context={"steps": rows})

    def _some(self, title: str, columns: Any, rows: Any, url: str, empty: str = "") -> Iterator[Section]:
        count = rows.count()
        if count or empty:
            links = [Link(f"List all {count}", url)] if count else []
            yield Section(title, Table(columns, rows[:SHOWN]), empty, links=links)

    def _work(self) -> Iterator[Section]:
        user = self.user
        calibrations = reverse("calibration-list")
        runs = reverse("run-list")
        if flagged := list(Checks.needing_attention(user)[:MOST_FLAGGED]):
            links = [Link("All rotor checks", reverse("rotorhealth-list"))]
            yield Section(
                "Rotors that need attention", Table(Checks.columns, flagged, hide_empty=True), links=links
            )
        queue = reverse("review") if user.role in SIGNATORIES else f"{calibrations}?status=pending"
        yield from self._some(
            "Awaiting review",
            Queue.columns_for(user)[1:],
            Queue.rows_for(user),
            queue,
            "Nothing awaits review.",
        )
        if behind := amendments.outdated(Certificates.rows_for(user)):
            note = "Their runs were corrected after they were issued. A signatory should amend them."
            yield Section("Certificates to amend", Table(Certificates.columns[:5], behind), note=note)
        for title, status in (
            ("Open runs", RunStatus.OPEN),
            ("Being fitted", RunStatus.QUEUED),
            ("Failed runs", RunStatus.FAILED),
        ):
            rows = Runs.rows_for(user).filter(status=status, abandoned=False)
            yield from self._some(title, Runs.columns[:-1], rows, f"{runs}?status={status}")
        if rejected := list(self._rejected_and_not_redone()[:SHOWN]):
            columns = (Column("Anemometer", serial_of), Column("Date", "performed_on"), Column("Run", "run"))
            yield Section(
                "Rejected, and not run again",
                Table((*columns, Column("Reason", "rejection_reason")), rejected),
            )
        changing = Fleet.rows_for(user).filter(trend__status__in=FLAGGED)
        yield from self._some(
            "Drifting or out of tolerance", Fleet.columns[:7], changing, f"{reverse('fleet')}?needs=changing"
        )
        if due := [each for each in EquipmentList.rows_for(user) if standing(each).tone in ("warn", "bad")]:
            yield Section("Reference equipment due", Table(EquipmentList.columns, due))
        latest = Table(Certificates.columns, Certificates.rows_for(user)[:5], cards=True)
        yield Section(
            "Latest certificates", latest, "None yet.", links=[Link("List all", reverse("certificate-list"))]
        )

    def _rejected_and_not_redone(self) -> Any:
        recent = Q(reviewed_at__gt=timezone.now() - REJECTIONS_SHOWN_FOR)
        rows = Calibrations.rows_for(self.user).filter(
            recent, status=CalibrationStatus.REJECTED, current_for__isnull=False
        )
        later = Run.objects.filter(anemometer=OuterRef("anemometer"), pk__gt=OuterRef("run"))
        return rows.exclude(Exists(later)).select_related("run")
