"""An instrument's calibrations and events, in the periods that can be compared."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import pairwise

import numpy as np

from ..energy import Constants, Speeds

SPEEDS_MPS = np.array([4.0, 7.0, 10.0, 16.0])
# Indexes into SPEEDS_MPS: single speeds, and the speeds at which the tolerance applies.
AT_4 = 0
AT_10 = 2
AT_16 = 3
WITH_TOLERANCE = slice(0, 3)
SECONDS_PER_YEAR = 365.25 * 86_400
DAYS_PER_MONTH = 365.25 / 12

SERVICES = ("bearings_changed", "rotor_changed", "repaired")
OTHER_ROTOR = "other_rotor"


@dataclass(frozen=True)
class Limits:
    """The largest shift allowed at 4, 7 and 10 m/s, and the least span of density that gives an estimate.

    Source: common practice for the tolerance; this project's choice for the span.
    """

    tolerance_mps: float = 0.1
    least_density_span_kgm3: float = 0.02


@dataclass(frozen=True)
class Observation:
    """One calibration. Its uncertainties are standard; the systematic one cancels within a `site`.

    `slope` and `offset` are those of `Constants`. `systematic_mps` has a value for each of SPEEDS_MPS.
    Source: this project's choice.
    """

    calibration: int
    performed_at: datetime
    performed_on: date
    slope: float
    offset: float
    air_density_kgm3: float | None = None
    rotor: int | None = None
    stage: str = ""
    site: str = ""
    reproducibility_mps: float = 0.015
    systematic_mps: tuple[float, ...] = (0.05,) * len(SPEEDS_MPS)
    tunnel_in_doubt: bool = False

    @property
    def years(self) -> float:
        """The time of the calibration in years since 1970."""
        return self.performed_at.timestamp() / SECONDS_PER_YEAR

    @property
    def constants(self) -> Constants:
        return Constants(self.slope, self.offset)


@dataclass(frozen=True)
class Event:
    """A day on which the instrument was serviced, if `kind` is one of SERVICES, or else was moved.

    Source: this project's choice.
    """

    occurred_on: date
    kind: str


@dataclass(frozen=True)
class Period:
    """Calibrations that can be compared, in order of time: no service or other rotor lies between them.

    `cause` is the kind of service that began it, or OTHER_ROTOR; the first period has none.
    Source: this project's choice.
    """

    observations: list[Observation]
    began_on: date | None = None
    cause: str = ""

    @property
    def trusted(self) -> list[Observation]:
        return [each for each in self.observations if not each.tunnel_in_doubt]

    @property
    def first(self) -> Observation:
        trusted = (each for each in self.observations if not each.tunnel_in_doubt)
        return next(trusted, self.observations[0])


def split(observations: Sequence[Observation], events: Sequence[Event] = ()) -> list[Period]:
    """One instrument's calibrations in periods. Each service or other rotor starts a new one.

    Only the last period can be empty: the instrument has not been calibrated since its service.
    Source: this project's choice.
    """

    def place(step: Observation | Event) -> tuple[date, int, float, int]:
        # Within one day: the as-found calibration, then the service, then other calibrations.
        if isinstance(step, Event):
            return step.occurred_on, 1, 0, 0
        return step.performed_on, 0 if step.stage == "as_found" else 2, step.years, step.calibration

    periods = [Period([])]
    rotor = None
    steps: list[Observation | Event] = [*observations, *(each for each in events if each.kind in SERVICES)]
    for step in sorted(steps, key=place):
        if isinstance(step, Event):
            periods.append(Period([], step.occurred_on, step.kind))
            rotor = None
            continue
        if rotor and step.rotor not in (None, rotor):
            periods.append(Period([], step.performed_on, OTHER_ROTOR))
        periods[-1].observations.append(step)
        rotor = step.rotor or rotor
    filled = [period for period in periods if period.observations]
    if not filled:
        return []
    # The first period has no cause, even if a service came before its first calibration.
    filled[0] = Period(filled[0].observations)
    if not periods[-1].observations:
        filled.append(periods[-1])
    return filled


def shifts(first: Observation, later: Observation) -> Speeds:
    """The later line less the first, in m/s, at the outputs where the first gives each of SPEEDS_MPS.

    It is positive where the rotor has slowed, and so reads low on its first constants. Both lines must be for
    the same kind of output.
    Source: this project's choice.
    """
    if first.constants == later.constants:
        return np.zeros_like(SPEEDS_MPS)
    return first.constants.reading_as(later.constants)(SPEEDS_MPS) - SPEEDS_MPS


def shift_table(first: Observation, observations: Sequence[Observation]) -> Speeds:
    """`shifts` in m/s for many calibrations at once: a row for each, and a column for each speed.

    Source: this project's choice.
    """
    slopes = np.array([each.slope for each in observations]).reshape(-1, 1)
    offsets = np.array([each.offset for each in observations]).reshape(-1, 1)
    moved = slopes * (SPEEDS_MPS - first.offset) / first.slope + offsets - SPEEDS_MPS
    unchanged = (slopes == first.slope) & (offsets == first.offset)
    return np.where(unchanged, 0.0, moved)


def shift_uncertainties(first: Observation, later: Observation) -> Speeds:
    """The standard uncertainty of `shifts` in m/s, at each of SPEEDS_MPS.

    Systematic errors are taken to cancel within one site, and to be independent between sites.
    Source: this project's choice.
    """
    if first.calibration == later.calibration:
        return np.zeros_like(SPEEDS_MPS)
    scatter = first.reproducibility_mps**2 + later.reproducibility_mps**2
    if first.site == later.site:
        return np.sqrt(np.full_like(SPEEDS_MPS, scatter))
    systematic = np.square(first.systematic_mps) + np.square(later.systematic_mps)
    return np.sqrt(scatter + systematic)


def exposure(events: Sequence[Event], start: date, end: date) -> tuple[float, float]:
    """Months on a mast and months off it, from `start` to `end`.

    A month is a twelfth of 365.25 days. Time before the first move is neither.
    Source: this project's choice.
    """
    moves = sorted((each for each in events if each.kind not in SERVICES), key=lambda each: each.occurred_on)
    field_days = 0
    storage_days = 0
    for move, following in pairwise([*moves, Event(end, "")]):
        overlap = min(following.occurred_on, end) - max(move.occurred_on, start)
        days = max(overlap.days, 0)
        if move.kind == "deployed":
            field_days += days
        else:
            storage_days += days
    return field_days / DAYS_PER_MONTH, storage_days / DAYS_PER_MONTH
