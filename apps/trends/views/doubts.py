"""The pages of doubts about a tunnel."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from apps.calibrations.models import CalibrationStatus
from apps.core.errors import Conflict
from apps.web.panels import PANEL_ROWS, Facts, Panel, facts_of, facts_panel
from apps.web.tables import Column, Table, csv_download, itself
from apps.web.values import Link, State
from apps.web.views.base import RecordView
from apps.web.views.detail import RecordDetailView
from apps.web.views.edit import RecordFormView
from apps.web.views.list import RecordListView

from .. import forms
from ..filtersets import TunnelDoubtFilterSet
from ..models import DoubtStatus, TunnelDoubt
from ..panels.doubts import CERTIFICATE_COLUMNS, MOST_LISTED
from ..services import doubt_notices, doubts
from ..tables import REFERENCE_RUN_COLUMNS, TunnelDoubtTable, doubt_state

STATES_IT = Column("States the doubt", lambda row: State("No", "bad") if row.is_silent else State("Yes"))
EVIDENCE_COLUMNS = (
    Column(
        "Reference run",
        lambda row: Link(
            f"Calibration {row['calibration']}", reverse("calibration", args=[row["calibration"]])
        ),
    ),
    Column("Date", lambda row: date.fromisoformat(row["performed_on"])),
    *REFERENCE_RUN_COLUMNS,
)


class TunnelDoubtListView(RecordListView[TunnelDoubt]):
    model = TunnelDoubt
    table_class = TunnelDoubtTable
    filterset_class = TunnelDoubtFilterSet
    intro = "A failed reference run puts its tunnel in doubt, until a signatory clears the doubt."
    empty_text = "No tunnel has been in doubt."


class TunnelDoubtDetailView(RecordDetailView[TunnelDoubt]):
    model = TunnelDoubt

    def get_states(self) -> list[State]:
        return [doubt_state(self.object)]

    def get_actions(self) -> list[Link]:
        if self.object.stands and self.user.role in TunnelDoubt.writers:
            return [Link("Clear…", reverse("tunneldoubt-clear", args=[self.object.pk]), "primary")]
        return []

    def get_facts(self) -> Facts:
        doubt = self.object
        facts = [
            *facts_of(doubt, ("tunnel", "after")),
            ("In doubt until", doubt.until or "No end yet"),
            ("Raised", doubt.created_at),
        ]
        if not doubt.stands:
            facts += facts_of(doubt, ("cleared_by", "cleared_at", "clearing_reason"))
        return facts

    def get_panels(self) -> Iterator[Panel]:
        doubt = self.object
        yield facts_panel(self.get_facts())
        yield Panel(
            "Failed reference runs",
            Table(EVIDENCE_COLUMNS, doubt.evidence[-MOST_LISTED:], cards=True),
            note="As the control chart judged them then. The chart may show something else now.",
        )
        yield self._certificates()
        yield self._awaiting_review()

    def _certificates(self) -> Panel:
        doubt = self.object
        rows = doubt_notices.certificate_rows(doubt)
        shown = list(rows[:MOST_LISTED])
        export = Link(f"Export all {rows.count()}", reverse("tunneldoubt-certificates", args=[doubt.pk]))
        undecided = doubt.holds and any(each.is_silent for each in shown)
        return Panel(
            "Certificates in force from that time",
            Table((*CERTIFICATE_COLUMNS, STATES_IT), shown, cards=True),
            "None.",
            note=f"Where a certificate does not state the doubt: {doubt_notices.DECISION}"
            if undecided
            else "",
            links=[export] if shown else [],
        )

    def _awaiting_review(self) -> Panel:
        doubt = self.object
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
        return Panel(
            "Awaiting review from that time",
            Table(columns, rows.select_related("anemometer", "customer")[:PANEL_ROWS], cards=True),
            "None.",
            links=[Link("List all calibrations of those days", f"{reverse('calibration-list')}?{query}")],
        )


class TunnelDoubtCertificatesView(RecordView[TunnelDoubt]):
    model = TunnelDoubt

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        rows = doubt_notices.certificate_rows(self.object).iterator(500)
        return csv_download(f"tunnel-doubt-{pk}-certificates", (*CERTIFICATE_COLUMNS, STATES_IT), rows)


class TunnelDoubtClearView(RecordFormView[TunnelDoubt, forms.ClearDoubtForm]):
    model = TunnelDoubt
    roles = TunnelDoubt.writers
    form_class = forms.ClearDoubtForm
    submit_label = "Clear the doubt"
    success_message = "The doubt is cleared."

    def get_title(self) -> str:
        return f"Clear the doubt about {self.object.tunnel}"

    def get_intro(self) -> str:
        return (
            f"Its reference anemometer left its limits {doubt_notices.span_text(self.object)}. "
            f"{doubt_notices.silent_count_text(self.object)} "
            "Clearing changes no certificate and tells no customer."
        )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        # After a POST the form must stay, with what was typed.
        if self.request.method == "GET":
            try:
                doubts.check_clearable(self.object)
            except Conflict as refusal:
                context["obstacle"] = str(refusal)
        return context

    def form_valid(self, form: forms.ClearDoubtForm) -> HttpResponse:
        at_fault = form.cleaned_data["finding"] == DoubtStatus.PUT_RIGHT
        return redirect(doubts.clear(self.user, self.object, form.cleaned_data["reason"], at_fault))
