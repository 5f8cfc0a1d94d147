from django.db import migrations
from django.utils import timezone


def judge_again(apps, schema_editor):
    """A rejected or withdrawn run is no baseline. A worker gives the verdicts that rested on one anew."""
    checks = apps.get_model("diagnostics", "RotorHealth").objects
    jobs = apps.get_model("core", "Job").objects
    resting = checks.filter(baseline__calibration__status__in=("rejected", "withdrawn"))
    for anemometer_id in set(resting.values_list("run__anemometer", flat=True)):
        jobs.get_or_create(kind="judge_rotor", subject_id=anemometer_id, defaults={"due_at": timezone.now()})


class Migration(migrations.Migration):
    dependencies = [("diagnostics", "0001_initial")]

    operations = [migrations.RunPython(judge_again, migrations.RunPython.noop)]
