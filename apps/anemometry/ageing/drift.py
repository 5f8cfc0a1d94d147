"""The verdict on one period."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from ..energy import Speeds
from . import patterns, reasons
from .correction import Correction, correction_for, shifts_in_period
from .density import Sensitivity
from .history import SPEEDS_MPS, Limits, Observation, Period
from .patterns import Jump, Outlier, Wear
from .rates import HORIZON_YEARS as HORIZON_YEARS
from .rates import Crossing, Rate, constants_per_year, first_crossing, rate_at, rates_of
from .series import Series
from .tolerance import Excess, corrected_away, excess_of

FEWEST = 3
SHORTEST_DAYS = 30
# An instrument is stable only if its results rule out a change of this many tolerances.
LARGEST_UNSEEN = 1.5

INSUFFICIENT = "insufficient_data"
STABLE = "stable"
DRIFTING = "drifting"
OUT_OF_TOLERANCE = "out_of_tolerance"


@dataclass(frozen=True)
class Step:
    """A step at one speed, between two calibrations. The expanded uncertainty is for 95 %.

    Source: this project's choice.
    """

    speed_mps: float
    size_mps: float
    size_expanded_uncertainty_mps: float
    last_before_on: date
    first_after_on: date


@dataclass(frozen=True)
class Verdict:
    """A period's status and the reason for it, with the drift at each of SPEEDS_MPS if there is a trend.

    `conclusive` is false where the uncertainty or the air leaves the status open. It is always true for a
    stable instrument, and never with too few data. `outliers` are the calibrations that the trend leaves out.
    Source: this project's choice.
    """

    status: str
    reason: str
    rates: tuple[Rate, ...] = ()
    slope_per_year: float | None = None
    offset_per_year: float | None = None
    crossing: Crossing | None = None
    drift_established: bool = False  # Can also be true when the status is out of tolerance.
    conclusive: bool = False
    step: Step | None = None
    outliers: tuple[int, ...] = ()


def corrected_shifts(period: Period, observation: Observation, sensitivity: Sensitivity | None) -> Speeds:
    """One calibration's row of `shifts_in_period`: its shift in m/s at each of SPEEDS_MPS.

    Source: this project's choice.
    """
    return np.asarray(shifts_in_period(period, sensitivity, [observation])[0], float)


def _sentences(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _with_line(
    series: Series, outliers: list[Outlier], first: Observation, correction: Correction
) -> Verdict:
    """A verdict that has its figures, but as yet no status."""
    rates = rates_of(series, correction)
    slope_rate, offset_rate = constants_per_year(rates, first)
    numbers = tuple(each.observation.calibration for each in outliers)
    return Verdict(INSUFFICIENT, reasons.left_out(outliers), rates, slope_rate, offset_rate, outliers=numbers)


def _changed(verdict: Verdict, change: Wear | Jump, series: Series, limits: Limits) -> Verdict:
    verdict = replace(verdict, status=DRIFTING, conclusive=change.is_conclusive)
    if isinstance(change, Wear):
        return replace(
            verdict,
            reason=_sentences(reasons.worn(change, verdict.rates), verdict.reason),
            crossing=first_crossing(verdict.rates, series.observations[-1], limits.tolerance_mps),
            drift_established=True,
        )
    step = Step(
        speed_mps=float(SPEEDS_MPS[change.speed]),
        size_mps=change.size_mps,
        size_expanded_uncertainty_mps=change.margin_mps,
        last_before_on=change.before.performed_on,
        first_after_on=change.after.performed_on,
    )
    return replace(
        verdict,
        reason=_sentences(reasons.jumped(change, series), verdict.reason),
        drift_established=verdict.rates[change.speed].is_significant,
        step=step,
    )


def _why_not_stable(series: Series, correction: Correction, limits: Limits) -> str:
    """For a series that shows no change. Empty if it is evidence of none."""
    if (speed := patterns.disagreement_in(series)) is not None:
        return reasons.disagree(series, speed)
    as_measured = series.ignoring_air()
    if series.air_varies and correction.sensitivity is None:
        change = patterns.change_in(as_measured)
        speed = change.speed if change else patterns.disagreement_in(as_measured)
        if speed is not None:
            return reasons.air_explains(series, speed)
    most = LARGEST_UNSEEN * limits.tolerance_mps
    unseen = patterns.largest_unseen_mps(series)
    if unseen > most:
        return reasons.could_hide(series, unseen, patterns.largest_unseen_mps(as_measured) <= most)
    return ""


def _outweighed(outliers: list[Outlier], series: Series) -> bool:
    """Whether enough other results, and enough later ones, show that the outliers did not last."""
    enough = len(series) + len(outliers) >= patterns.RESULTS_PER_OUTLIER
    return enough and outliers[-1].observation.performed_at < series.observations[-FEWEST].performed_at


def _change_in(series: Series, correction: Correction) -> Wear | Jump | None:
    change = patterns.change_in(series)
    # The rate that is reported also holds the uncertainty of the instrument's own correction.
    if isinstance(change, Wear) and not rate_at(series, correction, change.speed).is_significant:
        return None
    return change


def _reading(whole: Series, correction: Correction) -> tuple[Series, list[Outlier], Wear | Jump | None]:
    """The results that count, those that are left out, and the change that the former show."""
    series, outliers = patterns.without_outliers(whole)
    change = _change_in(series, correction)
    if change or (outliers and _outweighed(outliers, series)):
        return series, outliers, change
    # Leaving out one of a few results must not be what makes an instrument stable.
    if outliers and (change := _change_in(whole, correction)):
        return whole, [], change
    return whole, [], None


def _trend_verdict(period: Period, correction: Correction, limits: Limits) -> Verdict:
    used = period.trusted
    if len(used) < FEWEST:
        since = " since the last service or rotor change" if period.cause else ""
        return Verdict(
            INSUFFICIENT, f"A trend takes {FEWEST} calibrations{since}; this has {len(used) or 'none'}."
        )
    days = (used[-1].performed_on - used[0].performed_on).days
    if days < SHORTEST_DAYS:
        return Verdict(INSUFFICIENT, f"A trend takes calibrations that span at least {SHORTEST_DAYS} days.")
    series, outliers, change = _reading(Series.of(period, correction), correction)
    verdict = _with_line(series, outliers, period.first, correction)
    if change:
        return _changed(verdict, change, series, limits)
    if doubt := _why_not_stable(series, correction, limits):
        return replace(verdict, reason=_sentences(doubt, verdict.reason))
    reason = _sentences(reasons.no_drift(verdict.rates), verdict.reason)
    return replace(verdict, status=STABLE, reason=reason, conclusive=True)


def _out_of_tolerance(trend: Verdict, excess: Excess) -> Verdict:
    changed = trend.status == DRIFTING
    # A change that the trend has proved stays proved when it grows past the tolerance.
    conclusive = excess.is_conclusive or (changed and trend.conclusive and excess.is_real)
    doubt = ""
    if not conclusive:
        doubt = (
            f"This is not conclusive: that shift is uncertain by ±{excess.margin_mps:.3f} m/s (95 %). "
            "Another calibration, in the tunnel and the air of the first, would help to settle it."
        )
    reason = _sentences(excess.statement, trend.reason if changed else "", *excess.doubts, doubt)
    return replace(trend, status=OUT_OF_TOLERANCE, reason=reason, crossing=None, conclusive=conclusive)


def _with_excess_in_doubt(trend: Verdict, excess: Excess) -> Verdict:
    reason = f"{excess.statement} Otherwise: {trend.reason}"
    if trend.status == STABLE:
        return replace(trend, status=INSUFFICIENT, reason=reason, conclusive=False)
    return replace(trend, reason=reason)


def _left_out_for_doubt(count: int) -> str:
    if not count:
        return ""
    which = "One calibration is" if count == 1 else f"{count} calibrations are"
    return f"{which} left out, because the tunnel's own check was outside its limits at the time."


def judge(
    period: Period, sensitivity: Sensitivity | None, limits: Limits, pooled: Sensitivity | None = None
) -> Verdict:
    """Whether a period is stable, drifting or out of tolerance, or has too few data to tell.

    Even wear and a step are both drift, and are looked for from 4 to 10 m/s. That needs three calibrations
    over 30 days. Stable means that the results agree with no change, and would have shown a large one.
    `sensitivity` is the instrument's own, and corrects for air density; pass it only if it is established.
    `pooled` is its model's, established or not: see `correction_for`.
    Source: this project's choice.
    """
    correction = correction_for(period, sensitivity, pooled)
    verdict = _trend_verdict(period, correction, limits)
    used = period.trusted
    if used and (excess := excess_of(period, used[-1], correction, limits)):
        verdict = _out_of_tolerance(verdict, excess)
    elif period.observations and (excess := excess_of(period, period.observations[-1], correction, limits)):
        verdict = _with_excess_in_doubt(verdict, excess)
    if used and verdict.status != OUT_OF_TOLERANCE:
        verdict = replace(
            verdict, reason=_sentences(verdict.reason, corrected_away(period, used[-1], correction, limits))
        )
    flagged = verdict.status in (DRIFTING, OUT_OF_TOLERANCE)
    sign = next(reasons.unrecorded_services(used, flagged), "")
    doubted = _left_out_for_doubt(len(period.observations) - len(used))
    return replace(verdict, reason=_sentences(verdict.reason, sign, doubted))
