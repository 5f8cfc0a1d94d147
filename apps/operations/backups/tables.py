"""Tables as lines of JSON. The models are those of the migrations that the data was written under."""

import json
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date
from itertools import islice
from typing import IO, Any

from django.db import connection, models, transaction
from django.db.migrations.loader import MigrationLoader

from apps.core.db.bulk import insert_rows

CHUNK = 500
# Logins and signs of life mean nothing elsewhere, and Django makes the rest anew.
LEFT_OUT = ("sessions", "contenttypes", "auth", "core.heartbeat")

Tables = dict[str, type[models.Model]]


def tables_at(loader: MigrationLoader, migrations: Collection[tuple[str, str]]) -> Tables:
    every = loader.project_state(list(migrations)).apps.get_models(include_auto_created=True)
    return {
        model._meta.label_lower: model
        for model in every
        if model._meta.app_label not in LEFT_OUT
        and model._meta.label_lower not in LEFT_OUT
        and not model._meta.proxy
    }


@contextmanager
def snapshot() -> Iterator[None]:
    """Every read sees one moment, and no writer has to wait."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "sqlite":
        with connection.cursor() as cursor:  # An atomic block would take the write lock.
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield


def dump(model: type[models.Model], file: IO[bytes]) -> int:
    """The first line names the columns. Returns the number of rows."""
    names = [field.attname for field in model._meta.concrete_fields]
    count = 0
    file.write(json.dumps(names).encode() + b"\n")
    for row in model._base_manager.order_by("pk").values_list(*names).iterator(CHUNK):
        file.write(json.dumps(row, default=_as_text, separators=(",", ":")).encode() + b"\n")
        count += 1
    return count


def _as_text(value: Any) -> str:
    return value.isoformat() if isinstance(value, date) else str(value)


def load(model: type[models.Model], file: IO[bytes]) -> None:
    """In place of what migrations put there.

    As plain SQL, since saving would stamp each row with the time.
    """
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    fields: list[Any] = [by_name[name] for name in json.loads(file.readline())]
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
    while lines := list(islice(file, CHUNK)):
        rows = (zip(fields, json.loads(line), strict=True) for line in lines)
        insert_rows(model, fields, ([field.to_python(value) for field, value in row] for row in rows))


def continue_ids(tables: Tables) -> None:
    """Past the deleted records too, or a new one would inherit another's history."""
    audited = tables["core.auditentry"]._base_manager.order_by().values_list("object_type")
    highest = dict(audited.annotate(models.Max("object_id")))
    with connection.cursor() as cursor:
        for label, model in tables.items():
            if not (key := model._meta.auto_field):
                continue
            last = max(
                highest.get(label, 0), model._base_manager.aggregate(last=models.Max("pk"))["last"] or 0
            )
            table = model._meta.db_table
            if connection.vendor == "sqlite":
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
            else:
                cursor.execute(
                    "SELECT setval(pg_get_serial_sequence(%s, %s), %s, false)", [table, key.column, last + 1]
                )


def drop(names: Collection[str]) -> None:
    cascade = "" if connection.vendor == "sqlite" else " CASCADE"
    with connection.constraint_checks_disabled(), transaction.atomic(), connection.cursor() as cursor:
        for name in names:
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(name)}{cascade}")
