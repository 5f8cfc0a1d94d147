import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("calibrations", "0001_initial"),
        ("core", "0001_initial"),
        ("instruments", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Baseline",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "anemometer",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instruments.anemometer",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="calibrations.run"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="HarmonicLimits",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "change_suspect_percent",
                    models.FloatField(
                        default=0.2,
                        validators=[
                            django.core.validators.MinValueValidator(
                                0.001, "Give a value from 0.001 to 100."
                            ),
                            django.core.validators.MaxValueValidator(100, "Give a value from 0.001 to 100."),
                        ],
                        verbose_name="suspect: change from the baseline (%)",
                    ),
                ),
                (
                    "change_damaged_percent",
                    models.FloatField(
                        default=0.8,
                        validators=[
                            django.core.validators.MinValueValidator(
                                0.001, "Give a value from 0.001 to 100."
                            ),
                            django.core.validators.MaxValueValidator(100, "Give a value from 0.001 to 100."),
                        ],
                        verbose_name="damaged: change from the baseline (%)",
                    ),
                ),
                (
                    "suspect_percent",
                    models.FloatField(
                        default=1.0,
                        validators=[
                            django.core.validators.MinValueValidator(
                                0.001, "Give a value from 0.001 to 100."
                            ),
                            django.core.validators.MaxValueValidator(100, "Give a value from 0.001 to 100."),
                        ],
                        verbose_name="suspect: first harmonic (%)",
                    ),
                ),
                (
                    "damaged_percent",
                    models.FloatField(
                        default=2.0,
                        validators=[
                            django.core.validators.MinValueValidator(
                                0.001, "Give a value from 0.001 to 100."
                            ),
                            django.core.validators.MaxValueValidator(100, "Give a value from 0.001 to 100."),
                        ],
                        verbose_name="damaged: first harmonic (%)",
                    ),
                ),
                (
                    "model",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="harmonic_limits",
                        to="instruments.anemometermodel",
                    ),
                ),
            ],
            options={
                "verbose_name": "harmonic limits",
                "verbose_name_plural": "harmonic limits",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="RotorHealth",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "verdict",
                    models.CharField(
                        choices=[
                            ("not_assessable", "Not assessable"),
                            ("healthy", "Healthy"),
                            ("suspect", "Suspect"),
                            ("damaged", "Damaged"),
                            ("stalled", "Stalled"),
                        ],
                        db_index=True,
                        default="not_assessable",
                        max_length=16,
                    ),
                ),
                (
                    "finding",
                    models.CharField(
                        choices=[
                            ("not_assessable", "Not assessable"),
                            ("healthy", "Healthy"),
                            ("suspect", "Suspect"),
                            ("damaged", "Damaged"),
                            ("stalled", "Stalled"),
                        ],
                        default="not_assessable",
                        max_length=16,
                        verbose_name="the analysis found",
                    ),
                ),
                ("finding_reason", models.TextField(blank=True)),
                (
                    "basis",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("own_baseline", "The body's own baseline"),
                            ("model_population", "The model's healthy units"),
                            ("default_limit", "The fixed limit"),
                        ],
                        max_length=20,
                    ),
                ),
                ("first_harmonic", models.FloatField(blank=True, null=True)),
                ("third_harmonic", models.FloatField(blank=True, null=True)),
                ("measure", models.FloatField(blank=True, null=True, verbose_name="figure judged")),
                ("suspect_limit", models.FloatField(blank=True, null=True)),
                ("damaged_limit", models.FloatField(blank=True, null=True)),
                ("spectrum", models.JSONField(blank=True, default=list)),
                (
                    "inputs",
                    models.JSONField(
                        blank=True, default=dict, help_text="It is judged again only when these change."
                    ),
                ),
                ("software_version", models.CharField(blank=True, max_length=40)),
                (
                    "ruling",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("healthy", "Healthy"),
                            ("suspect", "Suspect"),
                            ("damaged", "Damaged"),
                            ("stalled", "Stalled"),
                        ],
                        max_length=16,
                    ),
                ),
                ("ruling_reason", models.TextField(blank=True, max_length=2000)),
                ("ruled_at", models.DateTimeField(blank=True, null=True)),
                (
                    "held_back",
                    models.BooleanField(
                        default=False,
                        help_text="It came after the certificate, and nobody has confirmed or overruled it yet.",
                    ),
                ),
                (
                    "baseline",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="calibrations.run",
                    ),
                ),
                (
                    "ruled_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "run",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="health",
                        to="calibrations.run",
                    ),
                ),
            ],
            options={
                "verbose_name": "rotor check",
                "verbose_name_plural": "rotor checks",
                "ordering": ["-run__performed_at", "-run_id"],
            },
        ),
        migrations.CreateModel(
            name="Signal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[("waveform", "Sampled voltage"), ("edges", "Edge times")], max_length=10
                    ),
                ),
                (
                    "wind_speed_mps",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0.1, "Give a value from 0.1 to 150."),
                            django.core.validators.MaxValueValidator(150, "Give a value from 0.1 to 150."),
                        ],
                        verbose_name="wind speed (m/s)",
                    ),
                ),
                (
                    "sample_rate_hz",
                    models.FloatField(
                        blank=True,
                        help_text="For sampled voltage in a file that states no times.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(
                                1, "Give a value from 1 to 10,000,000,000."
                            ),
                            django.core.validators.MaxValueValidator(
                                10000000000.0, "Give a value from 1 to 10,000,000,000."
                            ),
                        ],
                        verbose_name="sample rate (Hz)",
                    ),
                ),
                (
                    "channel",
                    models.CharField(
                        blank=True, help_text="Its name or number, if the file has several.", max_length=200
                    ),
                ),
                ("file_name", models.CharField(max_length=200)),
                (
                    "origin",
                    models.TextField(
                        help_text="The address that the lab was reached at, for links in alerts."
                    ),
                ),
                (
                    "set_aside_reason",
                    models.TextField(blank=True, max_length=2000, verbose_name="set aside because"),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Being analysed"),
                            ("analysed", "Analysed"),
                            ("failed", "Failed"),
                        ],
                        db_index=True,
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("error", models.TextField(blank=True)),
                (
                    "pulses_per_revolution",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="pulses per turn"),
                ),
                (
                    "analysed_rate_hz",
                    models.FloatField(blank=True, null=True, verbose_name="sample rate used (Hz)"),
                ),
                ("analysis", models.JSONField(blank=True, default=dict)),
                ("preview", models.JSONField(blank=True, default=dict)),
                ("notes", models.JSONField(blank=True, default=list)),
                ("software_version", models.CharField(blank=True, max_length=40)),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="sent by",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.storedfile"
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signals",
                        to="calibrations.run",
                    ),
                ),
            ],
            options={
                "ordering": ["wind_speed_mps", "pk"],
            },
        ),
    ]
