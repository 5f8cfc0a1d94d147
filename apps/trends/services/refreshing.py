"""Keeping the reports up to date.

A change marks instruments as stale and asks for their model's job, which takes them in batches so that a
large import holds up no fit. Asking again voids the job under way, so no report is stored over newer input.
The model's report comes after its instruments'. If its sensitivity to air density has moved, those in
varied air are worked out once more.
"""

from collections.abc import Collection
from dataclasses import asdict

from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.anemometry.energy import Constants
from apps.calibrations.models import Calibration, Run, RunStatus
from apps.core import jobs
from apps.core.hooks import Hook
from apps.core.models import Job, JobState
from apps.core.roles import STAFF, Actor
from apps.instruments.models import Anemometer, AnemometerModel

from ..models import FLAGGED, HistoryImport, ImportStatus, ModelTrend, Trend, TrendSettings, TrendStatus
from . import pooling, reports
from .histories import History, Reader
from .pooling import Pooled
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


def _urgency(status: str, conclusive: bool) -> int:
    """Out of tolerance comes before drifting, and a conclusive verdict before one that is not."""
    if status not in FLAGGED:
        return 0
    return 2 * FLAGGED.index(TrendStatus(status)) + (2 if conclusive else 1)


def _trend(anemometer: Anemometer, past: History, settings: TrendSettings, model: ModelTrend) -> Trend:
    periods = past.periods()
    released = past.periods([anemometer.customer_id])
    air_varies = pooling.air_varies(periods) or pooling.air_varies(released)
    for_staff = reports.of_instrument(
        past, periods, settings.limits, Pooled.of_stored(model.pooled_for_staff)
    )
    for_customer = for_staff
    if released != periods or (air_varies and model.pooled_for_customer != model.pooled_for_staff):
        pooled = Pooled.of_stored(model.pooled_for_customer)
        for_customer = reports.of_instrument(past, released, settings.limits, pooled)
    current = for_staff["degradation"]
    days = [each.performed_on for period in periods for each in period.observations]
    return Trend(
        anemometer=anemometer,
        stale=False,
        for_staff=for_staff,
        for_customer=for_customer,
        reported_to=anemometer.customer_id,
        customer_status=for_customer["degradation"]["status"],
        customer_conclusive=for_customer["degradation"]["conclusive"],
        air_varies=air_varies,
        status=current["status"],
        conclusive=current["conclusive"],
        urgency=_urgency(current["status"], current["conclusive"]),
        calibration_count=len(days),
        calibrated_on=max(days, default=None),
        due_on=anemometer.customer.due_after(max(days, default=None)),
        shift_mps=current["history"][-1]["corrected_shift_mps"] if len(current["history"]) > 1 else None,
        drift_mps_per_year=current["drift_mps_per_year"],
        crossing_on=current["crossing"] and current["crossing"]["expected_on"],
    )


def _pooled_in_use(model_id: int) -> ModelTrend:
    stored = ModelTrend.objects.filter(model=model_id).defer("for_staff", "for_customer").first()
    return stored or ModelTrend()


def follow_instruments(model_id: int) -> jobs.Commit:
    stale = Anemometer.objects.filter(model=model_id, pk__in=Trend.objects.filter(stale=True).values("pk"))
    batch = list(stale.select_related("customer").order_by("pk")[:BATCH])
    reader = Reader()
    ids = [each.pk for each in batch]
    histories = reader.histories(ids)
    model = _pooled_in_use(model_id)
    trends = [_trend(each, histories[each.pk], reader.settings, model) for each in batch]

    def store() -> None:
        # One may be gone, or of another model now.
        left = set(Anemometer.objects.filter(pk__in=ids, model=model_id).values_list("pk", flat=True))
        Trend.objects.filter(pk__in=left).delete()
        Trend.objects.bulk_create([each for each in trends if each.pk in left])
        instruments_refreshed(left)
        jobs.enqueue(INSTRUMENTS if stale.exists() else MODEL, model_id)

    return store


def _next_pooled(stored: Report | None, density: Report, fleet: Report) -> Report | None:
    usual = Constants(fleet["slope_mean"], fleet["offset_mean"]) if fleet["instruments"] else None
    new = Pooled.of_report(density)
    if not pooling.has_moved(Pooled.of_stored(stored), new, usual):
        return stored
    return asdict(new) if new else None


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
    old = _pooled_in_use(model_id)
    fleet = trend.for_staff["fleet"]
    trend.pooled_for_staff = _next_pooled(old.pooled_for_staff, trend.for_staff["density"], fleet)
    trend.pooled_for_customer = _next_pooled(old.pooled_for_customer, trend.for_customer["density"], fleet)
    moved = (
        trend.pooled_for_staff != old.pooled_for_staff or trend.pooled_for_customer != old.pooled_for_customer
    )

    def store() -> None:
        if not AnemometerModel.objects.filter(pk=model_id).exists():
            return
        trend.save()
        model_refreshed(trend)
        if moved:
            # A stale one may be under way with the old sensitivity, and its air may vary by now.
            follows = Q(trend__air_varies=True) | Q(trend__stale=True)
            request(Anemometer.objects.filter(follows, model=model_id))

    return store


def _input_waits(**instruments: Anemometer | int) -> bool:
    """Asked in the order in which work is handed on, so that none slips between two questions."""
    if HistoryImport.objects.filter(status=ImportStatus.IMPORTING).exists():
        return True
    # As a join, SQLite would read every run of the model rather than the few that wait.
    is_theirs = Exists(Run.objects.filter(pk=OuterRef("pk"), **instruments))
    if Run.objects.filter(is_theirs, status=RunStatus.QUEUED).exists():
        return True
    tunnels = Job.objects.filter(kind=TUNNEL).values("subject_id")
    return tunnels.exists() and Calibration.objects.filter(tunnel__in=tunnels, **instruments).exists()


def _model_jobs(model_id: int) -> QuerySet[Job]:
    return Job.objects.filter(kind__in=(INSTRUMENTS, MODEL), subject_id=model_id)


def instrument_report(anemometer: Anemometer, user: Actor) -> Report:
    """`degradation` and `density`, each with `up_to_date`.

    Check first that the user may see the instrument.
    """
    waits = _input_waits(anemometer=anemometer)
    # Asked before the trend is read, because the model's job is what makes the trend stale again.
    model_waits = _model_jobs(anemometer.model_id).exclude(state=JobState.FAILED).exists()
    for_staff = user.role in STAFF
    trends = Trend.objects.filter(anemometer=anemometer).defer("for_customer" if for_staff else "for_staff")
    report = None
    if trend := trends.first():
        waits = waits or trend.stale or (model_waits and bool(trend.air_varies))
        if for_staff:
            report = trend.for_staff
        elif trend.reported_to == user.customer_id:
            report = trend.for_customer
    report = report or reports.of_instrument(History(), [], TrendSettings.current().limits)
    return {
        "degradation": reports.with_todays_fields(report["degradation"]) | {"up_to_date": not waits},
        "density": report["density"] | {"up_to_date": not waits},
    }


def model_report(model_id: int, user: Actor) -> Report:
    """`density`, and for staff `fleet`, each with `up_to_date`."""
    for_staff = user.role in STAFF
    waits = _input_waits(anemometer__model=model_id) or _model_jobs(model_id).exists()
    if trend := ModelTrend.objects.filter(model=model_id).first():
        report = trend.for_staff if for_staff else trend.for_customer
    elif for_staff:
        report = reports.of_model({}, TrendSettings.current())
    else:
        report = reports.of_model_for_customers({}, TrendSettings.current())
    return {name: part | {"up_to_date": not waits} for name, part in report.items()}
