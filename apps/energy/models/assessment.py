from django.core.exceptions import ValidationError
from django.db import models

from apps.anemometry.air import DENSITY_RANGE_KGM3, density_at_altitude
from apps.anemometry.energy import RAYLEIGH_SHAPE
from apps.calibrations.models import Calibration
from apps.core.record import between
from apps.core.statuses import Status, Tone

from .curve import PowerCurve
from .owned import Owned

MEAN_SPEED_RANGE_MPS = (1, 30)
SHAPE_RANGE = (1, 10)
PRICE_RANGE = (0, 1e9)
MOST_MEAN_SPEEDS = 50


def usual_mean_speeds() -> list[float]:
    return [float(speed) for speed in range(4, 12)]


class AssessmentStatus(Status):
    QUEUED = "queued", Tone.BUSY, "Being computed"
    DONE = "done", Tone.GOOD, "Done"
    FAILED = "failed", Tone.BAD, "Failed"


class Basis(models.TextChoices):
    GIVEN = "given", "Given"
    INSTRUMENT = "instrument", "Estimated from this instrument"
    MODEL = "model", "Estimated from its model"


class AepAssessment(Owned):
    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="+")
    power_curve = models.ForeignKey(PowerCurve, models.PROTECT, related_name="assessments")
    site_name = models.CharField(max_length=200, blank=True)
    site_air_density_kgm3 = models.FloatField(
        "air density at the site (kg/m³)",
        blank=True,
        validators=between(*DENSITY_RANGE_KGM3),
        help_text="Or leave it out, and give altitude and temperature.",
    )
    altitude_m = models.FloatField(
        "altitude (m)",
        null=True,
        blank=True,
        validators=between(-500, 6000),
        help_text="Of the anemometer, above the sea.",
    )
    temperature_c = models.FloatField(
        "mean temperature (°C)", null=True, blank=True, validators=between(-60, 60)
    )
    mean_speeds_mps = models.JSONField("mean wind speeds (m/s)", default=usual_mean_speeds, blank=True)
    weibull_shape = models.FloatField(
        "Weibull shape", default=RAYLEIGH_SHAPE, validators=between(*SHAPE_RANGE)
    )
    slope_per_density = models.FloatField(
        "slope's change dA/dρ (unit of A per kg/m³)",
        null=True,
        blank=True,
        validators=between(-10_000, 10_000),
        help_text="Leave both out to use the estimate from the instrument's or its model's calibrations.",
    )
    offset_per_density = models.FloatField(
        "offset's change dB/dρ (m/s per kg/m³)", null=True, blank=True, validators=between(-100, 100)
    )
    calibration_air_density_kgm3 = models.FloatField(
        "air density at calibration (kg/m³)",
        blank=True,
        validators=between(*DENSITY_RANGE_KGM3),
        help_text="Only if the calibration does not state it.",
    )
    price_per_mwh = models.FloatField(
        "price per MWh", null=True, blank=True, validators=between(*PRICE_RANGE)
    )
    currency = models.CharField(max_length=10, blank=True)

    status = models.CharField(max_length=10, choices=AssessmentStatus, default=AssessmentStatus.QUEUED)
    error = models.TextField(blank=True)
    basis = models.CharField("sensitivity", max_length=12, choices=Basis, blank=True)
    outcome = models.JSONField(default=dict, blank=True)
    earlier_outcomes = models.JSONField(default=list, blank=True)
    computed_at = models.DateTimeField(null=True, blank=True)

    bulky_fields = ("site_name", "mean_speeds_mps", "price_per_mwh", "error", "outcome", "earlier_outcomes")
    secret_fields = ("site_air_density_kgm3", "altitude_m", "temperature_c", "weibull_shape")

    class Meta:
        ordering = ["-pk"]
        verbose_name = "energy assessment"

    def __str__(self) -> str:
        return (
            f"{self.calibration.anemometer} at {self.site_name or f'{self.site_air_density_kgm3:.3f} kg/m³'}"
        )

    def clean(self) -> None:
        lowest, highest = MEAN_SPEED_RANGE_MPS
        speeds = self.mean_speeds_mps
        if not 0 < len(speeds) <= MOST_MEAN_SPEEDS or not all(lowest <= each <= highest for each in speeds):
            raise ValidationError(
                {"mean_speeds_mps": f"Give 1 to {MOST_MEAN_SPEEDS} speeds from {lowest} to {highest} m/s."}
            )
        if (self.slope_per_density is None) != (self.offset_per_density is None):
            missing = "slope_per_density" if self.slope_per_density is None else "offset_per_density"
            raise ValidationError({missing: "Give both dA/dρ and dB/dρ, or neither. Zero is never assumed."})

    def settle_densities(self) -> None:
        """Fill in both densities from what was given."""
        height = self.altitude_m
        temperature = self.temperature_c
        given = self.site_air_density_kgm3
        if given is None and height is not None and temperature is not None:
            self.site_air_density_kgm3 = found = density_at_altitude(height, temperature)
            if not DENSITY_RANGE_KGM3[0] <= found <= DENSITY_RANGE_KGM3[1]:
                raise ValidationError(
                    {"altitude_m": f"This gives {found:.2f} kg/m³, outside 0.5 to 1.6. Check both."}
                )
        elif given is None or (height, temperature) != (None, None):
            raise ValidationError(
                {"site_air_density_kgm3": "Give either the density, or altitude and temperature."}
            )
        stated = self.calibration.air_density_kgm3
        given = self.calibration_air_density_kgm3
        if stated is None and given is None:
            raise ValidationError(
                {"calibration_air_density_kgm3": "This calibration states no air density. Give it."}
            )
        if stated and given and abs(stated - given) > 0.0005:
            raise ValidationError(
                {"calibration_air_density_kgm3": f"The calibration states {stated:.4f}. Leave this out."}
            )
        self.calibration_air_density_kgm3 = stated or given
