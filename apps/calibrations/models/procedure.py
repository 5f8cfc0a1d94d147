from dataclasses import fields

from django.core.exceptions import ValidationError
from django.db import models

from apps.anemometry.checks import Limits
from apps.core.record import Record, between
from apps.core.roles import ADMINS, STAFF_AND_TUNNELS

DEFAULT_CODE = "measnet"
LIMIT_FIELDS = tuple(field.name for field in fields(Limits))


class Procedure(Record):
    code = models.SlugField(max_length=40, unique=True, help_text="What tunnel software calls it.")
    name = models.CharField(max_length=200)
    statement = models.TextField(max_length=2000, blank=True, help_text="How the certificate describes it.")
    is_measnet = models.BooleanField(
        "follows MEASNET",
        default=False,
        help_text="Otherwise the certificate says that it is not a MEASNET calibration.",
    )
    is_active = models.BooleanField("in use", default=True)
    min_points = models.PositiveSmallIntegerField("fewest points", validators=between(3, 200))
    min_speed_mps = models.FloatField("lowest speed (m/s)", validators=between(0, 150))
    max_speed_mps = models.FloatField("highest speed (m/s)", validators=between(0, 150))
    speed_tolerance_mps = models.FloatField(
        "speed tolerance (m/s)",
        default=0.5,
        validators=between(0, 20),
        help_text="On the range and the targets.",
    )
    target_speeds_mps = models.JSONField("target speeds (m/s)", default=list, blank=True)
    require_targets = models.BooleanField("every target must be met, in order", default=False)
    require_rising_and_falling = models.BooleanField("needs rising and falling steps", default=False)
    min_correlation = models.FloatField(
        "lowest correlation r", null=True, blank=True, validators=between(0, 1)
    )
    min_duration_s = models.FloatField(
        "shortest sampling time (s)", null=True, blank=True, validators=between(0, 86_400)
    )
    max_mean_step_mps = models.FloatField(
        "largest step between successive means (m/s)", null=True, blank=True, validators=between(0, 10)
    )
    max_uncertainty_at_10_mps = models.FloatField(
        "largest standard uncertainty at 10 m/s (m/s)", null=True, blank=True, validators=between(0, 10)
    )
    max_blockage_ratio = models.FloatField(
        "largest blockage ratio", null=True, blank=True, validators=between(0, 1)
    )

    readers = STAFF_AND_TUNNELS
    writers = ADMINS

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        targets = self.target_speeds_mps
        if not (
            isinstance(targets, list)
            and len(targets) <= 200
            and all(type(speed) in (int, float) and 0 <= speed <= 150 for speed in targets)
        ):
            raise ValidationError({"target_speeds_mps": "Give up to 200 speeds, each from 0 to 150 m/s."})
        if self.require_targets and not targets:
            raise ValidationError({"target_speeds_mps": "Give the targets that must be met."})
        if self.code.isdecimal():
            raise ValidationError({"code": "A code of digits alone would be taken for an id."})
        if None not in (self.min_speed_mps, self.max_speed_mps) and self.min_speed_mps >= self.max_speed_mps:
            raise ValidationError({"max_speed_mps": "This must be above the lowest speed."})
