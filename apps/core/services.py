"""Validate, store and audit a record."""

from collections.abc import Iterable
from typing import Any, TypeVar

from django.db import models
from django.db.models.deletion import Collector, get_candidate_relations_to_delete
from django.utils.text import get_text_list

from . import audit
from .errors import Conflict
from .hooks import Hook
from .record import Record
from .roles import Actor

R = TypeVar("R", bound=Record)

# Names what relies on a record without pointing to it.
relying_on: Hook[[Record], str] = Hook()


@audit.write_transaction()
def save(actor: Actor | None, record: R, reason: str = "", action: str = "") -> R:
    record.full_clean()
    old = record.__class__._default_manager.filter(pk=record.pk).first() if record.pk else None
    changes = audit.differences(old, record)
    if changes or not old:
        record.save()
        audit.log(actor, action or ("changed" if old else "created"), record, changes, reason)
    return record


@audit.write_transaction()
def change(actor: Actor | None, record: R, action: str, reason: str = "", **values: Any) -> R:
    """Write these fields alone. The calling service has validated them."""
    old = record.__class__._default_manager.get(pk=record.pk)
    for name, value in values.items():
        setattr(record, name, value)
    record.save(update_fields=list(values))
    changes = {name: pair for name, pair in audit.differences(old, record).items() if name in values}
    audit.log(actor, action, record, changes, reason)
    return record


def _refuse_to_delete(record: Record, users: Iterable[Any]) -> None:
    if names := sorted(set(map(str, users))):
        raise Conflict(f"{record} cannot be deleted: {get_text_list(list(names), 'and')} rely on it.")


def check_deletable(record: Record) -> Collector:
    """Returns the record with its parts."""
    _refuse_to_delete(record, relying_on(record))
    meta: Any = record._meta
    relations: Any = get_candidate_relations_to_delete(meta)
    protecting = (  # The collector would load them all.
        each.related_model._meta.verbose_name_plural
        for each in relations
        if each.on_delete is models.PROTECT
        and each.related_model._base_manager.filter(**{each.field.name: record}).exists()
    )
    _refuse_to_delete(record, protecting)
    collector = Collector(using="default")
    try:
        collector.collect([record])
    except models.ProtectedError as error:
        _refuse_to_delete(record, (each._meta.verbose_name_plural for each in error.protected_objects))
    return collector


@audit.write_transaction()
def delete(actor: Actor | None, record: Record) -> None:
    """Remove a record that nothing relies on, with the records that are part of it."""
    collector = check_deletable(record)
    doomed: list[Iterable[models.Model]] = [*collector.fast_deletes, *collector.data.values()]
    for each in (each for group in doomed for each in group if isinstance(each, Record)):
        audit.log(actor, "deleted", each, audit.differences(each, None))
    record.delete()
