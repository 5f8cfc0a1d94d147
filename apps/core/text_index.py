"""Trigram indexes, which find the middle of a text without reading every row.

They hold nothing of their own, and where the database lacks the means, searching works without them.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

from django.db import DatabaseError, connection, migrations, models, transaction
from django.db.models.expressions import RawSQL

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
    ]


def _postgresql(table: str, column: str) -> list[str]:
    return [
        "CREATE EXTENSION IF NOT EXISTS pg_trgm",
        f"CREATE INDEX {_name(table, column)} ON {table} USING gin (UPPER({column}::text) gin_trgm_ops)",
    ]


@contextmanager
def _if_possible() -> Iterator[Any]:
    with suppress(DatabaseError), transaction.atomic(), connection.cursor() as cursor:
        yield cursor


def index_text(table: str, column: str) -> migrations.RunPython:
    """A migration's step. Repeat it after one that makes SQLite rebuild the table, which drops triggers."""
    name = _name(table, column)

    def drop(*_: Any) -> None:
        _triggers.cache_clear()
        with connection.cursor() as cursor:
            if connection.vendor == "sqlite":
                for event in ("insert", "delete", "update"):
                    cursor.execute(f"DROP TRIGGER IF EXISTS {name}_{event}")
            cursor.execute(f"DROP {'TABLE' if connection.vendor == 'sqlite' else 'INDEX'} IF EXISTS {name}")

    def create(*_: Any) -> None:
        drop()
        with _if_possible() as cursor:
            for statement in (_sqlite if connection.vendor == "sqlite" else _postgresql)(table, column):
                cursor.execute(statement)

    return migrations.RunPython(create, drop)


@cache
def _triggers() -> set[str]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        return {name for (name,) in cursor.fetchall()}


def holding(model: type[models.Model], column: str, word: str) -> models.Q:
    """Like `icontains`, which on PostgreSQL finds the index by itself."""
    if "\0" in word:  # No record holds one. SQLite would end the word there, and PostgreSQL refuses it.
        return models.Q(pk__in=[])
    name, scan = _name(model._meta.db_table, column), models.Q(**{f"{column}__icontains": word})
    # An index without its triggers would be out of date.
    if connection.vendor == "sqlite" and len(word) >= SHORTEST_WORD and f"{name}_insert" in _triggers():
        phrase = '"{}"'.format(word.replace('"', '""'))
        # The index folds the case of all letters and `icontains` only of ASCII, so it may offer too many.
        return models.Q(pk__in=RawSQL(f"SELECT rowid FROM {name} WHERE {name} MATCH %s", [phrase])) & scan
    return scan
