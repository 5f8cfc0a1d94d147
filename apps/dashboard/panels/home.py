"""The panels of the home page: what needs attention."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.template.defaultfilters import pluralize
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
from apps.core.roles import ADMINS, SIGNATORIES, STAFF, Actor
from apps.diagnostics.tables import RotorHealthTable
from apps.trends.models import FLAGGED
from apps.trends.tables import FleetTable
from apps.tunnels.models import BudgetLine, EquipmentCertificate, Tunnel
from apps.tunnels.tables import EquipmentTable, equipment_state
from apps.web.panels import Panel, notice
from apps.web.tables import Column, Table
from apps.web.values import Link, State

SHOWN = 8
MOST_FAILED = 50
MOST_FLAGGED = 50
REJECTIONS_SHOWN_FOR = timedelta(days=30)


def missing_workers() -> Iterator[Panel]:
    idle = presence.unserved_queues()
    if idle == [jobs.SIGNALS]:
        text = "No worker takes the signals queue. Signals, imports and emails wait until one starts."
        yield notice(text, "warn")
    elif idle:
        yield notice("No worker is running. Runs are stored safely, and are fitted once one starts.", "warn")


def failed_work() -> Iterator[Panel]:
    failed = Job.objects.filter(state=JobState.FAILED).order_by("pk")[:MOST_FAILED]
    if rows := [(job, jobs.KINDS[job.kind].label, jobs.subject_of(job)) for job in failed]:
        yield Panel("Failed work", template="dashboard/failed.html", context={"jobs": rows})


def unsent_messages(user: Actor) -> Iterator[Panel]:
    waiting = Message.visible_to(user).filter(status=MessageStatus.PENDING, recipient__is_active=True)
    if count := waiting.count():
        text = f"{count} message{pluralize(count)} to users could not be emailed."
        yield notice(text, link=Link("Pass on the links", reverse("message-list")))


def _step(done: bool, text: str, url: str) -> tuple[State, Link]:
    state = State("Done", "good") if done else State("To do", "warn")
    return state, Link(text, url)


def checklist(user: Actor) -> Iterator[Panel]:
    """Until the lab can issue its first certificate."""
    if user.role not in ADMINS:
        return
    lab = Laboratory.current()
    is_named = bool(lab.name and lab.address)
    can_approve = lab.allow_self_approval or User.objects.filter(role__in=STAFF).count() > 1
    has_runs = Run.objects.exists()
    if is_named and can_approve and has_runs:
        return
    tunnel = Tunnel.objects.first()
    tunnel_url = tunnel.get_absolute_url() if tunnel else reverse("tunnel-add")
    steps = [
        _step(is_named, "Enter the lab's name and address", reverse("laboratory-edit")),
        _step(bool(tunnel), "Add a wind tunnel", reverse("tunnel-add")),
        _step(
            BudgetLine.objects.exists(),
            "Give it an uncertainty budget, unless points bring their own",
            tunnel_url,
        ),
        _step(
            EquipmentCertificate.objects.exists(),
            "List its reference equipment with their certificates, for traceability",
            tunnel_url,
        ),
        _step(
            bool(lab.public_url),
            "Set the public address, which the certificates' QR codes point to",
            reverse("laboratory-edit"),
        ),
        _step(can_approve, "Invite a colleague, since nobody approves their own run", reverse("user-add")),
        _step(has_runs, "Enter the first run", reverse("run-add")),
    ]
    yield Panel("Set up the lab", template="dashboard/checklist.html", context={"steps": steps})


def _first_rows(
    title: str, columns: Sequence[Column], rows: QuerySet[Any], list_url: str, empty: str = ""
) -> Iterator[Panel]:
    """Without rows, the panel shows only if it has a text for that."""
    count = rows.count()
    if count or empty:
        links = [Link(f"List all {count}", list_url)] if count else []
        yield Panel(title, Table(columns, rows[:SHOWN]), empty, links=links)


def flagged_rotors(user: Actor) -> Iterator[Panel]:
    if flagged := list(RotorHealthTable.needing_attention(user)[:MOST_FLAGGED]):
        table = Table(RotorHealthTable.columns, flagged, hide_empty=True)
        links = [Link("All rotor checks", reverse("rotorhealth-list"))]
        yield Panel("Rotors that need attention", table, links=links)


def awaiting_review(user: Actor) -> Iterator[Panel]:
    if user.role in SIGNATORIES:
        list_url = reverse("review")
    else:
        list_url = reverse("calibration-list", query={"status": CalibrationStatus.PENDING})
    columns = [column for column in ReviewQueueTable.get_columns(user) if column.label]
    rows = ReviewQueueTable.get_queryset(user)
    return _first_rows("Awaiting review", columns, rows, list_url, "Nothing awaits review.")


def certificates_to_amend(user: Actor) -> Iterator[Panel]:
    if outdated := amendments.outdated(CertificateTable.get_queryset(user)):
        note = "Their runs were corrected after they were issued. A signatory should amend them."
        table = CertificateTable(outdated, user, hide=["Status", "Download"])
        yield Panel("Certificates to amend", table, note=note)


def runs_with_status(title: str, status: RunStatus, user: Actor) -> Iterator[Panel]:
    columns = [column for column in RunTable.columns if column.label != "Result"]
    rows = RunTable.get_queryset(user).filter(status=status, abandoned=False)
    return _first_rows(title, columns, rows, reverse("run-list", query={"status": status}))


def rejected_and_not_run_again(user: Actor) -> Iterator[Panel]:
    recent = CalibrationTable.get_queryset(user).filter(
        status=CalibrationStatus.REJECTED,
        reviewed_at__gt=timezone.now() - REJECTIONS_SHOWN_FOR,
        current_for__isnull=False,
    )
    later_runs = Run.objects.filter(anemometer=OuterRef("anemometer"), pk__gt=OuterRef("run"))
    if rejected := list(recent.exclude(Exists(later_runs)).select_related("run")[:SHOWN]):
        columns = (
            Column("Anemometer", serial_of),
            Column("Date", "performed_on"),
            Column("Run", "run"),
            Column("Reason", "rejection_reason"),
        )
        yield Panel("Rejected, and not run again", Table(columns, rejected))


def changing_instruments(user: Actor) -> Iterator[Panel]:
    rows = FleetTable.get_queryset(user).filter(trend__status__in=FLAGGED)
    list_url = reverse("fleet", query={"needs": "changing"})
    return _first_rows("Drifting or out of tolerance", FleetTable.columns[:7], rows, list_url)


def equipment_due(user: Actor) -> Iterator[Panel]:
    pieces = EquipmentTable.get_queryset(user)
    if due := [piece for piece in pieces if equipment_state(piece).tone in ("warn", "bad")]:
        yield Panel("Reference equipment due", Table(EquipmentTable.columns, due))


def latest_certificates(user: Actor) -> Iterator[Panel]:
    table = CertificateTable(CertificateTable.get_queryset(user)[:5], user)
    links = [Link("List all", reverse("certificate-list"))]
    yield Panel("Latest certificates", table, "None yet.", links=links)


def for_tunnel_account(user: Actor) -> Iterator[Panel]:
    link = Link("Make a token", reverse("apitoken-add"))
    yield notice("This account is for a tunnel's software, which sends runs over REST.", link=link)
    table = RunTable(RunTable.get_queryset(user)[:SHOWN], user)
    yield Panel("Latest runs", table, "This account has sent no runs yet.")
