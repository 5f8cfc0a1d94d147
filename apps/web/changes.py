"""The changes in audit entries, with the labels and names that pages use."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from django.apps import apps
from django.db import connection, models
from django.utils.text import capfirst

from apps.core.models import AuditEntry

from .values import as_text

DIGEST_PREFIX = "sha256:"
DIGEST_SHOWN = 12
# One look into the index for each record, however long its history is.
LAST_LABELS = """
    SELECT column1, column2, (
        SELECT object_label FROM core_auditentry
        WHERE object_type = column1 AND object_id = column2
        ORDER BY sequence DESC LIMIT 1
    )
    FROM (VALUES {rows}) AS wanted
"""


class Change(NamedTuple):
    label: str
    old: str
    new: str


class ChangeReader:
    """Loads the names of the records that the entries link to, for all entries at once."""

    def __init__(self, entries: Collection[AuditEntry]) -> None:
        ids: dict[str, set[int]] = defaultdict(set)
        for entry in entries:
            for _, field, values in _stored_changes(entry):
                if linked_type := _linked_type(field):
                    ids[linked_type].update(value for value in values if isinstance(value, int))
        self.names = _names(ids)

    def changes_of(self, entry: AuditEntry) -> list[Change]:
        return [
            Change(label, self._text(field, old), self._text(field, new))
            for label, field, (old, new) in _stored_changes(entry)
        ]

    def _text(self, field: models.Field | None, value: Any) -> str:
        if value is None or value == "":
            return ""
        if isinstance(value, dict):
            return ", ".join(f"{name} {self._text(None, item)}" for name, item in value.items())
        if isinstance(value, list):
            return ", ".join(self._text(None, item) for item in value)
        if isinstance(value, str) and value.startswith(DIGEST_PREFIX):
            return f"(fingerprint {value.removeprefix(DIGEST_PREFIX)[:DIGEST_SHOWN]})"
        if linked_type := _linked_type(field):
            return self.names.get((linked_type, value), f"id {value}")
        if field and field.choices:
            return as_text(dict(field.flatchoices).get(value, value))
        return as_text(value)


def _stored_changes(entry: AuditEntry) -> Iterator[tuple[str, models.Field | None, list[Any]]]:
    fields = {field.name: field for field in apps.get_model(entry.object_type)._meta.fields}
    for name, values in json.loads(entry.changes).items():
        field = fields.get(name)
        label = str(field.verbose_name) if field else name.replace("_", " ")
        yield capfirst(label), field, values


def _linked_type(field: models.Field | None) -> str:
    return field.related_model._meta.label_lower if isinstance(field, models.ForeignKey) else ""


def _names(ids: dict[str, set[int]]) -> dict[tuple[str, int], str]:
    """From the trail, which also knows the records that have been deleted."""
    keys = [(object_type, object_id) for object_type in ids for object_id in ids[object_type]]
    keys.append(("", 0))  # VALUES needs a row.
    with connection.cursor() as cursor:
        rows = ", ".join(["(%s, %s)"] * len(keys))
        cursor.execute(LAST_LABELS.format(rows=rows), [part for key in keys for part in key])
        names = {(object_type, object_id): label for object_type, object_id, label in cursor if label}
    for object_type, object_ids in ids.items():
        # What the installation brought with it, such as a procedure, may have no entry.
        unknown = [object_id for object_id in object_ids if (object_type, object_id) not in names]
        for record in apps.get_model(object_type)._base_manager.filter(pk__in=unknown):
            names[object_type, record.pk] = str(record)
    return names
