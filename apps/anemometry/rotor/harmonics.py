"""The mean turn and its Fourier series (Roibas-Millan, Cubas and Pindado 2017, eq. 5)."""

import math

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .results import Harmonic

HIGHEST_ORDER = 12
# Neighbouring turns share gusts and an edge, so the scatter is taken between batches of turns.
BATCHES = 20


def batch_turns(turns: Floats, sound: NDArray[np.bool_]) -> Floats:
    """Slot durations relative to the mean slot, averaged over each batch of the sound turns (rows).

    `turns` holds durations in any one unit, and `sound` marks the turns to use. A steady change of the wind
    within a turn is taken out.
    Source: this project's choice.
    """
    slots = turns.shape[1]
    totals = turns.sum(axis=1)
    # A changing wind tilts every turn the same way, which would pass for a first harmonic.
    tilts = np.gradient(np.log(totals))[sound]
    shares = turns[sound]
    shares *= (slots / totals[sound])[:, None]
    batches = min(BATCHES, len(shares))
    starts = np.arange(batches) * len(shares) // batches
    sizes = np.diff(starts, append=len(shares))
    means = np.add.reduceat(shares, starts) / sizes[:, None]
    position = (np.arange(slots) + 0.5) / slots - 0.5
    means *= np.exp(-np.outer(np.add.reduceat(tilts, starts) / sizes, position))
    return means / means.mean(axis=1, keepdims=True)


def slot_uncertainty(batches: Floats) -> float:
    """The standard uncertainty of one slot's mean relative duration, as a fraction.

    It comes from the scatter between two or more batches, which are taken as independent.
    Source: common practice (batch means).
    """
    return math.sqrt(batches.var(axis=0, ddof=1).mean() / len(batches))


def fit_harmonics(batches: Floats) -> list[Harmonic]:
    """Fit the series in time to the mean speed over each slot.

    Each term is averaged over the slot's own start and end. That undoes the sinc(i/m) loss, and also the
    mixing of orders that comes from slots being even in angle and not in time. `batches` are from
    `batch_turns`. Amplitudes are fractions of the mean speed. The slots are taken as equal, so an uneven disc
    adds harmonics of its own.
    Source: Roibas-Millan et al. (2017), eq. 5; the fit is this project's choice.
    """
    durations = batches.mean(axis=0)
    slots = len(durations)
    orders = np.arange(1, min(HIGHEST_ORDER, (slots - 1) // 2) + 1)
    if not len(orders):
        return []
    phases = np.append(0, np.cumsum(durations)) * (math.tau / slots)
    integrals = np.diff(np.exp(1j * np.outer(orders, phases)), axis=1) / (1j * orders[:, None])
    # Over slot j the rotor gains (1 − duration_j)·2π/m on one that turns steadily.
    design = np.concatenate([integrals.imag, integrals.real]) * (slots / math.tau)
    terms = np.linalg.solve(design @ design.T, design @ (1 - batches).T)
    sines, cosines = terms.mean(axis=1).reshape(2, -1)
    variances = terms.var(axis=1, ddof=1).reshape(2, -1).mean(axis=0) / len(batches)
    return [
        _harmonic(*term)
        for term in zip(orders.tolist(), sines.tolist(), cosines.tolist(), variances.tolist(), strict=True)
    ]


def _harmonic(order: int, sine: float, cosine: float, variance: float) -> Harmonic:
    amplitude = math.hypot(sine, cosine)
    uncertainty = math.sqrt(variance)
    return Harmonic(
        order=order,
        amplitude=amplitude,
        phase_deg=math.degrees(math.atan2(cosine, sine)),
        amplitude_uncertainty=uncertainty,
        phase_uncertainty_deg=math.degrees(uncertainty / amplitude) if amplitude > 3 * uncertainty else None,
    )
