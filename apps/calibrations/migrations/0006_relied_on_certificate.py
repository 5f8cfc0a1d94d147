import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("calibrations", "0005_text_indexes"),
        ("tunnels", "0002_days_in_service"),
    ]

    operations = [
        migrations.AddField(
            model_name="reliance",
            name="certificate",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="tunnels.equipmentcertificate",
            ),
        ),
    ]
