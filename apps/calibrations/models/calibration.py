from django.db import models

from apps.accounts.models import Customer, User
from apps.anemometry import rounding
from apps.anemometry.outputs import OUTPUTS, Output
from apps.core.models import StoredFile
from apps.core.record import Record
from apps.core.roles import EVERYONE, STAFF, Actor, Role
from apps.core.statuses import Status, Tone
from apps.instruments.models import OUTPUT_CHOICES, Anemometer, Rotor
from apps.tunnels.models import Tunnel

from .run import Run, Setup, Stage, check_performed_at


class CalibrationStatus(Status):
    PENDING = "pending", Tone.BUSY, "Awaiting review"
    APPROVED = "approved", Tone.GOOD, "Approved"
    REJECTED = "rejected", Tone.BAD, "Rejected"
    SUPERSEDED = "superseded", Tone.PLAIN, "Superseded"
    WITHDRAWN = "withdrawn", Tone.BAD, "Withdrawn"
    EXTERNAL = "external", Tone.PLAIN, "External"


# The results that nothing has voided or replaced.
STANDING = (CalibrationStatus.PENDING, CalibrationStatus.APPROVED, CalibrationStatus.EXTERNAL)


class Calibration(Record):
    """One result, never changed: a corrected run gets a new one. An external one has no run."""

    run = models.ForeignKey(Run, models.PROTECT, null=True, blank=True, related_name="results")
    setup = models.ForeignKey(Setup, models.PROTECT, null=True, blank=True, related_name="+")
    anemometer = models.ForeignKey(Anemometer, models.PROTECT, related_name="calibrations")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+")
    rotor = models.ForeignKey(Rotor, models.PROTECT, null=True, blank=True, related_name="+")
    tunnel = models.ForeignKey(Tunnel, models.PROTECT, null=True, blank=True, related_name="+")
    output = models.CharField(max_length=20, choices=OUTPUT_CHOICES)
    performed_at = models.DateTimeField(db_index=True, validators=[check_performed_at])
    performed_on = models.DateField()

    slope = models.FloatField()
    offset = models.FloatField()
    slope_uncertainty = models.FloatField(null=True, blank=True)
    offset_uncertainty = models.FloatField(null=True, blank=True)
    covariance = models.FloatField(null=True, blank=True)
    correlation = models.FloatField(null=True, blank=True)
    residual_sd_mps = models.FloatField("residual SD (m/s)", null=True, blank=True)
    pulses_per_revolution = models.PositiveIntegerField("pulses per turn", null=True, blank=True)
    slope_per_revolution = models.FloatField("slope per turn (m)", null=True, blank=True)
    calibration_length_m = models.FloatField("calibration length (m)", null=True, blank=True)
    anemometer_factor = models.FloatField(null=True, blank=True)
    air_density_kgm3 = models.FloatField("air density (kg/m³)", null=True, blank=True)
    blockage_ratio = models.FloatField(null=True, blank=True)
    points = models.JSONField(default=list, blank=True)
    excluded_points = models.JSONField(default=list, blank=True)
    band = models.JSONField(default=list, blank=True)
    checks = models.JSONField(default=list, blank=True)
    warnings = models.JSONField(default=list, blank=True)
    conforms = models.BooleanField(null=True, blank=True)
    uncertainty_problem = models.TextField(blank=True, help_text="Why it cannot be certified, if it cannot.")
    software_version = models.CharField(max_length=40)

    status = models.CharField(max_length=12, choices=CalibrationStatus, default=CalibrationStatus.PENDING)
    reviewed_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    reviewed_at = models.DateTimeField(null=True, blank=True)
    deviation_note = models.TextField(max_length=2000, blank=True)
    rejection_reason = models.TextField(max_length=2000, blank=True)
    released_at = models.DateTimeField(null=True, blank=True)

    external_laboratory = models.CharField("laboratory", max_length=200, blank=True)
    external_reference = models.CharField("their certificate", max_length=450, blank=True, db_index=True)
    external_stage = models.CharField("before or after service", max_length=10, choices=Stage, blank=True)
    source_file = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")

    readers = EVERYONE
    bulky_fields = ("points", "excluded_points", "band", "checks", "warnings")
    sealed_fields = (
        "run",
        "setup",
        "anemometer",
        "customer",
        "rotor",
        "output",
        "performed_at",
        "performed_on",
        "slope",
        "offset",
        "slope_uncertainty",
        "offset_uncertainty",
        "covariance",
        "correlation",
        "residual_sd_mps",
        "pulses_per_revolution",
        "slope_per_revolution",
        "calibration_length_m",
        "anemometer_factor",
        "air_density_kgm3",
        "blockage_ratio",
        *bulky_fields,
        "conforms",
        "uncertainty_problem",
        "software_version",
        "status",
        "reviewed_by",
        "reviewed_at",
        "deviation_note",
        "rejection_reason",
        "released_at",
        "tunnel",
        "external_stage",
        "external_laboratory",
        "external_reference",
        "source_file",
    )

    class Meta:
        ordering = ["-performed_at", "-pk"]
        indexes = [
            models.Index(fields=["anemometer", "status", "performed_at"], name="results_of_an_instrument"),
            models.Index(fields=["status", "performed_at"], name="results_by_status"),
        ]

    def __str__(self) -> str:
        return f"Calibration {self.pk}"

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        if user.role == Role.CUSTOMER:
            return models.Q(customer=user.customer_id, released_at__isnull=False)
        return None if user.role in STAFF else models.Q(run__created_by=user.pk)

    @property
    def output_type(self) -> Output:
        return OUTPUTS[self.output]

    @property
    def stage(self) -> str:
        return self.run.stage if self.run else self.external_stage

    @property
    def slope_text(self) -> str:
        return _constant(self.slope, self.slope_uncertainty, bool(self.external_laboratory))

    @property
    def offset_text(self) -> str:
        return _constant(self.offset, self.offset_uncertainty, bool(self.external_laboratory))


def _constant(value: float, uncertainty: float | None, as_stated: bool) -> str:
    return f"{value:.10g}" if as_stated or uncertainty is None else rounding.constant(value, uncertainty)
