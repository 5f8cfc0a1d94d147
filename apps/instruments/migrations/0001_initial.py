import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Rotor",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("serial_number", models.CharField(max_length=100, unique=True)),
                (
                    "cup_shape",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("conical", "Conical"),
                            ("hemispherical", "Hemispherical"),
                            ("elliptical", "Elliptical"),
                            ("porous", "Porous"),
                            ("other", "Other"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "cup_count",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(2, "Give a value from 2 to 12."),
                            django.core.validators.MaxValueValidator(12, "Give a value from 2 to 12."),
                        ],
                        verbose_name="number of cups",
                    ),
                ),
                (
                    "cup_diameter_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1, "Give a value from 1 to 1,000."),
                            django.core.validators.MaxValueValidator(1000, "Give a value from 1 to 1,000."),
                        ],
                        verbose_name="cup diameter (mm)",
                    ),
                ),
                (
                    "cup_center_radius_mm",
                    models.FloatField(
                        blank=True,
                        help_text="From the axis to a cup's centre. It gives the anemometer factor K.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1, "Give a value from 1 to 2,000."),
                            django.core.validators.MaxValueValidator(2000, "Give a value from 1 to 2,000."),
                        ],
                        verbose_name="cup centre radius (mm)",
                    ),
                ),
                (
                    "inertia_kgm2",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                1e-09, "Give a value from 0.000000001 to 1."
                            ),
                            django.core.validators.MaxValueValidator(
                                1, "Give a value from 0.000000001 to 1."
                            ),
                        ],
                        verbose_name="moment of inertia (kg·m²)",
                    ),
                ),
            ],
            options={
                "ordering": ["serial_number"],
            },
        ),
        migrations.CreateModel(
            name="AnemometerModel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("manufacturer", models.CharField(max_length=200)),
                ("name", models.CharField(max_length=200)),
                (
                    "output",
                    models.CharField(
                        choices=[
                            ("frequency", "Frequency (Hz)"),
                            ("voltage", "Voltage (V)"),
                            ("current", "Current (mA)"),
                            ("indicated_speed", "Indicated speed (m/s)"),
                        ],
                        default="frequency",
                        max_length=20,
                    ),
                ),
                (
                    "pulses_per_revolution",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Needed for a frequency output.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1, "Give a value from 1 to 10,000."),
                            django.core.validators.MaxValueValidator(10000, "Give a value from 1 to 10,000."),
                        ],
                        verbose_name="pulses per turn",
                    ),
                ),
                (
                    "frontal_area_cm2",
                    models.FloatField(
                        blank=True,
                        help_text="With its mounting. It gives the blockage ratio.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                0.1, "Give a value from 0.1 to 100,000."
                            ),
                            django.core.validators.MaxValueValidator(
                                100000, "Give a value from 0.1 to 100,000."
                            ),
                        ],
                        verbose_name="frontal area (cm²)",
                    ),
                ),
                (
                    "nominal_slope",
                    models.FloatField(
                        blank=True,
                        help_text="A run far from the nominal constants gets a warning.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                1e-06, "Give a value from 0.000001 to 10,000."
                            ),
                            django.core.validators.MaxValueValidator(
                                10000, "Give a value from 0.000001 to 10,000."
                            ),
                        ],
                        verbose_name="nominal slope A (m/s per output unit)",
                    ),
                ),
                (
                    "nominal_offset",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100, "Give a value from -100 to 100."),
                            django.core.validators.MaxValueValidator(100, "Give a value from -100 to 100."),
                        ],
                        verbose_name="nominal offset B (m/s)",
                    ),
                ),
            ],
            options={
                "ordering": ["manufacturer", "name"],
                "constraints": [
                    models.UniqueConstraint(fields=("manufacturer", "name"), name="one_model_per_name")
                ],
            },
        ),
        migrations.CreateModel(
            name="Anemometer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("serial_number", models.CharField(db_index=True, max_length=100)),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="anemometers",
                        to="accounts.customer",
                    ),
                ),
                (
                    "model",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="anemometers",
                        to="instruments.anemometermodel",
                    ),
                ),
                (
                    "rotor",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="anemometer",
                        to="instruments.rotor",
                        verbose_name="fitted rotor",
                    ),
                ),
            ],
            options={
                "ordering": ["serial_number", "pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("model", "serial_number"), name="one_serial_per_model")
                ],
            },
        ),
    ]
