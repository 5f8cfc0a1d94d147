import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import apps.energy.models.assessment


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_laboratory"),
        ("calibrations", "0003_stage_and_tunnel"),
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
        migrations.CreateModel(
            name="AepAssessment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("site_name", models.CharField(blank=True, max_length=200)),
                (
                    "site_air_density_kgm3",
                    models.FloatField(
                        blank=True,
                        help_text="Or leave it out, and give altitude and temperature.",
                        validators=[
                            django.core.validators.MinValueValidator(0.5, "Give a value from 0.5 to 1.6."),
                            django.core.validators.MaxValueValidator(1.6, "Give a value from 0.5 to 1.6."),
                        ],
                        verbose_name="air density at the site (kg/m³)",
                    ),
                ),
                (
                    "altitude_m",
                    models.FloatField(
                        blank=True,
                        help_text="Of the anemometer, above the sea.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                -500, "Give a value from -500 to 6,000."
                            ),
                            django.core.validators.MaxValueValidator(
                                6000, "Give a value from -500 to 6,000."
                            ),
                        ],
                        verbose_name="altitude (m)",
                    ),
                ),
                (
                    "temperature_c",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-60, "Give a value from -60 to 60."),
                            django.core.validators.MaxValueValidator(60, "Give a value from -60 to 60."),
                        ],
                        verbose_name="mean temperature (°C)",
                    ),
                ),
                (
                    "mean_speeds_mps",
                    models.JSONField(
                        blank=True,
                        default=apps.energy.models.assessment.usual_mean_speeds,
                        verbose_name="mean wind speeds (m/s)",
                    ),
                ),
                (
                    "weibull_shape",
                    models.FloatField(
                        default=2.0,
                        validators=[
                            django.core.validators.MinValueValidator(1, "Give a value from 1 to 10."),
                            django.core.validators.MaxValueValidator(10, "Give a value from 1 to 10."),
                        ],
                        verbose_name="Weibull shape",
                    ),
                ),
                (
                    "slope_per_density",
                    models.FloatField(
                        blank=True,
                        help_text="Leave both out to use the estimate from the instrument's or its model's calibrations.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                -10000, "Give a value from -10000 to 10,000."
                            ),
                            django.core.validators.MaxValueValidator(
                                10000, "Give a value from -10000 to 10,000."
                            ),
                        ],
                        verbose_name="slope's change dA/dρ (unit of A per kg/m³)",
                    ),
                ),
                (
                    "offset_per_density",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100, "Give a value from -100 to 100."),
                            django.core.validators.MaxValueValidator(100, "Give a value from -100 to 100."),
                        ],
                        verbose_name="offset's change dB/dρ (m/s per kg/m³)",
                    ),
                ),
                (
                    "calibration_air_density_kgm3",
                    models.FloatField(
                        blank=True,
                        help_text="Only if the calibration does not state it.",
                        validators=[
                            django.core.validators.MinValueValidator(0.5, "Give a value from 0.5 to 1.6."),
                            django.core.validators.MaxValueValidator(1.6, "Give a value from 0.5 to 1.6."),
                        ],
                        verbose_name="air density at calibration (kg/m³)",
                    ),
                ),
                (
                    "price_per_mwh",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                0, "Give a value from 0 to 1,000,000,000."
                            ),
                            django.core.validators.MaxValueValidator(
                                1000000000.0, "Give a value from 0 to 1,000,000,000."
                            ),
                        ],
                        verbose_name="price per MWh",
                    ),
                ),
                ("currency", models.CharField(blank=True, max_length=10)),
                (
                    "status",
                    models.CharField(
                        choices=[("queued", "Being computed"), ("done", "Done"), ("failed", "Failed")],
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("error", models.TextField(blank=True)),
                (
                    "basis",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("given", "Given"),
                            ("instrument", "Estimated from this instrument"),
                            ("model", "Estimated from its model"),
                        ],
                        max_length=12,
                        verbose_name="sensitivity",
                    ),
                ),
                ("outcome", models.JSONField(blank=True, default=dict)),
                ("earlier_outcomes", models.JSONField(blank=True, default=list)),
                ("computed_at", models.DateTimeField(blank=True, null=True)),
                (
                    "calibration",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="calibrations.calibration",
                    ),
                ),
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
                (
                    "power_curve",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assessments",
                        to="energy.powercurve",
                    ),
                ),
            ],
            options={
                "verbose_name": "energy assessment",
                "ordering": ["-pk"],
            },
        ),
    ]
