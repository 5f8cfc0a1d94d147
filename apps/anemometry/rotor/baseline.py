"""A run against the same body's baseline."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from .fingerprint import Change, changes_in
from .obstacles import obstacle_of
from .readings import MARGIN, Reading, decide
from .results import Evidence, Limits, Verdict
from .turn import Turn, pools_of
from .yaw import with_yaw

MOST_REFERENCES = 3
# Alignments whose changes differ by less than this share of the limit give the same figure.
SAME_CHANGE = 0.25
# With fewer slots, every order is also one of the cups'.
FEWEST_TO_SHOW_DUST = 8
MAY_BE_DUST = (
    "With so few pulses a turn, dust on the encoder or another yaw could also explain the change. "
    "Clean the encoder, mount the body at the baseline's yaw and record again."
)


@dataclass(frozen=True)
class Unused:
    """Why a baseline could not be used, as a clause, and what to do about it, as sentences.

    Source: this project's choice.
    """

    cause: str
    cure: str


POOR = Unused(
    "its signals are too poor",
    "Inspect the rotor. If it is sound, make this run the baseline.",
)
OTHER_DISC = Unused(
    "the encoder's pattern could not be matched with it",
    "Check that this is the same instrument, recorded on the same edge of the pulse, and that the encoder is "
    "clean. After work on the encoder, inspect the rotor and make this run the baseline.",
)
FAINT = Unused(
    "the encoder's pattern is too faint to line the two recordings up",
    "Record at more wind speeds, for longer or at a higher sample rate. If that does not help, inspect the "
    "rotor and make this run the baseline.",
)


def against_baseline(
    usable: Sequence[Evidence], baseline: Sequence[Evidence], limits: Limits
) -> Verdict | Unused:
    """The verdict on the change since the baseline, or why there is none.

    `usable` are one or more signals without an obstacle. The limits are fractions of the mean speed.
    Source: this project's choice.
    """
    references = _references(baseline, limits)
    if not references:
        return POOR
    matched = _matched(usable, references)
    # A chance match in a few signals of many is no proof of the same disc.
    if 2 * len(matched) < len(usable):
        return OTHER_DISC
    chosen = {place: _middle(changes, limits) for place, changes in matched.items()}
    settled = {place: change for place, change in chosen.items() if change}
    if 2 * len(settled) < len(usable):
        return FAINT
    readings = [
        Reading(change.amplitude, change.uncertainty, usable[place].wind_speed_mps)
        for place, change in settled.items()
    ]
    verdict = decide(readings, "own_baseline", limits.change_suspect, limits.change_damaged)
    measure = verdict.measure
    if measure is None:
        return verdict
    if verdict.verdict != "healthy" and references[0].slots < FEWEST_TO_SHOW_DUST:
        return replace(verdict, reason=f"{verdict.reason} {MAY_BE_DUST}", conclusive=False)
    deciding = min(settled.values(), key=lambda change: abs(change.amplitude - measure))
    return _with_moved_slots(with_yaw(verdict, deciding.yaw_deg, limits), deciding.moved_slots)


def _references(baseline: Sequence[Evidence], limits: Limits) -> list[Turn]:
    """The baseline's most precise turns, if they leave room for the new signal's own uncertainty."""
    pools = pools_of([each.analysis for each in baseline if not obstacle_of(each)])
    most = limits.change_suspect / MARGIN / math.sqrt(2)
    precise = [pool.mean for pool in pools if math.sqrt(pool.mean.variances[1]) <= most]
    return precise[:MOST_REFERENCES]


def _matched(usable: Sequence[Evidence], references: list[Turn]) -> dict[int, list[Change]]:
    """Each signal's changes from the references that show the same disc."""
    matched: dict[int, list[Change]] = {}
    for pool in pools_of([each.analysis for each in usable]):
        for reference in references:
            for place, change in changes_in(reference, pool).items():
                matched.setdefault(place, []).append(change)
    return matched


def _middle(changes: list[Change], limits: Limits) -> Change | None:
    """The lower median of the changes that the doubt in the alignment leaves on one side of the limit."""
    limit = limits.change_suspect
    settled = []
    for change in changes:
        if change.most < limit or change.most - change.least <= SAME_CHANGE * limit:
            settled.append(change)
        elif change.least >= limit:
            settled.append(replace(change, amplitude=change.least))
    settled.sort(key=lambda change: change.amplitude)
    return settled[(len(settled) - 1) // 2] if settled else None


def _with_moved_slots(verdict: Verdict, moved: int) -> Verdict:
    if not moved:
        return verdict
    edges = "One edge of the encoder has" if moved == 1 else f"{moved} edges of the encoder have"
    return replace(verdict, reason=f"{verdict.reason} {edges} moved, as with dust. That was allowed for.")
