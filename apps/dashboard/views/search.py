from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.text import capfirst

from apps.certificates.filtersets import CertificateFilterSet
from apps.certificates.tables import CertificateTable
from apps.core.record import Record
from apps.core.roles import EVERYONE
from apps.instruments.filtersets import AnemometerFilterSet, RotorFilterSet
from apps.instruments.tables import AnemometerTable, RotorTable
from apps.web.filtersets import LONGEST_SEARCH, RecordFilterSet
from apps.web.panels import Panel, notice
from apps.web.tables import RecordTable
from apps.web.values import Link
from apps.web.views.base import PageView

SHOWN = 20


@dataclass(frozen=True)
class Searched:
    table_class: type[RecordTable[Any]]
    filterset_class: type[RecordFilterSet]
    # A single record with exactly this value opens at once.
    exact_field: str


SEARCHED = (
    Searched(AnemometerTable, AnemometerFilterSet, "serial_number"),
    Searched(CertificateTable, CertificateFilterSet, "number"),
    Searched(RotorTable, RotorFilterSet, "serial_number"),
)


class SearchView(PageView):
    roles = EVERYONE
    template_name = "generic/detail.html"

    def get(self, request: HttpRequest) -> HttpResponse:
        text = request.GET.get("q", "").strip()[:LONGEST_SEARCH]
        exact = self._exact_matches(text)
        if len(exact) == 1:
            return redirect(exact[0])
        panels = list(self._partial_matches(text)) if text else []
        nothing = notice(
            "Nothing found. Search for part of a serial number, a certificate number or an order reference."
        )
        return self.render_page(title=f"Search for “{text}”", searched=text, panels=panels or [nothing])

    def _exact_matches(self, text: str) -> list[Record]:
        """As typed and in capitals: an index finds those at once."""
        found: list[Record] = []
        for each in SEARCHED:
            visible = each.table_class.model.visible_to(self.user)
            found += visible.filter(**{f"{each.exact_field}__in": {text, text.upper()}})[:2]
        return found

    def _partial_matches(self, text: str) -> Iterator[Panel]:
        for each in SEARCHED:
            rows = each.table_class.get_queryset(self.user)
            found = list(each.filterset_class.matching(rows, text)[:SHOWN])
            if not found:
                continue
            meta = each.table_class.model._meta
            links = []
            if len(found) == SHOWN:
                links.append(Link("List all", reverse(f"{meta.model_name}-list", query={"q": text})))
            yield Panel(
                capfirst(str(meta.verbose_name_plural)), each.table_class(found, self.user), links=links
            )
