from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.text import capfirst

from apps.certificates.views.certificates import Certificates
from apps.core.record import Record
from apps.core.roles import EVERYONE
from apps.instruments.views import Anemometers, Rotors
from apps.web.panels import Section, notice
from apps.web.tables import Table
from apps.web.values import Link
from apps.web.views.base import Page
from apps.web.views.list import LONGEST_SEARCH

SHOWN = 20
EXACT_FIELDS = {Anemometers: "serial_number", Certificates: "number", Rotors: "serial_number"}


class Search(Page):
    roles = EVERYONE
    template = "generic/detail.html"

    def get(self, request: HttpRequest) -> HttpResponse:
        text = request.GET.get("q", "").strip()[:LONGEST_SEARCH]
        sections = []
        listings = EXACT_FIELDS.items() if text else ()
        # As typed and in capitals: an index finds those at once.
        exact: list[Record] = [
            record
            for listing, field in listings
            for record in listing.model.visible_to(self.user).filter(
                **{f"{field}__in": {text, text.upper()}}
            )[:2]
        ]
        if len(exact) == 1:
            return redirect(exact[0])
        for listing, _ in listings:
            if found := list(listing.matching(listing.rows_for(self.user), text)[:SHOWN]):
                meta = listing.model._meta
                url = f"{reverse(f'{meta.model_name}-list')}?{urlencode({'q': text})}"
                table = Table(listing.columns_for(self.user), found, cards=listing.cards)
                links = [Link("List all", url)] * (len(found) == SHOWN)
                sections.append(Section(capfirst(str(meta.verbose_name_plural)), table, links=links))
        nothing = notice(
            "Nothing found. Search for part of a serial number, a certificate number or an order reference."
        )
        return self.show(title=f"Search for “{text}”", searched=text, sections=sections or [nothing])
