from calendar import monthrange
from collections.abc import Collection
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac

from apps.core.models import StoredFile
from apps.core.record import Record, between
from apps.core.roles import ADMINS, EVERYONE, STAFF, STAFF_AND_CUSTOMERS, Actor, Role
from apps.core.statuses import Status, Tone

from . import countries_and_zones

SEND_MESSAGE = "send_message"

# Actions in the audit trail.
INVITED = "invited"
SET_PASSWORD = "set the password of"
USED_RECOVERY_CODE = "used a recovery code of"


class RequiredOf(models.TextChoices):
    NOBODY = "nobody", "Nobody: each user chooses"
    STAFF = "staff", "Admins, signatories and technicians"
    EVERYONE = "everyone", "Everyone, customers too"


class Laboratory(Record):
    """The lab itself, in a single row."""

    name = models.CharField(max_length=200, blank=True)
    address = models.TextField(max_length=500, blank=True)
    country = models.CharField(max_length=2, blank=True, help_text="The PTB DCC format needs it.")
    email = models.EmailField(blank=True)
    accreditation_id = models.CharField(
        "accreditation number", max_length=100, blank=True, help_text="Only if the lab is accredited."
    )
    time_zone = models.CharField(max_length=64, default="UTC")
    certificate_prefix = models.CharField(
        max_length=16,
        default="CAL",
        validators=[
            RegexValidator(r"\A[A-Za-z0-9][A-Za-z0-9._-]*\Z", "Use letters, digits, dots and dashes.")
        ],
        help_text="With CAL, certificates are numbered CAL-000001, CAL-000002 and so on.",
    )
    certificate_wording = models.TextField(
        max_length=2000, blank=True, help_text="The lab's own statement, printed on every certificate."
    )
    public_url = models.URLField(
        "public address",
        blank=True,
        help_text="Where customers reach this site. QR codes and emails use it, or else the address in use.",
    )
    allow_self_approval = models.BooleanField(
        "signatories may approve their own runs", default=False, help_text="For a lab of one person."
    )
    second_factor_required_of = models.CharField(
        max_length=8,
        choices=RequiredOf,
        default=RequiredOf.NOBODY,
        help_text="They must set up an authenticator app before they see another page. Tokens keep working.",
    )
    logo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")

    readers = STAFF
    writers = ADMINS

    class Meta:
        verbose_name_plural = "laboratories"

    def __str__(self) -> str:
        return self.name or "Laboratory"

    def get_absolute_url(self) -> str:
        return reverse("laboratory")

    @classmethod
    def current(cls) -> "Laboratory":
        return cls.objects.get(pk=1)

    def clean(self) -> None:
        self.country = self.country.upper()
        self.public_url = self.public_url.rstrip("/")
        if self.country and self.country not in countries_and_zones.countries():
            raise ValidationError({"country": "Give an ISO 3166 code of two letters, such as DK."})
        if self.time_zone not in countries_and_zones.time_zones():
            raise ValidationError({"time_zone": "Give an IANA time zone, such as Europe/Madrid."})

    def date_of(self, moment: datetime) -> date:
        return moment.astimezone(ZoneInfo(self.time_zone)).date()


class Customer(Record):
    name = models.CharField(max_length=200, unique=True)
    address = models.TextField(max_length=500, blank=True)
    recalibration_months = models.PositiveSmallIntegerField(
        "agreed recalibration interval (months)",
        null=True,
        blank=True,
        validators=between(1, 120),
        help_text="Only if the customer has agreed one. It sets due dates and is printed on certificates.",
    )

    readers = STAFF_AND_CUSTOMERS
    writers = STAFF

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        return models.Q(pk=user.customer_id) if user.role == Role.CUSTOMER else None

    def clean(self) -> None:
        self.refuse_twin("name")

    def due_after(self, calibrated_on: date | None) -> date | None:
        if not self.recalibration_months or not calibrated_on:
            return None
        months = calibrated_on.year * 12 + calibrated_on.month - 1 + self.recalibration_months
        year = months // 12
        month = months % 12 + 1
        return date(year, month, min(calibrated_on.day, monthrange(year, month)[1]))


class User(Record, AbstractBaseUser):
    username = models.CharField(
        "user name", max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    full_name = models.CharField(max_length=150, blank=True, help_text="Certificates print it.")
    email = models.EmailField(blank=True)
    role = models.CharField(max_length=12, choices=Role)
    customer = models.ForeignKey(
        Customer,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="users",
        help_text="For the customer role alone: whose results this user sees.",
    )
    is_active = models.BooleanField("active", default=True, help_text="Switch off to stop logins and tokens.")
    totp_seed = models.CharField("second factor", max_length=40, blank=True)
    last_totp_step = models.BigIntegerField(null=True, blank=True)
    recovery_codes = models.TextField(blank=True, help_text="The digests of those not yet used.")
    session_salt = models.CharField(
        max_length=32, blank=True, help_text="A new one ends the user's sessions."
    )

    objects: Any = BaseUserManager()

    USERNAME_FIELD = "username"
    readers = ADMINS
    writers = ADMINS
    secret_fields = ("password", "totp_seed", "recovery_codes", "session_salt")
    routine_actions = (SET_PASSWORD, USED_RECOVERY_CODE)

    class Meta:
        ordering = ["username"]

    def __str__(self) -> str:
        return self.full_name or self.username

    @property
    def is_active_admin(self) -> bool:
        return self.is_active and self.role == Role.ADMIN

    @property
    def has_second_factor(self) -> bool:
        return bool(self.totp_seed)

    @property
    def recovery_codes_left(self) -> int:
        return len(self.recovery_codes.split())

    def get_session_auth_hash(self) -> str:
        """A change of the second factor ends the user's sessions, as a change of the password does."""
        digest = super().get_session_auth_hash()
        for salt in (self.totp_seed, self.session_salt):
            if salt:
                digest = salted_hmac(salt, digest, algorithm="sha256").hexdigest()
        return digest

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        if not self.password:
            self.set_unusable_password()
        super().clean_fields(exclude)

    def clean(self) -> None:
        super().clean()
        self.refuse_twin("username")
        if self.role == Role.CUSTOMER and not self.customer_id:
            raise ValidationError({"customer": "Name the customer whose results this user may see."})
        if self.role and self.role != Role.CUSTOMER and self.customer_id:
            raise ValidationError({"customer": "Only the customer role belongs to a customer."})
        admins = list(User.objects.filter(role=Role.ADMIN, is_active=True).values_list("pk", flat=True)[:2])
        if admins == [self.pk] and not self.is_active_admin:
            raise ValidationError("This is the lab's only admin. Make another one first.")


class Attempt(models.Model):
    """A guess, as it counts against one limit."""

    key = models.CharField(max_length=64, db_index=True)
    name = models.CharField(max_length=64)
    expires_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.key


class LoginReceipt(models.Model):
    """Lets a second click in, for a few seconds after the first has spent a link or a code."""

    key = models.CharField(max_length=64, unique=True)
    values_digest = models.CharField(max_length=64)
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    target = models.TextField()
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.key


class TokenStatus(Status):
    ACTIVE = "active", Tone.GOOD, "Active"
    EXPIRED = "expired", Tone.PLAIN, "Expired"
    REVOKED = "revoked", Tone.PLAIN, "Revoked"


class ApiToken(Record):
    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100, help_text="What will use it.")
    digest = models.CharField(max_length=64, unique=True)
    prefix = models.CharField("starts with", max_length=12)
    read_only = models.BooleanField(default=False)
    expires_at = models.DateTimeField("expires", null=True, blank=True)
    revoked_at = models.DateTimeField("revoked", null=True, blank=True)
    last_used_at = models.DateTimeField("last used", null=True, blank=True)

    readers = EVERYONE
    writers = EVERYONE
    secret_fields = ("digest",)

    class Meta:
        ordering = ["-pk"]
        verbose_name = "API token"

    def __str__(self) -> str:
        return self.name

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        return None if user.role == Role.ADMIN else models.Q(user=user.pk)

    def parent(self) -> Record:
        return self.user

    @property
    def status(self) -> str:
        if self.revoked_at:
            return "revoked"
        return "expired" if self.expires_at and self.expires_at <= timezone.now() else "active"


class MessageStatus(Status):
    QUEUED = "queued", Tone.BUSY, "Being sent"
    SENT = "sent", Tone.GOOD, "Sent"
    PENDING = "pending", Tone.BUSY, "To pass on"
    PASSED_ON = "passed_on", Tone.PLAIN, "Passed on"


class Message(Record):
    """An email, or what the admin passes on where none can be sent."""

    recipient = models.ForeignKey(User, models.PROTECT, related_name="+")
    subject = models.TextField()
    body = models.TextField()
    origin = models.TextField()
    path = models.TextField(blank=True, help_text="Empty for a password link, which is never stored.")
    status = models.CharField(max_length=10, choices=MessageStatus, db_index=True)
    error = models.TextField(blank=True)
    gone_out_at = models.DateTimeField(null=True, blank=True, help_text="When it was sent or passed on.")
    is_invitation = models.BooleanField(default=False, help_text="An admin made its password link.")
    link_key = models.CharField(max_length=32, blank=True, help_text="Ties a password link to this message.")
    link_ended_at = models.DateTimeField(null=True, blank=True)

    readers = ADMINS

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        return reverse("message-list")
