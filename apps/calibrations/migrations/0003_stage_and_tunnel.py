import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("calibrations", "0002_procedures"),
        ("tunnels", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="calibration",
            name="external_stage",
            field=models.CharField(
                blank=True,
                choices=[("as_found", "As found"), ("as_left", "As left")],
                max_length=10,
                verbose_name="before or after service",
            ),
        ),
        migrations.AddField(
            model_name="calibration",
            name="tunnel",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tunnels.tunnel",
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="stage",
            field=models.CharField(
                blank=True,
                choices=[("as_found", "As found"), ("as_left", "As left")],
                max_length=10,
                verbose_name="before or after service",
            ),
        ),
    ]
