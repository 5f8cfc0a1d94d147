"""The parts that a page is made of."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.utils.text import capfirst

from apps.core.record import Record

from .charts import Chart
from .tables import Column, Table
from .values import Link


@dataclass(frozen=True)
class Section:
    """A part of a page: a table, or a template with its context. Sections show by rising `order`."""

    title: str = ""
    table: Table | None = None
    empty: str = ""
    note: str = ""
    links: Iterable[Link] = ()
    template: str = ""
    context: dict[str, Any] = field(default_factory=dict)
    order: int = 50
    live: bool = False  # It shows work in progress, so the page refreshes itself.


def notice(text: str, tone: str = "", link: Link | None = None, live: bool = False) -> Section:
    return Section(
        template="components/notice.html",
        context={"text": text, "tone": tone, "link": link},
        order=0,
        live=live,
    )


def tiles(*items: tuple[str, str, str], order: int = 5) -> Section:
    """Headline figures, each as its label, its value and a remark."""
    return Section(template="components/tiles.html", context={"tiles": items}, order=order)


def chart_section(title: str, *charts: Chart, table: Table | None = None, **more: Any) -> Section:
    return Section(title, table, template="components/charts.html", context={"charts": charts}, **more)


Facts = list[tuple[str, Any]]


def facts_of(record: Record, names: Iterable[str]) -> Facts:
    fields: list[Any] = [record._meta.get_field(name) for name in names]
    return [(capfirst(field.verbose_name), Column("", field.name).of(record)) for field in fields]


def facts_section(facts: Facts, title: str = "", order: int = 10) -> Section:
    return Section(title, template="components/facts.html", context={"facts": facts}, order=order)
