"""A procedure's limits, and whether a run keeps them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .readings import Reduced, directions
from .rounding import readable

# A value typed exactly on a limit must not fail by its binary representation.
SLACK = 1e-9
MOST_POINTS_NAMED = 12
# A flow that dips and comes back has equal halves. Quarters show it, but need a wider limit.
QUARTER_ALLOWANCE = 3


@dataclass(frozen=True)
class Limits:
    """What a calibration procedure asks of a run. Each name carries its unit.

    A limit of None is not part of the procedure. The uncertainty limit is a standard uncertainty.
    Source: common practice for the kinds of limit; the lab sets their values.
    """

    min_points: int
    min_speed_mps: float
    max_speed_mps: float
    speed_tolerance_mps: float
    target_speeds_mps: Sequence[float] = ()
    require_targets: bool = False
    require_rising_and_falling: bool = False
    min_correlation: float | None = None
    min_duration_s: float | None = None
    max_mean_step_mps: float | None = None
    max_uncertainty_at_10_mps: float | None = None
    max_blockage_ratio: float | None = None


@dataclass(frozen=True)
class Check:
    """Whether a run keeps one limit, with a sentence that gives the figures.

    Source: this project's choice.
    """

    code: str
    passed: bool | None  # None: its input was not recorded.
    message: str


def name_points(positions: Sequence[int]) -> str:
    """Points named for a message, as "point 3" or "points 3, 5". A long list is cut short.

    Source: this project's choice.
    """
    shown = ", ".join(map(str, positions))
    if len(positions) > MOST_POINTS_NAMED + 1:  # "And 1 more" would be longer than that one.
        first = ", ".join(map(str, positions[:MOST_POINTS_NAMED]))
        shown = f"{first} and {len(positions) - MOST_POINTS_NAMED} more"
    return f"point {shown}" if len(positions) == 1 else f"points {shown}"


def check_run(
    limits: Limits,
    points: Sequence[Reduced],
    correlation: float,
    uncertainty_at_10_mps: float | None,
    blockage_ratio: float | None,
    uncertainty_lacks: str = "",
) -> Iterator[Check]:
    """One check for each limit of the procedure.

    `points` are those in the fit, in the order measured. `uncertainty_at_10_mps` is standard, in m/s.
    `blockage_ratio` is the frontal area over the test section's area. A check whose input is None neither
    passes nor fails. `uncertainty_lacks` says what the uncertainty leaves out: it can then only fail.
    Source: common practice; leaving a check undecided is this project's choice.
    """
    speeds = [point.speed_mps for point in points]
    yield Check(
        "point_count",
        len(points) >= limits.min_points,
        f"The fit uses {len(points)} points; the procedure asks for at least {limits.min_points}.",
    )
    yield _speed_range(limits, speeds)
    if limits.require_targets:
        yield from _targets(limits, speeds)
    if limits.require_rising_and_falling:
        steps = directions(speeds)[1:]
        rising = steps.count("rising")
        falling = steps.count("falling")
        message = f"The run has {rising} rising and {falling} falling steps; it needs both kinds."
        yield Check("rising_and_falling", bool(rising and falling), message)
    if limits.min_correlation is not None:
        message = f"The correlation r is {correlation:.8f}; it must be at least {limits.min_correlation}."
        yield Check("correlation", correlation >= limits.min_correlation, message)
    if limits.min_duration_s is not None:
        yield _duration(limits.min_duration_s, points)
    if limits.max_mean_step_mps is not None:
        yield _stability(limits.max_mean_step_mps, points)
    if limits.max_uncertainty_at_10_mps is not None:
        yield _uncertainty(limits.max_uncertainty_at_10_mps, uncertainty_at_10_mps, uncertainty_lacks)
    if limits.max_blockage_ratio is not None:
        lacking = "the model's frontal area is not recorded"
        yield _at_most(
            "blockage", "The blockage ratio", blockage_ratio, limits.max_blockage_ratio, "", lacking
        )


def _at_most(code: str, name: str, value: float | None, limit: float, unit: str, lacking: str) -> Check:
    if value is None:
        return Check(code, None, f"{name} was not checked: {lacking}.")
    return Check(
        code, value <= limit + SLACK, f"{name} is {value:.4f}{unit}; the limit is {readable(limit)}{unit}."
    )


def _uncertainty(most: float, value: float | None, lacks: str) -> Check:
    name = "The standard uncertainty at 10 m/s"
    check = _at_most("uncertainty", name, value, most, " m/s", "the run has no uncertainty at that speed")
    if check.passed and lacks:
        return Check("uncertainty", None, f"{name} was not checked: {lacks}.")
    return check


def _speed_range(limits: Limits, speeds: Sequence[float]) -> Check:
    miss = max(abs(min(speeds) - limits.min_speed_mps), abs(max(speeds) - limits.max_speed_mps))
    return Check(
        "speed_range",
        miss <= limits.speed_tolerance_mps + SLACK,
        f"The speeds span {min(speeds):.3f} to {max(speeds):.3f} m/s; the procedure asks for "
        f"{readable(limits.min_speed_mps)} to {readable(limits.max_speed_mps)} m/s, "
        f"within {readable(limits.speed_tolerance_mps)} m/s.",
    )


def _targets(limits: Limits, speeds: Sequence[float]) -> Iterator[Check]:
    tolerance = limits.speed_tolerance_mps
    targets = limits.target_speeds_mps
    unused = sorted(speeds)
    missed = []
    for target in sorted(targets):
        match = next((speed for speed in unused if abs(speed - target) <= tolerance + SLACK), None)
        if match is None:
            missed.append(readable(target))
        else:
            unused.remove(match)
    if missed:
        yield Check(
            "target_speeds",
            False,
            f"No point lies within {readable(tolerance)} m/s of {', '.join(missed)} m/s.",
        )
    else:
        yield Check(
            "target_speeds", True, f"Every target speed has a point within {readable(tolerance)} m/s."
        )
    if len(targets) - len(missed) < 2:
        yield Check("order", None, "The order was not checked: too few points lie at target speeds.")
        return
    in_order = _most_met_in_order(targets, speeds, tolerance) == len(targets) - len(missed)
    order = ", ".join(readable(target) for target in targets)
    yield Check("order", in_order, f"The points {'follow' if in_order else 'leave'} the order {order} m/s.")


def _most_met_in_order(targets: Sequence[float], speeds: Sequence[float], tolerance: float) -> int:
    """The length of the longest common subsequence."""
    best = [0] * (len(speeds) + 1)
    for target in targets:
        row = [0]
        for index, speed in enumerate(speeds):
            met = 1 if abs(speed - target) <= tolerance + SLACK else 0
            row.append(max(best[index] + met, best[index + 1], row[-1]))
        best = row
    return best[-1]


def _duration(least: float, points: Sequence[Reduced]) -> Check:
    known = {p.reading.position: p.reading.duration_s for p in points if p.reading.duration_s is not None}
    if short := [position for position, duration in known.items() if duration < least]:
        return Check("duration", False, f"Sampling lasted under {readable(least)} s at {name_points(short)}.")
    if len(known) < len(points):
        lacking = _lacking(points, known)
        return Check("duration", None, f"The sampling time was not checked: it is not recorded{lacking}.")
    return Check("duration", True, f"Every point was sampled for at least {readable(least)} s.")


def _stability(most: float, points: Sequence[Reduced]) -> Check:
    known = {p.reading.position: p.mean_step_mps for p in points if p.mean_step_mps is not None}
    bounded = {p.reading.position for p in points if p.step_is_estimated and p.mean_step_mps is not None}
    over = [position for position, step in known.items() if step > most + SLACK]
    limit = f"{readable(most)} m/s"
    if unsteady := [position for position in over if position not in bounded]:
        message = f"Two successive means differ by more than {limit} at {name_points(unsteady)}."
        return Check("stability", False, message)
    widest = QUARTER_ALLOWANCE * most
    if swinging := [p.reading.position for p in points if (p.quarter_step_mps or 0) > widest + SLACK]:
        message = (
            f"The flow swings within {name_points(swinging)}: the means of two successive quarters differ by "
            f"more than {readable(widest)} m/s."
        )
        return Check("stability", False, message)
    causes = []
    if len(known) < len(points):
        causes.append(f"no samples, or standard deviation with count, are recorded{_lacking(points, known)}")
    if over:
        causes.append(
            f"no samples are recorded for {name_points(over)}, and a standard deviation over "
            f"{readable(most / 2)} m/s cannot show that two successive means lie within {limit}"
        )
    if causes:
        return Check("stability", None, f"The flow's stability was not checked: {'; '.join(causes)}.")
    largest = max(known, key=known.__getitem__)
    how = " (twice the standard deviation)" if largest in bounded else ""
    message = f"Two successive means differ by {known[largest]:.3f} m/s at most{how}; the limit is {limit}."
    return Check("stability", True, message)


def _lacking(points: Sequence[Reduced], known: dict[int, float]) -> str:
    missing = [point.reading.position for point in points if point.reading.position not in known]
    return f" for {name_points(missing)}" if known else ""
