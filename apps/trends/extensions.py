from collections.abc import Iterator
from dataclasses import replace

from django.db.models import Q, QuerySet
from django.urls import reverse

from apps.accounts.models import Customer, Laboratory
from apps.calibrations.models import Calibration, Run
from apps.calibrations.services import review
from apps.core import audit, jobs
from apps.core.pages.base import Section
from apps.core.pages.details import facts_of, facts_section, page_links, page_sections
from apps.core.pages.values import Link
from apps.core.record import Record
from apps.core.roles import STAFF, STAFF_AND_CUSTOMERS, Actor
from apps.instruments.models import Anemometer, AnemometerModel
from apps.tunnels.models import Tunnel

from .forms import SETTING_FIELDS
from .models import ReferenceAnemometer, ServiceEvent, TrendSettings
from .services import control, refreshing
from .views import instrument, tunnel
from .views.events import unmarked_on_a_service_day


def _old_and_new(record: Record, changes: audit.Changes, field: str) -> set[int]:
    return {record.serializable_value(field), *changes.get(field, ())} - {None}


def _calibrated(**conditions: object) -> QuerySet[Anemometer]:
    return Anemometer.objects.filter(trend__isnull=False, **conditions)


@audit.changed.add
def follow_changes(record: Record, changes: audit.Changes) -> None:
    if isinstance(record, Calibration | ServiceEvent) or (isinstance(record, Run) and "stage" in changes):
        ids = _old_and_new(record, changes, "anemometer")
        refreshing.request(Anemometer.objects.filter(pk__in=ids))
        control.request_for(Q(anemometer__in=ids))
    elif isinstance(record, Anemometer) and changes.keys() & {"customer", "model"}:
        if _calibrated(pk=record.pk).exists():
            refreshing.request(_calibrated(pk=record.pk))
            for model_id in _old_and_new(record, changes, "model"):
                jobs.enqueue(refreshing.INSTRUMENTS, model_id)
    elif isinstance(record, Customer) and "recalibration_months" in changes:
        refreshing.request(_calibrated(customer=record))
    elif isinstance(record, ReferenceAnemometer):
        for tunnel_id in _old_and_new(record, changes, "tunnel"):
            jobs.enqueue(refreshing.TUNNEL, tunnel_id)
    elif isinstance(record, TrendSettings):
        refreshing.request(_calibrated())
        control.request_for(Q())


@review.doubts.add
def tunnel_out_of_control(calibration: Calibration) -> Iterator[str]:
    yield from filter(None, [control.doubt_about(calibration)])


@page_links.add
def fleet_of_model(record: Record, user: Actor) -> Iterator[Link]:
    if isinstance(record, AnemometerModel) and user.role in STAFF:
        yield Link("Spread, drift and air density", reverse("anemometermodel-fleet", args=[record.pk]))


@page_sections.add
def trends_of(record: Record, user: Actor) -> Iterator[Section]:
    if isinstance(record, Anemometer) and user.role in STAFF_AND_CUSTOMERS:
        yield from instrument.sections(record, user)
        yield from unmarked_on_a_service_day(record) if user.role in STAFF else ()
    elif isinstance(record, Tunnel) and user.role in STAFF:
        yield from tunnel.sections(record, user)
    elif isinstance(record, Laboratory):
        section = facts_section(facts_of(TrendSettings.current(), SETTING_FIELDS), "Trend settings", 55)
        yield replace(
            section, links=[Link("Edit", reverse("trend-settings"))] * (user.role in TrendSettings.writers)
        )
