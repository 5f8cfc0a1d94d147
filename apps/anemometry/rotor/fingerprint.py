"""The change in the first harmonic since a baseline, with the encoder disc cancelled.

An uneven disc adds the same term to the logarithm of the slot durations at every visit. The recording starts
at another slot each time, so the two mean turns are first aligned on the orders that only the disc makes.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .results import Analysis

# Alignments within this χ² of the best cannot be ruled out.
PLAUSIBLE = 16
# What may differ for one disc, beyond noise: a share of its pattern (another trigger level or edge),
# a share of the first harmonic (a bad cup reaches orders 4 and 5 too), and an amplitude too small to matter.
PATTERN_SHARE = 0.1
CUP_SHARE = 0.1
NEGLIGIBLE = 3e-4
# A match counts if another disc would give it less often than this.
CHANCE = 0.03
# A baseline with a smaller first harmonic needs no aligning.
NO_FIRST = 5e-4
# The independent values of the pattern that it takes to call a disc even.
FEWEST_FOR_EVEN = 8


@dataclass(frozen=True)
class Change:
    """A change of the first harmonic, as a fraction of the mean speed, with its standard uncertainty.

    `amplitude` is at the best alignment; `least` and `most` span all the plausible ones.
    Source: this project's choice.
    """

    amplitude: float
    uncertainty: float
    least: float
    most: float


def change_from(baseline: Analysis, analysis: Analysis) -> Change | None:
    """The change of the first harmonic since the baseline, as a fraction of the mean speed.

    Both analyses must have harmonics. The result is None unless they can be seen to show the same encoder
    disc.
    Source: this project's choice.
    """
    slots = analysis.pulses_per_revolution
    if baseline.pulses_per_revolution != slots:
        return None
    then = _spectrum(baseline)
    now = _spectrum(analysis)
    shifted = then[1] * np.exp(-1j * math.tau * np.arange(slots) / slots)
    changes = np.abs(now[1] - shifted) / np.sinc(1 / slots)

    # The cups' own orders turn with the yaw of the mount, so they say nothing about the slot.
    orders = np.minimum(np.arange(slots), slots - np.arange(slots))
    disc = (orders > 2) & (orders % 3 != 0)
    freedom = max(int(disc.sum()), 1)
    power = float((np.abs(then[disc]) ** 2 + np.abs(now[disc]) ** 2).sum()) / 2
    # The sum of squared amplitudes left in the difference, for each shift.
    misfits = power - np.fft.ifft(np.where(disc, now * then.conj(), 0)).real * slots
    best = int(np.argmin(misfits))
    misfit = max(float(misfits[best]), 0.0)

    variance = 2 * (baseline.slot_uncertainty**2 + analysis.slot_uncertainty**2) / slots
    noise = variance * freedom * (1.3 + 5 * math.sqrt(2 / freedom))
    cup = (CUP_SHARE * changes[best]) ** 2 + NEGLIGIBLE**2
    if misfit > noise + cup + PATTERN_SHARE * power:
        return None
    if _chance_of_match(misfit, power, freedom, slots) < CHANCE:
        plausible = changes[misfits <= misfit + PLAUSIBLE * max(variance, misfit / freedom)]
    elif abs(then[1]) < NO_FIRST or (freedom >= FEWEST_FOR_EVEN and power <= noise + cup):
        # There is nothing to cancel, or the disc is seen to be even: any shift may be the right one.
        plausible = changes
    else:
        return None
    # A disc that differs a little in these orders differs about as much in the first.
    unexplained = max(misfit - noise - cup, 0.0) / freedom
    scatter = math.hypot(*(each.harmonics[0].amplitude_uncertainty for each in (baseline, analysis)))
    return Change(
        amplitude=float(changes[best]),
        uncertainty=math.sqrt(scatter**2 + unexplained),
        least=float(plausible.min()),
        most=float(plausible.max()),
    )


def _chance_of_match(misfit: float, power: float, freedom: int, slots: int) -> float:
    """Roughly how often another disc would correlate as well at one of its shifts."""
    correlation = 1 - misfit / power if power > NEGLIGIBLE**2 else 0.0
    return slots / 4 * (1 - correlation**2) ** ((freedom - 1) / 2)


def _spectrum(analysis: Analysis) -> NDArray[np.complex128]:
    return np.fft.fft(np.log(analysis.mean_turn)) * (2 / len(analysis.mean_turn))
