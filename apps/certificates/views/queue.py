"""The results that await review, and their approval as a batch."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.html import format_html

from apps.accounts.services import outbox
from apps.calibrations.models import Calibration
from apps.calibrations.services import review
from apps.core import audit, freshness
from apps.core.errors import OutOfDate, Refusal
from apps.core.idempotency import Click
from apps.core.models import AuditEntry
from apps.core.roles import SIGNATORIES
from apps.web.forms.base import Form
from apps.web.forms.opened import OpenedForm
from apps.web.history import SHOWN, changes_table
from apps.web.tables import Column, Table
from apps.web.values import Checkbox, Link
from apps.web.views.base import LONGEST_ID
from apps.web.views.edit import SENT_TWICE
from apps.web.views.list import RecordListView

from ..filtersets import ReviewQueueFilterSet
from ..services import issuing
from ..tables import ReviewQueueTable, remarks
from .certificates import warn_if_untold


class ReviewQueueView(RecordListView[Calibration]):
    model = Calibration
    table_class = ReviewQueueTable
    filterset_class = ReviewQueueFilterSet
    roles = SIGNATORIES
    title = "Review"
    template_name = "certificates/queue.html"
    intro = "Open a result to examine it, or tick conforming ones and approve them together."
    empty_text = "Nothing awaits review."
    out_of_date: dict[str, Any] | None = None

    def get_actions(self) -> list[Link]:
        return []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = kwargs["page"]
        shown = [text for row in page for text in self._remarks_on(row)]
        if ticked := self._ticked():
            kwargs["table"] = Table(self._columns_with(ticked), page, cards=True)
        return super().get_context_data(
            opened=OpenedForm.of(Form(), self.sequence, shown),
            out_of_date=self.out_of_date,
            cautions=review.address_cautions(outbox.origin_of(self.request)),
            **kwargs,
        )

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
        boxes, *others = ReviewQueueTable.get_columns(self.user)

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
        rows = ReviewQueueTable.get_queryset(self.user).filter(pk__in=[each.pk for each in chosen])
        texts = opened.unseen([text for row in rows for text in self._remarks_on(row)])
        if entries or texts:
            changes = [entries[sequence] for sequence in sorted(entries)]
            self.out_of_date = {"table": changes_table(changes[:SHOWN]), "texts": texts}
            raise OutOfDate

    def _show_again(self, status: int) -> HttpResponseBase:
        response = self.get(self.request)
        response.status_code = status
        return response
