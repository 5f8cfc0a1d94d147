"""What goes into a verdict and what comes out. Amplitudes and limits are fractions of the mean speed."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats

Outcome = Literal["healthy", "suspect", "damaged", "stalled", "not_assessable"]
Basis = Literal["own_baseline", "model_population", "default_limit"]


class Unusable(ValueError):
    """The signal gives no rotation frequency. The message tells a technician the cause and the cure."""


@dataclass(frozen=True)
class Harmonic:
    """One term of ω(t)/ω₀ = 1 + Σ amplitude·sin(order·ω₀·t + phase), t from the first edge used.

    Uncertainties are standard. The phase has none where the amplitude is lost in the noise.
    Source: Roibas-Millan et al. (2017), eq. 5.
    """

    order: int
    amplitude: float
    phase_deg: float
    amplitude_uncertainty: float
    phase_uncertainty_deg: float | None


@dataclass(frozen=True)
class Analysis:
    """One signal's result. It is stored as `to_data` gives it, so a new field needs a default.

    Harmonics are fractions of the mean speed.
    Source: Roibas-Millan et al. (2017), eq. 5, for the harmonics.
    """

    pulses_per_revolution: int
    rotation_frequency_hz: float
    turns: int = 0
    harmonics: list[Harmonic] = field(default_factory=list)
    # ω/ω₀ over each slot, and the standard uncertainty of one such value.
    mean_turn: list[float] = field(default_factory=list)
    slot_uncertainty: float = 0.0
    # The median relative step from one pulse interval to the next. Inertia keeps it small in a turning rotor.
    unevenness: float = 0.0
    # The pulses per turn that the signal itself shows, if it has a pattern.
    repeats_at: int | None = None
    warnings: list[str] = field(default_factory=list)
    # Why the harmonics cannot be judged; empty if they can.
    obstacle: str = ""

    def to_data(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> Self:
        return cls(**{**data, "harmonics": [Harmonic(**harmonic) for harmonic in data["harmonics"]]})


@dataclass(frozen=True)
class Limits:
    """Limits as fractions of the mean speed, and the fewest healthy units that make a model's population.

    The first pair bounds the change from a baseline, the second the first harmonic itself.
    Source: this project's choice.
    """

    change_suspect: float = 0.002
    change_damaged: float = 0.008
    suspect: float = 0.01
    damaged: float = 0.02
    fewest_units: int = 20


@dataclass(frozen=True)
class Evidence:
    """One analysed signal, with the wind speed and the rotation frequency expected at it.

    `sample_rate_hz`, for a sampled signal, lets aliasing be told from a stall.
    Source: this project's choice.
    """

    analysis: Analysis
    wind_speed_mps: float
    expected_rotation_hz: float | None = None
    sample_rate_hz: float | None = None


@dataclass(frozen=True)
class Verdict:
    """A rotor's condition and the reason for it. Figures are fractions of the mean speed.

    `measure` is the figure held against the limits: the change from a baseline, or the first harmonic.
    `conclusive` is false where noise or the yaw leaves the verdict open. "Healthy" is always conclusive, and
    "not assessable" never.
    Source: this project's choice.
    """

    verdict: Outcome
    basis: Basis | None
    reason: str
    first_harmonic: float | None = None
    third_harmonic: float | None = None
    measure: float | None = None
    suspect_limit: float | None = None
    damaged_limit: float | None = None
    spectrum: list[float] = field(default_factory=list)
    conclusive: bool = False
    # How far the body was turned since the baseline, in the rotor's direction, give or take 120°.
    yaw_change_deg: float | None = None
    # The range of the third harmonic that the model's healthy units allow.
    third_low_limit: float | None = None
    third_high_limit: float | None = None
    # Only a baseline that could not be used keeps the rotor from being healthy.
    needs_baseline: bool = False


def median(values: NDArray[Any]) -> float:
    """The upper median, without the overhead that makes `np.median` slow on short arrays.

    Source: common practice.
    """
    middle = len(values) // 2
    return float(np.partition(values, middle)[middle])


def unevenness(intervals: Floats) -> float:
    """The median relative step from one pulse interval to the next, as |ln| of their ratio.

    It needs two or more positive intervals, in any one unit. Pulses at random times give about 1.1.
    Source: this project's choice.
    """
    return median(np.abs(np.log(intervals[1:] / intervals[:-1])))
