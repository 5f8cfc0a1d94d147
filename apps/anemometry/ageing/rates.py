"""The straight line through a period's shifts, and when it leaves the tolerance."""

import math
from dataclasses import dataclass
from datetime import UTC, date, datetime

from .correction import Correction
from .history import AT_4, AT_10, AT_16, SECONDS_PER_YEAR, SPEEDS_MPS, WITH_TOLERANCE, Observation
from .series import Series

HORIZON_YEARS = 50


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


def rate_at(series: Series, correction: Correction, speed: int) -> Rate:
    """The drift in m/s a year at one of SPEEDS_MPS, taken as linear in time. It needs three calibrations.

    Source: common practice for the fit; the allowance for the air is this project's choice.
    """
    sensitivity = correction.sensitivity
    if sensitivity and not correction.from_model:
        # These results gave the correction, so they cannot also narrow its uncertainty.
        series = series.ignoring_air()
    drift, uncertainty, fit = series.slope(speed)
    expanded = fit.coverage_factor * uncertainty
    if sensitivity and not correction.from_model:
        # An error in the correction becomes drift as far as the density has a trend.
        trend = series.against_time(series.densities, AT_10).coefficients[0, 0]
        added = abs(trend) * sensitivity.on_speeds(series.observations[0].constants)[1][speed]
        uncertainty = math.hypot(uncertainty, added)
        expanded = math.hypot(expanded, added * (sensitivity.coverage_factor or 0))
    return Rate(
        speed_mps=float(SPEEDS_MPS[speed]),
        drift_mps_per_year=drift,
        drift_uncertainty_mps_per_year=uncertainty,
        drift_expanded_uncertainty_mps_per_year=expanded,
        centre_years=float(series.years.mean()),
        centre_shift_mps=float(series.shifts[:, speed].mean()),
    )


def rates_of(series: Series, correction: Correction) -> tuple[Rate, ...]:
    """`rate_at` each of SPEEDS_MPS, in m/s a year.

    Source: this project's choice.
    """
    return tuple(rate_at(series, correction, speed) for speed in range(len(SPEEDS_MPS)))


def constants_per_year(rates: tuple[Rate, ...], first: Observation) -> tuple[float, float]:
    """dA/dt and dB/dt, per year, from the drift of shifts that count from `first`.

    Source: this project's choice.
    """
    low = rates[AT_4]
    main = rates[AT_10]
    high = rates[AT_16]
    rise = (high.drift_mps_per_year - low.drift_mps_per_year) / (high.speed_mps - low.speed_mps)
    return first.slope * rise, main.drift_mps_per_year - rise * (main.speed_mps - first.offset)


def _day(years: float) -> date:
    return datetime.fromtimestamp(years * SECONDS_PER_YEAR, UTC).date()


def first_crossing(rates: tuple[Rate, ...], last: Observation, tolerance_mps: float) -> Crossing | None:
    """The earliest day, from `last` on, on which a significant drift reaches the tolerance.

    Source: this project's choice.
    """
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
