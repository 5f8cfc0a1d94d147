"""Inserting rows without the ORM's compiler, which takes longer than the database does."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import models, transaction


def insert_rows(model: type[models.Model], fields: Sequence[Any], rows: Iterable[Iterable[Any]]) -> None:
    database = transaction.get_connection()
    quote = database.ops.quote_name
    columns = ", ".join(quote(field.column) for field in fields)
    marks = ", ".join(["%s"] * len(fields))
    prepared = [
        [
            None if value is None else field.get_db_prep_save(value, database)
            for field, value in zip(fields, row, strict=True)
        ]
        for row in rows
    ]
    with database.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({marks})", prepared
        )


def insert_all(records: Sequence[models.Model]) -> None:
    """Unlike `bulk_create`, it does not tell the records their ids."""
    if records:
        meta = records[0]._meta
        fields: list[Any] = [field for field in meta.concrete_fields if field is not meta.auto_field]
        insert_rows(
            type(records[0]),
            fields,
            ([field.pre_save(record, True) for field in fields] for record in records),
        )
