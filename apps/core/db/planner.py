"""Tells SQLite's query planner that many rows share a status, or the value of another such column.

Left to itself, it may find one record by reading all that share its status. ANALYZE misleads it the other
way: once nearly all have one status, it reads them all to find the few others. So the figures are fixed.
"""

from typing import Any

from django.apps import apps
from django.db import connection

ROWS = 100_000
ROWS_PER_CHOICE = 2_000
# How many rows share a value, by the name of the column. An app adds its own in its `receivers`.
ROWS_PER_COLUMN = {"object_type": ROWS_PER_CHOICE}
FIRST_COLUMNS = (
    "SELECT list.name, info.name FROM pragma_index_list(%s) list, pragma_index_info(list.name) info "
    'WHERE info.seqno = 0 AND NOT list."unique"'
)


def fix_statistics(**_: Any) -> None:
    if connection.vendor != "sqlite":
        return
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE sqlite_master")  # Makes the table of statistics.
        for model in apps.get_models():
            table = model._meta.db_table
            shared = dict(ROWS_PER_COLUMN)
            shared |= {str(field.column): ROWS_PER_CHOICE for field in model._meta.fields if field.choices}
            cursor.execute("DELETE FROM sqlite_stat1 WHERE tbl = %s", [table])
            for index, column in cursor.execute(FIRST_COLUMNS, [table]).fetchall():
                if column in shared:
                    figures = f"{ROWS} {shared[column]}"
                    cursor.execute("INSERT INTO sqlite_stat1 VALUES (%s, %s, %s)", [table, index, figures])
        cursor.execute("ANALYZE sqlite_master")  # Makes this connection read them.
