"""Calibrations of one week share their air, their tunnel's state and often their instruments' past.

So many instruments can be one piece of evidence: one mast, one hailstorm, and one visit in other air.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from statistics import median

from .density_design import density_of
from .history import Observation

Groups = Sequence[Sequence[Observation]]

WEEK = timedelta(days=7)
# Only a week with this share of the air's variation can carry an estimate.
LEAST_SHARE = 0.2


def _weighty_days(groups: Groups) -> list[date]:
    """The first day of each week whose several calibrations hold much of the air's variation."""
    squares: dict[date, float] = defaultdict(float)
    for group in groups:
        usual = median(map(density_of, group))
        for each in group:
            squares[each.performed_on] += (density_of(each) - usual) ** 2
    counts = Counter(each.performed_on for group in groups for each in group)
    weeks: list[list[date]] = []
    for day in sorted(squares):
        if not weeks or day - weeks[-1][0] >= WEEK:
            weeks.append([])
        weeks[-1].append(day)
    least = LEAST_SHARE * sum(squares.values())
    return [
        days[0]
        for days in weeks
        if sum(counts[day] for day in days) > 1 and sum(squares[day] for day in days) >= least
    ]


def _usable(groups: Groups) -> Groups:
    return [group for group in groups if len(group) > 1]


def _divided(groups: Groups, day: date) -> Groups:
    before = [[each for each in group if each.performed_on < day] for group in groups]
    after = [[each for each in group if each.performed_on >= day] for group in groups]
    return _usable([*before, *after])


def without_weighty_weeks(groups: Groups) -> Iterator[Groups]:
    """The groups of calibrations without each week that holds much of the air's variation.

    Source: this project's choice.
    """
    for day in _weighty_days(groups):
        yield _usable(
            [[each for each in group if not day <= each.performed_on < day + WEEK] for group in groups]
        )


def divided_at_weighty_weeks(groups: Groups) -> Iterator[Groups]:
    """The groups of calibrations with a step that all share, just before or just after each such week.

    Source: this project's choice.
    """
    for day in _weighty_days(groups):
        yield _divided(groups, day)
        yield _divided(groups, day + WEEK)
