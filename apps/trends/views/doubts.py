"""Doubts about a tunnel: their pages, and their notices on other records' pages."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils import timezone

from apps.calibrations.models import Calibration, CalibrationStatus
from apps.core.errors import Conflict
from apps.core.record import Record
from apps.core.roles import Actor
from apps.tunnels.models import Tunnel
from apps.web.panels import Facts, Section, facts_of, notice
from apps.web.tables import Column, Table, csv_download, itself
from apps.web.values import Link, State, figure, signed
from apps.web.views.base import Page
from apps.web.views.detail import DetailPage
from apps.web.views.edit import FormPage
from apps.web.views.list import SECTION_SIZE, Filter, ListPage, one_of

from .. import forms
from ..models import DoubtStatus, TunnelDoubt
from ..services import doubt_notices, doubts

MOST_LISTED = 100
MOST_NOTICES = 5
TONES = {DoubtStatus.STANDING: "bad", DoubtStatus.SOUND: "good", DoubtStatus.PUT_RIGHT: "warn"}
FAULTS = {"beyond_limits": "Beyond the limits", "one_sided": "Too many in a row on one side"}
CERTIFICATE_COLUMNS = (
    Column("Certificate", itself),
    Column("Customer", "customer__name"),
    Column("Anemometer", "calibration__anemometer"),
    Column("Run on", "calibration__performed_on"),
    Column("Issued on", "issued_on"),
)
STATES_IT = Column("States the doubt", lambda row: State("No", "bad") if row.is_silent else State("Yes"))
EVIDENCE_COLUMNS = (
    Column(
        "Reference run",
        lambda row: Link(
            f"Calibration {row['calibration']}", reverse("calibration", args=[row["calibration"]])
        ),
    ),
    Column("Date", lambda row: date.fromisoformat(row["performed_on"])),
    Column("Shift at 10 m/s (m/s)", lambda row: signed(row["shift_mps"], 3), number=True),
    Column("Centre (m/s)", lambda row: signed(row["centre_mps"], 3), number=True),
    Column("Limit, ± (m/s)", lambda row: figure(row["limit_mps"], 3), number=True),
    Column("Finding", lambda row: FAULTS[row["fault"]]),
)


def state_of(doubt: TunnelDoubt) -> State:
    return State(doubt.get_status_display(), TONES[DoubtStatus(doubt.status)])


def certificate_rows(doubt: TunnelDoubt) -> QuerySet[Any]:
    """Those that do not state the doubt come first."""
    rows = doubt_notices.certificates_during(doubt).select_related("customer", "calibration__anemometer")
    is_silent = Exists(doubt_notices.silent(rows.model.objects.filter(pk=OuterRef("pk"))))
    bulky = ("content", "calibration__points", "calibration__band", "calibration__checks")
    return rows.annotate(is_silent=is_silent).defer(*bulky).order_by("-is_silent", "pk")


def standing_notices(rows: QuerySet[TunnelDoubt]) -> Iterator[Section]:
    standing = list(rows.filter(status=DoubtStatus.STANDING).select_related("tunnel").defer("evidence"))
    for doubt in standing[:MOST_NOTICES]:
        text = (
            f"{doubt.tunnel} may have been out of control: its reference anemometer left its limits "
            f"{doubt_notices.span_text(doubt)}. Runs from that time need a deviation note "
            "until a signatory clears the doubt."
        )
        yield notice(text, "bad", Link("Open the doubt", doubt.get_absolute_url()))
    if len(standing) > MOST_NOTICES:
        link = Link("List them", f"{reverse('tunneldoubt-list')}?status={DoubtStatus.STANDING}")
        yield notice(f"More doubts about tunnels stand: {len(standing) - MOST_NOTICES}.", "bad", link)


def on_tunnel(tunnel: Tunnel, user: Actor) -> Iterator[Section]:
    rows = TunnelDoubt.visible_to(user).filter(tunnel=tunnel)
    known = list(rows.defer("evidence"))
    if not known:
        return
    yield from standing_notices(rows)
    if silent := list(doubt_notices.silent_under([each for each in known if each.holds])[: MOST_LISTED + 1]):
        note = doubt_notices.DECISION
        if len(silent) > MOST_LISTED:
            note += f" These are the first {MOST_LISTED}; each doubt's page exports all of its own."
        table = Table(CERTIFICATE_COLUMNS, silent[:MOST_LISTED], cards=True)
        yield Section("Certified before the doubt was known", table, note=note, order=18)
    yield Doubts.section(user, "tunnel", tunnel, "", hide=("Tunnel",), order=19)


def on_result(calibration: Calibration, certificates: QuerySet[Any]) -> Iterator[Section]:
    """For the page of a calibration, or of one of its certificates."""
    holding = doubt_notices.holding_over(calibration)
    if not holding:
        return
    link = Link("Open the doubt", holding[0].get_absolute_url())
    if silent := doubt_notices.silent(certificates).first():
        text = (
            f"The tunnel came into doubt after {silent} was issued. "
            "The customer has not been told. Only a signatory's decision to amend or withdraw it tells them."
        )
        yield notice(text, "warn", link)
    elif calibration.status == CalibrationStatus.PENDING:
        yield notice(
            "The tunnel is in doubt for this run, so its certificate needs a deviation note.", "bad", link
        )


class Doubts(ListPage):
    model = TunnelDoubt
    related = ("tunnel", "cleared_by")
    cards = True
    intro = "A failed reference run puts its tunnel in doubt, until a signatory clears the doubt."
    empty = "No tunnel has been in doubt."
    search = ("tunnel__name", "clearing_reason")
    search_hint = "Tunnel or reason"
    filters = (Filter("tunnel", "Tunnel", one_of(Tunnel)), Filter("status", "Status", DoubtStatus.choices))
    columns = (
        Column("Doubt", itself, "pk"),
        Column("Tunnel", "tunnel__name"),
        Column("After", "after"),
        Column("Until", "until"),
        Column("Status", state_of, "status"),
        Column("Cleared by", "cleared_by__username"),
        Column("Reason", "clearing_reason", on_page=False),
    )


class DoubtPage(DetailPage):
    model = TunnelDoubt

    def states(self) -> list[State]:
        return [state_of(self.record)]

    def links(self) -> list[Link]:
        if self.record.stands and self.user.role in TunnelDoubt.writers:
            return [Link("Clear…", reverse("tunneldoubt-clear", args=[self.record.pk]), "primary")]
        return []

    def facts(self) -> Facts:
        doubt = self.record
        facts = [
            *facts_of(doubt, ("tunnel", "after")),
            ("In doubt until", doubt.until or "No end yet"),
            ("Raised", doubt.created_at),
        ]
        if not doubt.stands:
            facts += facts_of(doubt, ("cleared_by", "cleared_at", "clearing_reason"))
        return facts

    def sections(self) -> Iterator[Section]:
        doubt = self.record
        yield Section(
            "Failed reference runs",
            Table(EVIDENCE_COLUMNS, doubt.evidence[-MOST_LISTED:], cards=True),
            note="As the control chart judged them then. The chart may show something else now.",
            order=20,
        )
        yield self._certificates()
        yield self._awaiting_review()

    def _certificates(self) -> Section:
        doubt = self.record
        rows = certificate_rows(doubt)
        shown = list(rows[:MOST_LISTED])
        export = Link(f"Export all {rows.count()}", reverse("tunneldoubt-certificates", args=[doubt.pk]))
        undecided = doubt.holds and any(each.is_silent for each in shown)
        return Section(
            "Certificates in force from that time",
            Table((*CERTIFICATE_COLUMNS, STATES_IT), shown, cards=True),
            "None.",
            note=f"Where a certificate does not state the doubt: {doubt_notices.DECISION}"
            if undecided
            else "",
            links=[export] if shown else [],
            order=21,
        )

    def _awaiting_review(self) -> Section:
        doubt = self.record
        rows = doubts.calibrations_during(doubt).filter(status=CalibrationStatus.PENDING)
        columns = (
            Column("Calibration", itself),
            Column("Anemometer", "anemometer"),
            Column("Customer", "customer__name"),
            Column("Date", "performed_on"),
        )
        query = f"tunnel={doubt.tunnel_id}&from={timezone.localdate(doubt.after)}"
        if doubt.until:
            query += f"&to={timezone.localdate(doubt.until)}"
        return Section(
            "Awaiting review from that time",
            Table(columns, rows.select_related("anemometer", "customer")[:SECTION_SIZE], cards=True),
            "None.",
            links=[Link("List all calibrations of those days", f"{reverse('calibration-list')}?{query}")],
            order=22,
        )


class CertificatesExport(Page):
    model = TunnelDoubt

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        rows = certificate_rows(self.record).iterator(500)
        return csv_download(f"tunnel-doubt-{pk}-certificates", (*CERTIFICATE_COLUMNS, STATES_IT), rows)


class Clear(FormPage):
    model = TunnelDoubt
    roles = TunnelDoubt.writers
    form_class = forms.ClearDoubtForm
    button = "Clear the doubt"
    done = "The doubt is cleared."

    def heading(self) -> str:
        return f"Clear the doubt about {self.record.tunnel}"

    def introduction(self) -> str:
        return (
            f"Its reference anemometer left its limits {doubt_notices.span_text(self.record)}. "
            f"{doubt_notices.silent_count_text(self.record)} "
            "Clearing changes no certificate and tells no customer."
        )

    def context(self) -> dict[str, Any]:
        try:
            doubts.check_clearable(self.record)
        except Conflict as refusal:
            # After a POST the form must stay, with what was typed.
            return {"obstacle": str(refusal)} if self.request.method == "GET" else {}
        return {}

    def perform(self, form: Any) -> Record:
        at_fault = form.cleaned_data["finding"] == DoubtStatus.PUT_RIGHT
        return doubts.clear(self.user, self.record, form.cleaned_data["reason"], at_fault)
