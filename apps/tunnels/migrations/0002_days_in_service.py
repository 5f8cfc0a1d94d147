import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("tunnels", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="equipment",
            name="in_service_from",
            field=models.DateField(
                blank=True, help_text="The first day on which runs rely on it.", null=True
            ),
        ),
        migrations.AddField(
            model_name="equipment",
            name="in_service_until",
            field=models.DateField(blank=True, help_text="The last day on which runs rely on it.", null=True),
        ),
        migrations.AddField(
            model_name="equipment",
            name="switched_off_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="equipment",
            name="switched_on_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.CreateModel(
            name="EquipmentPeriod",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "in_service_from",
                    models.DateField(
                        blank=True, help_text="The first day on which runs rely on it.", null=True
                    ),
                ),
                (
                    "in_service_until",
                    models.DateField(
                        blank=True, help_text="The last day on which runs rely on it.", null=True
                    ),
                ),
                ("switched_on_at", models.DateTimeField(blank=True, null=True)),
                ("switched_off_at", models.DateTimeField(blank=True, null=True)),
                (
                    "equipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="earlier_periods",
                        to="tunnels.equipment",
                    ),
                ),
                (
                    "tunnel",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tunnels.tunnel"
                    ),
                ),
            ],
            options={
                "verbose_name": "earlier period",
                "ordering": ["in_service_until", "pk"],
            },
        ),
    ]
