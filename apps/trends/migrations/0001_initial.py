import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import apps.trends.models.events


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_laboratory"),
        ("calibrations", "0003_stage_tunnel_and_indexes"),
        ("core", "0002_audit_head"),
        ("instruments", "0001_initial"),
        ("tunnels", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ModelTrend",
            fields=[
                (
                    "model",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="trend",
                        serialize=False,
                        to="instruments.anemometermodel",
                    ),
                ),
                (
                    "for_staff",
                    models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder),
                ),
                (
                    "for_customer",
                    models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder),
                ),
            ],
        ),
        migrations.CreateModel(
            name="TrendSettings",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "tolerance_mps",
                    models.FloatField(
                        default=0.1,
                        help_text="The largest shift at 4, 7 or 10 m/s. 0.1 is common practice.",
                        validators=[
                            django.core.validators.MinValueValidator(0.005, "Give a value from 0.005 to 2."),
                            django.core.validators.MaxValueValidator(2, "Give a value from 0.005 to 2."),
                        ],
                        verbose_name="tolerance (m/s)",
                    ),
                ),
                (
                    "reproducibility_mps",
                    models.FloatField(
                        default=0.015,
                        help_text="For a tunnel whose reference anemometer has not given a figure, and for other labs.",
                        validators=[
                            django.core.validators.MinValueValidator(0.001, "Give a value from 0.001 to 1."),
                            django.core.validators.MaxValueValidator(1, "Give a value from 0.001 to 1."),
                        ],
                        verbose_name="assumed reproducibility (m/s, k = 1)",
                    ),
                ),
                (
                    "unstated_uncertainty_mps",
                    models.FloatField(
                        default=0.05,
                        help_text="Of a result that states none. It matters only between different tunnels or labs.",
                        validators=[
                            django.core.validators.MinValueValidator(0.001, "Give a value from 0.001 to 1."),
                            django.core.validators.MaxValueValidator(1, "Give a value from 0.001 to 1."),
                        ],
                        verbose_name="assumed uncertainty (m/s, k = 1)",
                    ),
                ),
                (
                    "least_density_span_kgm3",
                    models.FloatField(
                        default=0.02,
                        help_text="Calibrations that span less give no sensitivity to air density.",
                        validators=[
                            django.core.validators.MinValueValidator(
                                0.005, "Give a value from 0.005 to 0.5."
                            ),
                            django.core.validators.MaxValueValidator(0.5, "Give a value from 0.005 to 0.5."),
                        ],
                        verbose_name="least density span (kg/m³)",
                    ),
                ),
            ],
            options={
                "verbose_name": "trend settings",
                "verbose_name_plural": "trend settings",
            },
        ),
        migrations.CreateModel(
            name="TunnelControl",
            fields=[
                (
                    "tunnel",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="control",
                        serialize=False,
                        to="tunnels.tunnel",
                    ),
                ),
                (
                    "points",
                    models.JSONField(default=list, encoder=django.core.serializers.json.DjangoJSONEncoder),
                ),
                (
                    "spans_in_doubt",
                    models.JSONField(default=list, help_text="Pairs of ISO times; the last may have no end."),
                ),
                ("in_control", models.BooleanField(null=True)),
                ("reproducibility_mps", models.FloatField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="HistoryImport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("name", models.CharField(max_length=200)),
                ("choices", models.JSONField(blank=True, default=dict)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("checking", "Checking"),
                            ("ready", "Ready to import"),
                            ("importing", "Importing"),
                            ("done", "Imported"),
                            ("failed", "Nothing imported"),
                            ("rejected", "Rejected"),
                        ],
                        default="checking",
                        max_length=10,
                    ),
                ),
                ("row_count", models.PositiveIntegerField(verbose_name="rows")),
                ("progress_percent", models.PositiveSmallIntegerField(default=0)),
                ("problems", models.JSONField(blank=True, default=list)),
                ("preview", models.JSONField(blank=True, default=dict)),
                (
                    "calibrations",
                    models.ManyToManyField(related_name="history_imports", to="calibrations.calibration"),
                ),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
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
                        verbose_name="uploaded by",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        blank=True,
                        help_text="For rows that name none.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.customer",
                        verbose_name="customer of new instruments",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.storedfile"
                    ),
                ),
                (
                    "model",
                    models.ForeignKey(
                        blank=True,
                        help_text="For rows that name none.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instruments.anemometermodel",
                        verbose_name="model of new instruments",
                    ),
                ),
                (
                    "tunnel",
                    models.ForeignKey(
                        blank=True,
                        help_text="Where the rows that name no other lab were measured. Within one tunnel, its errors cancel.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tunnels.tunnel",
                    ),
                ),
            ],
            options={
                "verbose_name": "import of past results",
                "verbose_name_plural": "imports of past results",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="ServiceEvent",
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
                        choices=[
                            ("deployed", "Deployed"),
                            ("returned", "Returned"),
                            ("stored", "Stored"),
                            ("bearings_changed", "Bearings changed"),
                            ("rotor_changed", "Rotor changed"),
                            ("repaired", "Repaired"),
                        ],
                        help_text="New bearings, a new rotor and a repair each start a new period of the trend.",
                        max_length=20,
                        verbose_name="event",
                    ),
                ),
                (
                    "occurred_on",
                    models.DateField(validators=[apps.trends.models.events.check_day], verbose_name="date"),
                ),
                (
                    "notes",
                    models.TextField(blank=True, help_text="The customer can read these.", max_length=2000),
                ),
                (
                    "anemometer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="instruments.anemometer",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        blank=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.customer",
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
                        verbose_name="new rotor",
                    ),
                ),
            ],
            options={
                "ordering": ["-occurred_on", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="Trend",
            fields=[
                (
                    "anemometer",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="trend",
                        serialize=False,
                        to="instruments.anemometer",
                    ),
                ),
                ("stale", models.BooleanField(default=True)),
                (
                    "reported_to",
                    models.BigIntegerField(
                        help_text="The customer whose results `for_customer` holds.", null=True
                    ),
                ),
                (
                    "customer_status",
                    models.CharField(
                        choices=[
                            ("insufficient_data", "Too little data"),
                            ("stable", "Stable"),
                            ("drifting", "Drifting"),
                            ("out_of_tolerance", "Out of tolerance"),
                        ],
                        default="insufficient_data",
                        max_length=20,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("insufficient_data", "Too little data"),
                            ("stable", "Stable"),
                            ("drifting", "Drifting"),
                            ("out_of_tolerance", "Out of tolerance"),
                        ],
                        db_index=True,
                        default="insufficient_data",
                        max_length=20,
                    ),
                ),
                ("calibration_count", models.PositiveIntegerField(default=0)),
                ("calibrated_on", models.DateField(db_index=True, null=True)),
                ("due_on", models.DateField(db_index=True, null=True)),
                ("shift_mps", models.FloatField(null=True)),
                ("drift_mps_per_year", models.FloatField(null=True)),
                ("crossing_on", models.DateField(null=True)),
                ("urgency", models.PositiveSmallIntegerField(default=0)),
                (
                    "for_staff",
                    models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder),
                ),
                (
                    "for_customer",
                    models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["urgency", "calibrated_on", "anemometer"], name="fleet_by_urgency"),
                    models.Index(
                        condition=models.Q(("stale", True)), fields=["anemometer"], name="stale_trends"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="ReferenceAnemometer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "since",
                    models.DateField(
                        help_text="Its runs in this tunnel count from this day until the next entry. Each entry starts new limits.",
                        validators=[apps.trends.models.events.check_day],
                    ),
                ),
                (
                    "anemometer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instruments.anemometer",
                    ),
                ),
                (
                    "tunnel",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="references",
                        to="tunnels.tunnel",
                    ),
                ),
            ],
            options={
                "ordering": ["since"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("tunnel", "since"),
                        name="one_reference_per_day",
                        violation_error_message="This tunnel has a reference anemometer from that day already.",
                    )
                ],
            },
        ),
    ]
