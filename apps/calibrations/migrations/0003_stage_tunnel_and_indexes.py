import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_laboratory"),
        ("calibrations", "0002_procedures"),
        ("core", "0002_audit_head"),
        ("instruments", "0001_initial"),
        ("tunnels", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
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
        migrations.AlterField(
            model_name="calibration",
            name="external_reference",
            field=models.CharField(
                blank=True, db_index=True, max_length=450, verbose_name="their certificate"
            ),
        ),
        migrations.AlterField(
            model_name="run",
            name="order_reference",
            field=models.CharField(blank=True, db_index=True, max_length=100),
        ),
        migrations.AddIndex(
            model_name="calibration",
            index=models.Index(
                fields=["anemometer", "status", "performed_at"], name="results_of_an_instrument"
            ),
        ),
    ]
