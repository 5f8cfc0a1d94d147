"""A list with search, filters, sorting, paging and CSV export."""

from collections.abc import Iterable
from functools import cached_property
from typing import Generic

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils.text import capfirst, slugify

from ..filtersets import RecordFilterSet
from ..links import add_link
from ..paging import Pages
from ..tables import ModelT, RecordTable, Table, csv_download
from ..values import Link
from .base import PageView, RecordT, RecordView

PAGE_SIZE = 50
EXPORT_CHUNK = 500
LIST_PARAMETERS = ("page", "sort", "format")


class TableListView(PageView, Generic[ModelT]):
    template_name = "generic/list.html"
    table_class: type[RecordTable[ModelT]]
    filterset_class: type[RecordFilterSet]
    intro = ""
    empty_text = ""
    export_label = "Export CSV"
    export_name = ""

    def get_queryset(self) -> QuerySet[ModelT]:
        return self.table_class.get_queryset(self.user)

    @cached_property
    def filterset(self) -> RecordFilterSet:
        return self.filterset_class.for_page(self.request, self.get_queryset())

    def get_filtered_queryset(self) -> QuerySet[ModelT]:
        rows = self.filterset.qs if self.filterset.is_valid() else self.get_queryset().none()
        sort = self.request.GET.get("sort", "")
        if sort.removeprefix("-") in self.table_class.sort_keys(self.user):
            return rows.order_by(sort, "-pk")
        return rows

    def get_table(self, rows: Iterable[ModelT]) -> Table:
        return self.table_class(rows, self.user)

    def get_count(self, rows: QuerySet[ModelT]) -> int:
        return rows.count()

    def get_actions(self) -> list[Link]:
        return []

    def download_link(self, file_format: str, text: str) -> Link:
        """A download of the list as it is searched and filtered."""
        query = self.request.GET.copy()
        query["format"] = file_format
        return Link(text, f"?{query.urlencode()}")

    def get(self, request: HttpRequest) -> HttpResponseBase:
        rows = self.get_filtered_queryset()
        if request.GET.get("format") == "csv":
            name = self.export_name or slugify(self.get_title())
            return csv_download(name, self.table_class.get_columns(self.user), rows.iterator(EXPORT_CHUNK))
        page = Pages(rows, PAGE_SIZE, self.get_count(rows)).get_page(request.GET.get("page"))
        export = [self.download_link("csv", self.export_label)] if page else []
        return self.render_page(
            page=page,
            table=self.get_table(page),
            filterset=self.filterset,
            ignored=self.filterset_class.unknown_on_page(request.GET, LIST_PARAMETERS),
            sort=request.GET.get("sort", ""),
            links=[*export, *self.get_actions()],
        )


class RecordListView(TableListView[RecordT], RecordView[RecordT]):
    def get_title(self) -> str:
        return self.title or capfirst(str(self.model._meta.verbose_name_plural))

    def get_actions(self) -> list[Link]:
        return add_link(self.model, self.user, style="primary")
