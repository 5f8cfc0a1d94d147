from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0005_folded_search"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="auditentry",
            name="core_audite_object__83eb8a_idx",
        ),
        migrations.AddIndex(
            model_name="auditentry",
            index=models.Index(fields=["object_type", "object_id", "sequence"], name="audit_by_record"),
        ),
    ]
