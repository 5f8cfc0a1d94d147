"""Finding records by parts of a text, theirs or a related record's."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from django.db.models import Model, Q, QuerySet

from ..text_index import holding

MOST_WORDS = 8


def _ids(model: type[Model], path: Sequence[str], word: str) -> QuerySet[Any]:
    """`path` leads along foreign keys to a text field."""
    (name, *rest) = path
    rows = model._base_manager.order_by().values("pk")
    if not rest:
        return rows.filter(holding(model, name, word))
    related: Any = model._meta.get_field(name).related_model
    return rows.filter(**{f"{name}__in": _ids(related, rest, word)})


def containing(rows: QuerySet[Any], fields: Sequence[str], word: str) -> QuerySet[Any]:
    """OR across tables would read and join every row. In a union, each field uses its own index."""
    if not any("__" in name for name in fields):
        return rows.filter(Q(*(holding(rows.model, name, word) for name in fields), _connector=Q.OR))
    first, *others = (_ids(rows.model, name.split("__"), word) for name in fields)
    return rows.filter(pk__in=first.union(*others, all=True) if others else first)


def containing_all(rows: QuerySet[Any], fields: Sequence[str], words: Iterable[str]) -> QuerySet[Any]:
    for word in islice(words, MOST_WORDS):
        rows = containing(rows, fields, word)
    return rows
