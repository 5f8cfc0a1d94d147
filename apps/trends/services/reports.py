"""The reports on one instrument and on one model, in the shape that the API gives them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from statistics import fmean, stdev
from typing import Any

from apps.anemometry.ageing import density, drift, history, wear
from apps.anemometry.ageing.correction import Correction, correction_for, shifts_in_period
from apps.anemometry.ageing.density import Estimate, Sensitivity
from apps.anemometry.ageing.history import AT_10, SPEEDS_MPS, Limits, Observation, Period

from ..models import TrendSettings
from .histories import History
from .pooling import FEWEST_POOLED, Pooled, air_varies
from .pooling import sensitivity_in as sensitivity_in

Report = dict[str, Any]

# A period counts for the wear rates if events account for this share of it.
ACCOUNTED_FOR = 0.9
DRIFT = ("drift_mps_per_year", "drift_uncertainty_mps_per_year", "drift_expanded_uncertainty_mps_per_year")
SHIFT = ("shift_mps", "corrected_shift_mps", "shift_uncertainty_mps")


def _density_report(estimate: Estimate) -> Report:
    report = asdict(estimate)
    found = report.pop("sensitivity")
    status = "estimated" if found else drift.INSUFFICIENT
    return {"status": status, **report, **(found or dict.fromkeys(each.name for each in fields(Sensitivity)))}


def _established(estimate: Estimate) -> Sensitivity | None:
    return estimate.sensitivity if estimate.sensitivity and estimate.sensitivity.established else None


def _entries(period: Period, correction: Correction, places: Mapping[int, str]) -> list[Report]:
    if not period.observations:
        return []
    first = period.first
    measured = shifts_in_period(period, None).tolist()
    corrected = shifts_in_period(period, correction.sensitivity).tolist()
    entries = []
    for seen, as_measured, as_corrected in zip(period.observations, measured, corrected, strict=True):
        spreads = history.shift_uncertainties(first, seen).tolist()
        rows = zip(SPEEDS_MPS.tolist(), as_measured, as_corrected, spreads, strict=True)
        at_speeds = [dict(zip(("speed_mps", *SHIFT), row, strict=True)) for row in rows]
        entries.append(
            {
                "calibration": seen.calibration,
                "performed_at": seen.performed_at,
                "performed_on": seen.performed_on,
                "slope": seen.slope,
                "offset": seen.offset,
                "air_density_kgm3": seen.air_density_kgm3,
                "stage": seen.stage,
                "tunnel_in_doubt": seen.tunnel_in_doubt,
                "place": places[seen.calibration],
                **{name: at_speeds[AT_10][name] for name in SHIFT},
                "shifts": at_speeds,
            }
        )
    return entries


def _corrected_by(correction: Correction) -> str:
    if correction.sensitivity is None:
        return ""
    return "model" if correction.from_model else "instrument"


def _period_report(
    period: Period,
    own: Sensitivity | None,
    pooled: Sensitivity | None,
    limits: Limits,
    places: Mapping[int, str],
) -> Report:
    report = asdict(drift.judge(period, own, limits, pooled))
    correction = correction_for(period, own, pooled)
    at_10 = report["rates"][AT_10] if report["rates"] else {}
    return {
        **report,
        **{name: at_10.get(name) for name in DRIFT},
        "began_on": period.began_on,
        "cause": period.cause,
        "density_corrected_by": _corrected_by(correction),
        "history": _entries(period, correction, places),
    }


def of_instrument(
    past: History, periods: Sequence[Period], limits: Limits, model: Pooled | None = None
) -> Report:
    estimate = density.estimate(periods, limits)
    own = _established(estimate)
    places = {each.observation.calibration: each.place for each in past.results}
    reports = []
    for period in periods or [Period([])]:
        pooled = model.beside(own) if model and air_varies([period]) else None
        reports.append(_period_report(period, own, pooled, limits, places))
    *earlier, current = reports
    degradation = {
        **current,
        "tolerance_mps": limits.tolerance_mps,
        "density_corrected": bool(current["density_corrected_by"]),
        "earlier_periods": earlier,
    }
    return {"degradation": degradation, "density": _density_report(estimate)}


def with_todays_fields(degradation: Report) -> Report:
    """For a report that an older release stored, until a worker has replaced it."""
    if "conclusive" in degradation:
        return degradation
    corrected_by = "instrument" if degradation["density_corrected"] else ""

    def completed(period: Report) -> Report:
        conclusive = period["status"] == drift.STABLE
        return {
            **period,
            "conclusive": conclusive,
            "step": None,
            "outliers": [],
            "density_corrected_by": corrected_by,
        }

    earlier = [completed(period) for period in degradation["earlier_periods"]]
    return completed(degradation) | {"earlier_periods": earlier}


def _exposures(anemometer_id: int, past: History, limits: Limits) -> list[wear.Exposure]:
    periods = past.periods()
    found = []
    correction = _established(density.estimate(periods, limits))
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
    pooled = [period for periods in instruments for period in periods]
    # Customers read this reason, and the days are those of other customers' calibrations.
    estimate = density.estimate(pooled, limits, names_set_aside=False)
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
    if report["status"] != "estimated" or report["instrument_count"] < FEWEST_POOLED:
        reason = "The lab has too few released calibrations of this model in different air."
        return {"density": _density_report(Estimate(reason, 0)) | {"instrument_count": 0}}
    return {"density": report | {"points": []}}
