"""dA/dρ and dB/dρ, estimated together with ageing so that neither passes for the other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

import numpy as np

from ..energy import Constants, Speeds
from ..rounding import readable
from .density_design import Design, density_of
from .density_occasions import Groups, divided_at_weighty_weeks, without_weighty_weeks
from .density_rivals import Rival, Scrutiny, scrutinise
from .history import AT_10, SPEEDS_MPS, Limits, Observation, Period
from .regression import Fit, Matrix, regress, site_errors, without_levels

FEWEST = 4
# Density whose correlation with time passes 0.95 has less than this share of its variance left.
LEAST_OWN_SHARE = 0.1
MOST_SET_ASIDE = 2
# What cooling the air by about 10 °C adds.
USEFUL_STEP_KGM3 = 0.04


@dataclass(frozen=True)
class Sensitivity:
    """The change of the slope and of the offset per kg/m³ of air density, taken as linear.

    The uncertainties are standard, and None if the coefficients were given. `established` says whether the
    effect at 10 m/s is significant at 95 %, also without any one calibration and with a step at any date.
    Source: Roibas-Millan et al. (2017), section 2, for the effect; the linear form is this project's choice.
    """

    slope_per_density: float
    offset_per_density: float
    slope_per_density_uncertainty: float | None = None
    offset_per_density_uncertainty: float | None = None
    covariance: float | None = None
    coverage_factor: float | None = None
    lowest_density_kgm3: float | None = None
    highest_density_kgm3: float | None = None
    established: bool | None = None

    def applied(self, constants: Constants, difference_kgm3: float) -> Constants:
        """The constants in air that is denser by `difference_kgm3`."""
        return Constants(
            constants.slope + self.slope_per_density * difference_kgm3,
            constants.offset + self.offset_per_density * difference_kgm3,
        )

    def spread(self, by_slope: float, by_offset: float) -> float:
        """The standard uncertainty of by_slope·dA/dρ + by_offset·dB/dρ."""
        variance = (
            (by_slope * (self.slope_per_density_uncertainty or 0)) ** 2
            + (by_offset * (self.offset_per_density_uncertainty or 0)) ** 2
            + 2 * by_slope * by_offset * (self.covariance or 0)
        )
        return math.sqrt(max(variance, 0))

    def on_speeds(self, constants: Constants) -> tuple[Speeds, Speeds]:
        """The shift per kg/m³ at each nominal speed, and its standard uncertainty."""
        outputs = (SPEEDS_MPS - constants.offset) / constants.slope
        rates = self.slope_per_density * outputs + self.offset_per_density
        return rates, np.array([self.spread(output, 1) for output in outputs])


@dataclass(frozen=True)
class Estimate:
    """The result of `estimate`. Without a `sensitivity`, `reason` says what is missing.

    `shift_per_density` is at 10 m/s, in m/s per kg/m³, with a standard uncertainty. Each of `points` is a
    calibration with ageing and its own period's level taken out.
    Source: this project's choice.
    """

    reason: str
    calibration_count: int
    sensitivity: Sensitivity | None = None
    shift_per_density: float | None = None
    shift_per_density_uncertainty: float | None = None
    points: list[dict[str, float]] = field(default_factory=list)


def usable(period: Period) -> list[Observation]:
    """The period's calibrations that state their air density and whose tunnel was not in doubt.

    Source: this project's choice.
    """
    return [each for each in period.trusted if each.air_density_kgm3]


def spans_enough(period: Period, limits: Limits) -> bool:
    """Whether the air densities of the period's usable calibrations span the least range, in kg/m³.

    Source: this project's choice.
    """
    densities = [density_of(each) for each in usable(period)] or [0]
    return max(densities) - min(densities) >= limits.least_density_span_kgm3 - 1e-12


def _other_air(densities: Sequence[float]) -> str:
    middle = fmean(densities)
    low = min(*densities, middle - USEFUL_STEP_KGM3)
    high = max(*densities, middle + USEFUL_STEP_KGM3)
    return f"in air below {low:.2f} or above {high:.2f} kg/m³ (10\u00a0°C make about 0.04 kg/m³)"


def _too_few(recorded: Sequence[Observation], missing: int) -> Estimate:
    if not recorded:
        return Estimate(f"No calibration states its air density. An estimate takes {FEWEST} that do.", 0)
    reason = (
        f"Too few calibrations state their air density. It takes {missing} more with no service in between, "
        f"best {_other_air([density_of(each) for each in recorded])}."
    )
    return Estimate(reason, len(recorded))


def estimate(periods: Sequence[Period], limits: Limits, names_set_aside: bool = True) -> Estimate:
    """dA/dρ and dB/dρ, per kg/m³, from the periods of one instrument or of many of one model.

    The constants are taken as linear in density and in time, with a level for each period. It needs four
    calibrations whose density varies, and not in step with time. An outlier is left out, and a step gets a
    level of its own. There is no estimate if one calibration, week or step could have made the effect.
    With `names_set_aside`, the reason gives the days of such outliers and steps.
    Source: Roibas-Millan et al. (2017), section 2, for the effect; the regression is this project's choice.
    """
    recorded = [usable(period) for period in periods]
    groups: Groups = [group for group in recorded if len(group) > 1]
    if not groups:
        in_last_period = len(recorded[-1]) if recorded else 0
        return _too_few([each for group in recorded for each in group], FEWEST - in_last_period)
    remarks: list[str] = []
    while True:
        design = Design(groups)
        if lacking := _lacking(design, limits):
            found = lacking
            break
        scrutiny = scrutinise(design)
        if scrutiny.certain is None or len(remarks) == MOST_SET_ASIDE:
            found = _beyond_one_occasion(_judged(design, scrutiny), groups, limits)
            break
        remarks.append(_set_aside(scrutiny.certain))
        groups = design.groups_without(scrutiny.certain.row, scrutiny.certain.is_step)
    return replace(found, reason=" ".join([found.reason, *remarks])) if names_set_aside else found


def _set_aside(rival: Rival) -> str:
    day = rival.observation.performed_on
    if rival.is_step:
        return f"A step before {day} is not from the air, and is allowed for."
    return f"The calibration of {day} lies off the others, and is left out."


def _judged(design: Design, scrutiny: Scrutiny) -> Estimate:
    if scrutiny.sufficient is None:
        return _fitted(design, design.cleared(design.densities), scrutiny.holds)
    seen = scrutiny.sufficient.observation
    cause = "a step before" if scrutiny.sufficient.is_step else "the one calibration of"
    reason = (
        f"What looks like an effect of the air could come from {cause} {seen.performed_on}: the instrument "
        f"itself may have changed. One more calibration in air like that of the first, "
        f"{density_of(design.groups[-1][0]):.2f} kg/m³, would help to settle it."
    )
    return Estimate(reason, len(design.observations))


def _plain_estimate(groups: Groups, limits: Limits) -> Estimate:
    design = Design(groups)
    return _lacking(design, limits) or _fitted(design, design.cleared(design.densities), holds=True)


def _effect_is_gone(found: Estimate, groups: Groups, limits: Limits) -> bool:
    if not any(spans_enough(Period(list(group)), limits) for group in groups):
        return True
    rest = _plain_estimate(groups, limits).shift_per_density
    return (
        rest is not None and rest * (found.shift_per_density or 0) < (found.shift_per_density or 0) ** 2 / 2
    )


def _beyond_one_occasion(found: Estimate, groups: Groups, limits: Limits) -> Estimate:
    """The estimate, as far as it does not rest on the calibrations of one week."""
    if found.sensitivity is None or not found.sensitivity.established:
        return found
    reduced = list(without_weighty_weeks(groups))
    # A shared step may leave too little to judge by, and then says nothing against the effect.
    divided = [each for each in divided_at_weighty_weeks(groups) if each]
    if any(_effect_is_gone(found, each, limits) for each in [*reduced, *divided]):
        reason = (
            "What looks like an effect of the air rests on one occasion: the tunnel or the instruments may "
            "have changed then. Calibrations in varied air at other times would settle it."
        )
        return Estimate(reason, found.calibration_count)
    others = [_plain_estimate(each, limits).sensitivity for each in reduced]
    if all(other and other.established for other in others):
        return found
    reason = f"{found.reason} That is not established, because it depends on the calibrations of one week."
    return replace(found, reason=reason, sensitivity=replace(found.sensitivity, established=False))


def _lacking(design: Design, limits: Limits) -> Estimate | None:
    """Why these calibrations give no estimate, if they do not."""
    count = len(design.observations)
    densities = design.densities
    if (missing := max(FEWEST - count, design.removed + 2 - count)) > 0:
        return _too_few(design.observations, missing)
    span = max(float(np.ptp(densities[rows])) for rows in design.rows)
    if span < limits.least_density_span_kgm3 - 1e-12:
        reason = (
            f"The air densities span {span:.3f} kg/m³, and an estimate takes "
            f"{readable(limits.least_density_span_kgm3)}. "
            f"One calibration {_other_air(densities.ravel().tolist())} would settle it."
        )
        return Estimate(reason, count)
    own = design.cleared(densities)
    if np.sum(own**2) < LEAST_OWN_SHARE * np.sum(without_levels(densities, design.rows) ** 2):
        reason = (
            "The air density has moved in step with time, so the data cannot tell it from ageing. One "
            f"calibration in air like that of the first, {density_of(design.groups[-1][0]):.2f} "
            "kg/m³, would settle it."
        )
        return Estimate(reason, count)
    return None


def _fitted(design: Design, densities: Matrix, holds: bool) -> Estimate:
    constants = np.array([[each.slope, each.offset] for each in design.observations])
    slope, offset = constants.mean(axis=0)
    # A and B are strongly anticorrelated, so the fit uses the speed at 10 m/s and the line's rise from
    # there to 16 m/s instead. Both are speeds, so the tunnel's reproducibility is a floor for their scatter.
    to_speeds = np.array([[(10 - offset) / slope, 6 / slope], [1, 0]])
    to_constants = np.linalg.inv(to_speeds)
    sites = design.cleared(site_errors(design.observations, AT_10))
    fit = regress(design.cleared(constants @ to_speeds), densities, sites, design.floor, design.removed)
    rates = fit.coefficients[0] @ to_constants
    covariance = to_constants.T @ fit.covariance() @ to_constants
    shift = float(fit.coefficients[0, 0])
    uncertainty = math.sqrt(fit.covariance()[0, 0])
    sensitivity = Sensitivity(
        float(rates[0]),
        float(rates[1]),
        math.sqrt(covariance[0, 0]),
        math.sqrt(covariance[1, 1]),
        float(covariance[0, 1]),
        fit.coverage_factor,
        float(design.densities.min()),
        float(design.densities.max()),
        established=holds and abs(shift) > fit.coverage_factor * uncertainty,
    )
    moved = (design.densities - design.densities.mean()) @ fit.coefficients + fit.residuals
    points = [
        {
            "calibration": each.calibration,
            "air_density_kgm3": density_of(each),
            "slope": float(slope + change[0]),
            "offset": float(offset + change[1]),
            "shift_mps": float(level),
        }
        for each, change, level in zip(design.observations, moved @ to_constants, moved[:, 0], strict=True)
    ]
    reason = _finding(fit, bool(sensitivity.established), design.densities.ravel().tolist())
    return Estimate(reason, len(points), sensitivity, shift, uncertainty, points)


def _finding(fit: Fit, established: bool, densities: Sequence[float]) -> str:
    size = 0.1 * fit.coefficients[0, 0]
    margin = 0.1 * fit.coverage_factor * math.sqrt(fit.covariance()[0, 0])
    if established:
        return (
            f"In air that is 0.1 kg/m³ thinner than at calibration, a wind of 10 m/s reads {abs(size):.3f} ± "
            f"{margin:.3f} m/s too {'high' if size > 0 else 'low'} (95 %)."
        )
    if abs(size) > margin:
        return (
            f"0.1 kg/m³ seems to move 10 m/s by {size:+.3f} ± {margin:.3f} m/s (95 %), but that depends on "
            f"single calibrations. Another calibration {_other_air(densities)} would settle it."
        )
    return (
        "The data cannot tell the effect from none: "
        f"0.1 kg/m³ moves 10 m/s by {size:+.3f} ± {margin:.3f} m/s "
        f"(95 %). Another calibration {_other_air(densities)} would narrow that."
    )
