"""JSON text with its escapes undone, so that a search finds "Ø" where \\u00d8 is stored."""

import json
from typing import Any

from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper

FUNCTION = "lab_unescape"

POSTGRESQL = rf"""
CREATE OR REPLACE FUNCTION {FUNCTION}(text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT AS $body$
DECLARE
    plain text := $1;
BEGIN
    IF strpos(plain, '\') = 0 THEN
        RETURN plain;
    END IF;
    plain := replace(plain, '\\', '\u005c');
    plain := replace(plain, '\"', '"');
    plain := regexp_replace(plain, '\\([bfnrt]|u0000)', ' ', 'g');
    BEGIN
        RETURN unistr(plain);
    EXCEPTION WHEN OTHERS THEN
        RETURN $1;
    END;
END $body$
"""


class Unescaped(models.Func):
    function = FUNCTION
    output_field = models.TextField()


def _unescape(text: str) -> str:
    if "\\" not in text:
        return text
    # As one JSON string, in which the quotes that were not escaped yet are.
    quoted = text.replace("\\\\", "\\u005c").replace('\\"', '"').replace('"', '\\"')
    try:
        plain = str(json.loads(f'"{quoted}"'))
    except ValueError:
        return text
    return plain.replace("\0", " ").encode(errors="replace").decode()


def add_to_sqlite(connection: BaseDatabaseWrapper, **_: Any) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function(FUNCTION, 1, _unescape, deterministic=True)


def add_to_postgresql(connection: BaseDatabaseWrapper) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(POSTGRESQL)
