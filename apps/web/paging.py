from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet


class Pages(Paginator):
    """Sorts and skips ids alone; whole rows, with their joins, take several times as long."""

    def __init__(self, rows: QuerySet[Any], size: int, count: int) -> None:
        super().__init__(rows.values_list("pk", flat=True), size)
        self.rows = rows
        self.count = count

    def page(self, number: Any) -> Page:
        page = super().page(number)
        ids = list(page.object_list)
        found = self.rows.order_by().in_bulk(ids)
        page.object_list = [found[pk] for pk in ids if pk in found]
        return page
