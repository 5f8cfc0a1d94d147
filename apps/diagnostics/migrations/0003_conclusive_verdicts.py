from django.db import migrations, models


def mark_conclusive(apps, schema_editor):
    """Until a worker has judged them anew, the stored verdicts say what they said before."""
    checks = apps.get_model("diagnostics", "RotorHealth").objects
    checks.exclude(finding="not_assessable").update(finding_is_conclusive=True)


class Migration(migrations.Migration):
    dependencies = [
        ("diagnostics", "0002_judge_without_void_baselines"),
    ]

    operations = [
        migrations.AddField(
            model_name="rotorhealth",
            name="finding_is_conclusive",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="rotorhealth",
            name="needs_baseline",
            field=models.BooleanField(
                default=False, help_text="Only a baseline that could not be used keeps it from being healthy."
            ),
        ),
        migrations.AddField(
            model_name="rotorhealth",
            name="third_high_limit",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="rotorhealth",
            name="third_low_limit",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="rotorhealth",
            name="yaw_change_deg",
            field=models.FloatField(
                blank=True,
                help_text="Since the baseline, in the rotor's direction. It may be 120° more or less.",
                null=True,
                verbose_name="change of yaw (°)",
            ),
        ),
        migrations.RunPython(mark_conclusive, migrations.RunPython.noop),
    ]
