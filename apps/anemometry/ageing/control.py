"""A tunnel's control chart: each run of its reference anemometer against the good runs before it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from statistics import fmean, stdev

from . import density
from .density import Sensitivity
from .drift import shifts_in_period
from .history import AT_10, Limits, Observation, Period
from .regression import student_factor

FEWEST_FOR_FIGURE = 10
BASELINE_RUNS = 20
RUNS_ON_ONE_SIDE = 8
THREE_SIGMA = 0.9973
PARTS = 4


@dataclass(frozen=True)
class Point:
    """One reference run: its shift in m/s at 10 m/s from the first run of its series.

    `limit_mps` is the distance allowed from `centre_mps`; the first run has neither. `fault` is
    "beyond_limits", "one_sided" or empty.
    Source: this project's choice.
    """

    calibration: int
    performed_at: datetime
    performed_on: date
    series: int
    shift_mps: float
    centre_mps: float | None = None
    limit_mps: float | None = None
    fault: str = ""
    density_corrected: bool = False


@dataclass(frozen=True)
class Doubt:
    """The time from the last good reference run to the next good one, if there has been one.

    Source: this project's choice.
    """

    after: datetime
    until: datetime | None


@dataclass(frozen=True)
class ControlChart:
    """A tunnel's chart. The reproducibility is a standard deviation in m/s, or None with too few good runs.

    Source: this project's choice.
    """

    points: list[Point]
    doubts: list[Doubt]
    reproducibility_mps: float | None


def _figure(baseline: Sequence[float]) -> float | None:
    """The reproducibility in m/s, rounded up to 1 mm/s so that it settles and is never zero."""
    if len(baseline) < FEWEST_FOR_FIGURE:
        return None
    millimetres_per_s = math.ceil(round(1000 * stdev(baseline), 6))
    return max(millimetres_per_s, 1) / 1000


def _air_effect(runs: list[Observation], limits: Limits) -> Sensitivity | None:
    """The reference's sensitivity to air density, if it is established without any one quarter of the runs.

    A real effect of density returns with each season. A tunnel fault during unusual weather happens once,
    so it disappears when those runs are left out.
    """
    if len(runs) < FEWEST_FOR_FIGURE:
        return None
    size = math.ceil(len(runs) / PARTS)
    starts = {*range(0, len(runs) - size, math.ceil(size / PARTS)), len(runs) - size}
    subsets = [runs[:start] + runs[start + size :] for start in sorted(starts)]
    # All the runs come last, so that their estimate is the one returned.
    for some in [*subsets, runs]:
        found = density.estimate([Period(some)], limits).sensitivity
        if not found or not found.established:
            return None
    return found


def _judged(
    series: int, runs: Sequence[Observation], assumed_mps: float, limits: Limits
) -> tuple[list[Point], float | None]:
    # What an earlier chart said of these runs must not feed back into this one.
    period = Period([replace(run, tunnel_in_doubt=False, reproducibility_mps=assumed_mps) for run in runs])
    air = _air_effect(period.observations, limits)
    moved = shifts_in_period(period, air)
    points: list[Point] = []
    baseline: list[float] = []
    for run, shift in zip(runs, moved[:, AT_10].tolist(), strict=True):
        centre = None
        limit = None
        fault = ""
        if baseline:
            centre = fmean(baseline)
            figure = _figure(baseline)
            factor = student_factor(len(baseline) - 1, THREE_SIGMA) if figure else 3
            limit = factor * (figure or assumed_mps) * math.sqrt(1 + 1 / len(baseline))
            recent = [point.shift_mps - centre for point in points[1 - RUNS_ON_ONE_SIDE :]] + [shift - centre]
            one_sided = len(recent) == RUNS_ON_ONE_SIDE and (min(recent) > 0 or max(recent) < 0)
            if abs(shift - centre) > limit:
                fault = "beyond_limits"
            elif one_sided and abs(fmean(recent)) > (figure or assumed_mps):
                fault = "one_sided"
        if not fault and len(baseline) < BASELINE_RUNS:
            baseline.append(shift)
        points.append(
            Point(
                calibration=run.calibration,
                performed_at=run.performed_at,
                performed_on=run.performed_on,
                series=series,
                shift_mps=shift,
                centre_mps=centre,
                limit_mps=limit,
                fault=fault,
                density_corrected=air is not None,
            )
        )
    return points, _figure(baseline)


def _doubts(points: Sequence[Point]) -> list[Doubt]:
    bad: set[int] = set()
    for index, point in enumerate(points):
        if point.fault == "one_sided":
            bad.update(range(index - RUNS_ON_ONE_SIDE + 1, index + 1))
        elif point.fault:
            bad.add(index)
    bad.discard(0)  # The first run defines the chart, so it is never in doubt.
    doubts = []
    for start in sorted(index for index in bad if index - 1 not in bad):
        following = next((points[i] for i in range(start, len(points)) if i not in bad), None)
        doubts.append(Doubt(points[start - 1].performed_at, following.performed_at if following else None))
    return doubts


def control_chart(
    all_series: Sequence[Sequence[Observation]], assumed_mps: float, limits: Limits
) -> ControlChart:
    """Judge each reference run at 10 m/s against the good runs before it.

    A series is one reference anemometer between two services, in order of time. That anemometer is taken as
    stable, so a shift is the tunnel's. `assumed_mps` is the standard reproducibility until ten good runs give
    one.
    Source: common practice for the three-sigma limits and the rule of eight on one side; the rest is this
    project's choice.
    """
    points: list[Point] = []
    reproducibility = None
    for series, runs in enumerate(all_series, 1):
        judged, figure = _judged(series, runs, reproducibility or assumed_mps, limits)
        points += judged
        reproducibility = figure or reproducibility
    return ControlChart(points, _doubts(points), reproducibility)
