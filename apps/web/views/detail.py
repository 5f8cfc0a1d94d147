from collections.abc import Iterable, Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst

from apps.core.hooks import Hook
from apps.core.record import Record
from apps.core.roles import STAFF

from ..history import history_section
from ..links import edit_links
from ..panels import Facts, Section, facts_of, facts_section
from ..values import Link, State
from .base import Page

# What later apps add to a record's page.
page_sections: Hook[[Record, Any], Section] = Hook()
page_links: Hook[[Record, Any], Link] = Hook()

LONG_PAGE = 6  # From this many sections on, a page starts with links to them.


class DetailPage(Page):
    template = "generic/detail.html"
    fields: Sequence[str] = ()

    def heading(self) -> str:
        return str(self.record)

    def kind(self) -> str:
        return capfirst(str(self.model._meta.verbose_name))

    def states(self) -> Iterable[State]:
        return ()

    def links(self) -> list[Link]:
        return edit_links(self.record, self.user)

    def facts(self) -> Facts:
        return facts_of(self.record, self.fields)

    def if_visible(self, value: Any) -> Any:
        """A record that this user cannot open shows as text, not as a link."""
        hidden = isinstance(value, Record) and not value.visible_to(self.user).filter(pk=value.pk).exists()
        return str(value) if hidden else value

    def sections(self) -> Iterable[Section]:
        return ()

    def get(self, request: HttpRequest, pk: int | None = None) -> HttpResponse:
        sections = [facts_section(self.facts()), *self.sections(), *page_sections(self.record, self.user)]
        if self.user.role in STAFF:
            sections.append(history_section(self.record))
        links = [*page_links(self.record, self.user), *self.links()]
        sections.sort(key=lambda section: section.order)
        titles = [section.title for section in sections if section.title]
        return self.show(
            kind=self.kind(),
            record=self.record,
            states=list(self.states()),
            links=sorted(links, key=lambda link: link.style != "primary"),
            sections=sections,
            contents=titles if len(titles) >= LONG_PAGE else (),
            live=any(section.live for section in sections),
        )
