import django.contrib.auth.validators
import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="user name",
                    ),
                ),
                (
                    "full_name",
                    models.CharField(blank=True, help_text="Certificates print it.", max_length=150),
                ),
                ("email", models.EmailField(blank=True, max_length=254)),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("admin", "Admin"),
                            ("signatory", "Signatory"),
                            ("technician", "Technician"),
                            ("tunnel", "Tunnel software"),
                            ("customer", "Customer"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "is_active",
                    models.BooleanField(
                        default=True, help_text="Switch off to stop logins and tokens.", verbose_name="active"
                    ),
                ),
            ],
            options={
                "ordering": ["username"],
            },
        ),
        migrations.CreateModel(
            name="Customer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("name", models.CharField(max_length=200, unique=True)),
                ("address", models.TextField(blank=True, max_length=500)),
                (
                    "recalibration_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Only if the customer has agreed one. It sets due dates and is printed on certificates.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1, "Give a value from 1 to 120."),
                            django.core.validators.MaxValueValidator(120, "Give a value from 1 to 120."),
                        ],
                        verbose_name="agreed recalibration interval (months)",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="ApiToken",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("name", models.CharField(help_text="What will use it.", max_length=100)),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("prefix", models.CharField(max_length=12, verbose_name="starts with")),
                ("read_only", models.BooleanField(default=False)),
                ("expires_at", models.DateTimeField(blank=True, null=True, verbose_name="expires")),
                ("revoked_at", models.DateTimeField(blank=True, null=True, verbose_name="revoked")),
                ("last_used_at", models.DateTimeField(blank=True, null=True, verbose_name="last used")),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tokens",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "API token",
                "ordering": ["-pk"],
            },
        ),
        migrations.AddField(
            model_name="user",
            name="customer",
            field=models.ForeignKey(
                blank=True,
                help_text="For the customer role alone: whose results this user sees.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="users",
                to="accounts.customer",
            ),
        ),
        migrations.CreateModel(
            name="Laboratory",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("name", models.CharField(blank=True, max_length=200)),
                ("address", models.TextField(blank=True, max_length=500)),
                (
                    "country",
                    models.CharField(blank=True, help_text="The PTB DCC format needs it.", max_length=2),
                ),
                ("email", models.EmailField(blank=True, max_length=254)),
                (
                    "accreditation_id",
                    models.CharField(
                        blank=True,
                        help_text="Only if the lab is accredited.",
                        max_length=100,
                        verbose_name="accreditation number",
                    ),
                ),
                ("time_zone", models.CharField(default="UTC", max_length=64)),
                (
                    "certificate_prefix",
                    models.CharField(
                        default="CAL",
                        help_text="With CAL, certificates are numbered CAL-000001, CAL-000002 and so on.",
                        max_length=16,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Za-z0-9][A-Za-z0-9._-]*\\Z", "Use letters, digits, dots and dashes."
                            )
                        ],
                    ),
                ),
                (
                    "certificate_wording",
                    models.TextField(
                        blank=True,
                        help_text="The lab's own statement, printed on every certificate.",
                        max_length=2000,
                    ),
                ),
                (
                    "public_url",
                    models.URLField(
                        blank=True,
                        help_text="Where customers reach this site. QR codes and emails use it, or else the address in use.",
                        verbose_name="public address",
                    ),
                ),
                (
                    "allow_self_approval",
                    models.BooleanField(
                        default=False,
                        help_text="For a lab of one person.",
                        verbose_name="signatories may approve their own runs",
                    ),
                ),
                (
                    "logo",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.storedfile",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "laboratories",
            },
        ),
        migrations.CreateModel(
            name="Message",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("subject", models.TextField()),
                ("body", models.TextField()),
                ("origin", models.TextField()),
                (
                    "path",
                    models.TextField(
                        blank=True, help_text="Empty for a password link, which is never stored."
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Being sent"),
                            ("sent", "Sent"),
                            ("pending", "To pass on"),
                            ("passed_on", "Passed on"),
                        ],
                        db_index=True,
                        max_length=10,
                    ),
                ),
                ("error", models.TextField(blank=True)),
                (
                    "recipient",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
    ]
