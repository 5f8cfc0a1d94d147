"""A tunnel's control chart: each run of its reference anemometer against the good runs before it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from statistics import median

from . import density
from .control_track import BASELINE_RUNS as BASELINE_RUNS
from .control_track import FEWEST_FOR_FIGURE, RUNS_ON_ONE_SIDE, Check, Track
from .control_track import THREE_SIGMA as THREE_SIGMA
from .correction import LEAST_UNKNOWN_SENSITIVITY, air_densities, correction_for, shifts_in_period
from .density import Sensitivity
from .history import AT_4, AT_10, AT_16, Limits, Observation, Period

PARTS = 4
# It takes three runs that agree to show that a fourth, earlier one was off.
FEWEST_TO_LOOK_BACK = 4


@dataclass(frozen=True)
class Point:
    """One reference run: its shift in m/s at 10 m/s from the first run of its series.

    `limit_mps` is the distance allowed from `centre_mps`; the first run has neither, unless later runs show
    that it was off. The tilt is half of the shift at 16 m/s less that at 4 m/s, and has limits of its own.
    `fault` is "beyond_limits", "one_sided" or empty. It is the tilt's if the run is `tilted`.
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
    tilt_mps: float | None = None
    tilt_centre_mps: float | None = None
    tilt_limit_mps: float | None = None
    tilted: bool = False


@dataclass(frozen=True)
class Doubt:
    """The time from the last good reference run to the next good one, if there has been one.

    If the chart's first run was off, the time begins with that run.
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


@dataclass(frozen=True)
class _Run:
    shift_mps: float
    tilt_mps: float
    air_kgm3: float


@dataclass(frozen=True)
class _Finding:
    shift: Check
    tilt: Check

    @property
    def fault(self) -> str:
        if self.shift.beyond_limits or self.tilt.beyond_limits:
            return "beyond_limits"
        return "one_sided" if self.shift.one_sided or self.tilt.one_sided else ""

    @property
    def tilted(self) -> bool:
        if self.fault == "beyond_limits":
            return not self.shift.beyond_limits
        return self.tilt.one_sided and not self.shift.one_sided


@dataclass(frozen=True)
class _Rules:
    assumed_mps: float
    unknown_air: float
    tolerance_mps: float


class _Tracks:
    def __init__(self, rules: _Rules, good: Sequence[_Run] = ()) -> None:
        self.shift = Track(rules.assumed_mps, rules.unknown_air, rules.tolerance_mps)
        self.tilt = Track(rules.assumed_mps, rules.unknown_air, rules.tolerance_mps, coarse=True)
        for run in good:
            self.add(run, good=True)

    def add(self, run: _Run, good: bool) -> None:
        self.shift.add(run.shift_mps, run.air_kgm3, good)
        self.tilt.add(run.tilt_mps, run.air_kgm3, good)

    def check(self, run: _Run) -> _Finding | None:
        if not self.shift.baseline:
            return None
        return _Finding(
            self.shift.check(run.shift_mps, run.air_kgm3), self.tilt.check(run.tilt_mps, run.air_kgm3)
        )


def _furthest(runs: Sequence[_Run]) -> int:
    shift = median(run.shift_mps for run in runs)
    tilt = median(run.tilt_mps for run in runs)
    distances = [max(abs(run.shift_mps - shift), abs(run.tilt_mps - tilt)) for run in runs]
    return distances.index(max(distances))


def _all_agree(runs: Sequence[_Run], rules: _Rules) -> bool:
    tracks = _Tracks(rules, runs)
    return not any(finding and finding.fault for finding in map(tracks.check, runs))


def _early_fault(runs: Sequence[_Run], rules: _Rules) -> dict[int, _Finding]:
    """One early run that lies beyond the limits of the runs around it, while those agree.

    The runs before it were too few to show that. Later runs never change the answer.
    """
    for count in range(FEWEST_TO_LOOK_BACK, min(len(runs), FEWEST_FOR_FIGURE) + 1):
        index = _furthest(runs[:count])
        others = [*runs[:index], *runs[index + 1 : count]]
        finding = _Tracks(rules, others).check(runs[index])
        if finding and finding.fault == "beyond_limits" and _all_agree(others, rules):
            # The runs before a later one judge it well enough.
            return {index: finding} if index < FEWEST_TO_LOOK_BACK - 1 else {}
    return {}


def _point(seen: Observation, series: int, run: _Run, finding: _Finding | None, corrected: bool) -> Point:
    point = Point(
        calibration=seen.calibration,
        performed_at=seen.performed_at,
        performed_on=seen.performed_on,
        series=series,
        shift_mps=run.shift_mps,
        density_corrected=corrected,
        tilt_mps=run.tilt_mps,
    )
    if finding is None:
        return point
    return replace(
        point,
        centre_mps=finding.shift.centre_mps,
        limit_mps=finding.shift.limit_mps,
        fault=finding.fault,
        tilt_centre_mps=finding.tilt.centre_mps,
        tilt_limit_mps=finding.tilt.limit_mps,
        tilted=finding.tilted,
    )


def _judged(
    series: int, observations: Sequence[Observation], assumed_mps: float, limits: Limits
) -> tuple[list[Point], float | None]:
    # What an earlier chart said of these runs must not feed back into this one.
    period = Period(
        [replace(each, tunnel_in_doubt=False, reproducibility_mps=assumed_mps) for each in observations]
    )
    air = _air_effect(period.observations, limits)
    moved = shifts_in_period(period, air)
    tilts = (moved[:, AT_16] - moved[:, AT_4]) / 2
    densities = air_densities(period, period.observations)
    rows = zip(moved[:, AT_10].tolist(), tilts.tolist(), densities.tolist(), strict=True)
    runs = [_Run(*row) for row in rows]
    unknown_air = max(float(correction_for(period, air).unknown[AT_10]), LEAST_UNKNOWN_SENSITIVITY)
    rules = _Rules(assumed_mps, unknown_air, limits.tolerance_mps)
    early = _early_fault(runs, rules)
    tracks = _Tracks(rules)
    points = []
    for index, (seen, run) in enumerate(zip(observations, runs, strict=True)):
        finding = early.get(index) or tracks.check(run)
        tracks.add(run, good=finding is None or not finding.fault)
        points.append(_point(seen, series, run, finding, corrected=air is not None))
    return points, tracks.shift.figure()


def _doubts(points: Sequence[Point]) -> list[Doubt]:
    bad: set[int] = set()
    for index, point in enumerate(points):
        if point.fault == "one_sided":
            bad.update(range(index - RUNS_ON_ONE_SIDE + 1, index + 1))
        elif point.fault:
            bad.add(index)
    if points and not points[0].fault:
        bad.discard(0)  # The first run defines the chart, so no run of eight puts it in doubt.
    doubts = []
    for start in sorted(index for index in bad if index - 1 not in bad):
        following = next((points[i] for i in range(start, len(points)) if i not in bad), None)
        doubts.append(
            Doubt(points[max(start - 1, 0)].performed_at, following.performed_at if following else None)
        )
    return doubts


def reproducibility_for_instruments(chart_mps: float | None, assumed_mps: float) -> float:
    """The standard reproducibility in m/s of an instrument in this tunnel: a chart can only raise it.

    A chart shows one instrument, handled with care over a few months. Others are shipped, and return after
    years.
    Source: this project's choice.
    """
    return max(chart_mps or 0, assumed_mps)


def control_chart(
    all_series: Sequence[Sequence[Observation]], assumed_mps: float, limits: Limits
) -> ControlChart:
    """Judge each reference run's shift at 10 m/s, and its tilt, against the good runs before it.

    A series is one reference anemometer between two services, in order of time. That anemometer is taken as
    stable, so a shift is the tunnel's. `assumed_mps` is the standard reproducibility until ten good runs give
    one, and the least one of a tunnel that wanders from run to run.
    Source: common practice for the three-sigma limits and the rule of eight on one side; the rest is this
    project's choice.
    """
    points: list[Point] = []
    reproducibility = None
    for series, runs in enumerate(all_series, 1):
        judged, figure = _judged(
            series, runs, reproducibility_for_instruments(reproducibility, assumed_mps), limits
        )
        points += judged
        reproducibility = figure or reproducibility
    return ControlChart(points, _doubts(points), reproducibility)
