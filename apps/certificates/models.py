from django.db import models

from apps.accounts.models import Customer, Laboratory, User
from apps.calibrations.models import Calibration
from apps.core.models import StoredFile
from apps.core.record import Record
from apps.core.roles import ADMINS, SIGNATORIES, STAFF_AND_CUSTOMERS, Actor, Role
from apps.core.statuses import Status, Tone


class SigningKey(Record):
    """The newest one signs. Older ones stay, to say what signed the certificates of their time."""

    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    subject = models.TextField()
    fingerprint = models.CharField("SHA-256 fingerprint", max_length=64)
    self_signed = models.BooleanField("self-signed")
    valid_until = models.DateTimeField()
    generated_for = models.CharField(max_length=200, blank=True, help_text="Empty for the lab's own key.")

    readers = ADMINS
    writers = ADMINS

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.fingerprint[:16]

    def parent(self) -> Record:
        return Laboratory.current()


class CertificateStatus(Status):
    PENDING = "pending", Tone.BUSY, "Being issued"
    ISSUED = "issued", Tone.GOOD, "Issued"
    SUPERSEDED = "superseded", Tone.PLAIN, "Superseded"
    WITHDRAWN = "withdrawn", Tone.BAD, "Withdrawn"


IN_FORCE = (CertificateStatus.PENDING, CertificateStatus.ISSUED)


class Certificate(Record):
    """One revision. `content` is frozen at approval, and its files are made from that alone."""

    sequence = models.PositiveIntegerField()
    number = models.CharField(max_length=40, db_index=True)
    revision = models.PositiveSmallIntegerField(default=0)
    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="certificates")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+")
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="replaced_by")
    status = models.CharField(
        max_length=12, choices=CertificateStatus, default=CertificateStatus.PENDING, db_index=True
    )
    authorised_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    issued_on = models.DateField()
    content = models.JSONField()
    token = models.CharField(max_length=40, unique=True)
    logo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    photo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")

    pdf = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="PDF"
    )
    iea43 = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="Task 43 JSON"
    )
    dcc = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="DCC XML"
    )
    csv = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="CSV"
    )
    refusals = models.JSONField("formats refused", default=dict, blank=True)
    signing_key = models.ForeignKey(SigningKey, models.PROTECT, null=True, blank=True, related_name="+")
    error = models.TextField(blank=True, help_text="Why its files could not be made.")

    withdrawn_at = models.DateTimeField(null=True, blank=True)
    withdrawal_reason = models.TextField(max_length=2000, blank=True)

    readers = STAFF_AND_CUSTOMERS
    writers = SIGNATORIES
    bulky_fields = ("content", "token")
    sealed_fields = (
        "sequence",
        "number",
        "revision",
        "calibration",
        "customer",
        "replaces",
        "status",
        "authorised_by",
        "issued_on",
        "content",
        "token",
        "logo",
        "photo",
        "pdf",
        "iea43",
        "dcc",
        "csv",
        "refusals",
        "signing_key",
        "withdrawn_at",
        "withdrawal_reason",
    )

    class Meta:
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["calibration", "status"], name="certificates_of_a_result"),
            models.Index(fields=["issued_on"], name="certificates_by_day"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["sequence", "revision"], name="one_certificate_per_number")
        ]

    def __str__(self) -> str:
        return f"{self.number} rev. {self.revision}" if self.revision else self.number

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        return models.Q(customer=user.customer_id) if user.role == Role.CUSTOMER else None
