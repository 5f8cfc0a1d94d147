"""Searching the audit trail for what its page shows: people, labels of fields, and values."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice

from django.apps import apps
from django.db import models
from django.db.models import Q, QuerySet

from ..db.folding import fold
from ..db.json_text import Unescaped
from ..db.searching import MOST_WORDS
from ..models import AuditEntry
from ..record import Record
from .people import People

# A word that fits more records than this is not looked for among the names of linked records.
MOST_LINKED_RECORDS = 200
TEXTS = ("actor", "action", "object_label", "reason", "changed_values")


@dataclass(frozen=True)
class Kind:
    """A kind of audited record."""

    object_type: str
    name: str
    fields: list[models.Field]


@cache
def kinds() -> list[Kind]:
    metas = [model._meta for model in apps.get_models() if issubclass(model, Record)]
    return [Kind(meta.label_lower, str(meta.verbose_name), list(meta.fields)) for meta in metas]


def matching(entries: QuerySet[AuditEntry], words: Iterable[str]) -> QuerySet[AuditEntry]:
    """The entries in which each word is found."""
    people = People()
    for word in _with_labels_joined(list(islice(words, MOST_WORDS))):
        if "\0" in word:
            return entries.none()
        conditions = [
            *(Q(**{f"{name}__icontains": word}) for name in TEXTS),
            _by_people(people, word),
            *_by_labels(word),
            *_by_linked_records(word),
        ]
        entries = entries.alias(changed_values=Unescaped("changes")).filter(_any(conditions))
    return entries


@cache
def _field_labels() -> set[str]:
    """Each with and without its unit, which stands in brackets at the end."""
    labels = {fold(str(field.verbose_name)) for kind in kinds() for field in kind.fields}
    return labels | {label.partition(" (")[0] for label in labels}


def _with_labels_joined(words: list[str]) -> Iterator[str]:
    """Adjacent words that form a field's label count as one. The longest label wins."""
    while words:
        lengths = range(len(words), 1, -1)
        length = next((each for each in lengths if fold(" ".join(words[:each])) in _field_labels()), 1)
        yield " ".join(words[:length])
        words = words[length:]


def _any(conditions: Iterable[Q]) -> Q:
    return Q(*conditions, _connector=Q.OR)


def _holds(text: object, word: str) -> bool:
    return fold(word) in fold(str(text))


def _by_people(people: People, word: str) -> Q:
    named = {each.id for each in people.everyone() if _holds(f"{each.username} {each.full_name}", word)}
    return people.entries_by(named)


def _by_labels(word: str) -> Iterator[Q]:
    """An entry holds the names of fields and the keys of choices, not their labels."""
    for kind in kinds():
        if _holds(kind.name, word):
            yield Q(object_type=kind.object_type)
            continue
        conditions = []
        for field in kind.fields:
            changed = Q(changes__contains=f'"{field.name}":[')
            if _holds(field.verbose_name, word) and not _holds(field.name, word):
                conditions.append(changed)
            for key, label in field.flatchoices:
                if _holds(label, word) and not _holds(key, word):
                    conditions.append(changed & Q(changes__contains=f'"{key}"'))
        if conditions:
            yield Q(object_type=kind.object_type) & _any(conditions)


def _by_linked_records(word: str) -> Iterator[Q]:
    """An entry holds the id of a linked record, not its name."""
    links = [
        (kind.object_type, field.name, field.related_model._meta.label_lower)
        for kind in kinds()
        for field in kind.fields
        if isinstance(field.related_model, type)
    ]
    named = AuditEntry.objects.filter(
        object_type__in={target for _, _, target in links}, object_label__icontains=word
    )
    found = list(
        named.order_by().values_list("object_type", "object_id").distinct()[: MOST_LINKED_RECORDS + 1]
    )
    if len(found) > MOST_LINKED_RECORDS:
        return
    ids = defaultdict(list)
    for object_type, object_id in found:
        ids[object_type].append(str(object_id))
    for object_type, name, target in links:
        if target in ids:
            old_or_new = rf'"{name}":\[(\w+,)?({"|".join(ids[target])})[],]'
            yield Q(object_type=object_type) & Q(changes__regex=old_or_new)
