"""The change in the first harmonic since a baseline, with the encoder disc cancelled.

An uneven disc adds the same term to the slot durations at every visit. The recording starts at another slot
each time, so the two mean turns are first aligned on the pattern that the disc makes. A noisy recording fits
at several shifts, and each then counts by its probability.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .alignment import Alignment, align
from .analysis import FEWEST_PULSES
from .dust import LOW_ORDERS
from .results import Analysis
from .turn import NEGLIGIBLE, Pool, Turn, most_by_chance, pools_of, turn_of

# The probability that is left below `least`, and above `most`. To miss damage is the worse mistake.
BELOW_LEAST = 0.05
ABOVE_MOST = 0.005
# Damage may move the first harmonic anywhere within about this reach, and seldom leaves it exactly as it was.
DAMAGE_REACH = 0.004
# How much likelier the marked yaw is than another, and how far it leaves the third harmonic from its place.
MARKED_YAW_ODDS = 3
MARKED_YAW_SHARE = 0.12
# What an unequal cup does to the second harmonic, over what it does to the first.
SECOND_SHARE = 0.2
# The yaw is known if this much of the probability lies within so many degrees of it.
YAW_PROBABILITY = 0.9
YAW_REACH_DEG = 5
# The third harmonic shows the yaw if it is this many standard uncertainties.
CLEAR_THIRD = 4


@dataclass(frozen=True)
class Change:
    """A change of the first harmonic, as a fraction of the mean speed, with its standard uncertainty.

    `amplitude` is at the best alignment; `least` and `most` span all the plausible ones. `yaw_deg` is how far
    the body has been turned in the rotor's direction, from −60 to 60: three cups look the same every 120°. It
    is None where the signals do not show it. `moved_slots` counts the edges that were found moved.
    Source: this project's choice.
    """

    amplitude: float
    uncertainty: float
    least: float
    most: float
    yaw_deg: float | None = None
    moved_slots: int = 0


def change_from(baseline: Analysis, analysis: Analysis) -> Change | None:
    """The change of the first harmonic since the baseline, as a fraction of the mean speed.

    Both analyses must have harmonics. The result is None if they show different encoder discs, or have under
    six slots.
    Source: this project's choice.
    """
    if min(baseline.pulses_per_revolution, analysis.pulses_per_revolution) < FEWEST_PULSES:
        return None
    return changes_in(turn_of(baseline), pools_of([analysis])[0]).get(0)


def changes_in(baseline: Turn, pool: Pool) -> dict[int, Change]:
    """The change of each of the pool's signals, as fractions of the mean speed; none if the discs differ.

    The turns must have six slots or more.
    Source: this project's choice.
    """
    now = pool.mean
    alignment = align(baseline, now)
    if alignment is None:
        return {}
    chances = _chances(alignment, baseline, now)
    if chances is None:
        return {}
    best = int(chances.argmax())
    yaw = _yaw(alignment, chances, baseline, now)
    # A slot averages the speed over its width.
    kept = float(np.sinc(1 / now.slots))
    changes = {}
    for place, turn in pool.members.items():
        amplitudes = np.abs(turn.terms[1] - alignment.expected[:, 1]) / kept
        variance = baseline.variances[1] + turn.variances[1] + alignment.variance
        amplitude = float(amplitudes[best])
        changes[place] = Change(
            amplitude=amplitude,
            uncertainty=math.sqrt(variance) / kept,
            least=min(_quantile(amplitudes, chances, BELOW_LEAST), amplitude),
            most=max(_quantile(amplitudes, chances, 1 - ABOVE_MOST), amplitude),
            yaw_deg=yaw,
            moved_slots=int(alignment.moved[best]),
        )
    return changes


def _chances(alignment: Alignment, then: Turn, now: Turn) -> Floats | None:
    """The probability of each shift, or None if the second harmonic fits at none."""
    squares = np.abs(now.terms[:LOW_ORDERS] - alignment.expected) ** 2
    variances = then.variances + now.variances + alignment.variance + NEGLIGIBLE**2
    # The cups change the second harmonic only together with the first. Else it is part of the disc's pattern.
    second_variances = alignment.second_variance + SECOND_SHARE**2 * squares[:, 1]
    second_misfits = squares[:, 2] / second_variances
    costs = alignment.costs + second_misfits + 2 * np.log(second_variances)
    unchanged = DAMAGE_REACH**2 / (2 * variances[1]) * np.exp(-squares[:, 1] / (2 * variances[1]))
    third_variance = variances[3] + (MARKED_YAW_SHARE * abs(now.terms[3])) ** 2
    marked = MARKED_YAW_ODDS * np.exp(-squares[:, 3] / (2 * third_variance))
    chances = np.exp((costs.min() - costs) / 2) * (1 + unchanged) * (1 + marked)
    if second_misfits[chances.argmax()] > 2 * most_by_chance(2):
        return None
    return chances / chances.sum()


def _quantile(values: Floats, chances: Floats, share: float) -> float:
    order = np.argsort(values)
    return float(values[order][np.searchsorted(np.cumsum(chances[order]), share)])


def _yaw(alignment: Alignment, chances: Floats, then: Turn, now: Turn) -> float | None:
    """The cups' third harmonic keeps its place in the wind, while the disc turns with the body."""
    if not (_shows_cups(then) and _shows_cups(now)):
        return None
    turned = now.terms[3] * alignment.expected[:, 3].conj()
    best = turned[chances.argmax()]
    near = np.abs(np.angle(turned * best.conjugate(), deg=True)) / 3 <= YAW_REACH_DEG
    return float(np.angle(best, deg=True)) / 3 if chances[near].sum() >= YAW_PROBABILITY else None


def _shows_cups(turn: Turn) -> bool:
    # With six slots the third harmonic has no phase.
    return turn.slots > 6 and abs(turn.terms[3]) > CLEAR_THIRD * math.sqrt(turn.variances[3] + NEGLIGIBLE**2)
