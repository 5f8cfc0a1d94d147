"""The parts that a page is made of."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.urls import reverse
from django.utils.text import capfirst

from apps.core.record import Record
from apps.core.roles import Actor

from .charts import Chart
from .links import add_link
from .tables import Column, RecordTable, Table
from .values import Link

PANEL_ROWS = 15
FACTS_TEMPLATE = "components/facts.html"


@dataclass(frozen=True)
class Panel:
    """A part of a page: a table, or a template with its context."""

    title: str = ""
    table: Table | None = None
    empty: str = ""
    note: str = ""
    links: Iterable[Link] = ()
    template: str = ""
    context: dict[str, Any] = field(default_factory=dict)
    live: bool = False  # It shows work in progress, so the page refreshes itself.

    @property
    def has_frame(self) -> bool:
        """Notices and tiles stand on the page by themselves."""
        return bool(self.title or self.table or self.template == FACTS_TEMPLATE)


def notice(text: str, tone: str = "", link: Link | None = None, live: bool = False) -> Panel:
    return Panel(
        template="components/notice.html",
        context={"text": text, "tone": tone, "link": link},
        live=live,
    )


def tiles(*items: tuple[str, str, str]) -> Panel:
    """Headline figures, each as its label, its value and a remark."""
    return Panel(template="components/tiles.html", context={"tiles": items})


def chart_panel(title: str, *charts: Chart, table: Table | None = None, **more: Any) -> Panel:
    return Panel(title, table, template="components/charts.html", context={"charts": charts}, **more)


Facts = list[tuple[str, Any]]


def facts_of(record: Record, names: Iterable[str]) -> Facts:
    labels = {field.name: capfirst(str(field.verbose_name)) for field in record._meta.fields}
    return [(labels[name], Column("", name).of(record)) for name in names]


def facts_panel(facts: Facts, title: str = "") -> Panel:
    return Panel(title, template=FACTS_TEMPLATE, context={"facts": facts})


def if_visible(value: object, user: Actor) -> object:
    """A record that this user cannot open shows as text, not as a link."""
    if isinstance(value, Record) and not value.visible_to(user).filter(pk=value.pk).exists():
        return str(value)
    return value


def list_panel(
    table_class: type[RecordTable[Any]],
    user: Actor,
    name: str,
    record: Record,
    empty: str = "",
    hide: Sequence[str] = (),
    lookup: str = "",
) -> Panel:
    """The first rows that a list's filter `name` finds for `record`. `lookup` is the filter's path."""
    model = table_class.model
    query = f"{name}={record.pk}"
    rows = table_class.get_queryset(user).filter(**{lookup or name: record})
    links = add_link(model, user, query) if hasattr(model, name) else []
    if count := rows.count():
        links.append(Link(f"List all {count}", f"{reverse(f'{model._meta.model_name}-list')}?{query}"))
    title = capfirst(str(model._meta.verbose_name_plural))
    return Panel(title, table_class(rows[:PANEL_ROWS], user, hide), empty, links=links)
