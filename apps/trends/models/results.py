"""What the workers derive. All of it can be made again from the record, so none of it is audited."""

from datetime import datetime
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from apps.anemometry.ageing import drift
from apps.anemometry.ageing.control import Doubt
from apps.core.statuses import Status, Tone
from apps.instruments.models import Anemometer, AnemometerModel
from apps.tunnels.models import Tunnel


class TrendStatus(Status):
    INSUFFICIENT = drift.INSUFFICIENT, Tone.PLAIN, "Too little data"
    STABLE = drift.STABLE, Tone.GOOD, "Stable"
    DRIFTING = drift.DRIFTING, Tone.WARN, "Drifting"
    OUT_OF_TOLERANCE = drift.OUT_OF_TOLERANCE, Tone.BAD, "Out of tolerance"


FLAGGED = (TrendStatus.DRIFTING, TrendStatus.OUT_OF_TOLERANCE)
# What a reference run that an older release stored lacks.
NO_TILT = {"tilt_mps": None, "tilt_centre_mps": None, "tilt_limit_mps": None, "tilted": False}


def trend_label(status: str, conclusive: bool | None) -> str:
    """`conclusive` is None for a trend that an older release stored."""
    label = str(TrendStatus(status).label)
    return f"{label}, not conclusive" if status in FLAGGED and conclusive is False else label


class Trend(models.Model):
    anemometer = models.OneToOneField(Anemometer, models.CASCADE, primary_key=True, related_name="trend")
    stale = models.BooleanField(default=True)
    reported_to = models.BigIntegerField(
        null=True, help_text="The customer whose results `for_customer` holds."
    )
    customer_status = models.CharField(max_length=20, choices=TrendStatus, default=TrendStatus.INSUFFICIENT)
    customer_conclusive = models.BooleanField(null=True)
    air_varies = models.BooleanField(null=True, help_text="If so, it follows its model's sensitivity.")

    # From the staff's report, for lists.
    status = models.CharField(
        max_length=20, choices=TrendStatus, default=TrendStatus.INSUFFICIENT, db_index=True
    )
    conclusive = models.BooleanField(null=True)
    calibration_count = models.PositiveIntegerField(default=0)
    calibrated_on = models.DateField(null=True, db_index=True)
    due_on = models.DateField(null=True, db_index=True)
    shift_mps = models.FloatField(null=True)
    drift_mps_per_year = models.FloatField(null=True)
    crossing_on = models.DateField(null=True)
    urgency = models.PositiveSmallIntegerField(default=0)

    # From all results that count, and from the released ones alone. They are large, so lists defer them.
    for_staff = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    for_customer = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    class Meta:
        indexes = [
            models.Index(fields=["urgency", "calibrated_on", "anemometer"], name="fleet_by_urgency"),
            models.Index(fields=["anemometer"], condition=models.Q(stale=True), name="stale_trends"),
        ]

    def __str__(self) -> str:
        return f"Trend of anemometer {self.anemometer_id}"


class ModelTrend(models.Model):
    model = models.OneToOneField(AnemometerModel, models.CASCADE, primary_key=True, related_name="trend")
    for_staff = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    for_customer = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    # What the instruments' trends are corrected with. It follows the reports only when they move enough.
    pooled_for_staff = models.JSONField(null=True)
    pooled_for_customer = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"Trend of model {self.model_id}"


class TunnelControl(models.Model):
    tunnel = models.OneToOneField(Tunnel, models.CASCADE, primary_key=True, related_name="control")
    points = models.JSONField(default=list, encoder=DjangoJSONEncoder)
    spans_in_doubt = models.JSONField(default=list, help_text="Pairs of ISO times; the last may have no end.")
    in_control = models.BooleanField(null=True)
    reproducibility_mps = models.FloatField(null=True)

    def __str__(self) -> str:
        return f"Control chart of tunnel {self.tunnel_id}"

    @property
    def runs(self) -> list[dict[str, Any]]:
        return [NO_TILT | point for point in self.points]

    @property
    def doubts(self) -> list[Doubt]:
        spans = self.spans_in_doubt
        return [
            Doubt(datetime.fromisoformat(start), end and datetime.fromisoformat(end)) for start, end in spans
        ]
