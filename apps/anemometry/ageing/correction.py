"""Taking the air's effect out of a period's shifts, and what stays unknown of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from ..energy import Constants, Speeds
from .density import FEWEST, Sensitivity
from .departures import Residuals
from .history import AT_10, SPEEDS_MPS, Observation, Period, shift_table
from .regression import projector, site_errors

# Standard uncertainties of a sensitivity, in m/s per kg/m³. Roibas-Millan et al. (2017) report up to 8 % of
# annual energy for 0.1 kg/m³, which takes about 4.
UNKNOWN_SENSITIVITY = 2.0
LEAST_UNKNOWN_SENSITIVITY = 0.2
LARGEST_REPORTED_SENSITIVITY = 4
# How far one instrument's sensitivity is taken to lie from its model's, as a standard share.
SHARE_OF_ITS_OWN = 0.25
# The rise of χ² at which an instrument's results refuse its model's correction.
REFUSAL = 9


@dataclass(frozen=True)
class Correction:
    """The sensitivity that corrects a period, if any, and whether it is the model's.

    `unknown` is the standard uncertainty of the effect that remains, in m/s per kg/m³ at each of SPEEDS_MPS.
    `unknown_beforehand` is the same without what the instrument's own results say. A fit of those results
    starts from it, so that they do not count twice.
    Source: this project's choice.
    """

    sensitivity: Sensitivity | None
    unknown: Speeds
    unknown_beforehand: Speeds
    from_model: bool = False


def air_densities(period: Period, observations: Sequence[Observation]) -> Speeds:
    """The air density of each observation in kg/m³. Unrecorded air is taken as the period's mean, or as 0.

    Source: this project's choice.
    """
    usual = 0.0
    if not all(each.air_density_kgm3 for each in observations):
        usual = fmean([each.air_density_kgm3 for each in period.observations if each.air_density_kgm3] or [0])
    return np.array([each.air_density_kgm3 or usual for each in observations])


def shifts_in_period(
    period: Period, sensitivity: Sensitivity | None, observations: Sequence[Observation] = ()
) -> Speeds:
    """Shifts in m/s from the period's first calibration: a row for each observation, a column for each speed.

    Without `observations`, all of the period's are used. With a `sensitivity`, each is corrected to the air
    of the first; unrecorded air is taken as the period's mean.
    Source: this project's choice.
    """
    first = period.first
    observations = observations or period.observations
    moved = shift_table(first, observations)
    if sensitivity is None:
        return moved
    densities = air_densities(period, [first, *observations])
    return moved - np.outer(densities[1:] - densities[0], sensitivity.on_speeds(first.constants)[0])


def _refuses(period: Period, pooled: Sensitivity) -> bool:
    """Whether the model's effect is implausibly large, or the results fit much better without it."""
    if abs(pooled.on_speeds(period.first.constants)[0][AT_10]) > LARGEST_REPORTED_SENSITIVITY:
        return True
    used = period.trusted
    if len(used) < 2:
        return False
    years = np.array([each.years for each in used])
    terms = [np.ones(len(used))]
    if len(used) >= FEWEST and np.ptp(years):
        terms.append(years - years.mean())
    floor = max(each.reproducibility_mps for each in used)
    basis = projector(np.column_stack(terms), site_errors(used, AT_10), floor)
    measured = Residuals(shifts_in_period(period, None, used)[:, AT_10], basis, len(terms), floor)
    corrected = Residuals(shifts_in_period(period, pooled, used)[:, AT_10], basis, len(terms), floor)
    scale = max(measured.misfit / measured.freedom, 1)
    return corrected.misfit - measured.misfit > REFUSAL * scale


def _for_one_instrument(sensitivity: Sensitivity, constants: Constants) -> tuple[Speeds, Speeds]:
    rates, spreads = sensitivity.on_speeds(constants)
    return rates, np.hypot(spreads, SHARE_OF_ITS_OWN * rates)


def correction_for(period: Period, own: Sensitivity | None, pooled: Sensitivity | None = None) -> Correction:
    """The instrument's `own` sensitivity, else its model's, else none.

    Pass `own` only if it is established. The model's corrects only if it is established and the period's
    results do not contradict it. One that is not established still limits what the air can have done.
    Source: this project's choice.
    """
    wholly_unknown = np.full_like(SPEEDS_MPS, UNKNOWN_SENSITIVITY)
    if not period.observations:
        return Correction(own, wholly_unknown, wholly_unknown)
    constants = period.first.constants
    if own:
        rates, unknown = _for_one_instrument(own, constants)
        if pooled is None:
            return Correction(own, unknown, wholly_unknown)
        model_rates, model_unknown = _for_one_instrument(pooled, constants)
        return Correction(
            own, unknown, np.minimum(np.hypot(model_unknown, rates - model_rates), wholly_unknown)
        )
    if pooled is None or (pooled.established and _refuses(period, pooled)):
        return Correction(None, wholly_unknown, wholly_unknown)
    rates, unknown = _for_one_instrument(pooled, constants)
    if pooled.established:
        return Correction(pooled, unknown, unknown, from_model=True)
    unknown = np.hypot(rates, unknown).clip(LEAST_UNKNOWN_SENSITIVITY, UNKNOWN_SENSITIVITY)
    return Correction(None, unknown, unknown)
