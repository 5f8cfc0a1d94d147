import django.core.validators
import django.db.models.deletion
from django.db import migrations, models
from django.utils import timezone


def ask_for_new_verdicts(apps, schema_editor):
    """This release judges ageing, control charts and rotors by new rules. A new lab has nothing to judge."""
    if not apps.get_model("instruments", "Anemometer").objects.exists():
        return
    rejudging = apps.get_model("trends", "Rejudging").objects.create()
    apps.get_model("core", "Job").objects.create(
        kind="rejudge", subject_id=rejudging.pk, due_at=timezone.now()
    )


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0001_initial"),
        ("trends", "0002_tunnel_doubts"),
    ]

    operations = [
        migrations.CreateModel(
            name="Rejudging",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "verdicts_before",
                    models.JSONField(
                        help_text="By source and subject. Null until it has begun, and empty once it has ended.",
                        null=True,
                    ),
                ),
                ("ended_at", models.DateTimeField(null=True)),
                ("change_count", models.PositiveIntegerField(default=0)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="modeltrend",
            name="pooled_for_customer",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="modeltrend",
            name="pooled_for_staff",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="trend",
            name="air_varies",
            field=models.BooleanField(help_text="If so, it follows its model's sensitivity.", null=True),
        ),
        migrations.AddField(
            model_name="trend",
            name="conclusive",
            field=models.BooleanField(null=True),
        ),
        migrations.AddField(
            model_name="trend",
            name="customer_conclusive",
            field=models.BooleanField(null=True),
        ),
        migrations.AlterField(
            model_name="trendsettings",
            name="reproducibility_mps",
            field=models.FloatField(
                default=0.015,
                help_text="The least for any tunnel or lab. A tunnel's control chart can raise it.",
                validators=[
                    django.core.validators.MinValueValidator(0.001, "Give a value from 0.001 to 1."),
                    django.core.validators.MaxValueValidator(1, "Give a value from 0.001 to 1."),
                ],
                verbose_name="assumed reproducibility (m/s, k = 1)",
            ),
        ),
        migrations.CreateModel(
            name="VerdictChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("kind", models.CharField(max_length=100)),
                ("subject", models.TextField()),
                ("path", models.TextField(help_text="Of the subject's page.")),
                ("before", models.TextField()),
                ("after", models.TextField()),
                ("reason", models.TextField()),
                (
                    "rejudging",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="changes",
                        to="trends.rejudging",
                    ),
                ),
            ],
            options={
                "verbose_name": "changed verdict",
                "ordering": ["-rejudging", "pk"],
            },
        ),
        migrations.RunPython(ask_for_new_verdicts, migrations.RunPython.noop),
    ]
