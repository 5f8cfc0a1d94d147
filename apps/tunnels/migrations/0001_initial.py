import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("instruments", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Equipment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("name", models.CharField(help_text="Such as “Pitot tube”.", max_length=200)),
                ("serial_number", models.CharField(blank=True, max_length=100)),
                (
                    "in_service",
                    models.BooleanField(default=True, help_text="New runs in its tunnel rely on it."),
                ),
            ],
            options={
                "verbose_name": "reference equipment",
                "verbose_name_plural": "reference equipment",
                "ordering": ["tunnel__name", "name", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Tunnel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("name", models.CharField(max_length=200, unique=True)),
                (
                    "location",
                    models.CharField(
                        blank=True, help_text="If it is not at the lab's address.", max_length=200
                    ),
                ),
                (
                    "test_section_area_m2",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(
                                0.001, "Give a value from 0.001 to 2,000."
                            ),
                            django.core.validators.MaxValueValidator(
                                2000, "Give a value from 0.001 to 2,000."
                            ),
                        ],
                        verbose_name="test section area (m²)",
                    ),
                ),
                (
                    "calibration_factor",
                    models.FloatField(
                        default=1.0,
                        help_text="k_c: dynamic pressure at the anemometer over that at the Pitot tube.",
                        validators=[
                            django.core.validators.MinValueValidator(0.5, "Give a value from 0.5 to 2."),
                            django.core.validators.MaxValueValidator(2, "Give a value from 0.5 to 2."),
                        ],
                    ),
                ),
                (
                    "blockage_factor",
                    models.FloatField(
                        default=1.0,
                        help_text="k_b, for models that have none of their own.",
                        validators=[
                            django.core.validators.MinValueValidator(0.5, "Give a value from 0.5 to 2."),
                            django.core.validators.MaxValueValidator(2, "Give a value from 0.5 to 2."),
                        ],
                    ),
                ),
                (
                    "pitot_head_coefficient",
                    models.FloatField(
                        default=1.0,
                        help_text="C_h. The three factors apply to dynamic pressures, never to speeds that come ready.",
                        validators=[
                            django.core.validators.MinValueValidator(0.5, "Give a value from 0.5 to 2."),
                            django.core.validators.MaxValueValidator(2, "Give a value from 0.5 to 2."),
                        ],
                        verbose_name="Pitot head coefficient",
                    ),
                ),
                (
                    "uncertainty_floor_mps",
                    models.FloatField(
                        blank=True,
                        help_text="The least that the lab's accreditation lets it state.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "Give a value from 0 to 5."),
                            django.core.validators.MaxValueValidator(5, "Give a value from 0 to 5."),
                        ],
                        verbose_name="uncertainty floor (m/s, k = 2)",
                    ),
                ),
                (
                    "uncertainty_floor_percent",
                    models.FloatField(
                        blank=True,
                        help_text="The larger of the two floors applies.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "Give a value from 0 to 20."),
                            django.core.validators.MaxValueValidator(20, "Give a value from 0 to 20."),
                        ],
                        verbose_name="uncertainty floor (%, k = 2)",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="EquipmentCertificate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("certificate_number", models.CharField(max_length=100)),
                ("calibrated_by", models.CharField(blank=True, max_length=200)),
                ("calibrated_on", models.DateField()),
                ("due_on", models.DateField(help_text="The last day on which it may be used.")),
                (
                    "equipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="certificates",
                        to="tunnels.equipment",
                    ),
                ),
            ],
            options={
                "ordering": ["-calibrated_on", "-pk"],
            },
        ),
        migrations.AddField(
            model_name="equipment",
            name="tunnel",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="equipment", to="tunnels.tunnel"
            ),
        ),
        migrations.CreateModel(
            name="BudgetLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("source", models.CharField(help_text="Such as “Pressure transducer”.", max_length=100)),
                (
                    "quantity",
                    models.CharField(
                        choices=[
                            ("speed", "Reference speed (m/s)"),
                            ("dynamic_pressure", "Dynamic pressure (Pa)"),
                            ("calibration_factor", "Tunnel calibration factor"),
                            ("blockage_factor", "Blockage factor"),
                            ("pitot_head_coefficient", "Pitot head coefficient"),
                            ("temperature", "Air temperature (K)"),
                            ("pressure", "Air pressure (hPa)"),
                            ("humidity", "Relative humidity (% RH)"),
                        ],
                        max_length=30,
                        verbose_name="acts on",
                    ),
                ),
                (
                    "value",
                    models.FloatField(
                        help_text="In the quantity's unit, unless relative.",
                        validators=[
                            django.core.validators.MinValueValidator(
                                1e-09, "Give a value from 0.000000001 to 100."
                            ),
                            django.core.validators.MaxValueValidator(
                                100, "Give a value from 0.000000001 to 100."
                            ),
                        ],
                    ),
                ),
                (
                    "relative",
                    models.BooleanField(default=False, help_text="The value is in percent of the reading."),
                ),
                (
                    "distribution",
                    models.CharField(
                        choices=[
                            ("normal", "Normal, standard (k = 1)"),
                            ("normal_k2", "Normal, expanded (k = 2)"),
                            ("rectangular", "Rectangular, half-width"),
                            ("triangular", "Triangular, half-width"),
                            ("u_shaped", "U-shaped, half-width"),
                        ],
                        default="normal",
                        max_length=20,
                    ),
                ),
                (
                    "tunnel",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="budget_lines",
                        to="tunnels.tunnel",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="ColumnMapping",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("signature", models.CharField(max_length=100)),
                ("choices", models.JSONField()),
                (
                    "tunnel",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="column_mappings",
                        to="tunnels.tunnel",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("tunnel", "signature"), name="one_mapping_per_layout")
                ],
            },
        ),
        migrations.CreateModel(
            name="BlockageFactor",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "blockage_factor",
                    models.FloatField(
                        help_text="k_b for this model in this tunnel.",
                        validators=[
                            django.core.validators.MinValueValidator(0.5, "Give a value from 0.5 to 2."),
                            django.core.validators.MaxValueValidator(2, "Give a value from 0.5 to 2."),
                        ],
                    ),
                ),
                (
                    "model",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instruments.anemometermodel",
                    ),
                ),
                (
                    "tunnel",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="blockage_factors",
                        to="tunnels.tunnel",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("tunnel", "model"),
                        name="one_factor_per_model",
                        violation_error_message="This model has a factor in this tunnel already. Edit that one.",
                    )
                ],
            },
        ),
    ]
