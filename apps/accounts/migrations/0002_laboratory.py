from django.db import migrations


def create_laboratory(apps, schema_editor):
    apps.get_model("accounts", "Laboratory").objects.create(pk=1)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial")]
    operations = [migrations.RunPython(create_laboratory)]
