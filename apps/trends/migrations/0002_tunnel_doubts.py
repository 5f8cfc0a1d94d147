import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models
from django.utils import timezone


def chart_again(apps, schema_editor):
    """The doubts are stored just after migrating. Should that be cut short, a worker stores them."""
    jobs = apps.get_model("core", "Job").objects
    for control in apps.get_model("trends", "TunnelControl").objects.all():
        if control.spans_in_doubt:
            jobs.get_or_create(
                kind="chart_tunnel", subject_id=control.tunnel_id, defaults={"due_at": timezone.now()}
            )


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0001_initial"),
        ("accounts", "0003_second_factor"),
        ("trends", "0001_initial"),
        ("tunnels", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AlterField(
            model_name="serviceevent",
            name="customer",
            field=models.ForeignKey(
                blank=True,
                help_text="No other customer sees this event. Leave it empty to take the owner from the records.",
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.customer",
                verbose_name="owner on that day",
            ),
        ),
        migrations.AlterField(
            model_name="serviceevent",
            name="notes",
            field=models.TextField(
                blank=True,
                help_text="The customer who owned the instrument on that day can read these.",
                max_length=2000,
            ),
        ),
        migrations.CreateModel(
            name="TunnelDoubt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "after",
                    models.DateTimeField(
                        help_text="The last good reference run.", verbose_name="in doubt after"
                    ),
                ),
                (
                    "until",
                    models.DateTimeField(
                        blank=True,
                        help_text="The next good reference run, or the clearing.",
                        null=True,
                        verbose_name="in doubt until",
                    ),
                ),
                (
                    "evidence",
                    models.JSONField(help_text="The failed reference runs, as the chart judged them then."),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("standing", "Standing"),
                            ("sound", "Cleared: the tunnel was sound"),
                            ("put_right", "Cleared: a fault was put right"),
                        ],
                        default="standing",
                        max_length=10,
                    ),
                ),
                ("cleared_at", models.DateTimeField(blank=True, null=True)),
                ("clearing_reason", models.TextField(blank=True, max_length=2000, verbose_name="reason")),
                (
                    "cleared_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "tunnel",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="doubts",
                        to="tunnels.tunnel",
                    ),
                ),
            ],
            options={
                "ordering": ["-after", "-pk"],
            },
        ),
        migrations.RunPython(chart_again, migrations.RunPython.noop),
    ]
