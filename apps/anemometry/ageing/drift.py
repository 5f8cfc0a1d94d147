"""The trend of one period, and the verdict on it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from itertools import pairwise
from statistics import fmean

import numpy as np

from ..energy import Speeds
from ..rounding import readable, with_uncertainty
from .density import LEAST_OWN_SHARE, Sensitivity
from .history import (
    AT_10,
    SECONDS_PER_YEAR,
    SPEEDS_MPS,
    WITH_TOLERANCE,
    Limits,
    Observation,
    Period,
    shift_uncertainties,
    shifts,
)
from .regression import Fit, Matrix, regress, site_errors

FEWEST = 3
SHORTEST_DAYS = 30
HORIZON_YEARS = 50

INSUFFICIENT = "insufficient_data"
STABLE = "stable"
DRIFTING = "drifting"
OUT_OF_TOLERANCE = "out_of_tolerance"


@dataclass(frozen=True)
class Rate:
    """The drift at one speed. The expanded uncertainty is for 95 %.

    The fitted line passes through `centre_shift_mps` at `centre_years`, which count from 1970.
    Source: this project's choice.
    """

    speed_mps: float
    drift_mps_per_year: float
    drift_uncertainty_mps_per_year: float
    drift_expanded_uncertainty_mps_per_year: float
    centre_years: float
    centre_shift_mps: float

    @property
    def is_significant(self) -> bool:
        return abs(self.drift_mps_per_year) > self.drift_expanded_uncertainty_mps_per_year


@dataclass(frozen=True)
class Crossing:
    """When the fitted line leaves the tolerance. `latest_on` is None if that is beyond the horizon.

    The earliest and latest days come from the drift's 95 % interval. The drift is taken to go on unchanged.
    Source: this project's choice.
    """

    speed_mps: float
    expected_on: date
    earliest_on: date
    latest_on: date | None


@dataclass(frozen=True)
class Verdict:
    """A period's status and the reason for it, with the drift at each of SPEEDS_MPS if there is a trend.

    Source: this project's choice.
    """

    status: str
    reason: str
    rates: tuple[Rate, ...] = ()
    slope_per_year: float | None = None
    offset_per_year: float | None = None
    crossing: Crossing | None = None
    drift_established: bool = False  # Can also be true when the status is out of tolerance.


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
    moved = np.array([shifts(first, each) for each in observations])
    known = [each.air_density_kgm3 for each in period.observations if each.air_density_kgm3]
    if sensitivity is None or not known:
        return moved
    usual = fmean(known)
    differences = [
        (each.air_density_kgm3 or usual) - (first.air_density_kgm3 or usual) for each in observations
    ]
    return moved - np.outer(differences, sensitivity.on_speeds(first.constants)[0])


def corrected_shifts(period: Period, observation: Observation, sensitivity: Sensitivity | None) -> Speeds:
    """One calibration's row of `shifts_in_period`: its shift in m/s at each of SPEEDS_MPS.

    Source: this project's choice.
    """
    return np.asarray(shifts_in_period(period, sensitivity, [observation])[0], float)


def _centred(values: list[float] | Speeds) -> Matrix:
    column = np.array(values).reshape(-1, 1)
    return column - column.mean()


class _Trend:
    def __init__(self, period: Period, sensitivity: Sensitivity | None) -> None:
        self.observations = period.trusted
        self.first = period.first
        self.sensitivity = sensitivity
        self.shifts = shifts_in_period(period, sensitivity, self.observations)
        self.years = [each.years for each in self.observations]
        self.floor = max(each.reproducibility_mps for each in self.observations)
        known = [each.air_density_kgm3 for each in self.observations if each.air_density_kgm3]
        self.densities = [each.air_density_kgm3 or fmean(known or [0]) for each in self.observations]

    def against(self, cause: list[float], responses: list[float] | Speeds, speed: int = AT_10) -> Fit:
        sites = site_errors(self.observations, speed)
        return regress(_centred(responses), _centred(cause), sites - sites.mean(axis=0), self.floor, 1)

    def rate(self, speed: int) -> Rate:
        fit = self.against(self.years, self.shifts[:, speed], speed)
        uncertainty = math.sqrt(fit.covariance()[0, 0])
        expanded = fit.coverage_factor * uncertainty
        if self.sensitivity:
            # An error in the correction becomes drift as far as the density has a trend.
            trend = self.against(self.years, self.densities).coefficients[0, 0]
            added = abs(trend) * self.sensitivity.on_speeds(self.first.constants)[1][speed]
            uncertainty = math.hypot(uncertainty, added)
            expanded = math.hypot(expanded, added * (self.sensitivity.coverage_factor or 0))
        return Rate(
            speed_mps=float(SPEEDS_MPS[speed]),
            drift_mps_per_year=float(fit.coefficients[0, 0]),
            drift_uncertainty_mps_per_year=uncertainty,
            drift_expanded_uncertainty_mps_per_year=expanded,
            centre_years=fmean(self.years),
            centre_shift_mps=float(self.shifts[:, speed].mean()),
        )

    def density_explains_it(self, limits: Limits) -> bool:
        """Whether density has moved in step with time, or fits as well as time, within the scatter."""
        if self.sensitivity or np.ptp(self.densities) < limits.least_density_span_kgm3 - 1e-12:
            return False
        if 1 - np.corrcoef(self.years, self.densities)[0, 1] ** 2 < LEAST_OWN_SHARE:
            return True
        by_time = self.against(self.years, self.shifts[:, AT_10])
        by_density = self.against(self.densities, self.shifts[:, AT_10])
        return bool(by_density.misfit < by_time.misfit + by_time.scatter[0, 0])


def _day(years: float) -> date:
    return datetime.fromtimestamp(years * SECONDS_PER_YEAR, UTC).date()


def _crossing(rates: tuple[Rate, ...], last: Observation, tolerance_mps: float) -> Crossing | None:
    found = []
    for rate in (each for each in rates[WITH_TOLERANCE] if each.is_significant):
        size = abs(rate.drift_mps_per_year)
        margin = rate.drift_expanded_uncertainty_mps_per_year
        left = tolerance_mps - math.copysign(1, rate.drift_mps_per_year) * rate.centre_shift_mps
        times = [
            max(rate.centre_years + left / speed, last.years)
            for speed in (size, size + margin, size - margin)
        ]
        expected, earliest, latest = (
            _day(time) if time < last.years + HORIZON_YEARS else None for time in times
        )
        if expected and earliest:
            found.append(Crossing(rate.speed_mps, expected, earliest, latest))
    return min(found, key=lambda crossing: crossing.expected_on, default=None)


def _trend_verdict(period: Period, sensitivity: Sensitivity | None, limits: Limits) -> Verdict:
    used = period.trusted
    if len(used) < FEWEST:
        since = " since the last service or rotor change" if period.cause else ""
        return Verdict(
            INSUFFICIENT, f"A trend takes {FEWEST} calibrations{since}; this has {len(used) or 'none'}."
        )
    days = (used[-1].performed_on - used[0].performed_on).days
    if days < SHORTEST_DAYS:
        return Verdict(INSUFFICIENT, f"A trend takes calibrations that span at least {SHORTEST_DAYS} days.")
    trend = _Trend(period, sensitivity)
    rates = tuple(trend.rate(speed) for speed in range(len(SPEEDS_MPS)))
    # The drift at two speeds gives the drift of the slope and of the offset.
    low = rates[0]
    main = rates[AT_10]
    high = rates[-1]
    first = period.first
    slope_rate = (
        first.slope * (high.drift_mps_per_year - low.drift_mps_per_year) / (high.speed_mps - low.speed_mps)
    )
    offset_rate = main.drift_mps_per_year - slope_rate * (main.speed_mps - first.offset) / first.slope
    rate, margin = with_uncertainty(main.drift_mps_per_year, main.drift_expanded_uncertainty_mps_per_year)
    signed_rate = f"+{rate}" if float(rate) > 0 else rate.replace("-", "−")
    size = f"{signed_rate} ± {margin} m/s a year (95 %)"
    stable = Verdict(STABLE, f"No drift shows: 10 m/s moves by {size}.", rates, slope_rate, offset_rate)
    if not main.is_significant:
        return stable
    way = (
        "slowing, so it reads ever lower"
        if main.drift_mps_per_year > 0
        else "speeding up, so it reads ever higher"
    )
    reason = f"The rotor is {way} on its old constants: 10 m/s moves by {size}."
    if trend.density_explains_it(limits):
        cure = (
            f"A calibration in air like that of the first, {trend.densities[0]:.2f} kg/m³, would settle it."
        )
        reason = f"10 m/s moves by {size}, but the air's density explains that as well as ageing does."
        return replace(stable, status=INSUFFICIENT, reason=f"{reason} {cure}")
    crossing = _crossing(rates, used[-1], limits.tolerance_mps)
    return replace(stable, status=DRIFTING, reason=reason, crossing=crossing, drift_established=True)


def _beyond_tolerance(
    period: Period, latest: Observation, sensitivity: Sensitivity | None, limits: Limits
) -> str:
    moved = corrected_shifts(period, latest, sensitivity)[WITH_TOLERANCE]
    worst = int(np.abs(moved).argmax())
    if abs(moved[worst]) <= limits.tolerance_mps + 1e-12:
        return ""
    return (
        f"The calibration of {latest.performed_on} is {moved[worst]:+.3f} "
        f"m/s at {SPEEDS_MPS[worst]:g} m/s from "
        f"that of {period.first.performed_on}, beyond the tolerance of {readable(limits.tolerance_mps)} m/s."
    )


def _unrecorded_services(used: Sequence[Observation], flagged: bool) -> Iterator[str]:
    """Signs of a service that no event records, and that would make a step look like ageing."""
    for before, after in pairwise(used):
        if before.stage != "as_found" or after.stage != "as_left":
            continue
        if abs(shifts(before, after)[AT_10]) > 2 * shift_uncertainties(before, after)[AT_10]:
            yield f"It was left on {after.performed_on} other than it was found, but no service is recorded."
    named = next((each for each in used if each.rotor), None)
    if flagged and named and named is not used[0]:
        yield f"No rotor is named before {named.performed_on}, so one fitted since would pass for ageing."


def judge(period: Period, sensitivity: Sensitivity | None, limits: Limits) -> Verdict:
    """Whether a period is stable, drifting or out of tolerance, or has too few data to tell.

    The drift, in m/s a year, is taken as linear in time and tested at 10 m/s and 95 %. It needs three
    calibrations over 30 days. `sensitivity` corrects for air density; pass it only if it is established.
    Source: this project's choice.
    """
    verdict = _trend_verdict(period, sensitivity, limits)
    used = period.trusted
    if used and (excess := _beyond_tolerance(period, used[-1], sensitivity, limits)):
        first = used[0]
        last = used[-1]
        remarks = [excess, verdict.reason if verdict.status == DRIFTING else ""]
        if first.site != last.site:
            remarks.append("The two come from different tunnels, which may account for some of it.")
        air = (
            abs(last.air_density_kgm3 - first.air_density_kgm3)
            if first.air_density_kgm3 and last.air_density_kgm3
            else 0
        )
        if sensitivity is None and air >= limits.least_density_span_kgm3:
            remarks.append(
                f"Their air densities differ by {air:.3f} kg/m³, which may account for some of it."
            )
        verdict = replace(
            verdict, status=OUT_OF_TOLERANCE, reason=" ".join(filter(None, remarks)), crossing=None
        )
    elif period.observations and (
        excess := _beyond_tolerance(period, period.observations[-1], sensitivity, limits)
    ):
        status = INSUFFICIENT if verdict.status == STABLE else verdict.status
        verdict = replace(verdict, status=status, reason=f"{excess} Otherwise: {verdict.reason}")
    if sign := next(_unrecorded_services(used, verdict.status in (DRIFTING, OUT_OF_TOLERANCE)), ""):
        verdict = replace(verdict, reason=f"{verdict.reason} {sign}")
    if doubted := len(period.observations) - len(used):
        which = "One calibration is" if doubted == 1 else f"{doubted} calibrations are"
        remark = f"{which} left out, because the tunnel's own check was outside its limits at the time."
        verdict = replace(verdict, reason=f"{verdict.reason} {remark}")
    return verdict
