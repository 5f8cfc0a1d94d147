"""Trigram indexes, which find the middle of a text without reading every row.

They hold nothing of their own, and where the database lacks the means, searching works without them.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

from django.db import DatabaseError, connection, migrations, models, transaction
from django.db.models.expressions import RawSQL

from .db import folding

SHORTEST_WORD = 3


def _name(table: str, column: str) -> str:
    return f"text_{table}_{column}"


def _sqlite(table: str, column: str) -> list[str]:
    name = _name(table, column)
    add = f"INSERT INTO {name} (rowid, {column}) VALUES (new.id, new.{column});"
    remove = f"INSERT INTO {name} ({name}, rowid, {column}) VALUES ('delete', old.id, old.{column});"
    return [
        f"CREATE VIRTUAL TABLE {name} USING fts5"
        f"({column}, content='{table}', content_rowid='id', columnsize=0, tokenize='trigram')",
        f"INSERT INTO {name} ({name}) VALUES ('rebuild')",
        f"CREATE TRIGGER {name}_insert AFTER INSERT ON {table} BEGIN {add} END",
        f"CREATE TRIGGER {name}_delete AFTER DELETE ON {table} BEGIN {remove} END",
        f"CREATE TRIGGER {name}_update AFTER UPDATE OF {column} ON {table} BEGIN {remove} {add} END",
        f"CREATE INDEX {name}_not_ascii ON {table} (id) WHERE {folding.sqlite_is_not_ascii(column)}",
    ]


def _postgresql(table: str, column: str) -> list[str]:
    return [
        "CREATE EXTENSION IF NOT EXISTS pg_trgm",
        f"CREATE INDEX {_name(table, column)} ON {table} "
        f"USING gin ({folding.FUNCTION}({column}) gin_trgm_ops)",
    ]


@contextmanager
def _if_possible() -> Iterator[Any]:
    with suppress(DatabaseError), transaction.atomic(), connection.cursor() as cursor:
        yield cursor


def drop_index(table: str, column: str) -> None:
    name = _name(table, column)
    _sqlite_objects.cache_clear()
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            for event in ("insert", "delete", "update"):
                cursor.execute(f"DROP TRIGGER IF EXISTS {name}_{event}")
            cursor.execute(f"DROP INDEX IF EXISTS {name}_not_ascii")
            cursor.execute(f"DROP TABLE IF EXISTS {name}")
        else:
            cursor.execute(f"DROP INDEX IF EXISTS {name}")


def create_index(table: str, column: str) -> None:
    drop_index(table, column)
    folding.add_to_postgresql(transaction.get_connection())
    statements = _sqlite(table, column) if connection.vendor == "sqlite" else _postgresql(table, column)
    with _if_possible() as cursor:
        for statement in statements:
            cursor.execute(statement)


def indexed_columns() -> list[tuple[str, str]]:
    """The table and the column of each text index that the database has."""
    listing = {"sqlite": "SELECT name FROM sqlite_master", "postgresql": "SELECT indexname FROM pg_indexes"}
    found = []
    with connection.cursor() as cursor:
        cursor.execute(listing[connection.vendor])
        names = {name for (name,) in cursor.fetchall()}
        for table in connection.introspection.table_names(cursor):
            if any(name.startswith(_name(table, "")) for name in names):
                columns = connection.introspection.get_table_description(cursor, table)
                found += [(table, column.name) for column in columns if _name(table, column.name) in names]
    return found


def index_text(table: str, column: str) -> migrations.RunPython:
    """A migration's step. Repeat it after one that makes SQLite rebuild the table, which drops triggers."""
    return migrations.RunPython(lambda *_: create_index(table, column), lambda *_: drop_index(table, column))


@cache
def _sqlite_objects() -> set[str]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT name FROM sqlite_master WHERE type IN ('trigger', 'index')")
        return {name for (name,) in cursor.fetchall()}


def holding(model: type[models.Model], column: str, word: str) -> models.Q:
    """Like `icontains`, which on PostgreSQL finds the index by itself."""
    if "\0" in word:  # No record holds one. SQLite would end the word there, and PostgreSQL refuses it.
        return models.Q(pk__in=[])
    table = model._meta.db_table
    name = _name(table, column)
    scan = models.Q(**{f"{column}__icontains": word})
    folded = folding.fold(word)
    if connection.vendor != "sqlite" or len(folded) < SHORTEST_WORD:
        return scan
    if not {f"{name}_insert", f"{name}_not_ascii"} <= _sqlite_objects():
        return scan  # An index without its triggers would be out of date.
    phrase = '"{}"'.format(folded.replace('"', '""'))
    # The trigrams fold only ASCII as we do, so each text with another character is a candidate too.
    candidates = (
        f"SELECT rowid FROM {name} WHERE {name} MATCH %s UNION ALL "
        f"SELECT id FROM {table} INDEXED BY {name}_not_ascii WHERE {folding.sqlite_is_not_ascii(column)}"
    )
    return models.Q(pk__in=RawSQL(candidates, [phrase])) & scan
