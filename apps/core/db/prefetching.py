"""Lets a list load what its rows need in a few queries, where no relation leads to it."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.db.models.query import ModelIterable

M = TypeVar("M", bound=Model)
ROWS_AT_ONCE = 500


def with_prefetch(rows: QuerySet[M], prefetch: Callable[[list[M]], None]) -> QuerySet[M]:
    """Like `prefetch_related` for a function: it gets the rows that a page, slice or export fetches."""

    class Prefetching(ModelIterable):
        def __iter__(self) -> Iterator[Any]:
            fetched = super().__iter__()
            while chunk := list(islice(fetched, ROWS_AT_ONCE)):
                prefetch(chunk)
                yield from chunk

    rows = rows.all()
    rows._iterable_class = Prefetching
    return rows
