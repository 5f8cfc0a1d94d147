"""A doubt about a tunnel. The control chart raises it, and only a signatory ends it."""

from datetime import datetime
from typing import Self

from django.db import models
from django.urls import reverse

from apps.accounts.models import User
from apps.core.record import Record
from apps.core.roles import SIGNATORIES, STAFF
from apps.core.statuses import Status, Tone
from apps.tunnels.models import Tunnel


class DoubtStatus(Status):
    STANDING = "standing", Tone.BAD, "Standing"
    SOUND = "sound", Tone.GOOD, "Cleared: the tunnel was sound"
    PUT_RIGHT = "put_right", Tone.WARN, "Cleared: a fault was put right"


class TunnelDoubt(Record):
    tunnel = models.ForeignKey(Tunnel, models.PROTECT, related_name="doubts")
    after = models.DateTimeField("in doubt after", help_text="The last good reference run.")
    until = models.DateTimeField(
        "in doubt until", null=True, blank=True, help_text="The next good reference run, or the clearing."
    )
    # A copy, because the chart changes with the records that it is made from.
    evidence = models.JSONField(help_text="The failed reference runs, as the chart judged them then.")
    status = models.CharField(max_length=10, choices=DoubtStatus, default=DoubtStatus.STANDING)
    cleared_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    cleared_at = models.DateTimeField(null=True, blank=True)
    clearing_reason = models.TextField("reason", max_length=2000, blank=True)

    readers = STAFF
    writers = SIGNATORIES
    bulky_fields = ("evidence",)
    sealed_fields = (
        "tunnel",
        "after",
        "until",
        "evidence",
        "status",
        "cleared_by",
        "cleared_at",
        "clearing_reason",
    )

    class Meta:
        ordering = ["-after", "-pk"]

    def __str__(self) -> str:
        return f"Tunnel doubt {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("tunneldoubt", args=[self.pk])

    @classmethod
    def holding(cls) -> models.QuerySet[Self]:
        return cls.objects.exclude(status=DoubtStatus.SOUND)

    @property
    def stands(self) -> bool:
        return self.status == DoubtStatus.STANDING

    @property
    def holds(self) -> bool:
        """Whether its runs are in doubt. A repair does not make the runs before it good."""
        return self.status != DoubtStatus.SOUND

    @property
    def failed_calibrations(self) -> set[int]:
        return {each["calibration"] for each in self.evidence}

    def covers(self, moment: datetime) -> bool:
        return self.after < moment and (self.until is None or moment < self.until)

    def during(self, field: str = "performed_at") -> models.Q:
        """`covers`, as a condition on a field."""
        condition = models.Q(**{f"{field}__gt": self.after})
        if self.until:
            condition &= models.Q(**{f"{field}__lt": self.until})
        return condition
