from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from apps.accounts.models import Customer, User
from apps.anemometry.air import DENSITY_RANGE_KGM3
from apps.anemometry.response import step
from apps.core.models import StoredFile
from apps.core.record import Record, between
from apps.core.roles import EVERYONE, STAFF, STAFF_AND_TUNNELS, Actor, Role
from apps.core.statuses import Status, Tone
from apps.instruments.models import Anemometer, Rotor
from apps.tunnels.models import Tunnel

DEFAULT_RANGE_DEG = 30.0


class DynamicKind(models.TextChoices):
    STEP = "step", "Step test"
    TILT = "tilt", "Tilt test"


class Recorded(models.TextChoices):
    TABLE = "table", "Table"
    WAVEFORM = "waveform", "Sampled voltage"
    EDGES = "edges", "Edge times"


class DynamicStatus(Status):
    QUEUED = "queued", Tone.BUSY, "Being fitted"
    FITTED = "fitted", Tone.GOOD, "Fitted"
    FAILED = "failed", Tone.BAD, "Failed"


def check_day(day: date) -> None:
    if day > timezone.localdate() + timedelta(days=1):  # The sender's day may be ahead of the lab's.
        raise ValidationError("This day is in the future.")
    if day.year < 1950:
        raise ValidationError("This day is before 1950. Check the year.")


def _optional(
    label: str, lowest: float, highest: float, help_text: str = ""
) -> "models.FloatField[Any, float | None]":
    return models.FloatField(
        label, null=True, blank=True, validators=between(lowest, highest), help_text=help_text
    )


RESULT_FIELDS = (
    "distance_constant_m",
    "distance_constant_uncertainty_m",
    "mu1",
    "mu1_uncertainty",
    "mu2",
    "mu2_uncertainty",
)


class DynamicTest(Record):
    """A step or tilt test. It never changes: a wrong one is set aside, and the file sent again."""

    kind = models.CharField(max_length=10, choices=DynamicKind)
    anemometer = models.ForeignKey(Anemometer, models.PROTECT, related_name="+")
    # Kept here, so that results stay with those who ordered them when the instrument is sold.
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+")
    rotor = models.ForeignKey(Rotor, models.PROTECT, null=True, blank=True, related_name="+")
    performed_on = models.DateField("day of the test", validators=[check_day])
    wind_speed_mps = models.FloatField(
        "wind speed (m/s)", validators=between(1, 100), help_text="The tunnel's, which must be steady."
    )
    wind_speed_uncertainty_mps = _optional(
        "wind speed uncertainty (m/s)", 0, 5, "Standard, k = 1. It enters that of the distance constant."
    )
    air_density_kgm3 = _optional(
        "air density (kg/m³)", *DENSITY_RANGE_KGM3, "In the tunnel. The distance constant depends on it."
    )
    fit_range_deg = _optional("angles to fit (± °)", 5, 90, "Larger angles are shown, but not fitted.")
    remarks = models.TextField(max_length=2000, blank=True, help_text="The customer reads them too.")

    recorded_as = models.CharField(max_length=10, choices=Recorded, default=Recorded.TABLE)
    sample_rate_hz = _optional(
        "sample rate (Hz)", 1, 1e10, "For sampled voltage in a file that states no times."
    )
    channel = models.CharField(
        max_length=200, blank=True, help_text="Its name or number, if the file has several."
    )
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    file_name = models.CharField(max_length=200)
    inputs = models.JSONField(
        default=dict, blank=True, help_text="The columns chosen, and the instrument as it then stood."
    )
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="sent by")

    status = models.CharField(max_length=10, choices=DynamicStatus, default=DynamicStatus.QUEUED)
    error = models.TextField(blank=True)
    distance_constant_m = models.FloatField("distance constant (m)", null=True, blank=True)
    distance_constant_uncertainty_m = models.FloatField("its uncertainty (m)", null=True, blank=True)
    mu1 = models.FloatField("constant μ₁", null=True, blank=True)
    mu1_uncertainty = models.FloatField("uncertainty of μ₁", null=True, blank=True)
    mu2 = models.FloatField("constant μ₂", null=True, blank=True)
    mu2_uncertainty = models.FloatField("uncertainty of μ₂", null=True, blank=True)
    fit = models.JSONField(default=dict, blank=True)
    preview = models.JSONField(default=dict, blank=True)
    warnings = models.JSONField(default=list, blank=True)
    notes = models.JSONField(default=list, blank=True)
    software_version = models.CharField(max_length=40, blank=True)

    released_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    released_at = models.DateTimeField(null=True, blank=True)
    set_aside_reason = models.TextField("set aside because", max_length=2000, blank=True)

    readers = EVERYONE
    writers = STAFF_AND_TUNNELS
    bulky_fields = ("fit", "preview", "warnings", "notes")
    sealed_fields = (
        "kind",
        "anemometer",
        "customer",
        "rotor",
        "performed_on",
        "wind_speed_mps",
        "air_density_kgm3",
        "file",
        "inputs",
        *RESULT_FIELDS,
        "fit",
        "warnings",
        "released_at",
        "set_aside_reason",
    )
    repeated = False  # Set on the one that answers an upload which stored nothing new.

    class Meta:
        ordering = ["-performed_on", "-pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.pk}"

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        if user.role == Role.CUSTOMER:
            return models.Q(customer=user.customer_id, released_at__isnull=False)
        return None if user.role in STAFF else models.Q(created_by=user.pk)

    def clean(self) -> None:
        is_step = self.kind == DynamicKind.STEP
        pulses = self.recorded_as != Recorded.TABLE
        faults = (
            ("air_density_kgm3", is_step and self.air_density_kgm3 is None, "A step test needs it."),
            ("fit_range_deg", is_step and self.fit_range_deg is not None, "Only a tilt test has angles."),
            ("recorded_as", pulses and not is_step, "A tilt test comes as a table."),
            (
                "sample_rate_hz",
                self.recorded_as != Recorded.WAVEFORM and self.sample_rate_hz is not None,
                "Only sampled voltage has a sample rate.",
            ),
            ("channel", self.channel and not pulses, "Only a recording of pulses has channels."),
        )
        if errors := {name: text for name, applies, text in faults if applies}:
            raise ValidationError(errors)

    def distance_at(self, air_density_kgm3: float) -> tuple[float, float]:
        """A fitted step test's distance constant and its uncertainty in air of this density."""
        found = self.distance_constant_m, self.distance_constant_uncertainty_m
        value, uncertainty = (
            step.at_density(each or 0, self.air_density_kgm3 or 0, air_density_kgm3) for each in found
        )
        return value, uncertainty


class TunnelTurbulence(Record):
    tunnel = models.OneToOneField(Tunnel, models.CASCADE, related_name="+")
    intensity_percent = models.FloatField(
        "turbulence intensity (%)",
        validators=between(0, 50),
        help_text="The speed's standard deviation over its mean, in the empty test section.",
    )
    integral_scale_m = models.FloatField(
        "integral length scale (m)",
        validators=between(0.001, 100),
        help_text="Along the flow. Behind screens it is a few centimetres.",
    )

    readers = STAFF
    writers = STAFF

    class Meta:
        ordering = ["pk"]
        verbose_name = "tunnel turbulence"
        verbose_name_plural = "tunnel turbulence"

    def __str__(self) -> str:
        return f"of {self.tunnel}"

    def parent(self) -> Record | None:
        return getattr(self, "tunnel", None)
