from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.text import capfirst

from apps.certificates.views.certificates import Certificates
from apps.core.pages.base import Page, Section, notice
from apps.core.pages.lists import LONGEST_SEARCH
from apps.core.pages.tables import Table
from apps.core.pages.values import Link
from apps.core.record import Record
from apps.core.roles import EVERYONE
from apps.instruments.views import Anemometers, Rotors

SHOWN = 20
EXACT_FIELDS = {Anemometers: "serial_number", Certificates: "number", Rotors: "serial_number"}


class Search(Page):
    roles, template = EVERYONE, "core/detail.html"

    def get(self, request: HttpRequest) -> HttpResponse:
        text, sections = request.GET.get("q", "").strip()[:LONGEST_SEARCH], []
        exact: list[Record] = []
        for listing, field in EXACT_FIELDS.items() if text else ():
            rows, meta = listing.rows_for(self.user), listing.model._meta
            exact += rows.filter(**{f"{field}__iexact": text})[:2]
            if found := list(listing.matching(rows, text)[:SHOWN]):
                url = f"{reverse(f'{meta.model_name}-list')}?{urlencode({'q': text})}"
                table, links = (
                    Table(listing.columns_for(self.user), found),
                    [Link("List all", url)] * (len(found) == SHOWN),
                )
                sections.append(Section(capfirst(str(meta.verbose_name_plural)), table, links=links))
        if len(exact) == 1:
            return redirect(exact[0])
        nothing = notice(
            "Nothing found. Search for part of a serial number, a certificate number or an order reference."
        )
        return self.show(title=f"Search for “{text}”", searched=text, sections=sections or [nothing])
