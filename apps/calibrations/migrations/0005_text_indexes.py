from django.db import migrations

from apps.core.text_index import index_text


class Migration(migrations.Migration):
    dependencies = [("calibrations", "0004_lookups")]

    operations = [
        index_text("calibrations_run", "order_reference"),
        index_text("calibrations_calibration", "external_reference"),
    ]
