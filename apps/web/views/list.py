"""A list with search, filters, sorting, paging and CSV export."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst, slugify

from apps.core.db.searching import containing_all
from apps.core.record import Record
from apps.core.roles import Actor

from ..links import add_link
from ..paging import Pages
from ..panels import Section
from ..tables import Column, Table, csv_download
from ..values import Link
from .base import LONGEST_ID, Page

PAGE_SIZE = 50
SECTION_SIZE = 15
LONGEST_SEARCH = 200
# Any zone's day between them has a time in UTC.
FIRST_DAY = date(2, 1, 1)
LAST_DAY = date(9998, 12, 31)

Options = Iterable[tuple[Any, Any]]


@dataclass(frozen=True)
class Filter:
    """One of `options`, a date if `dated`, or else a value that only a link sets."""

    name: str
    label: str
    options: Options | Callable[[Actor], Options] | None = None
    lookup: str = ""
    dated: bool = False

    def condition(self, value: str) -> Q:
        if len(value) > LONGEST_ID and not any(character.isalpha() for character in value):
            raise OverflowError
        lookup = self.lookup or self.name
        if self.dated and "__date__" in lookup:  # As a span of time, so that the field's index serves.
            # With fold=1, a day also ends rightly where the clocks change at midnight.
            edge = time.min if lookup.endswith("gte") else time.max.replace(fold=1)
            day = min(max(date.fromisoformat(value), FIRST_DAY), LAST_DAY)
            moment = datetime.combine(day, edge, timezone.get_current_timezone())
            return Q(**{lookup.replace("__date__", "__"): moment.astimezone(UTC)})
        return Q(**{lookup: date.fromisoformat(value) if self.dated else value})

    def choices(self, user: Actor) -> list[tuple[str, str]]:
        options = self.options(user) if callable(self.options) else self.options or ()
        return [(str(value), str(label)) for value, label in options]


def one_of(model: type[Record]) -> Callable[[Actor], Options]:
    return lambda user: [(record.pk, record) for record in model.visible_to(user)]


def between_dates(field: str) -> tuple[Filter, Filter]:
    return (
        Filter("from", "From", lookup=f"{field}__gte", dated=True),
        Filter("to", "To", lookup=f"{field}__lte", dated=True),
    )


YES_OR_NO = (("1", "Yes"), ("0", "No"))


class ListPage(Page):
    template = "generic/list.html"
    columns: Sequence[Column] = ()
    search: Sequence[str] = ()
    search_hint = "Search"
    filters: Sequence[Filter] = ()
    related: Sequence[str] = ()
    empty = ""
    intro = ""
    export_label = "Export CSV"
    export_name = ""
    cards = False

    @classmethod
    def rows_for(cls, user: Actor) -> QuerySet[Any]:
        rows = cls.model.visible_to(user)
        return rows.select_related(*cls.related) if cls.related else rows

    @classmethod
    def columns_for(cls, user: Actor) -> Sequence[Column]:
        return cls.columns

    @classmethod
    def matching(cls, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
        return containing_all(rows, cls.search, text[:LONGEST_SEARCH].split())

    @classmethod
    def section(
        cls, user: Actor, name: str, record: Record, empty: str, hide: Sequence[str] = (), order: int = 50
    ) -> Section:
        """The first rows that the filter `name` finds for `record`, to show on that record's page."""
        query = f"{name}={record.pk}"
        condition = next(each for each in cls.filters if each.name == name).condition(str(record.pk))
        rows = cls.rows_for(user).filter(condition)
        links = add_link(cls.model, user, query) if hasattr(cls.model, name) else []
        if count := rows.count():
            links.append(
                Link(f"List all {count}", f"{reverse(f'{cls.model._meta.model_name}-list')}?{query}")
            )
        columns = [each for each in cls.columns_for(user) if each.label not in hide]
        table = Table(columns, rows[:SECTION_SIZE], cards=cls.cards)
        return Section(
            capfirst(str(cls.model._meta.verbose_name_plural)), table, empty, links=links, order=order
        )

    def heading(self) -> str:
        return self.title or capfirst(str(self.model._meta.verbose_name_plural))

    def links(self) -> list[Link]:
        return add_link(self.model, self.user, style="primary")

    def link_as(self, file_format: str, text: str) -> Link:
        """A download of the list as it is searched and filtered."""
        query = self.request.GET.copy()
        query["format"] = file_format
        return Link(text, f"?{query.urlencode()}")

    def filtered(self) -> QuerySet[Any]:
        query = self.request.GET
        rows = self.matching(self.rows_for(self.user), query.get("q", ""))
        for each in self.filters:
            if value := query.get(each.name):
                try:
                    rows = rows.filter(each.condition(value))
                except (ValueError, KeyError, OverflowError, ValidationError):
                    rows = rows.none()
        sort = query.get("sort", "")
        if sort and sort.removeprefix("-") in {column.sort_key for column in self.columns_for(self.user)} - {
            ""
        }:
            rows = rows.order_by(sort, "-pk")
        return rows

    def count(self, rows: QuerySet[Any]) -> int:
        return rows.count()

    def get(self, request: HttpRequest) -> HttpResponseBase:
        rows = self.filtered()
        columns = self.columns_for(self.user)
        if request.GET.get("format") == "csv":
            return csv_download(self.export_name or slugify(self.heading()), columns, rows.iterator(500))
        filters = [(each, each.choices(self.user), request.GET.get(each.name, "")) for each in self.filters]
        page = Pages(rows, PAGE_SIZE, self.count(rows)).get_page(request.GET.get("page"))
        return self.show(
            view=self,
            page=page,
            table=Table(columns, page, cards=self.cards),
            filters=filters,
            narrowed=request.GET.get("q") or any(value for _, _, value in filters),
            sort=request.GET.get("sort", ""),
            links=[self.link_as("csv", self.export_label)] * bool(page) + self.links(),
        )
