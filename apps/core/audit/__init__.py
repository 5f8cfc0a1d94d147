"""The hash-chained audit trail, and the transaction that every change runs in."""

import hashlib
import json
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, date, datetime
from typing import Any

from django.db import connection, models, transaction
from django.utils import timezone

from ..db.bulk import insert_all
from ..hooks import Hook
from ..models import AuditEntry, AuditHead
from ..record import Record
from ..roles import Actor

Changes = dict[str, list[Any]]  # Field: [old, new].
UNAUDITED = ("id", "created_at", "last_login", "last_used_at")
HIDDEN = "(hidden)"
# Every change passes here, so its few statements are written out.
HEAD = AuditHead._meta.db_table

# Called in the transaction of each change, for apps whose results depend on the record.
changed: Hook[[Record, Changes], None] = Hook()


_turn = threading.Lock()
_locked = ContextVar("locked", default=False)


@contextmanager
def _in_turn() -> Iterator[None]:
    """Those who wait for SQLite sleep and try again, so its lock lies idle. Threads can queue instead."""
    taken = connection.vendor == "sqlite" and not connection.in_atomic_block and _turn.acquire(timeout=5)
    try:
        yield
    finally:
        if taken:
            _turn.release()


@contextmanager
def write_transaction() -> Iterator[None]:
    """Run changes one at a time, so that what a service has checked still holds when it writes."""
    with _in_turn(), transaction.atomic():
        if connection.features.has_select_for_update and not _locked.get():  # SQLite has locked already.
            with connection.cursor() as cursor:
                cursor.execute(f"SELECT 1 FROM {HEAD} FOR UPDATE")
        before = _locked.set(True)
        try:
            yield
        finally:
            _locked.reset(before)


def canonical(value: Any) -> str:
    return json.dumps(_plain(value), sort_keys=True, separators=(",", ":"))


def _plain(value: Any) -> Any:
    """The value in a form that no database changes by storing it."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat()
    return value.isoformat() if isinstance(value, date) else value


def digest(value: Any) -> str:
    return hashlib.sha256(canonical(value).encode()).hexdigest()


def audited_value(record: Record, name: str) -> Any:
    value = _plain(record.serializable_value(name))
    return f"sha256:{digest(value)}" if name in record.bulky_fields and value else value


def differences(old: Record | None, new: Record | None) -> Changes:
    record = new or old
    assert record is not None
    changes = {}
    for field in record._meta.fields:
        pair = [None if each is None else audited_value(each, field.name) for each in (old, new)]
        if field.name not in UNAUDITED and pair[0] != pair[1] and any(v not in (None, "") for v in pair):
            changes[field.name] = [v and HIDDEN for v in pair] if field.name in record.secret_fields else pair
    return changes


def key_of(record: models.Model) -> str:
    return f"{record._meta.label_lower}:{record.pk}"


def entry_hash(entry: AuditEntry, previous: str) -> str:
    names = ("sequence", "at", "actor", "action", "object_type", "object_id", "object_label", "page")
    return digest([previous, *(getattr(entry, name) for name in names), entry.changes, entry.reason])


def _entry(
    head: AuditHead, actor: Actor | None, action: str, record: Record, changes: Changes, reason: str
) -> AuditEntry:
    """The entry that follows `head`, which then moves on to it."""
    entry = AuditEntry(
        sequence=head.sequence + 1,
        at=timezone.now(),
        actor=actor.username if actor else "(system)",
        action=action,
        object_type=record._meta.label_lower,
        object_id=record.pk,
        object_label=record.audit_label,
        page=key_of(record.parent() or record),
        changes=canonical(changes),
        reason=reason,
    )
    entry.hash = entry_hash(entry, head.hash)
    head.sequence = entry.sequence
    head.hash = entry.hash
    return entry


def log_many(
    actor: Actor | None, action: str, records: Iterable[tuple[Record, Changes]], reason: str = ""
) -> None:
    """Call inside `write_transaction`. It leaves `changed` to the caller."""
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT id, sequence, hash FROM {HEAD}")
        head = AuditHead(*cursor.fetchone())
        insert_all([_entry(head, actor, action, *each, reason) for each in records])
        cursor.execute(f"UPDATE {HEAD} SET sequence = %s, hash = %s", [head.sequence, head.hash])


def log(actor: Actor | None, action: str, record: Record, changes: Changes, reason: str = "") -> None:
    """Call inside `write_transaction`. Without an actor, the software itself acted."""
    log_many(actor, action, [(record, changes)], reason)
    changed(record, changes)
