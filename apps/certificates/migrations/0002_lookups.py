from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_second_factor"),
        ("calibrations", "0004_lookups"),
        ("certificates", "0001_initial"),
        ("core", "0002_audit_head"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddIndex(
            model_name="certificate",
            index=models.Index(fields=["calibration", "status"], name="certificates_of_a_result"),
        ),
    ]
