from typing import Any, NoReturn

from django.db import models

from .errors import Conflict
from .record import Record


def _refuse_change() -> NoReturn:
    raise Conflict("The audit trail can only be added to.")


class AppendOnly(models.QuerySet["AuditEntry"]):
    def update(self, **values: Any) -> NoReturn:
        _refuse_change()

    def delete(self) -> NoReturn:
        _refuse_change()


class AuditEntry(models.Model):
    """One change. `changes` is JSON text, so that its bytes are the same in every database."""

    sequence = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField()
    actor = models.CharField(max_length=150)
    action = models.CharField(max_length=40)
    object_type = models.CharField(max_length=60)
    object_id = models.BigIntegerField()
    object_label = models.TextField()
    page = models.CharField(max_length=90, db_index=True)
    changes = models.TextField()
    reason = models.TextField(blank=True)
    hash = models.CharField(max_length=64)

    objects = AppendOnly.as_manager()

    class Meta:
        ordering = ["-sequence"]
        verbose_name_plural = "audit entries"
        indexes = [
            models.Index(fields=["object_type", "object_id", "sequence"], name="audit_by_record"),
            models.Index(fields=["at"], name="audit_by_time"),
            models.Index(
                fields=["object_type", "at"], name="audit_corrections", condition=models.Q(action="corrected")
            ),
        ]

    def __str__(self) -> str:
        return f"Audit entry {self.sequence}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            _refuse_change()
        super().save(force_insert=True)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        _refuse_change()


class AuditHead(models.Model):
    """The end of the chain, in a single row that also serves as the lab's write lock."""

    sequence = models.BigIntegerField(default=0)
    hash = models.CharField(max_length=64, default="0" * 64)

    def __str__(self) -> str:
        return f"{self.sequence}:{self.hash}"


class StoredFile(Record):
    sha256 = models.CharField("SHA-256", max_length=64, unique=True)
    size_bytes = models.BigIntegerField()

    sealed_fields = ("sha256", "size_bytes")

    def __str__(self) -> str:
        return self.sha256

    @property
    def path(self) -> str:
        return f"{self.sha256[:2]}/{self.sha256}"


class JobState(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    FAILED = "failed"


class Job(models.Model):
    """Work that is still to do. The row goes in the transaction that stores the result."""

    kind = models.CharField(max_length=40)
    subject_id = models.BigIntegerField()
    state = models.CharField(max_length=10, choices=JobState, default=JobState.QUEUED)
    attempts = models.PositiveIntegerField(default=0)
    lease = models.CharField(max_length=32, blank=True)
    due_at = models.DateTimeField(db_index=True, help_text="When the sweep takes it for lost.")
    error = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kind", "subject_id"], name="one_job_per_subject")]

    def __str__(self) -> str:
        return f"{self.kind} {self.subject_id}"


class Heartbeat(models.Model):
    worker = models.CharField(max_length=300, unique=True)
    duties = models.CharField(max_length=100, default="")
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.worker


class IdempotencyRecord(models.Model):
    user_id = models.BigIntegerField()
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    reply = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user_id", "key"], name="one_reply_per_key")]

    def __str__(self) -> str:
        return self.key
