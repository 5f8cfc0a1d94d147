"""Finding records by a part of a text, theirs or a related record's."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Model, Q, QuerySet

MOST_IDS = 900


def _ids(model: type[Model], path: Sequence[str], word: str) -> list[Any] | None:
    """None if there are very many. `path` leads along foreign keys to a text field."""
    name, *rest = path
    condition: dict[str, Any] = {f"{name}__icontains": word}
    if rest:
        related: Any = model._meta.get_field(name).related_model
        if not (inner := _ids(related, rest, word)):
            return inner
        condition = {f"{name}__in": inner}
    found = list(
        model._base_manager.filter(**condition).order_by().values_list("pk", flat=True)[: MOST_IDS + 1]
    )
    return found if len(found) <= MOST_IDS else None


def containing(rows: QuerySet[Any], fields: Sequence[str], word: str) -> QuerySet[Any]:
    """One query with OR would read every row and join it. Each field alone reads only its own index."""
    ids: set[Any] = set()
    for name in fields:
        found = _ids(rows.model, name.split("__"), word)
        if found is None or len(ids := ids | set(found)) > MOST_IDS:
            return rows.filter(Q(*((f"{each}__icontains", word) for each in fields), _connector=Q.OR))
    return rows.filter(pk__in=ids)
