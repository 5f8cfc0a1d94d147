import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_second_factor"),
    ]

    operations = [
        migrations.AddField(
            model_name="message",
            name="gone_out_at",
            field=models.DateTimeField(blank=True, help_text="When it was sent or passed on.", null=True),
        ),
        migrations.AddField(
            model_name="message",
            name="is_invitation",
            field=models.BooleanField(default=False, help_text="An admin made its password link."),
        ),
        migrations.AddField(
            model_name="message",
            name="link_ended_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="message",
            name="link_key",
            field=models.CharField(
                blank=True, help_text="Ties a password link to this message.", max_length=32
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="session_salt",
            field=models.CharField(
                blank=True, help_text="A new one ends the user's sessions.", max_length=32
            ),
        ),
        migrations.CreateModel(
            name="LoginReceipt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=64, unique=True)),
                ("values_digest", models.CharField(max_length=64)),
                ("target", models.TextField()),
                ("expires_at", models.DateTimeField()),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
    ]
