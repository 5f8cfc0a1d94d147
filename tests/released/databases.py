"""Reads a lab's rows with plain SQL, so that no model of today's stands in between."""

import json
import sqlite3
from contextlib import closing
from datetime import UTC, date, datetime
from uuid import UUID

import psycopg

from tests.serving.stack import new_database

# With the first, PostgreSQL takes Ü and ü for different letters, as SQLite does. With the second it does not.
ASCII_ONLY = "C"
UNICODE = "C.UTF-8"


def postgresql(locale):
    return new_database(f"TEMPLATE template0 ENCODING 'UTF8' LOCALE '{locale}'")


def connect(server):
    if url := server.environment.get("DATABASE_URL"):
        return closing(psycopg.connect(url, autocommit=True))
    return closing(sqlite3.connect(server.folder / "data" / "lab.sqlite3"))


def tables_of(database):
    """The tables of an SQLite lab, without those of its text indexes."""
    rows = database.execute("SELECT name FROM pragma_table_list WHERE type = 'table' AND schema = 'main'")
    return sorted(name for (name,) in rows if not name.startswith("sqlite_"))


def rows_of(database, table):
    """By id. The values are alike on both databases."""
    cursor = database.execute(f'SELECT * FROM "{table}"')
    names = [column[0] for column in cursor.description]
    rows = [dict(zip(names, map(_plain, values), strict=True)) for values in cursor]
    return {row.get("id", row[names[0]]): row for row in rows}


def _plain(value):
    if isinstance(value, datetime):
        return str(value.astimezone(UTC).replace(tzinfo=None))
    if isinstance(value, date):
        return str(value)
    if isinstance(value, UUID):
        return value.hex
    if isinstance(value, str) and value.startswith(("{", "[")):
        try:
            return json.loads(value)
        except ValueError:
            return value
    return value


def losses(then, now, place):
    """Where `now` no longer holds what `then` held. It may hold more keys."""
    if isinstance(then, dict) and isinstance(now, dict):
        found = []
        for key, value in then.items():
            found += losses(value, now[key], f"{place} {key}") if key in now else [f"{place} {key} is gone"]
        return found
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return losses(dict(enumerate(then)), dict(enumerate(now)), place)
    return [] if then == now else [f"{place} was {then!r} and is {now!r}"]
