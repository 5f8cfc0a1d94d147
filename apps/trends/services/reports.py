"""The reports on one instrument and on one model, in the shape that the API gives them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from statistics import fmean, stdev
from typing import Any

from apps.anemometry.ageing import density, drift, history, wear
from apps.anemometry.ageing.density import Estimate, Sensitivity
from apps.anemometry.ageing.history import AT_10, SPEEDS_MPS, Limits, Observation, Period

from ..models import TrendSettings
from .histories import History

Report = dict[str, Any]

# A customer gets a model's sensitivity only if it cannot be read as one other instrument's.
FEWEST_POOLED_FOR_CUSTOMERS = 3
# A period counts for the wear rates if events account for this share of it.
ACCOUNTED_FOR = 0.9


def sensitivity_in(report: Mapping[str, Any]) -> Sensitivity | None:
    if report["status"] != "estimated":
        return None
    return Sensitivity(**{each.name: report[each.name] for each in fields(Sensitivity)})


def _density_report(estimate: Estimate) -> Report:
    report = asdict(estimate)
    found = report.pop("sensitivity")
    status = "estimated" if found else drift.INSUFFICIENT
    return {"status": status, **report, **(found or dict.fromkeys(each.name for each in fields(Sensitivity)))}


def _correction(estimate: Estimate) -> Sensitivity | None:
    return estimate.sensitivity if estimate.sensitivity and estimate.sensitivity.established else None


def _entry(period: Period, seen: Observation, correction: Sensitivity | None, place: str) -> Report:
    moved = history.shifts(period.first, seen)
    spread = history.shift_uncertainties(period.first, seen)
    corrected = drift.corrected_shifts(period, seen, correction)
    names = ("speed_mps", "shift_mps", "corrected_shift_mps", "shift_uncertainty_mps")
    at_speeds = [
        dict(zip(names, map(float, row), strict=True))
        for row in zip(SPEEDS_MPS, moved, corrected, spread, strict=True)
    ]
    own = (
        "calibration",
        "performed_at",
        "performed_on",
        "slope",
        "offset",
        "air_density_kgm3",
        "stage",
        "tunnel_in_doubt",
    )
    at_10 = {name: at_speeds[AT_10][name] for name in names[1:]}
    return {**{name: getattr(seen, name) for name in own}, "place": place, **at_10, "shifts": at_speeds}


def _period_report(
    period: Period, correction: Sensitivity | None, limits: Limits, places: Mapping[int, str]
) -> Report:
    report = asdict(drift.judge(period, correction, limits))
    main = report["rates"][AT_10] if report["rates"] else {}
    names = (
        "drift_mps_per_year",
        "drift_uncertainty_mps_per_year",
        "drift_expanded_uncertainty_mps_per_year",
    )
    entries = [_entry(period, each, correction, places[each.calibration]) for each in period.observations]
    return (
        report
        | {name: main.get(name) for name in names}
        | {"began_on": period.began_on, "cause": period.cause, "history": entries}
    )


def of_instrument(past: History, periods: Sequence[Period], limits: Limits) -> Report:
    estimate = density.estimate(periods, limits)
    correction = _correction(estimate)
    places = {each.observation.calibration: each.place for each in past.results}
    *earlier, current = (_period_report(each, correction, limits, places) for each in periods or [Period([])])
    settings = {"tolerance_mps": limits.tolerance_mps, "density_corrected": correction is not None}
    return {
        "degradation": current | settings | {"earlier_periods": earlier},
        "density": _density_report(estimate),
    }


def _exposures(anemometer_id: int, past: History, limits: Limits) -> list[wear.Exposure]:
    periods = past.periods()
    found = []
    correction = _correction(density.estimate(periods, limits))
    for period in (each for each in periods if len(each.trusted) > 1):
        first = period.first
        last = period.trusted[-1]
        months = history.exposure(past.events, first.performed_on, last.performed_on)
        whole = (last.performed_on - first.performed_on).days / history.DAYS_PER_MONTH
        if sum(months) > ACCOUNTED_FOR * whole:
            moved = drift.corrected_shifts(period, last, correction)
            found.append(wear.Exposure(anemometer_id, *months, float(moved[AT_10])))
    return found


def _spread(latest: Mapping[int, Observation]) -> Report:
    report: Report = {
        "instruments": [
            {"anemometer": pk, "slope": each.slope, "offset": each.offset} for pk, each in latest.items()
        ]
    }
    for name in ("slope", "offset"):
        values = [getattr(each, name) for each in latest.values()]
        report |= {
            f"{name}_mean": fmean(values) if values else None,
            f"{name}_sd": stdev(values) if len(values) > 1 else None,
        }
    return report


def _pooled(instruments: Sequence[Sequence[Period]], limits: Limits) -> Report:
    # The others help to fix the scatter, but say next to nothing of the sensitivity.
    count = sum(any(density.spans_enough(period, limits) for period in periods) for periods in instruments)
    estimate = density.estimate([period for periods in instruments for period in periods], limits)
    return _density_report(estimate) | {"instrument_count": count}


def of_model(histories: Mapping[int, History], settings: TrendSettings) -> Report:
    limits = settings.limits
    periods = {pk: past.periods() for pk, past in histories.items()}
    seen = {pk: [each for period in own for each in period.observations] for pk, own in periods.items()}
    exposures = [
        each for pk, past in histories.items() if past.events for each in _exposures(pk, past, limits)
    ]
    rates = wear.wear_rates(exposures, 2**0.5 * settings.reproducibility_mps)
    fleet = _spread({pk: own[-1] for pk, own in seen.items() if own})
    return {
        "fleet": fleet
        | {"exposures": [asdict(each) for each in exposures], "wear": [asdict(each) for each in rates]},
        "density": _pooled(list(periods.values()), limits),
    }


def of_model_for_customers(histories: Mapping[int, History], settings: TrendSettings) -> Report:
    """The coefficients alone, from released results: the points are other customers'."""
    report = _pooled([past.released_periods() for past in histories.values()], settings.limits)
    if report["status"] != "estimated" or report["instrument_count"] < FEWEST_POOLED_FOR_CUSTOMERS:
        reason = "The lab has too few released calibrations of this model in different air."
        return {"density": _density_report(Estimate(reason, 0)) | {"instrument_count": 0}}
    return {"density": report | {"points": []}}
