"""What the readers return, and the form that every format takes on the way there."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

MAX_SIGNAL_BYTES = 200 * 1024 * 1024
MAX_CHANNELS = 256
# A rate that is typed to five digits still agrees with the file.
RATE_TOLERANCE = 1e-4


class SignalError(ValueError):
    """The file holds no usable signal. The message names the place, the cause and the cure."""


@dataclass(frozen=True)
class Waveform:
    """Evenly spaced, finite samples. `values` may be a read-only view of the file."""

    values: np.ndarray
    sample_rate_hz: float
    notes: list[str]


@dataclass(frozen=True)
class Edges:
    """Strictly increasing times."""

    times_s: np.ndarray
    notes: list[str]


@dataclass(frozen=True)
class Rate:
    """A sample rate, where the file states it, and the relative tolerance within which another agrees."""

    hz: float
    source: str
    tolerance: float = RATE_TOLERANCE

    def agrees_with(self, hz: float) -> bool:
        return abs(hz - self.hz) <= self.tolerance * self.hz


@dataclass(eq=False)
class Column:
    """A column or channel. It is loaded when first needed."""

    name: str
    load: Callable[[], np.ndarray]
    # "time", "index" or "value" where the file says so.
    role: str = ""
    unit: str = ""
    rate: Rate | None = None
    # A time column serves only the channels of its own group.
    group: str = ""
    # What was subtracted from the values so that a float keeps their last digits.
    origin: int = 0

    @cached_property
    def values(self) -> np.ndarray:
        return self.load()


@dataclass
class Recording:
    """The columns of a file in any format, with the notes for the user."""

    columns: list[Column]
    # From the index of a row to its name in a message.
    place: Callable[[int], str] = lambda row: f"Sample {row + 1:,}"
    notes: list[str] = field(default_factory=list)
    # Sound cards record every channel on one scale, and no times.
    is_audio: bool = False


def check_channel_count(count: int) -> None:
    """Raise SignalError for more than MAX_CHANNELS columns or channels."""
    if count > MAX_CHANNELS:
        raise SignalError(
            f"The file has {count:,} columns or channels, and the limit is {MAX_CHANNELS}. "
            "Save the anemometer's signal alone."
        )
