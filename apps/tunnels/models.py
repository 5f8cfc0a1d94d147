from collections.abc import Iterable
from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from apps.anemometry import budget
from apps.core.record import Record, between
from apps.core.roles import STAFF, STAFF_AND_TUNNELS
from apps.instruments.models import AnemometerModel

FACTOR = between(0.5, 2)
MAX_BUDGET_LINES = 50


class Tunnel(Record):
    name = models.CharField(max_length=200, unique=True)
    location = models.CharField(max_length=200, blank=True, help_text="If it is not at the lab's address.")
    test_section_area_m2 = models.FloatField("test section area (m²)", validators=between(0.001, 2000))
    calibration_factor = models.FloatField(
        default=1.0,
        validators=FACTOR,
        help_text="k_c: dynamic pressure at the anemometer over that at the Pitot tube.",
    )
    blockage_factor = models.FloatField(
        default=1.0, validators=FACTOR, help_text="k_b, for models that have none of their own."
    )
    pitot_head_coefficient = models.FloatField(
        "Pitot head coefficient",
        default=1.0,
        validators=FACTOR,
        help_text="C_h. The three factors apply to dynamic pressures, never to speeds that come ready.",
    )
    uncertainty_floor_mps = models.FloatField(
        "uncertainty floor (m/s, k = 2)",
        null=True,
        blank=True,
        validators=between(0, 5),
        help_text="The least that the lab's accreditation lets it state.",
    )
    uncertainty_floor_percent = models.FloatField(
        "uncertainty floor (%, k = 2)",
        null=True,
        blank=True,
        validators=between(0, 20),
        help_text="The larger of the two floors applies.",
    )

    readers, writers = STAFF_AND_TUNNELS, STAFF

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        self.refuse_twin("name")


class TunnelPart(Record):
    tunnel: Tunnel

    readers = writers = STAFF

    class Meta:
        abstract = True

    def parent(self) -> Record | None:
        return getattr(self, "tunnel", None)


class BlockageFactor(TunnelPart):
    tunnel = models.ForeignKey(Tunnel, models.CASCADE, related_name="blockage_factors")
    model = models.ForeignKey(AnemometerModel, models.PROTECT, related_name="+")
    blockage_factor = models.FloatField(validators=FACTOR, help_text="k_b for this model in this tunnel.")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["tunnel", "model"],
                name="one_factor_per_model",
                violation_error_message="This model has a factor in this tunnel already. Edit that one.",
            )
        ]

    def __str__(self) -> str:
        return f"for {self.model}"


class BudgetLine(TunnelPart):
    tunnel = models.ForeignKey(Tunnel, models.CASCADE, related_name="budget_lines")
    source = models.CharField(max_length=100, help_text="Such as “Pressure transducer”.")
    quantity = models.CharField(
        "acts on",
        max_length=30,
        choices=[
            (key, f"{name} ({unit})" if unit else name) for key, (name, unit) in budget.QUANTITIES.items()
        ],
    )
    value = models.FloatField(
        validators=between(1e-9, 100), help_text="In the quantity's unit, unless relative."
    )
    relative = models.BooleanField(default=False, help_text="The value is in percent of the reading.")
    distribution = models.CharField(
        max_length=20,
        default="normal",
        choices=[(key, name) for key, (name, _) in budget.DISTRIBUTIONS.items()],
    )

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.source

    def clean(self) -> None:
        if self.relative and self.quantity in budget.ABSOLUTE_ONLY:
            unit = budget.QUANTITIES[self.quantity][1]
            raise ValidationError(
                {"relative": f"A percentage of this is ambiguous. Give the value in {unit}."}
            )
        if BudgetLine.objects.filter(tunnel=self.tunnel_id).exclude(pk=self.pk).count() >= MAX_BUDGET_LINES:
            raise ValidationError({"tunnel": f"A budget has at most {MAX_BUDGET_LINES} lines."})


class Equipment(Record):
    """A reference instrument that a tunnel's speeds are traceable through."""

    tunnel = models.ForeignKey(Tunnel, models.PROTECT, related_name="equipment")
    name = models.CharField(max_length=200, help_text="Such as “Pitot tube”.")
    serial_number = models.CharField(max_length=100, blank=True)
    in_service = models.BooleanField(default=True, help_text="New runs in its tunnel rely on it.")

    readers = writers = STAFF

    class Meta:
        ordering = ["tunnel__name", "name", "pk"]
        verbose_name = verbose_name_plural = "reference equipment"

    def __str__(self) -> str:
        return f"{self.name} {self.serial_number}".strip()

    def certificate_on(self, day: date) -> "EquipmentCertificate | None":
        return certificate_on(day, self.certificates.all())


class EquipmentCertificate(Record):
    equipment = models.ForeignKey(Equipment, models.CASCADE, related_name="certificates")
    certificate_number = models.CharField(max_length=100)
    calibrated_by = models.CharField(max_length=200, blank=True)
    calibrated_on = models.DateField()
    due_on = models.DateField(help_text="The last day on which it may be used.")

    readers = writers = STAFF

    class Meta:
        ordering = ["-calibrated_on", "-pk"]

    def __str__(self) -> str:
        return self.certificate_number

    def parent(self) -> Record | None:
        return getattr(self, "equipment", None)

    def clean(self) -> None:
        if self.calibrated_on and self.calibrated_on > timezone.localdate():
            raise ValidationError({"calibrated_on": "This date is in the future."})
        if self.calibrated_on and self.due_on and self.due_on < self.calibrated_on:
            raise ValidationError({"due_on": "This is before the date of calibration."})


def certificate_on(day: date, newest_first: Iterable[EquipmentCertificate]) -> EquipmentCertificate | None:
    """The newest that existed on that day, in date or not."""
    return next((each for each in newest_first if each.calibrated_on <= day), None)


class ColumnMapping(models.Model):
    """How the user had files with these headings read, the last time one came from this tunnel."""

    tunnel = models.ForeignKey(Tunnel, models.CASCADE, related_name="column_mappings")
    signature = models.CharField(max_length=100)
    choices = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["tunnel", "signature"], name="one_mapping_per_layout")]

    def __str__(self) -> str:
        return self.signature
