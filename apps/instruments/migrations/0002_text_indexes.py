from django.db import migrations

from apps.core.text_index import index_text


class Migration(migrations.Migration):
    dependencies = [("instruments", "0001_initial")]

    operations = [
        index_text("instruments_anemometer", "serial_number"),
        index_text("instruments_rotor", "serial_number"),
    ]
