from collections.abc import Iterable, Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import NoReverseMatch, reverse
from django.utils.text import capfirst

from ..hooks import Hook
from ..record import Record
from ..roles import STAFF, Actor
from .base import Page, Section
from .history import history_section
from .tables import Column
from .values import Link, State

# What later apps add to a record's page.
page_sections: Hook[[Record, Any], Section] = Hook()
page_links: Hook[[Record, Any], Link] = Hook()

LONG_PAGE = 6  # From this many sections on, a page starts with links to them.

Facts = list[tuple[str, Any]]


def facts_of(record: Record, names: Iterable[str]) -> Facts:
    fields: list[Any] = [record._meta.get_field(name) for name in names]
    return [(capfirst(field.verbose_name), Column("", field.name).of(record)) for field in fields]


def facts_section(facts: Facts, title: str = "", order: int = 10) -> Section:
    return Section(title, template="core/facts.html", context={"facts": facts}, order=order)


def edit_links(record: Record, user: Actor) -> list[Link]:
    links = []
    for action in ("edit", "delete") if user.role in record.writers else ():
        try:
            links.append(
                Link(action.title(), reverse(f"{record._meta.model_name}-{action}", args=[record.pk]))
            )
        except NoReverseMatch:
            continue
    return links


class DetailPage(Page):
    template = "core/detail.html"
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
