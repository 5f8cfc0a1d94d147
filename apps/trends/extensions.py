from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.urls import reverse

from apps.accounts.models import Customer, Laboratory, User
from apps.calibrations.models import Calibration, CalibrationStatus, Run
from apps.calibrations.services import review
from apps.core import audit, freshness, jobs
from apps.core.errors import Conflict, Refusal
from apps.core.record import Record
from apps.core.roles import STAFF, STAFF_AND_CUSTOMERS, Actor
from apps.instruments.models import Anemometer, AnemometerModel
from apps.tunnels.models import Tunnel
from apps.web.panels import Section, facts_of, facts_section
from apps.web.values import Link
from apps.web.views.detail import page_links, page_sections

from .forms import SETTING_FIELDS
from .models import HistoryImport, ReferenceAnemometer, ServiceEvent, TrendSettings, TunnelDoubt
from .services import control, doubt_notices, doubts, imports, refreshing
from .views import doubts as doubt_views
from .views import instrument, tunnel
from .views.events import unmarked_on_a_service_day


def _old_and_new(record: Record, changes: audit.Changes, field: str) -> set[int]:
    return {record.serializable_value(field), *changes.get(field, ())} - {None}


def _calibrated(**conditions: object) -> QuerySet[Anemometer]:
    return Anemometer.objects.filter(trend__isnull=False, **conditions)


def _only_reviewed(record: Record, changes: audit.Changes) -> bool:
    """An approval brings no evidence, and a superseded result is about to be replaced."""
    reviewed = (CalibrationStatus.APPROVED, CalibrationStatus.SUPERSEDED)
    return isinstance(record, Calibration) and "status" in changes and record.status in reviewed


@audit.changed.add
def follow_changes(record: Record, changes: audit.Changes) -> None:
    if isinstance(record, Calibration | ServiceEvent) or (isinstance(record, Run) and "stage" in changes):
        ids = _old_and_new(record, changes, "anemometer")
        refreshing.request(Anemometer.objects.filter(pk__in=ids))
        tunnels = control.tunnels_using(Q(anemometer__in=ids))
        if _only_reviewed(record, changes):
            control.request(tunnels)
        else:
            control.examine(tunnels)
        if isinstance(record, Calibration) and record.status == CalibrationStatus.REJECTED:
            doubts.follow_rejection(Calibration.objects.filter(pk=record.pk))
    elif isinstance(record, Anemometer) and changes.keys() & {"customer", "model"}:
        if _calibrated(pk=record.pk).exists():
            refreshing.request(_calibrated(pk=record.pk))
            for model_id in _old_and_new(record, changes, "model"):
                jobs.enqueue(refreshing.INSTRUMENTS, model_id)
    elif isinstance(record, Customer) and "recalibration_months" in changes:
        refreshing.request(_calibrated(customer=record))
    elif isinstance(record, ReferenceAnemometer):
        control.examine(_old_and_new(record, changes, "tunnel"))
    elif isinstance(record, TrendSettings):
        refreshing.request(_calibrated())
        control.examine(control.tunnels_using(Q()))


# A deletion is audited before the row goes, so `follow_changes` sees the chart as it was.
@receiver(post_delete, sender=ServiceEvent)
def follow_deleted_event(instance: ServiceEvent, **_: Any) -> None:
    control.examine(control.tunnels_using(Q(anemometer=instance.anemometer_id)))


@receiver(post_delete, sender=ReferenceAnemometer)
def follow_deleted_reference(instance: ReferenceAnemometer, **_: Any) -> None:
    control.examine([instance.tunnel_id])


@review.guards.add
def reference_run_is_judged(calibration: Calibration, user: User) -> Iterator[Refusal]:
    if calibration.tunnel and control.unfitted_reference_runs(calibration.tunnel).exists():
        yield Conflict(
            "A run of this tunnel's reference anemometer is being fitted, and may put the tunnel in doubt. "
            "Try again in a moment."
        )


@review.concerns.add
def tunnel_in_doubt(calibration: Calibration) -> Iterator[str]:
    if doubt_notices.holding_over(calibration):
        yield doubt_notices.CONCERN


@review.doubts.add
def tunnel_out_of_control(calibration: Calibration) -> Iterator[str]:
    for doubt in doubt_notices.holding_over(calibration):
        yield doubt_notices.warning(doubt)


@review.cautions.add
def cleared_doubts(calibration: Calibration) -> Iterator[str]:
    yield from doubt_notices.cautions(calibration)


@freshness.rests_on.add
def instrument_of_an_event(record: Record) -> Iterator[Record]:
    """Its owner decides who reads the notes."""
    if isinstance(record, ServiceEvent):
        yield record.anemometer


@freshness.findings_about.add
def what_a_decision_covers(record: Record) -> Iterator[str]:
    if isinstance(record, TunnelDoubt):
        yield doubt_notices.silent_count_text(record)
    elif isinstance(record, HistoryImport):
        yield imports.standing_text(record)


@page_sections.add
def doubts_about_the_tunnel(record: Any, user: Actor) -> Iterator[Section]:
    if user.role not in STAFF:
        return
    if isinstance(record, Tunnel):
        yield from doubt_views.on_tunnel(record, user)
    elif isinstance(record, Calibration):
        yield from doubt_views.on_result(record, record.certificates.all())
    elif record._meta.label_lower == doubt_notices.CERTIFICATE:
        calibration = record.calibration
        yield from doubt_views.on_result(calibration, calibration.certificates.filter(pk=record.pk))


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
