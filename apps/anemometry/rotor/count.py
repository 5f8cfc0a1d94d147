"""Whether a run's signals bear out the stated pulses per turn.

A sensor with 2 pulses that is entered with 6 puts three turns into one. A weak cup then passes for three
sound ones, and the first harmonic reads zero. Anything that happens once in the stated turn rules that out.
"""

import math
from collections.abc import Sequence
from statistics import median

import numpy as np

from .results import Evidence
from .turn import NEGLIGIBLE, turn_of

# An order counts from this many standard uncertainties.
SIGNIFICANT = 5
# No cup rotor turns once in less wind than this. The usual ones need 1 to 2 m.
SHORTEST_TURN_M = 0.6
# With up to this many pulses a turn, a rotor may show no pattern at all.
MOST_WITHOUT_PATTERN = 3
# With more than this many, it shows its own third harmonic, at this share of its first or more.
MOST_WITHOUT_THIRD = 6
SMALLEST_THIRD_SHARE = 0.02
# A low order under this share of the strongest one may be the wind's.
STRAY_SHARE = 0.05


def count_doubt(evidence: Sequence[Evidence]) -> str:
    """Why the sensor may give fewer pulses a turn than stated, in words; empty if it cannot.

    Each signal must have harmonics. The rotor is taken to have three cups, and the wind speeds to be right.
    Source: this project's choice.
    """
    stated = evidence[0].analysis.pulses_per_revolution
    lines = [_lines(each) for each in evidence]
    repeats = math.gcd(stated, *(order for found in lines for order in _own_orders(found, stated)))
    if repeats == 1:
        return ""
    period = stated // repeats
    if period > MOST_WITHOUT_THIRD and not any(_has_own_third(found, repeats) for found in lines):
        return ""
    turn_m = median(each.wind_speed_mps / each.analysis.rotation_frequency_hz for each in evidence)
    pulses = period if period > 1 else MOST_WITHOUT_PATTERN
    if turn_m * pulses / stated < SHORTEST_TURN_M:
        return ""
    seen = f"repeat every {period}" if period > 1 else "show no pattern"
    return (
        f"The signals do not confirm the model's {stated} pulses a turn. The pulses {seen}, as those of a "
        "sensor with fewer pulses a turn do, and that would hide a damaged cup. Turn the rotor once by hand "
        "and count the pulses. If the model's number is right, inspect the rotor by eye."
    )


def _lines(evidence: Evidence) -> dict[int, float]:
    """The amplitude of each order that stands clear of the noise."""
    turn = turn_of(evidence.analysis)
    amplitudes = np.abs(turn.terms[: turn.slots // 2 + 1])
    floors = np.maximum(SIGNIFICANT * np.sqrt(turn.variances[: len(amplitudes)]), NEGLIGIBLE)
    return {order: float(amplitudes[order]) for order in np.flatnonzero(amplitudes > floors).tolist()}


def _own_orders(lines: dict[int, float], stated: int) -> list[int]:
    """Leave out what a slow swing of the tunnel's speed may put into the lowest orders."""
    strongest = max(lines.values(), default=0)
    shows_cups = stated <= MOST_WITHOUT_THIRD or 3 in lines
    least = STRAY_SHARE * strongest if shows_cups else strongest
    return [order for order, amplitude in lines.items() if order > 2 or amplitude >= least]


def _has_own_third(lines: dict[int, float], first: int) -> bool:
    return lines.get(3 * first, 0) > SMALLEST_THIRD_SHARE * lines.get(first, 0)
