from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from apps.accounts.models import Customer
from apps.anemometry.outputs import FREQUENCY, OUTPUTS, Output
from apps.core.record import Record, between
from apps.core.roles import EVERYONE, STAFF, Actor, Role

OUTPUT_CHOICES = [(key, output.label) for key, output in OUTPUTS.items()]


def _owned(user: Actor, lookup: str) -> models.Q | None:
    if user.role != Role.CUSTOMER:
        return None
    return models.Q(pk__in=Anemometer.visible_to(user).values(lookup))


class AnemometerModel(Record):
    manufacturer = models.CharField(max_length=200)
    name = models.CharField(max_length=200)
    output = models.CharField(max_length=20, choices=OUTPUT_CHOICES, default=FREQUENCY.key)
    pulses_per_revolution = models.PositiveIntegerField(
        "pulses per turn",
        null=True,
        blank=True,
        validators=between(1, 10_000),
        help_text="Needed for a frequency output.",
    )
    frontal_area_cm2 = models.FloatField(
        "frontal area (cm²)",
        null=True,
        blank=True,
        validators=between(0.1, 100_000),
        help_text="With its mounting. It gives the blockage ratio.",
    )
    nominal_slope = models.FloatField(
        "nominal slope A (m/s per output unit)",
        null=True,
        blank=True,
        validators=between(1e-6, 10_000),
        help_text="A run far from the nominal constants gets a warning.",
    )
    nominal_offset = models.FloatField(
        "nominal offset B (m/s)", null=True, blank=True, validators=between(-100, 100)
    )

    readers = EVERYONE
    writers = STAFF
    pulses_may_be_unknown = False  # Another lab's certificate does not state them.

    class Meta:
        ordering = ["manufacturer", "name"]
        constraints = [models.UniqueConstraint(fields=["manufacturer", "name"], name="one_model_per_name")]

    def __str__(self) -> str:
        return f"{self.manufacturer} {self.name}"

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        return _owned(user, "model")

    @property
    def output_type(self) -> Output:
        return OUTPUTS[self.output]

    def clean(self) -> None:
        self.refuse_twin("name", manufacturer__iexact=self.manufacturer)
        if (
            self.output == FREQUENCY.key
            and self.pulses_per_revolution is None
            and not self.pulses_may_be_unknown
        ):
            raise ValidationError({"pulses_per_revolution": "A frequency output needs its pulses per turn."})
        if self.pk and self.stored("output") != self.output and self.anemometers.exists():
            raise ValidationError({"output": "Anemometers of this model exist. Add another model instead."})


class CupShape(models.TextChoices):
    CONICAL = "conical"
    HEMISPHERICAL = "hemispherical"
    ELLIPTICAL = "elliptical"
    POROUS = "porous"
    OTHER = "other"


class Rotor(Record):
    serial_number = models.CharField(max_length=100, unique=True)
    cup_shape = models.CharField(max_length=20, choices=CupShape, blank=True)
    cup_count = models.PositiveSmallIntegerField(
        "number of cups", null=True, blank=True, validators=between(2, 12)
    )
    cup_diameter_mm = models.FloatField(
        "cup diameter (mm)", null=True, blank=True, validators=between(1, 1000)
    )
    cup_center_radius_mm = models.FloatField(
        "cup centre radius (mm)",
        null=True,
        blank=True,
        validators=between(1, 2000),
        help_text="From the axis to a cup's centre. It gives the anemometer factor K.",
    )
    inertia_kgm2 = models.FloatField(
        "moment of inertia (kg·m²)", null=True, blank=True, validators=between(1e-9, 1)
    )

    readers = EVERYONE
    writers = STAFF

    class Meta:
        ordering = ["serial_number"]

    def __str__(self) -> str:
        return self.serial_number

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        return _owned(user, "rotor")

    def clean(self) -> None:
        self.refuse_twin("serial_number")


class Anemometer(Record):
    model = models.ForeignKey(AnemometerModel, models.PROTECT, related_name="anemometers")
    serial_number = models.CharField(max_length=100, db_index=True)
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="anemometers")
    rotor = models.OneToOneField(
        Rotor, models.PROTECT, null=True, blank=True, related_name="anemometer", verbose_name="fitted rotor"
    )

    readers = EVERYONE
    writers = STAFF

    class Meta:
        ordering = ["serial_number", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["model", "serial_number"], name="one_serial_per_model")
        ]

    def __str__(self) -> str:
        return self.serial_number

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        return models.Q(customer=user.customer_id) if user.role == Role.CUSTOMER else None

    def clean(self) -> None:
        self.refuse_twin("serial_number", model=self.model_id)
        if self.pk and self.model_id and self.stored("model__output") != self.model.output:
            raise ValidationError({"model": "That model gives another kind of output. Add a new anemometer."})

    def validate_unique(self, exclude: Any = None) -> None:
        """A rotor on another body is no error: `services.save_anemometer` moves it."""
        super().validate_unique({*(exclude or ()), "rotor"})


class Merger(Record):
    """What is left of an anemometer that was merged into another, so that links to it lead on."""

    former_id = models.BigIntegerField(unique=True)
    serial_number = models.CharField(max_length=100)
    into = models.ForeignKey(Anemometer, models.CASCADE, related_name="mergers")

    readers = STAFF

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"of {self.serial_number}"

    def parent(self) -> Record:
        return self.into
