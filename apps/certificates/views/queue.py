"""The results that await review, and their approval as a batch."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.utils import timezone
from django.utils.html import format_html

from apps.accounts import outbox
from apps.calibrations.models import Calibration, CalibrationStatus
from apps.calibrations.services import corrections, repeats, review
from apps.calibrations.views.calibrations import Calibrations, serial_of
from apps.core import audit, freshness
from apps.core.errors import OutOfDate, Refusal
from apps.core.idempotency import Click
from apps.core.models import AuditEntry
from apps.core.roles import SIGNATORIES, Actor
from apps.diagnostics.services import approval
from apps.diagnostics.views.parts import state_of as rotor_state
from apps.web.forms.base import Form
from apps.web.forms.opened import OpenedForm
from apps.web.history import SHOWN, changes_table
from apps.web.tables import Column, Table
from apps.web.values import Checkbox, Figure, Link, State, figure
from apps.web.views.base import LONGEST_ID
from apps.web.views.edit import SENT_TWICE

from ..listing import with_prefetch
from ..services import issuing
from ..services.cautions import unrecorded
from .certificates import warn_if_untold


def remarks(calibration: Calibration, user: Any) -> Iterator[State]:
    if calibration.uncertainty_problem:
        yield State("Cannot be certified", "bad")
    if not calibration.conforms:
        yield State("Does not conform", "bad")
    if finding := approval.standing(calibration):
        yield rotor_state(finding, "Rotor")
    if approval.lack_of_result(calibration):
        yield State("No rotor result", "bad")
    if approval.was_cleared(calibration):
        yield State("Rotor finding cleared", "warn")
    if repeats.is_marked(calibration):
        yield State("Repeats a run", "warn")
    if review.doubts(calibration):
        yield State("Tunnel in doubt", "bad")
    if count := len(calibration.warnings):
        yield State(f"{count} warning{pluralize(count)}", "warn")
    if calibration.customer_id != calibration.anemometer.customer_id:
        yield State("Owner changed", "warn")
    if getattr(calibration, "certified_before", False):
        yield State("Certified before", "busy")
    if getattr(calibration, "corrected", False):
        yield State("Corrected", "warn")
    if calibration.run and calibration.run.source_edits:
        yield State("Edited after import", "warn")
    if lacking := unrecorded(calibration):
        first, *others = lacking
        yield State(f"No {first}, and {len(others)} more" if others else f"No {first}")
    if user.role in SIGNATORIES and list(review.second_pair_of_eyes(calibration, user) or ()):
        yield State("Your own run")


class Queue(Calibrations):
    roles = SIGNATORIES
    title = "Review"
    template = "certificates/queue.html"
    related = ("anemometer__model", "customer", "run__operator", "run__created_by", "run__health", "setup")
    intro = "Open a result to examine it, or tick conforming ones and approve them together."
    empty = "Nothing awaits review."
    cards = True
    filters = tuple(each for each in Calibrations.filters if each.label and each.name != "status")

    out_of_date: dict[str, Any] | None = None

    @classmethod
    def rows_for(cls, user: Actor) -> QuerySet[Any]:
        rows = (
            super()
            .rows_for(user)
            .filter(status=CalibrationStatus.PENDING)
            .prefetch_related("run__contributors", "tunnel__control")
        )
        rows = rows.annotate(
            certified_before=issuing.has_earlier_certificate(),
            corrected=Exists(corrections.made_to(OuterRef("run"))),
        )
        return with_prefetch(rows.order_by("performed_at", "pk"), approval.prefetch)

    @classmethod
    def columns_for(cls, user: Any) -> list[Column]:
        def tick(row: Any) -> Checkbox | None:
            blocked = (
                user.role not in SIGNATORIES
                or issuing.needs_own_review(row, row.certified_before)
                or row.uncertainty_problem
            )
            if blocked or list(review.second_pair_of_eyes(row, user) or ()):
                return None
            return Checkbox("calibrations", str(row.pk), f"Approve {row.anemometer}")

        return [
            Column("", tick, in_export=False),
            Column("Anemometer", serial_of, "anemometer__serial_number"),
            Column("Date", "performed_on", "performed_at"),
            Column("Time", lambda row: f"{timezone.localtime(row.performed_at):%H:%M}", in_export=False),
            Column("Customer", "customer__name"),
            Column("Performed by", lambda row: str(row.run.operator or row.run.created_by)),
            Column("Slope A", lambda row: Figure(row.slope, row.slope_text), "slope", number=True),
            Column("Offset B (m/s)", lambda row: Figure(row.offset, row.offset_text), "offset", number=True),
            Column("r", lambda row: figure(row.correlation, 6), "correlation", number=True),
            Column("Remarks", lambda row: list(remarks(row, user)) or State("Conforms", "good")),
        ]

    def links(self) -> list[Link]:
        return []

    def context(self) -> dict[str, Any]:
        return {"cautions": review.address_cautions(outbox.origin_of(self.request))}

    def show(self, status: int = 200, **extra: Any) -> HttpResponse:
        shown = [text for row in extra["page"] for text in self._remarks_on(row)]
        extra["opened"] = OpenedForm.of(Form(), self.sequence, shown)
        extra["out_of_date"] = self.out_of_date
        if ticked := self._ticked():
            extra["table"] = Table(self._columns_with(ticked), extra["page"], cards=self.cards)
        return super().show(status, **extra)

    def get(self, request: HttpRequest) -> HttpResponseBase:
        self.sequence = freshness.last_sequence()
        return super().get(request)

    def post(self, request: HttpRequest) -> HttpResponseBase:
        try:
            with audit.write_transaction():
                return self._approve_once(OpenedForm.sent_with(request.POST))
        except OutOfDate:
            return self._show_again(409)
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return self._show_again(refusal.status)
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
            return self._show_again(400)

    def _ticked(self) -> set[int]:
        values = self.request.POST.getlist("calibrations")
        return {int(value) for value in values if value.isdecimal() and len(value) <= LONGEST_ID}

    def _remarks_on(self, row: Calibration) -> list[str]:
        return [f"{row} of {row.anemometer}: {remark.text}." for remark in remarks(row, self.user)]

    def _columns_with(self, ticked: set[int]) -> list[Column]:
        boxes, *others = self.columns_for(self.user)

        def box(row: Calibration) -> Checkbox | str | None:
            empty = boxes.of(row)
            if empty is None or row.pk not in ticked:
                return empty
            html = '<input type="checkbox" name="{}" value="{}" aria-label="{}" checked>'
            return format_html(html, empty.name, empty.value, empty.label)

        return [replace(boxes, value=box), *others]

    def _approve_once(self, opened: OpenedForm | None) -> HttpResponse:
        address = self.request.get_full_path()
        ticked = self._ticked()
        click = Click(self.user, opened.key, audit.digest(sorted(ticked))) if opened else None
        if click and click.earlier_address():
            messages.info(self.request, SENT_TWICE)
            return redirect(address)
        chosen = list(Calibration.visible_to(self.user).filter(pk__in=ticked)[: issuing.MAX_BATCH + 1])
        if opened:
            self._check_seen(chosen, opened)
        issued = issuing.approve_batch(self.user, chosen, outbox.origin_of(self.request))
        if click:
            click.remember(address)
        messages.success(self.request, f"Approved: {', '.join(map(str, issued))}.")
        warn_if_untold(self.request, *issued)
        return redirect(address)

    def _check_seen(self, chosen: list[Calibration], opened: OpenedForm) -> None:
        entries: dict[int, AuditEntry] = {}
        for calibration in chosen:
            for entry in freshness.entries_since(freshness.records_behind(calibration), opened.sequence):
                entries[entry.sequence] = entry
        rows = self.rows_for(self.user).filter(pk__in=[each.pk for each in chosen])
        texts = opened.unseen([text for row in rows for text in self._remarks_on(row)])
        if entries or texts:
            changes = [entries[sequence] for sequence in sorted(entries)]
            self.out_of_date = {"table": changes_table(changes[:SHOWN]), "texts": texts}
            raise OutOfDate

    def _show_again(self, status: int) -> HttpResponseBase:
        response = self.get(self.request)
        response.status_code = status
        return response
