"""Which slot of one recording is which slot of another, though dust has moved a few of them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .dust import LOW_ORDERS, search_for_dust
from .turn import NEGLIGIBLE, Spectrum, Turn, most_by_chance

# What may differ for one disc, as from another trigger level: as a rule, and at most, in shares of its power.
USUAL_SHARE = 0.002
LARGEST_SHARE = 0.1
# The χ² that a moved edge must explain, and the values of the pattern that there must be for each.
MOVED_COST = 12
VALUES_PER_MOVED = 4
MOST_MOVED = 6
HIGHEST_CUP_ORDER = 18
# A disc is seldom replaced, so another one must fit better by this much χ².
BENEFIT_OF_DOUBT = 15


@dataclass(frozen=True)
class Alignment:
    """For each shift of the earlier turn: how well the disc fits, and what that turn would show today.

    `costs` are χ² of the orders from 4 up. Each row of `expected` holds the earlier terms of orders 0 to 3,
    shifted, and with the `moved` edges moved. `variance` is what the discs' unexplained difference adds to
    each part of a term, and `second_variance` is all of that for the second order.
    Source: this project's choice.
    """

    costs: Floats
    expected: Spectrum
    moved: NDArray[np.intp]
    variance: float
    second_variance: float


def align(then: Turn, now: Turn) -> Alignment | None:
    """Compare two turns at each shift. The result is None if no shift shows the same disc.

    The rotor is taken to have three cups, at any yaw and with any damage.
    Source: this project's choice.
    """
    if then.slots != now.slots:
        return None
    orders = now.orders
    disc = (orders > 2) & (orders % 3 != 0)
    variances = _variances(then, now, disc)
    weights = np.where(orders < LOW_ORDERS, 0, 1 / (2 * variances))
    freedom = max(int(np.count_nonzero(weights)), 1)
    most = min(int(disc.sum()) // VALUES_PER_MOVED, MOST_MOVED)
    search = search_for_dust(then, now, weights, most)

    # Where the disc differs all round, no single edge is to blame.
    scale = max(float(search.misfits[most].min()) / (freedom - 2 * most), 1.0)
    costs = search.misfits / scale + MOVED_COST * np.arange(most + 1)[:, None]
    moved = costs.argmin(axis=0)
    chosen = (moved, np.arange(now.slots))
    best = int(costs[chosen].argmin())

    misfit = float(search.misfits[chosen][best])
    powers = [weights * np.abs(turn.terms) ** 2 for turn in (then, now)]
    totals = [float(power.sum()) for power in powers]
    # Each moved edge makes it easier for another disc to pass.
    unexplained = max(misfit - LARGEST_SHARE * min(totals) / (1 + moved[best]) ** 2, 0.0)
    if unexplained > most_by_chance(freedom):
        return None
    # The same cost, −2·ln of the likelihood, if the two patterns had nothing to do with each other.
    another_disc = float((1 + np.log(np.maximum(powers[0] + powers[1], 1)))[disc].sum())
    if unexplained + MOVED_COST * moved[best] > another_disc + BENEFIT_OF_DOUBT:
        return None
    excess = max(misfit - most_by_chance(freedom), 0.0)
    # Where the pattern hardly stands out of the noise, a good fit is partly luck.
    pattern = max(sum(totals) / 2 - freedom / 2, 0.0)
    trust = pattern / (pattern + freedom / 4)
    steps = np.outer(np.arange(now.slots), np.arange(LOW_ORDERS)) / now.slots
    return Alignment(
        costs=trust * costs[chosen],
        expected=then.terms[:LOW_ORDERS] * np.exp(-1j * math.tau * steps) + search.additions[chosen],
        moved=moved,
        variance=excess / float(2 * weights.sum()) if excess else 0.0,
        second_variance=scale * float(variances[2]),
    )


def _variances(then: Turn, now: Turn, disc: NDArray[np.bool_]) -> Floats:
    """How far each order of one disc may differ, through noise and through the cups."""
    powers = [np.abs(turn.terms[disc]) ** 2 for turn in (then, now)]
    pattern = min(float(power.mean()) for power in powers) if disc.any() else 0.0
    return then.variances + now.variances + _cup_variances(then, now) + USUAL_SHARE * pattern + NEGLIGIBLE**2


def _cup_variances(then: Turn, now: Turn) -> Floats:
    """An unequal cup reaches every order, and three cups every third. Inertia damps the higher ones."""
    first = abs(then.terms[1]) + abs(now.terms[1])
    third = max(abs(then.terms[3]), abs(now.terms[3]))
    variances = np.zeros(now.slots)
    for order in range(LOW_ORDERS, HIGHEST_CUP_ORDER + 1):
        amplitude = (first if order % 3 else 4 * third) / order**2
        # Orders beyond half the count fold onto lower ones.
        folded = [order % now.slots, -order % now.slots]
        variances[folded] += (amplitude * np.sinc(order / now.slots)) ** 2
    return variances
