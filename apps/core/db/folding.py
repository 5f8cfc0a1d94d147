"""Comparing texts without regard to letter case, in the same way on every database.

SQLite folds only ASCII letters, and PostgreSQL those that its locale knows. So both get a function of our
own, and Django's `iexact`, `icontains`, `istartswith` and `iendswith` use it for every text field.
"""

import string
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import lookups
from django.db.models.sql.compiler import SQLCompiler

T = TypeVar("T")

FUNCTION = "lab_fold"
DOTLESS_I = "\u0131"
I_WITH_DOT = "i\u0307"
LAST_LETTER_WITH_CASE = 0x1FFFF


def fold(text: str) -> str:
    """Ø is ø, ß is ss, and the Turkish İ and ı are i. An accent counts, however it is encoded."""
    if text.isascii():
        return text.lower()
    folded = unicodedata.normalize("NFD", text).casefold()
    folded = folded.replace(DOTLESS_I, "i").replace(I_WITH_DOT, "i")
    return unicodedata.normalize("NFC", folded)


def prefer_exact(records: Iterable[T], text: str, spelling: Callable[[T], str] = str) -> list[T]:
    """Of records that match `text` in any case, those that are spelt just so; if there are none, all."""
    found = list(records)
    return [record for record in found if spelling(record) == text] or found


def sqlite_is_not_ascii(sql: str) -> str:
    return f"length({sql}) <> length(CAST({sql} AS BLOB))"


class Fold(models.Func):
    function = FUNCTION
    output_field = models.TextField()

    def as_sqlite(self, compiler: SQLCompiler, connection: BaseDatabaseWrapper, **_: Any) -> Any:
        # Calling Python for every row would make a scan several times slower.
        sql, params = compiler.compile(self.get_source_expressions()[0])
        folded = f"CASE WHEN {sqlite_is_not_ascii(sql)} THEN {FUNCTION}({sql}) ELSE lower({sql}) END"
        return folded, list(params) * 4


class Folded(lookups.Lookup):
    """Makes the lookup `plain` between the folded sides."""

    plain: type[lookups.Lookup]
    prepare_rhs = False

    def as_sql(self, compiler: SQLCompiler, connection: BaseDatabaseWrapper) -> Any:
        if not self.rhs_is_direct_value():
            wanted: Any = Fold(self.rhs)
        elif connection.vendor == "sqlite":
            wanted = fold(str(self.rhs))
        else:
            wanted = Fold(models.Value(str(self.rhs)))
        return compiler.compile(self.plain(Fold(self.lhs), wanted))


class IExact(Folded):
    lookup_name = "iexact"
    plain = lookups.Exact


class IContains(Folded):
    lookup_name = "icontains"
    plain = lookups.Contains


class IStartsWith(Folded):
    lookup_name = "istartswith"
    plain = lookups.StartsWith


class IEndsWith(Folded):
    lookup_name = "iendswith"
    plain = lookups.EndsWith


def register_lookups() -> None:
    for lookup in (IExact, IContains, IStartsWith, IEndsWith):
        models.CharField.register_lookup(lookup)
        models.TextField.register_lookup(lookup)


def add_to_sqlite(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """For each new connection. No table or index uses the function, so any program can open the file."""
    if connection.vendor == "sqlite":
        connection.connection.create_function(FUNCTION, 1, fold, deterministic=True)


def add_to_postgresql(connection: BaseDatabaseWrapper) -> None:
    """For migrations. An existing function stays, since indexes hold its results."""
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT to_regprocedure(%s), getdatabaseencoding()", [f"{FUNCTION}(text)"])
        existing, encoding = cursor.fetchone()
        if existing:
            return
        # PostgreSQL can normalise only UTF-8.
        beyond_ascii = _postgresql_expression() if encoding == "UTF8" else "lower($1)"
        cursor.execute(
            f"""
            CREATE FUNCTION {FUNCTION}(text) RETURNS text LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
            AS $body$ BEGIN
                IF length($1) = octet_length($1) THEN
                    RETURN lower($1 COLLATE "C");
                END IF;
                RETURN {beyond_ascii};
            END $body$
            """
        )


def _postgresql_expression() -> str:
    """What `fold` does, with Python's table of letters written out, so that no locale has a say."""
    # `translate` reads its table from the start for each character, so the common ones come first.
    single = {each: each for each in string.ascii_lowercase + string.digits + ' ",.:-_[]'}
    expression = "normalize($1, NFD)"
    for letter in map(chr, range(LAST_LETTER_WITH_CASE)):
        folded = letter.casefold().replace(DOTLESS_I, "i")
        if folded == letter or not unicodedata.is_normalized("NFD", letter):
            continue
        if len(folded) == 1:
            single[letter] = folded
        else:
            expression = f"replace({expression}, '{letter}', '{folded}')"
    expression = f"translate({expression}, '{''.join(single)}', '{''.join(single.values())}')"
    return f"normalize(replace({expression}, '{I_WITH_DOT}', 'i'), NFC)"
