from collections.abc import Iterator
from dataclasses import replace

from django.urls import reverse

from apps.calibrations.models import Calibration, Run
from apps.calibrations.services import review
from apps.core import audit, freshness
from apps.core.record import Record
from apps.core.roles import STAFF, Actor
from apps.instruments.models import Anemometer, AnemometerModel
from apps.web.panels import Section, facts_of, facts_section, notice
from apps.web.values import Link
from apps.web.views.detail import page_sections

from .forms import LIMIT_FIELDS
from .models import BROKEN, HarmonicLimits, RotorHealth, Signal
from .services import approval, findings, judging, signals, verdicts
from .views import parts

BEAR_ON_VERDICTS = {"anemometer", "rotor", "performed_at", "abandoned"}


def _is_checked(run_id: int | None) -> bool:
    return run_id is not None and RotorHealth.objects.filter(run=run_id).exists()


@audit.changed.add
def follow_changes(record: Record, changes: audit.Changes) -> None:
    if isinstance(record, Run) and "created_by" in changes:
        return  # A new run has no signals.
    if isinstance(record, AnemometerModel) and "pulses_per_revolution" in changes:
        signals.follow_pulse_count(Signal.objects.filter(run__anemometer__model=record))
    elif isinstance(record, Anemometer) and "model" in changes:
        signals.follow_pulse_count(Signal.objects.filter(run__anemometer=record))
        verdicts.request(record.pk)
    elif isinstance(record, Calibration) and "slope" in changes and _is_checked(record.run_id):
        verdicts.request(record.anemometer_id)  # The expected rate may be known only now.
    elif isinstance(record, Calibration) and "status" in changes and record.status in judging.VOID:
        if _is_checked(record.run_id):
            verdicts.request(record.anemometer_id)  # Its run may have been the baseline.
    elif isinstance(record, Run) and changes.keys() & BEAR_ON_VERDICTS and _is_checked(record.pk):
        signals.follow_pulse_count(record.signals.all())
        for anemometer_id in changes.get("anemometer", [record.anemometer_id]):
            verdicts.request(anemometer_id)
        for rotor_id in changes.get("rotor", [record.rotor_id]):
            verdicts.request_for_rotor(rotor_id, apart_from=record.anemometer_id)
    elif isinstance(record, RotorHealth) and any(each in BROKEN for each in changes.get("verdict", [])):
        verdicts.request_for_rotor(record.run.rotor_id, apart_from=record.run.anemometer_id)


review.concerns.add(approval.concerns)
review.cautions.add(approval.cautions)
review.guards.add(approval.cleared_by_another)


@freshness.rests_on.add
def behind_the_verdict(record: Record) -> Iterator[Record]:
    if isinstance(record, RotorHealth | Signal):
        yield from verdicts.records_behind(record.run)


def _verdict_notice(health: RotorHealth, when: str = "") -> Section:
    text = f"Rotor check{when}: {health.get_verdict_display().lower()}. {health.reason}"
    return notice(text, parts.state_of(health).tone, Link("Open the rotor check", health.get_absolute_url()))


def _of_run(run: Run, user: Actor) -> Iterator[Section]:
    checks = RotorHealth.visible_to(user).filter(run=run)
    if checks.exists() and not verdicts.up_to_date(run):
        yield notice(
            "A worker is analysing this instrument's signals; the rotor's verdict may change.", live=True
        )
    if (health := checks.first()) and health.finding_reason:
        yield _verdict_notice(health)
    if user.role in STAFF:
        subject = findings.Subject.of(run)
        found = findings.Records([subject]).standing(subject)
        if found and found.run_id != run.pk:
            yield _verdict_notice(found, f" of {found.run.performed_on}, which still stands")


def _of_instrument(anemometer: Anemometer, user: Actor) -> Iterator[Section]:
    finding = findings.of_instruments(user, [anemometer]).get(anemometer.pk)
    if finding and finding.check:
        yield _verdict_notice(finding.check, f" of {finding.day}")
    elif finding:
        yield notice(f"An earlier check found the rotor {finding.verdict}. That finding still stands.", "bad")


@page_sections.add
def rotor_health(record: Record, user: Actor) -> Iterator[Section]:
    if isinstance(record, Run):
        yield from _of_run(record, user)
        section = parts.signals_section(record, user, 55)
        if (section.table and section.table.rows) or (
            section.links and record.anemometer.model.pulses_per_revolution
        ):
            yield section
    elif isinstance(record, Calibration) and record.run:
        yield from _of_run(record.run, user)
    elif isinstance(record, Anemometer):
        yield from _of_instrument(record, user)
        yield from filter(None, [parts.life_section(record.pk, user, 60)])
    elif isinstance(record, AnemometerModel) and user.role in STAFF and record.pulses_per_revolution:
        limits = facts_section(facts_of(HarmonicLimits.of(record), LIMIT_FIELDS), "Harmonic limits", 54)
        yield replace(
            limits, links=[Link("Edit the limits", reverse("anemometermodel-limits", args=[record.pk]))]
        )
        yield from filter(None, [parts.population_section(record, user)])
