from collections.abc import Iterable
from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from apps.anemometry import budget
from apps.core.db.folding import fold
from apps.core.record import Record, between
from apps.core.roles import STAFF, STAFF_AND_TUNNELS
from apps.instruments.models import AnemometerModel

FACTOR = between(0.5, 2)
MAX_BUDGET_LINES = 50
EARLIEST_DAY = date(1950, 1, 1)
LATEST_DAY = date(2200, 12, 31)


def same_text(first: str, second: str) -> bool:
    return fold(first).split() == fold(second).split()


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
    flow_time_scale_s = models.FloatField(
        "time scale of the flow (s)",
        null=True,
        blank=True,
        validators=between(0.001, 60),
        help_text="How long a fluctuation of the speed lasts. It gives the number of independent samples "
        "for points that come with a standard deviation and no samples.",
    )

    readers = STAFF_AND_TUNNELS
    writers = STAFF

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        self.refuse_twin("name")


class TunnelPart(Record):
    tunnel: Tunnel

    readers = STAFF
    writers = STAFF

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

    def repeats(self, other: "BudgetLine") -> bool:
        same_term = all(
            getattr(self, name) == getattr(other, name)
            for name in ("quantity", "value", "relative", "distribution")
        )
        return self.pk != other.pk and same_term and same_text(self.source, other.source)

    def clean(self) -> None:
        if self.relative and self.quantity in budget.ABSOLUTE_ONLY:
            unit = budget.QUANTITIES[self.quantity][1]
            raise ValidationError(
                {"relative": f"A percentage of this is ambiguous. Give the value in {unit}."}
            )
        if BudgetLine.objects.filter(tunnel=self.tunnel_id).exclude(pk=self.pk).count() >= MAX_BUDGET_LINES:
            raise ValidationError({"tunnel": f"A budget has at most {MAX_BUDGET_LINES} lines."})


class Period(Record):
    """The days that a piece of equipment spends in one tunnel."""

    tunnel_id: int

    in_service_from = models.DateField(
        null=True, blank=True, help_text="The first day on which runs rely on it."
    )
    in_service_until = models.DateField(
        null=True, blank=True, help_text="The last day on which runs rely on it."
    )
    # On the day of a swap, these tell the runs before it from the runs after it.
    switched_on_at = models.DateTimeField(null=True, blank=True)
    switched_off_at = models.DateTimeField(null=True, blank=True)

    readers = STAFF
    writers = STAFF

    class Meta:
        abstract = True

    @property
    def is_empty(self) -> bool:
        return False

    def covers(self, day: date, moment: datetime | None = None) -> bool:
        """Without a moment, a switch on that day counts as made."""
        if self.is_empty:
            return False
        if not (self.in_service_from or date.min) <= day <= (self.in_service_until or date.max):
            return False
        if self.switched_on_at and moment and moment < self.switched_on_at:
            return False
        if self.switched_off_at and day == self.in_service_until:
            return moment is not None and moment < self.switched_off_at
        return True

    def clean(self) -> None:
        for name in ("in_service_from", "in_service_until"):
            day = getattr(self, name)
            if day and not EARLIEST_DAY <= day <= LATEST_DAY:
                raise ValidationError({name: f"Give a day from {EARLIEST_DAY} to {LATEST_DAY}."})

    def check_order(self) -> None:
        """Apart from `clean`: a form may hold the first day of a return beside the old last day."""
        if self.in_service_from and self.in_service_until and self.in_service_until < self.in_service_from:
            message = f"This is before its first day in service, {self.in_service_from}."
            raise ValidationError({"in_service_until": message})


class Equipment(Period):
    """A reference instrument that a tunnel's speeds are traceable through, with its latest period."""

    tunnel = models.ForeignKey(Tunnel, models.PROTECT, related_name="equipment")
    name = models.CharField(max_length=200, help_text="Such as “Pitot tube”.")
    serial_number = models.CharField(max_length=100, blank=True)
    # As it was when last saved. A planned day may have passed since, so read `in_service_today`.
    in_service = models.BooleanField(default=True, help_text="New runs in its tunnel rely on it.")

    class Meta:
        ordering = ["tunnel__name", "name", "pk"]
        verbose_name = "reference equipment"
        verbose_name_plural = "reference equipment"

    def __str__(self) -> str:
        return f"{self.name} {self.serial_number}".strip()

    @property
    def is_empty(self) -> bool:
        """A spare that has not served yet."""
        return not (self.in_service or self.in_service_from or self.in_service_until)

    @property
    def in_service_today(self) -> bool:
        return self.covers(timezone.localdate())

    @staticmethod
    def serving_today() -> models.Q:
        """`in_service_today`, for a query."""
        today = timezone.localdate()
        spare = models.Q(in_service=False, in_service_from=None, in_service_until=None)
        begun = models.Q(in_service_from=None) | models.Q(in_service_from__lte=today)
        not_ended = (
            models.Q(in_service_until=None)
            | models.Q(in_service_until__gt=today)
            | models.Q(in_service_until=today, switched_off_at=None)
        )
        return ~spare & begun & not_ended

    def certificate_on(self, day: date) -> "EquipmentCertificate | None":
        return certificate_on(day, self.certificates.all())

    def periods(self) -> list[Period]:
        earlier: list[Period] = list(self.earlier_periods.all())
        return earlier if self.is_empty else [*earlier, self]

    def repeats(self, other: "Equipment") -> bool:
        """Two tunnels may share a barometer, and one probe may be listed for two quantities."""
        return (
            self.tunnel_id == other.tunnel_id
            and same_text(self.name, other.name)
            and same_text(self.serial_number, other.serial_number)
        )

    def twins(self) -> list["Equipment"]:
        others = Equipment.objects.filter(tunnel=self.tunnel_id).exclude(pk=self.pk)
        return [other for other in others if self.repeats(other)]

    def clean(self) -> None:
        super().clean()
        # Twins that are stored already stay editable, and without a number two pieces may well be two.
        stored = Equipment.objects.filter(pk=self.pk).first()
        if self.serial_number and self.twins() and not (stored and stored.repeats(self)):
            message = f"This tunnel lists {self} already. Edit that one, or put it back in service."
            raise ValidationError({"serial_number": message})


class EquipmentPeriod(Period):
    """An earlier period of a piece that has come back, or has moved to another tunnel."""

    equipment = models.ForeignKey(Equipment, models.CASCADE, related_name="earlier_periods")
    tunnel = models.ForeignKey(Tunnel, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["in_service_until", "pk"]
        verbose_name = "earlier period"

    def __str__(self) -> str:
        return f"in {self.tunnel} until {self.in_service_until}"

    def parent(self) -> Record | None:
        return getattr(self, "equipment", None)

    def clean(self) -> None:
        super().clean()
        self.check_order()
        if self.in_service_until is None or self.in_service_until > timezone.localdate():
            raise ValidationError({"in_service_until": "An earlier period ends today or before."})


class EquipmentCertificate(Record):
    equipment = models.ForeignKey(Equipment, models.CASCADE, related_name="certificates")
    certificate_number = models.CharField(max_length=100)
    calibrated_by = models.CharField(max_length=200, blank=True)
    calibrated_on = models.DateField()
    due_on = models.DateField(help_text="The last day on which it may be used.")

    readers = STAFF
    writers = STAFF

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
        # Twins that are stored already stay editable.
        stored = EquipmentCertificate.objects.filter(pk=self.pk).first()
        if self.twins() and not (stored and stored.repeats(self)):
            message = f"{self.equipment} has this certificate of {self.calibrated_on} already. Edit that one."
            raise ValidationError({"certificate_number": message})

    def repeats(self, other: "EquipmentCertificate") -> bool:
        return (
            self.equipment_id == other.equipment_id
            and self.calibrated_on == other.calibrated_on
            and same_text(self.certificate_number, other.certificate_number)
        )

    def twins(self) -> list["EquipmentCertificate"]:
        others = EquipmentCertificate.objects.filter(equipment=self.equipment_id).exclude(pk=self.pk)
        return [other for other in others if self.repeats(other)]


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
