from datetime import UTC, datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from apps.accounts.models import Customer, User
from apps.anemometry.outputs import OUTPUTS, Output
from apps.core.models import StoredFile
from apps.core.record import Record, between
from apps.core.roles import EVERYONE, STAFF, STAFF_AND_TUNNELS, Actor, Role
from apps.core.statuses import Status, Tone
from apps.instruments.models import OUTPUT_CHOICES, Anemometer, Rotor
from apps.tunnels.models import Equipment, EquipmentCertificate, Tunnel

from .procedure import Procedure

MAX_POINTS = 200
CLOCK_TOLERANCE = timedelta(minutes=5)
EARLIEST = datetime(1950, 1, 1, tzinfo=UTC)


def check_performed_at(moment: datetime) -> None:
    if moment > timezone.now() + CLOCK_TOLERANCE:
        raise ValidationError("This time is in the future. Check the clock and the time zone.")
    if moment < EARLIEST:
        raise ValidationError("This time is before 1950. Check the year.")


class Setup(Record):
    """A procedure and a tunnel as they stood when a run was accepted. Runs share equal ones."""

    digest = models.CharField(max_length=64, unique=True)
    content = models.JSONField()
    equipment = models.ManyToManyField(Equipment, through="Reliance", related_name="+")

    bulky_fields = ("content",)
    sealed_fields = ("content",)

    def __str__(self) -> str:
        return self.digest[:12]


class Reliance(models.Model):
    setup = models.ForeignKey(Setup, models.PROTECT)
    equipment = models.ForeignKey(Equipment, models.PROTECT)
    certificate = models.ForeignKey(EquipmentCertificate, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name_plural = "runs"

    def __str__(self) -> str:
        return f"{self.setup_id} on {self.equipment_id}"


class RunStatus(Status):
    OPEN = "open", Tone.BUSY, "Open"
    QUEUED = "queued", Tone.BUSY, "Being fitted"
    FITTED = "fitted", Tone.GOOD, "Fitted"
    FAILED = "failed", Tone.BAD, "Failed"


class Stage(models.TextChoices):
    AS_FOUND = "as_found", "As found"
    AS_LEFT = "as_left", "As left"


class Run(Record):
    anemometer = models.ForeignKey(Anemometer, models.PROTECT, related_name="runs")
    # Kept here, so that results stay with those who ordered them when the instrument is sold.
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+")
    rotor = models.ForeignKey(Rotor, models.PROTECT, null=True, blank=True, related_name="runs")
    tunnel = models.ForeignKey(Tunnel, models.PROTECT, related_name="runs")
    procedure = models.ForeignKey(Procedure, models.PROTECT, related_name="+")
    setup = models.ForeignKey(Setup, models.PROTECT, related_name="+", verbose_name="settings in force")
    output = models.CharField(max_length=20, choices=OUTPUT_CHOICES)
    performed_at = models.DateTimeField(db_index=True, validators=[check_performed_at])
    performed_on = models.DateField(help_text="The day in the lab's time zone.")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="entered by")
    operator = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    contributors = models.ManyToManyField(User, related_name="+", help_text="Who added or corrected values.")
    mounting_diameter_mm = models.FloatField(
        "mounting tube diameter (mm)", null=True, blank=True, validators=between(1, 1000)
    )
    mounting_notes = models.CharField(max_length=500, blank=True)
    order_reference = models.CharField(max_length=100, blank=True, db_index=True)
    received_on = models.DateField(null=True, blank=True)
    condition_on_receipt = models.CharField(max_length=500, blank=True)
    stage = models.CharField("before or after service", max_length=10, choices=Stage, blank=True)
    source_file = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    source_name = models.CharField("original file", max_length=200, blank=True)
    source_edits = models.CharField("differs from that file", max_length=200, blank=True)
    photo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    status = models.CharField(max_length=10, choices=RunStatus, default=RunStatus.OPEN, db_index=True)
    error = models.TextField(blank=True)
    abandoned = models.BooleanField(default=False)
    calibration = models.OneToOneField(
        "Calibration", models.PROTECT, null=True, blank=True, related_name="current_for"
    )

    readers = EVERYONE
    writers = STAFF_AND_TUNNELS
    sealed_fields = ("anemometer", "customer", "tunnel", "setup", "performed_at", "source_file")

    class Meta:
        ordering = ["-performed_at", "-pk"]

    def __str__(self) -> str:
        return f"Run {self.pk}"

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        if user.role == Role.CUSTOMER:
            return models.Q(customer=user.customer_id, calibration__released_at__isnull=False)
        return None if user.role in STAFF else models.Q(created_by=user.pk)

    @property
    def output_type(self) -> Output:
        return OUTPUTS[self.output]

    def clean(self) -> None:
        if self.received_on and self.performed_on and self.received_on > self.performed_on:
            raise ValidationError({"received_on": "This is after the day of the run."})


class Point(Record):
    """What was read at one wind speed. `points.py` holds its rules and its public names."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="points")
    position = models.PositiveSmallIntegerField()
    output = models.FloatField()
    output_uncertainty = models.FloatField(null=True, blank=True)
    output_sd = models.FloatField("output's standard deviation", null=True, blank=True)
    reference_speed_mps = models.FloatField("reference speed (m/s)", null=True, blank=True)
    reference_uncertainty_mps = models.FloatField("U of the speed (m/s)", null=True, blank=True)
    reference_speed_sd_mps = models.FloatField("SD of the speed (m/s)", null=True, blank=True)
    dynamic_pressure_pa = models.FloatField("dynamic pressure (Pa)", null=True, blank=True)
    dynamic_pressure_sd_pa = models.FloatField("SD of the dynamic pressure (Pa)", null=True, blank=True)
    temperature_c = models.FloatField("temperature (°C)", null=True, blank=True)
    pressure_hpa = models.FloatField("air pressure (hPa)", null=True, blank=True)
    humidity_percent = models.FloatField("humidity (%)", null=True, blank=True)
    sample_count = models.PositiveIntegerField("samples", null=True, blank=True)
    duration_s = models.FloatField("duration (s)", null=True, blank=True)
    samples = models.JSONField("raw samples", default=dict, blank=True)
    excluded = models.BooleanField(default=False)
    exclusion_reason = models.TextField(max_length=2000, blank=True)

    bulky_fields = ("samples",)

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["run", "position"], name="one_point_per_position")]

    def __str__(self) -> str:
        return f"no. {self.position}"

    def parent(self) -> Record:
        return self.run
