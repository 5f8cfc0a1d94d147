import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import apps.calibrations.models.run


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("core", "0001_initial"),
        ("instruments", "0001_initial"),
        ("tunnels", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Procedure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "code",
                    models.SlugField(help_text="What tunnel software calls it.", max_length=40, unique=True),
                ),
                ("name", models.CharField(max_length=200)),
                (
                    "statement",
                    models.TextField(
                        blank=True, help_text="How the certificate describes it.", max_length=2000
                    ),
                ),
                (
                    "is_measnet",
                    models.BooleanField(
                        default=False,
                        help_text="Otherwise the certificate says that it is not a MEASNET calibration.",
                        verbose_name="follows MEASNET",
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="in use")),
                (
                    "min_points",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(3, "Give a value from 3 to 200."),
                            django.core.validators.MaxValueValidator(200, "Give a value from 3 to 200."),
                        ],
                        verbose_name="fewest points",
                    ),
                ),
                (
                    "min_speed_mps",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0, "Give a value from 0 to 150."),
                            django.core.validators.MaxValueValidator(150, "Give a value from 0 to 150."),
                        ],
                        verbose_name="lowest speed (m/s)",
                    ),
                ),
                (
                    "max_speed_mps",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0, "Give a value from 0 to 150."),
                            django.core.validators.MaxValueValidator(150, "Give a value from 0 to 150."),
                        ],
                        verbose_name="highest speed (m/s)",
                    ),
                ),
                (
                    "speed_tolerance_mps",
                    models.FloatField(
                        default=0.5,
                        help_text="On the range and the targets.",
                        validators=[
                            django.core.validators.MinValueValidator(0, "Give a value from 0 to 20."),
                            django.core.validators.MaxValueValidator(20, "Give a value from 0 to 20."),
                        ],
                        verbose_name="speed tolerance (m/s)",
                    ),
                ),
                (
                    "target_speeds_mps",
                    models.JSONField(blank=True, default=list, verbose_name="target speeds (m/s)"),
                ),
                (
                    "require_targets",
                    models.BooleanField(default=False, verbose_name="every target must be met, in order"),
                ),
                (
                    "require_rising_and_falling",
                    models.BooleanField(default=False, verbose_name="needs rising and falling steps"),
                ),
                (
                    "min_correlation",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "Give a value from 0 to 1."),
                            django.core.validators.MaxValueValidator(1, "Give a value from 0 to 1."),
                        ],
                        verbose_name="lowest correlation r",
                    ),
                ),
                (
                    "min_duration_s",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "Give a value from 0 to 86,400."),
                            django.core.validators.MaxValueValidator(86400, "Give a value from 0 to 86,400."),
                        ],
                        verbose_name="shortest sampling time (s)",
                    ),
                ),
                (
                    "max_mean_step_mps",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "Give a value from 0 to 10."),
                            django.core.validators.MaxValueValidator(10, "Give a value from 0 to 10."),
                        ],
                        verbose_name="largest step between successive means (m/s)",
                    ),
                ),
                (
                    "max_uncertainty_at_10_mps",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "Give a value from 0 to 10."),
                            django.core.validators.MaxValueValidator(10, "Give a value from 0 to 10."),
                        ],
                        verbose_name="largest standard uncertainty at 10 m/s (m/s)",
                    ),
                ),
                (
                    "max_blockage_ratio",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "Give a value from 0 to 1."),
                            django.core.validators.MaxValueValidator(1, "Give a value from 0 to 1."),
                        ],
                        verbose_name="largest blockage ratio",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Calibration",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "output",
                    models.CharField(
                        choices=[
                            ("frequency", "Frequency (Hz)"),
                            ("voltage", "Voltage (V)"),
                            ("current", "Current (mA)"),
                            ("indicated_speed", "Indicated speed (m/s)"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "performed_at",
                    models.DateTimeField(
                        db_index=True, validators=[apps.calibrations.models.run.check_performed_at]
                    ),
                ),
                ("performed_on", models.DateField()),
                ("slope", models.FloatField()),
                ("offset", models.FloatField()),
                ("slope_uncertainty", models.FloatField(blank=True, null=True)),
                ("offset_uncertainty", models.FloatField(blank=True, null=True)),
                ("covariance", models.FloatField(blank=True, null=True)),
                ("correlation", models.FloatField(blank=True, null=True)),
                (
                    "residual_sd_mps",
                    models.FloatField(blank=True, null=True, verbose_name="residual SD (m/s)"),
                ),
                (
                    "pulses_per_revolution",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="pulses per turn"),
                ),
                (
                    "slope_per_revolution",
                    models.FloatField(blank=True, null=True, verbose_name="slope per turn (m)"),
                ),
                (
                    "calibration_length_m",
                    models.FloatField(blank=True, null=True, verbose_name="calibration length (m)"),
                ),
                ("anemometer_factor", models.FloatField(blank=True, null=True)),
                (
                    "air_density_kgm3",
                    models.FloatField(blank=True, null=True, verbose_name="air density (kg/m³)"),
                ),
                ("blockage_ratio", models.FloatField(blank=True, null=True)),
                ("points", models.JSONField(blank=True, default=list)),
                ("excluded_points", models.JSONField(blank=True, default=list)),
                ("band", models.JSONField(blank=True, default=list)),
                ("checks", models.JSONField(blank=True, default=list)),
                ("warnings", models.JSONField(blank=True, default=list)),
                ("conforms", models.BooleanField(blank=True, null=True)),
                (
                    "uncertainty_problem",
                    models.TextField(blank=True, help_text="Why it cannot be certified, if it cannot."),
                ),
                ("software_version", models.CharField(max_length=40)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "Awaiting review"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                            ("superseded", "Superseded"),
                            ("withdrawn", "Withdrawn"),
                            ("external", "External"),
                        ],
                        db_index=True,
                        default="pending",
                        max_length=12,
                    ),
                ),
                ("reviewed_at", models.DateTimeField(blank=True, null=True)),
                ("deviation_note", models.TextField(blank=True, max_length=2000)),
                ("rejection_reason", models.TextField(blank=True, max_length=2000)),
                ("released_at", models.DateTimeField(blank=True, null=True)),
                (
                    "external_laboratory",
                    models.CharField(blank=True, max_length=200, verbose_name="laboratory"),
                ),
                (
                    "external_reference",
                    models.CharField(blank=True, max_length=450, verbose_name="their certificate"),
                ),
                (
                    "anemometer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calibrations",
                        to="instruments.anemometer",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.customer"
                    ),
                ),
                (
                    "reviewed_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "rotor",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instruments.rotor",
                    ),
                ),
                (
                    "source_file",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.storedfile",
                    ),
                ),
            ],
            options={
                "ordering": ["-performed_at", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="Reliance",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="tunnels.equipment"),
                ),
            ],
            options={
                "verbose_name_plural": "runs",
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "output",
                    models.CharField(
                        choices=[
                            ("frequency", "Frequency (Hz)"),
                            ("voltage", "Voltage (V)"),
                            ("current", "Current (mA)"),
                            ("indicated_speed", "Indicated speed (m/s)"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "performed_at",
                    models.DateTimeField(
                        db_index=True, validators=[apps.calibrations.models.run.check_performed_at]
                    ),
                ),
                ("performed_on", models.DateField(help_text="The day in the lab's time zone.")),
                (
                    "mounting_diameter_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1, "Give a value from 1 to 1,000."),
                            django.core.validators.MaxValueValidator(1000, "Give a value from 1 to 1,000."),
                        ],
                        verbose_name="mounting tube diameter (mm)",
                    ),
                ),
                ("mounting_notes", models.CharField(blank=True, max_length=500)),
                ("order_reference", models.CharField(blank=True, max_length=100)),
                ("received_on", models.DateField(blank=True, null=True)),
                ("condition_on_receipt", models.CharField(blank=True, max_length=500)),
                ("source_name", models.CharField(blank=True, max_length=200, verbose_name="original file")),
                (
                    "source_edits",
                    models.CharField(blank=True, max_length=200, verbose_name="differs from that file"),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("queued", "Being fitted"),
                            ("fitted", "Fitted"),
                            ("failed", "Failed"),
                        ],
                        db_index=True,
                        default="open",
                        max_length=10,
                    ),
                ),
                ("error", models.TextField(blank=True)),
                ("abandoned", models.BooleanField(default=False)),
                (
                    "anemometer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="runs",
                        to="instruments.anemometer",
                    ),
                ),
                (
                    "calibration",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="current_for",
                        to="calibrations.calibration",
                    ),
                ),
                (
                    "contributors",
                    models.ManyToManyField(
                        help_text="Who added or corrected values.",
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="entered by",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.customer"
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "photo",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.storedfile",
                    ),
                ),
                (
                    "procedure",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="calibrations.procedure",
                    ),
                ),
                (
                    "rotor",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="runs",
                        to="instruments.rotor",
                    ),
                ),
                (
                    "source_file",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.storedfile",
                    ),
                ),
                (
                    "tunnel",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="runs", to="tunnels.tunnel"
                    ),
                ),
            ],
            options={
                "ordering": ["-performed_at", "-pk"],
            },
        ),
        migrations.AddField(
            model_name="calibration",
            name="run",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="results",
                to="calibrations.run",
            ),
        ),
        migrations.CreateModel(
            name="Setup",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("content", models.JSONField()),
                (
                    "equipment",
                    models.ManyToManyField(
                        related_name="+", through="calibrations.Reliance", to="tunnels.equipment"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="run",
            name="setup",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="calibrations.setup",
                verbose_name="settings in force",
            ),
        ),
        migrations.AddField(
            model_name="reliance",
            name="setup",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="calibrations.setup"),
        ),
        migrations.AddField(
            model_name="calibration",
            name="setup",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="calibrations.setup",
            ),
        ),
        migrations.CreateModel(
            name="Point",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("position", models.PositiveSmallIntegerField()),
                ("output", models.FloatField()),
                ("output_uncertainty", models.FloatField(blank=True, null=True)),
                (
                    "output_sd",
                    models.FloatField(blank=True, null=True, verbose_name="output's standard deviation"),
                ),
                (
                    "reference_speed_mps",
                    models.FloatField(blank=True, null=True, verbose_name="reference speed (m/s)"),
                ),
                (
                    "reference_uncertainty_mps",
                    models.FloatField(blank=True, null=True, verbose_name="U of the speed (m/s)"),
                ),
                (
                    "reference_speed_sd_mps",
                    models.FloatField(blank=True, null=True, verbose_name="SD of the speed (m/s)"),
                ),
                (
                    "dynamic_pressure_pa",
                    models.FloatField(blank=True, null=True, verbose_name="dynamic pressure (Pa)"),
                ),
                (
                    "dynamic_pressure_sd_pa",
                    models.FloatField(blank=True, null=True, verbose_name="SD of the dynamic pressure (Pa)"),
                ),
                ("temperature_c", models.FloatField(blank=True, null=True, verbose_name="temperature (°C)")),
                ("pressure_hpa", models.FloatField(blank=True, null=True, verbose_name="air pressure (hPa)")),
                ("humidity_percent", models.FloatField(blank=True, null=True, verbose_name="humidity (%)")),
                ("sample_count", models.PositiveIntegerField(blank=True, null=True, verbose_name="samples")),
                ("duration_s", models.FloatField(blank=True, null=True, verbose_name="duration (s)")),
                ("samples", models.JSONField(blank=True, default=dict, verbose_name="raw samples")),
                ("excluded", models.BooleanField(default=False)),
                ("exclusion_reason", models.TextField(blank=True, max_length=2000)),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="points",
                        to="calibrations.run",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "constraints": [
                    models.UniqueConstraint(fields=("run", "position"), name="one_point_per_position")
                ],
            },
        ),
    ]
