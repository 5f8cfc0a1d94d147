from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_second_factor"),
        ("calibrations", "0003_stage_tunnel_and_indexes"),
        ("core", "0002_audit_head"),
        ("instruments", "0001_initial"),
        ("tunnels", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AlterField(
            model_name="calibration",
            name="status",
            field=models.CharField(
                choices=[
                    ("pending", "Awaiting review"),
                    ("approved", "Approved"),
                    ("rejected", "Rejected"),
                    ("superseded", "Superseded"),
                    ("withdrawn", "Withdrawn"),
                    ("external", "External"),
                ],
                default="pending",
                max_length=12,
            ),
        ),
        migrations.AddIndex(
            model_name="calibration",
            index=models.Index(fields=["status", "performed_at"], name="results_by_status"),
        ),
    ]
