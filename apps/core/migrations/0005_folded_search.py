from django.db import migrations

from apps.core.db import folding, json_text
from apps.core.text_index import create_index, indexed_columns


def fold_case(apps, schema_editor):
    folding.add_to_postgresql(schema_editor.connection)
    json_text.add_to_postgresql(schema_editor.connection)
    # A new database has no text index yet. Each app's own migrations make its indexes.
    for table, column in indexed_columns():
        create_index(table, column)


class Migration(migrations.Migration):
    dependencies = [("core", "0004_audit_corrections")]

    operations = [migrations.RunPython(fold_case, migrations.RunPython.noop)]
