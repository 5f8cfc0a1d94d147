"""Whether one calibration lies beyond the tolerance from the first of its period, and how surely."""

import math
from dataclasses import dataclass

import numpy as np

from ..rounding import readable
from .correction import Correction, air_densities, shifts_in_period
from .history import SPEEDS_MPS, WITH_TOLERANCE, Limits, Observation, Period, shift_uncertainties
from .regression import student_factor


@dataclass(frozen=True)
class Excess:
    """A shift beyond the tolerance. `doubts` says in words what else may have made it.

    It `is_conclusive` if it passes the tolerance by more than its 95 % uncertainty, and the air cannot have
    made it. It `is_real` if tunnels and air together cannot have made it from no change.
    Source: common practice for the guard band; the allowance for the air is this project's choice.
    """

    statement: str
    doubts: list[str]
    is_real: bool
    is_conclusive: bool
    margin_mps: float


def excess_of(period: Period, latest: Observation, correction: Correction, limits: Limits) -> Excess | None:
    """None if `latest` is within the tolerance, in m/s, at 4, 7 and 10 m/s.

    Source: common practice for the tolerance.
    """
    first = period.first
    moved = shifts_in_period(period, correction.sensitivity, [latest])[0, WITH_TOLERANCE]
    sizes = np.abs(moved)
    worst = int(sizes.argmax())
    if sizes[worst] <= limits.tolerance_mps + 1e-12:
        return None
    factor = student_factor(math.inf)
    margins = factor * shift_uncertainties(first, latest)[WITH_TOLERANCE]
    other_air = float(np.ptp(air_densities(period, [first, latest])))
    by_air = factor * other_air * correction.unknown[WITH_TOLERANCE]
    real = sizes > np.hypot(margins, by_air)
    conclusive = bool(np.any(real & (sizes - margins > limits.tolerance_mps)))
    doubts = []
    if first.site != latest.site:
        doubts.append("The two come from different tunnels, which may account for some of it.")
    if correction.sensitivity is None and other_air >= limits.least_density_span_kgm3:
        share = "some" if real[worst] else "all"
        doubts.append(
            f"Their air densities differ by {other_air:.3f} kg/m³, which may account for {share} of it."
        )
    statement = (
        f"The calibration of {latest.performed_on} is {moved[worst]:+.3f} m/s at {SPEEDS_MPS[worst]:g} m/s "
        f"from that of {first.performed_on}, beyond the tolerance of {readable(limits.tolerance_mps)} m/s."
    )
    margin = math.hypot(margins[worst], by_air[worst])
    return Excess(statement, doubts, bool(real.any()), conclusive, margin)


def corrected_away(period: Period, latest: Observation, correction: Correction, limits: Limits) -> str:
    """For a result within the tolerance, in m/s: a sentence if only its correction for the air puts it there.

    Source: this project's choice.
    """
    moved = shifts_in_period(period, None, [latest])[0, WITH_TOLERANCE]
    worst = int(np.abs(moved).argmax())
    if correction.sensitivity is None or abs(moved[worst]) <= limits.tolerance_mps:
        return ""
    whose = "model's" if correction.from_model else "instrument's own"
    return (
        f"As measured, the latest shift is {moved[worst]:+.3f} m/s at {SPEEDS_MPS[worst]:g} m/s. It is "
        f"within the tolerance only after a correction for the air, with the {whose} sensitivity."
    )
