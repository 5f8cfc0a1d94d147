from enum import StrEnum
from typing import Self

from django.db import models


class Tone(StrEnum):
    """The colour of a status or a notice."""

    PLAIN = "plain"
    GOOD = "good"
    BUSY = "busy"
    WARN = "warn"
    BAD = "bad"


class Status(models.TextChoices):
    """Choices that carry their colour. Write each as `QUEUED = "queued", Tone.BUSY, "Being fitted"`."""

    tone: Tone

    def __new__(cls, value: str, tone: Tone = Tone.PLAIN) -> Self:
        status = str.__new__(cls, value)
        status._value_ = value
        status.tone = tone
        return status
