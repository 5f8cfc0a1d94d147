"""What an upgrade with new rules did to the verdicts that workers derive."""

from django.db import models
from django.urls import reverse

from apps.core.record import Record
from apps.core.roles import STAFF


class Rejudging(Record):
    """One upgrade's recomputing of all verdicts. A migration makes it, with its job."""

    verdicts_before = models.JSONField(
        null=True, help_text="By source and subject. Null until it has begun, and empty once it has ended."
    )
    ended_at = models.DateTimeField(null=True)
    change_count = models.PositiveIntegerField(default=0)

    readers = STAFF
    bulky_fields = ("verdicts_before",)

    def __str__(self) -> str:
        return "Verdicts after the upgrade"

    def get_absolute_url(self) -> str:
        return reverse("verdictchange-list")


class VerdictChange(Record):
    rejudging = models.ForeignKey(Rejudging, models.CASCADE, related_name="changes")
    kind = models.CharField(max_length=100)
    subject = models.TextField()
    path = models.TextField(help_text="Of the subject's page.")
    before = models.TextField()
    after = models.TextField()
    reason = models.TextField()

    readers = STAFF

    class Meta:
        ordering = ["-rejudging", "pk"]
        verbose_name = "changed verdict"

    def __str__(self) -> str:
        return f"{self.kind}, {self.subject}"

    def get_absolute_url(self) -> str:
        return self.path
