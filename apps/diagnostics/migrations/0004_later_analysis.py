from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("diagnostics", "0003_conclusive_verdicts"),
    ]

    operations = [
        migrations.AddField(
            model_name="rotorhealth",
            name="later_analysis",
            field=models.TextField(
                blank=True,
                help_text="A lower result that may not replace the finding. It waits for a ruling.",
            ),
        ),
    ]
