"""A mean turn as a spectrum with the noise of each order, and the pooling of a run's signals.

A coarsely sampled signal shows the encoder disc too faintly to be aligned by it. The signals of one mounting
also share the cups' strong pattern, so they can be aligned with each other first, and then averaged.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .results import Analysis

Spectrum = NDArray[np.complex128]

# An amplitude too small to matter, however precise the recording is.
NEGLIGIBLE = 1e-4
# The share by which any order may differ between two wind speeds.
SPEED_SHARE = 0.05


@dataclass(frozen=True)
class Turn:
    """The Fourier transform of the slots' relative durations, scaled to amplitudes.

    `variances` are those of the real part of each term, and of the imaginary part.
    Source: this project's choice.
    """

    terms: Spectrum
    variances: Floats

    @property
    def slots(self) -> int:
        return len(self.terms)

    @property
    def orders(self) -> NDArray[np.intp]:
        steps = np.arange(self.slots)
        return np.minimum(steps, self.slots - steps)

    def shifted(self, slots: int) -> "Turn":
        phases = np.exp(-1j * math.tau * slots * np.arange(self.slots) / self.slots)
        return Turn(self.terms * phases, self.variances)


@dataclass
class Pool:
    """Signals that show one disc and one rotor at one yaw.

    `members` holds each one's turn, aligned with the others, under its place in the list of analyses.
    Source: this project's choice.
    """

    members: dict[int, Turn]

    @property
    def mean(self) -> Turn:
        turns = list(self.members.values())
        weights = 1 / np.array([turn.variances for turn in turns])
        terms = np.array([turn.terms for turn in turns])
        total = weights.sum(axis=0)
        return Turn((weights * terms).sum(axis=0) / total, 1 / total)


def turn_of(analysis: Analysis) -> Turn:
    """The spectrum of an analysis that has harmonics, in fractions of the mean slot's duration.

    The noise of the orders beyond the stored harmonics is taken to come from the timing of the edges.
    Source: this project's choice.
    """
    slots = len(analysis.mean_turn)
    durations = 1 / np.array(analysis.mean_turn)
    terms = np.fft.fft(durations / durations.mean() - 1) * (2 / slots)
    timing = (4 / slots) * (analysis.slot_uncertainty * np.sin(np.pi * np.arange(slots) / slots)) ** 2
    variances = timing.copy()
    for harmonic in analysis.harmonics:
        order = harmonic.order
        measured = (harmonic.amplitude_uncertainty * np.sinc(order / slots)) ** 2
        # The scatter of a few batches may be small by chance.
        variances[[order, -order]] = max(measured, timing[order] / 2)
    return Turn(terms, variances + (NEGLIGIBLE / 100) ** 2)


def misfits(then: Turn, now: Turn, weights: Floats) -> Floats:
    """χ² of the difference for each shift of `then`, with `weights` as 1/(2·variance) of each term.

    Source: common practice (circular cross-correlation).
    """
    power = float(weights @ (np.abs(then.terms) ** 2 + np.abs(now.terms) ** 2))
    correlation = np.fft.ifft(weights * now.terms * then.terms.conj()).real * now.slots
    return np.maximum(power - 2 * correlation, 0)


def most_by_chance(freedom: int) -> float:
    """A χ² that noise hardly ever exceeds, though its variance is itself an estimate.

    Source: this project's choice.
    """
    return 1.3 * freedom + 6 * math.sqrt(2 * freedom)


def pools_of(analyses: Sequence[Analysis]) -> list[Pool]:
    """Group the analyses that agree in every order, the most precise group first.

    Each must have harmonics. A signal at another yaw, or of a cup that has bent in a strong wind, agrees with
    no other and stays alone.
    Source: this project's choice.
    """
    turns = [turn_of(analysis) for analysis in analyses]
    pools: list[Pool] = []
    for place in sorted(range(len(turns)), key=lambda place: turns[place].variances.mean()):
        for pool in pools:
            aligned = _aligned_with(pool.mean, turns[place])
            if aligned:
                pool.members[place] = aligned
                break
        else:
            pools.append(Pool({place: turns[place]}))
    return sorted(pools, key=lambda pool: pool.mean.variances.mean())


def _aligned_with(mean: Turn, turn: Turn) -> Turn | None:
    if turn.slots != mean.slots:
        return None
    allowed = (SPEED_SHARE * np.abs(mean.terms)) ** 2 + NEGLIGIBLE**2
    weights = 1 / (2 * (mean.variances + turn.variances + allowed))
    found = misfits(turn, mean, weights)
    aligned = turn.shifted(int(found.argmin()))
    # Among many orders, a change in the first alone could pass for noise.
    first = 2 * weights[1] * abs(aligned.terms[1] - mean.terms[1]) ** 2
    agrees = found.min() <= most_by_chance(turn.slots - 1) and first <= most_by_chance(2)
    return aligned if agrees else None
