"""What `verify` checks."""

import json
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.apps import apps

from apps.core import audit, files
from apps.core.models import AuditEntry, AuditHead, StoredFile
from apps.core.record import Record

CHUNK = 500


def problems(head: AuditHead, expected: str = "") -> Iterator[str]:
    """`expected` is a head noted earlier, which the chain must still pass through."""
    yield from _chain_problems(head, expected)
    for model in apps.get_models():
        if issubclass(model, Record) and model.sealed_fields:
            yield from _record_problems(model)
    for file in StoredFile.objects.iterator(CHUNK):
        try:
            files.opened(file).close()
        except files.DamagedFile as error:
            yield str(error)


def _chain_problems(head: AuditHead, expected: str) -> Iterator[str]:
    end = AuditHead()
    met = expected in ("", str(end))
    for entry in AuditEntry.objects.filter(sequence__lte=head.sequence).order_by("sequence").iterator(CHUNK):
        if entry.sequence != end.sequence + 1:
            yield f"Audit entries {end.sequence + 1} to {entry.sequence - 1} are missing."
        elif audit.entry_hash(entry, end.hash) != entry.hash:
            yield f"Audit entry {entry.sequence} has been altered."
        end = AuditHead(sequence=entry.sequence, hash=entry.hash)
        met = met or str(end) == expected
    if str(end) != str(head):
        yield (
            f"The audit trail ends at entry {end.sequence}, which is not its recorded end ({head.sequence})."
        )
    with audit.write_transaction():
        if AuditEntry.objects.filter(sequence__gt=AuditHead.objects.get().sequence).exists():
            yield "The audit trail has entries beyond its recorded end."
    if not met:
        yield f"The audit trail does not pass through {expected}: it has been rewritten or cut short."


def _record_problems(model: type[Record]) -> Iterator[str]:
    name = model._meta.verbose_name
    rows = model._default_manager.all()
    entries = AuditEntry.objects.filter(object_type=model._meta.label_lower)
    for lost in entries.exclude(object_id__in=rows.values("pk")).order_by().values("object_id").distinct():
        yield f"The {name} with id {lost['object_id']} is in the audit trail but not in the database."
    ids = iter(list(rows.order_by("pk").values_list("pk", flat=True)))
    while chunk := list(islice(ids, CHUNK)):
        # Read together, lest a change in between look like tampering.
        with audit.write_transaction():
            records = list(rows.filter(pk__in=chunk))
            history = list(entries.filter(object_id__in=chunk).order_by("sequence"))
        audited = _replay(history)
        for record in records:
            for field in model.sealed_fields:
                now = audit.audited_value(record, field)
                then = audited[record.pk].get(field)
                if now != then and (now, then) != ("", None):
                    yield f'The {name} with id {record.pk} differs from the audit trail in "{field}".'


def _replay(history: list[AuditEntry]) -> dict[int, dict[str, Any]]:
    values: dict[int, dict[str, Any]] = defaultdict(dict)
    for entry in history:
        try:
            values[entry.object_id] |= {field: new for field, (_, new) in json.loads(entry.changes).items()}
        except (ValueError, TypeError, AttributeError):
            continue  # The check of the chain names this entry.
    return values
