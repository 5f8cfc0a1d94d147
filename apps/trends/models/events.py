"""What people tell the trends."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import Customer, Laboratory
from apps.anemometry.ageing.history import Limits
from apps.calibrations.models.run import EARLIEST
from apps.core.record import UNPRINTABLE, Record, between
from apps.core.roles import ADMINS, STAFF, STAFF_AND_CUSTOMERS, Actor, Role
from apps.instruments.models import Anemometer, Rotor
from apps.tunnels.models import Tunnel, TunnelPart


def check_day(day: date) -> None:
    if day > Laboratory.current().date_of(timezone.now()):
        raise ValidationError("This date is in the future.")
    if day < EARLIEST.date():
        raise ValidationError(f"This date is before {EARLIEST.year}. Check the year.")


class EventKind(models.TextChoices):
    DEPLOYED = "deployed"
    RETURNED = "returned"
    STORED = "stored"
    BEARINGS_CHANGED = "bearings_changed", "Bearings changed"
    ROTOR_CHANGED = "rotor_changed", "Rotor changed"
    REPAIRED = "repaired"


class ServiceEvent(Record):
    anemometer = models.ForeignKey(Anemometer, models.PROTECT, related_name="events")
    # The owner at the time, so that the notes stay with them when the instrument is sold.
    customer = models.ForeignKey(
        Customer,
        models.PROTECT,
        blank=True,
        related_name="+",
        verbose_name="owner on that day",
        help_text="No other customer sees this event. Leave it empty to take the owner from the records.",
    )
    kind = models.CharField(
        "event",
        max_length=20,
        choices=EventKind,
        help_text="New bearings, a new rotor and a repair each start a new period of the trend.",
    )
    occurred_on = models.DateField("date", validators=[check_day])
    rotor = models.ForeignKey(
        Rotor, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="new rotor"
    )
    notes = models.TextField(
        max_length=2000,
        blank=True,
        help_text="The customer who owned the instrument on that day can read these.",
    )

    readers = STAFF_AND_CUSTOMERS
    writers = STAFF

    class Meta:
        ordering = ["-occurred_on", "-pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} on {self.occurred_on}"

    @classmethod
    def share_of(cls, user: Actor) -> models.Q | None:
        if user.role == Role.CUSTOMER:
            return models.Q(customer=user.customer_id, anemometer__customer=user.customer_id)
        return None

    def parent(self) -> Record | None:
        return getattr(self, "anemometer", None)

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.customer_id is None:
            self.customer_id = self.anemometer.customer_id
        super().save(*args, **kwargs)

    def clean(self) -> None:
        if self.rotor_id and self.kind != EventKind.ROTOR_CHANGED:
            raise ValidationError({"rotor": "Name a rotor only if the event is a change of rotor."})
        if self._repeats_another():
            raise ValidationError(
                "This event is recorded already. If it happened twice on that day, say so in the notes."
            )

    def _repeats_another(self) -> bool:
        if not (self.anemometer_id and self.occurred_on) or UNPRINTABLE.search(self.notes):
            return False
        same = ServiceEvent.objects.filter(
            anemometer=self.anemometer_id,
            kind=self.kind,
            occurred_on=self.occurred_on,
            rotor=self.rotor_id,
            notes=self.notes,
        )
        # Twins that are stored already can still be edited.
        ids = set(same.values_list("pk", flat=True))
        return bool(ids) and self.pk not in ids


class ReferenceAnemometer(TunnelPart):
    tunnel = models.ForeignKey(Tunnel, models.CASCADE, related_name="references")
    anemometer = models.ForeignKey(Anemometer, models.PROTECT, related_name="+")
    since = models.DateField(
        validators=[check_day],
        help_text=(
            "Its runs in this tunnel count from this day until the next entry. Each entry starts new limits."
        ),
    )

    class Meta:
        ordering = ["since"]
        constraints = [
            models.UniqueConstraint(
                fields=["tunnel", "since"],
                name="one_reference_per_day",
                violation_error_message="This tunnel has a reference anemometer from that day already.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.anemometer} since {self.since}"


class TrendSettings(Record):
    """A single row, which exists once someone has changed a default."""

    tolerance_mps = models.FloatField(
        "tolerance (m/s)",
        default=0.1,
        validators=between(0.005, 2),
        help_text="The largest shift at 4, 7 or 10 m/s. 0.1 is common practice.",
    )
    reproducibility_mps = models.FloatField(
        "assumed reproducibility (m/s, k = 1)",
        default=0.015,
        validators=between(0.001, 1),
        help_text="The least for any tunnel or lab. A tunnel's control chart can raise it.",
    )
    unstated_uncertainty_mps = models.FloatField(
        "assumed uncertainty (m/s, k = 1)",
        default=0.05,
        validators=between(0.001, 1),
        help_text="Of a result that states none. It matters only between different tunnels or labs.",
    )
    least_density_span_kgm3 = models.FloatField(
        "least density span (kg/m³)",
        default=0.02,
        validators=between(0.005, 0.5),
        help_text="Calibrations that span less give no sensitivity to air density.",
    )

    readers = STAFF
    writers = ADMINS

    class Meta:
        verbose_name = "trend settings"
        verbose_name_plural = "trend settings"

    def __str__(self) -> str:
        return "Trend settings"

    def get_absolute_url(self) -> str:
        return reverse("laboratory")

    @classmethod
    def current(cls) -> "TrendSettings":
        return cls.objects.first() or cls()

    def parent(self) -> Record:
        return Laboratory.current()

    @property
    def limits(self) -> Limits:
        return Limits(self.tolerance_mps, self.least_density_span_kgm3)
