from django.db import migrations

from apps.core.db import folding, json_text
from apps.core.text_index import create_index

INDEXED = (
    ("instruments_anemometer", "serial_number"),
    ("instruments_rotor", "serial_number"),
    ("calibrations_run", "order_reference"),
    ("calibrations_calibration", "external_reference"),
    ("certificates_certificate", "number"),
)


def fold_case(apps, schema_editor):
    connection = schema_editor.connection
    folding.add_to_postgresql(connection)
    json_text.add_to_postgresql(connection)
    # A new database has none of these tables yet. Their own migrations index them.
    tables = connection.introspection.table_names()
    for table, column in INDEXED:
        if table in tables:
            with connection.cursor() as cursor:
                columns = connection.introspection.get_table_description(cursor, table)
            if column in [each.name for each in columns]:
                create_index(table, column)


class Migration(migrations.Migration):
    dependencies = [("core", "0004_audit_corrections")]

    operations = [migrations.RunPython(fold_case, migrations.RunPython.noop)]
