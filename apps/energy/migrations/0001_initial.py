import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_laboratory"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="PowerCurve",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("name", models.CharField(max_length=200)),
                ("points", models.JSONField(blank=True, default=list)),
                (
                    "air_density_kgm3",
                    models.FloatField(
                        default=1.225,
                        help_text="That which the curve is stated for.",
                        validators=[
                            django.core.validators.MinValueValidator(0.5, "Give a value from 0.5 to 1.6."),
                            django.core.validators.MaxValueValidator(1.6, "Give a value from 0.5 to 1.6."),
                        ],
                        verbose_name="air density (kg/m³)",
                    ),
                ),
                (
                    "source",
                    models.CharField(blank=True, help_text="Where the curve comes from.", max_length=500),
                ),
                ("shared", models.BooleanField(default=False, verbose_name="every customer may use it")),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.customer",
                    ),
                ),
            ],
            options={
                "ordering": ["name", "pk"],
            },
        ),
    ]
