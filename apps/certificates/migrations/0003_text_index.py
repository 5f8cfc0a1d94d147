from django.db import migrations

from apps.core.text_index import index_text


class Migration(migrations.Migration):
    dependencies = [("certificates", "0002_lookups")]

    operations = [index_text("certificates_certificate", "number")]
