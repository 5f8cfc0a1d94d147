"""Queries that are compiled once. Compiling takes the ORM three times as long as running a simple one.

For services and middleware on the path of every run. They do not pass the gate of `visible_to`.
"""

from functools import cache
from typing import Any, TypeVar

from django.db import models
from django.db.models.expressions import RawSQL

M = TypeVar("M", bound=models.Model)


@cache
def _compiled(model: type[models.Model], names: tuple[str, ...]) -> tuple[str, tuple[Any, ...]]:
    """The SQL, and the names in the order of its placeholders."""
    conditions = {name: RawSQL("%s", [name]) for name in names}
    return model._default_manager.filter(**conditions).query.sql_with_params()


def having(model: type[M], /, **values: int | str | None) -> list[M]:
    """Like `filter` for equal ids, texts and flags, in the model's order. None matches nothing."""
    sql, names = _compiled(model, tuple(values))
    return list(model._default_manager.raw(sql, [values[name] for name in names]))


def one(model: type[M], /, **values: int | str | None) -> M | None:
    """For values that at most one row can have."""
    return next(iter(having(model, **values)), None)


def load_related(record: models.Model, *names: str) -> None:
    """Fetch the records that these foreign keys point to, unless they are at hand."""
    for name in names:
        field: Any = record._meta.get_field(name)
        if not field.is_cached(record) and (key := getattr(record, field.attname)) is not None:
            field.set_cached_value(record, one(field.related_model, pk=key))
