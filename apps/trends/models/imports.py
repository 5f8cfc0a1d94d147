from django.db import models

from apps.accounts.models import Customer, User
from apps.calibrations.models import Calibration
from apps.core.models import StoredFile
from apps.core.record import Record
from apps.core.roles import STAFF
from apps.core.statuses import Status, Tone
from apps.instruments.models import AnemometerModel
from apps.tunnels.models import Tunnel


class ImportStatus(Status):
    CHECKING = "checking", Tone.BUSY, "Checking"
    READY = "ready", Tone.PLAIN, "Ready to import"
    IMPORTING = "importing", Tone.BUSY, "Importing"
    DONE = "done", Tone.GOOD, "Imported"
    FAILED = "failed", Tone.BAD, "Nothing imported"
    REJECTED = "rejected", Tone.BAD, "Rejected"


class HistoryImport(Record):
    """A file of past results. A worker checks it, someone confirms it, and a worker stores all of it."""

    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    choices = models.JSONField(default=dict, blank=True)
    model = models.ForeignKey(
        AnemometerModel,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="model of new instruments",
        help_text="For rows that name none.",
    )
    customer = models.ForeignKey(
        Customer,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="customer of new instruments",
        help_text="For rows that name none.",
    )
    tunnel = models.ForeignKey(
        Tunnel,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text=(
            "Where the rows that name no other lab were measured. Within one tunnel, its errors cancel."
        ),
    )
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="uploaded by")
    confirmed_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    status = models.CharField(max_length=10, choices=ImportStatus, default=ImportStatus.CHECKING)
    row_count = models.PositiveIntegerField("rows")
    progress_percent = models.PositiveSmallIntegerField(default=0)
    problems = models.JSONField(default=list, blank=True)
    preview = models.JSONField(default=dict, blank=True)
    calibrations = models.ManyToManyField(Calibration, related_name="history_imports")

    readers = STAFF
    writers = STAFF
    bulky_fields = ("problems", "preview")

    class Meta:
        ordering = ["-pk"]
        verbose_name = "import of past results"
        verbose_name_plural = "imports of past results"

    def __str__(self) -> str:
        return self.name
