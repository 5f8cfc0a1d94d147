"""Keeping the reports up to date.

A change marks instruments as stale and asks for their model's job, which takes them in batches so that a
large import holds up no fit. Asking again voids the job under way, so no report is stored over newer input.
"""

from collections.abc import Collection
from typing import Any

from django.db.models import Q, QuerySet

from apps.calibrations.models import Calibration, Run, RunStatus
from apps.core import jobs
from apps.core.hooks import Hook
from apps.core.models import Job
from apps.core.roles import STAFF, Actor
from apps.instruments.models import Anemometer, AnemometerModel

from ..models import FLAGGED, HistoryImport, ImportStatus, ModelTrend, Trend, TrendSettings
from . import reports
from .histories import History, Reader
from .reports import Report

INSTRUMENTS = "follow_instruments"
MODEL = "follow_model"
TUNNEL = "chart_tunnel"
BATCH = 100
# A model's report takes the instruments calibrated last, so that its cost has a bound.
MOST_POOLED = 500

# Called in the transaction that stores new reports.
instruments_refreshed: Hook[[Collection[int]], None] = Hook()
model_refreshed: Hook[[ModelTrend], None] = Hook()


def request(anemometers: QuerySet[Anemometer]) -> None:
    new = anemometers.filter(trend=None).values_list("pk", flat=True)
    Trend.objects.bulk_create([Trend(anemometer_id=pk) for pk in new], 500)
    Trend.objects.filter(anemometer__in=anemometers.values("pk")).update(stale=True)
    for model_id in anemometers.order_by().values_list("model", flat=True).distinct():
        jobs.enqueue(INSTRUMENTS, model_id)


def _trend(anemometer: Anemometer, past: History, settings: TrendSettings) -> Trend:
    periods = past.periods()
    for_staff = reports.of_instrument(past, periods, settings.limits)
    released = past.periods([anemometer.customer_id])
    for_customer = (
        for_staff if released == periods else reports.of_instrument(past, released, settings.limits)
    )
    current = for_staff["degradation"]
    days = [each.performed_on for period in periods for each in period.observations]
    return Trend(
        anemometer=anemometer,
        stale=False,
        for_staff=for_staff,
        for_customer=for_customer,
        reported_to=anemometer.customer_id,
        customer_status=for_customer["degradation"]["status"],
        status=current["status"],
        urgency=FLAGGED.index(current["status"]) + 1 if current["status"] in FLAGGED else 0,
        calibration_count=len(days),
        calibrated_on=max(days, default=None),
        due_on=anemometer.customer.due_after(max(days, default=None)),
        shift_mps=current["history"][-1]["corrected_shift_mps"] if len(current["history"]) > 1 else None,
        drift_mps_per_year=current["drift_mps_per_year"],
        crossing_on=current["crossing"] and current["crossing"]["expected_on"],
    )


def follow_instruments(model_id: int) -> jobs.Commit:
    stale = Anemometer.objects.filter(model=model_id, pk__in=Trend.objects.filter(stale=True).values("pk"))
    batch = list(stale.select_related("customer").order_by("pk")[:BATCH])
    reader = Reader()
    ids = [each.pk for each in batch]
    histories = reader.histories(ids)
    trends = [_trend(each, histories[each.pk], reader.settings) for each in batch]

    def store() -> None:
        # One may be gone, or of another model now.
        left = set(Anemometer.objects.filter(pk__in=ids, model=model_id).values_list("pk", flat=True))
        Trend.objects.filter(pk__in=left).delete()
        Trend.objects.bulk_create([each for each in trends if each.pk in left])
        instruments_refreshed(left)
        jobs.enqueue(INSTRUMENTS if stale.exists() else MODEL, model_id)

    return store


def follow_model(model_id: int) -> jobs.Commit:
    calibrated = Trend.objects.filter(anemometer__model=model_id, calibrated_on__isnull=False)
    reader = Reader()
    histories = reader.histories(
        list(calibrated.order_by("-calibrated_on", "-pk").values_list("pk", flat=True)[:MOST_POOLED])
    )
    trend = ModelTrend(
        model_id=model_id,
        for_staff=reports.of_model(histories, reader.settings),
        for_customer=reports.of_model_for_customers(histories, reader.settings),
    )

    def store() -> None:
        if AnemometerModel.objects.filter(pk=model_id).exists():
            trend.save()
            model_refreshed(trend)

    return store


def _input_waits(**instruments: Any) -> bool:
    """Asked in the order in which work is handed on, so that none slips between two questions."""
    if HistoryImport.objects.filter(status=ImportStatus.IMPORTING).exists():
        return True
    if Run.objects.filter(status=RunStatus.QUEUED, **instruments).exists():
        return True
    tunnels = Job.objects.filter(kind=TUNNEL).values("subject_id")
    return tunnels.exists() and Calibration.objects.filter(tunnel__in=tunnels, **instruments).exists()


def instrument_report(anemometer: Anemometer, user: Actor) -> Report:
    """`degradation` and `density`, each with `up_to_date`.

    Check first that the user may see the instrument.
    """
    waits = _input_waits(anemometer=anemometer)
    trend = Trend.objects.filter(anemometer=anemometer).first()
    report = None
    if trend and user.role in STAFF:
        report = trend.for_staff
    elif trend and trend.reported_to == user.customer_id:
        report = trend.for_customer
    report = report or reports.of_instrument(History(), [], TrendSettings.current().limits)
    return {
        name: part | {"up_to_date": not (waits or (trend and trend.stale))} for name, part in report.items()
    }


def model_report(model_id: int, user: Actor) -> Report:
    """`density`, and for staff `fleet`, each with `up_to_date`."""
    for_staff = user.role in STAFF
    waits = (
        _input_waits(anemometer__model=model_id)
        or Job.objects.filter(Q(kind=INSTRUMENTS) | Q(kind=MODEL), subject_id=model_id).exists()
    )
    if trend := ModelTrend.objects.filter(model=model_id).first():
        report = trend.for_staff if for_staff else trend.for_customer
    else:
        report = (reports.of_model if for_staff else reports.of_model_for_customers)(
            {}, TrendSettings.current()
        )
    return {name: part | {"up_to_date": not waits} for name, part in report.items()}
