"""All that has happened to one instrument, from every app, latest first."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import Customer
from apps.calibrations.models import Calibration, CalibrationStatus, Run, RunStatus, Stage
from apps.calibrations.services import disclosure
from apps.calibrations.tables import conformity, run_state
from apps.certificates.models import Certificate
from apps.certificates.tables import certificate_state, downloads
from apps.core import audit
from apps.core.models import AuditEntry
from apps.core.record import Record
from apps.core.roles import STAFF, Actor
from apps.diagnostics.models import RotorHealth
from apps.diagnostics.tables import verdict_state as rotor_state
from apps.dynamics.models import DynamicTest
from apps.dynamics.services.lines import with_lost_line
from apps.dynamics.tables import test_state
from apps.instruments.models import Anemometer, Rotor
from apps.trends.models import ServiceEvent
from apps.web.links import add_link, edit_links
from apps.web.panels import Panel
from apps.web.values import Link, State

UNFOLDED = 8
MOST = 100
# What a change of each field of the instrument is called, and what the field points to.
CHANGES: dict[str, tuple[str, type[Record]]] = {
    "customer": ("Owner", Customer),
    "rotor": ("Fitted rotor", Rotor),
}


@dataclass(frozen=True)
class Moment:
    """`at` orders those of one day."""

    day: date
    at: datetime
    what: Link | str
    detail: str = ""
    states: Sequence[State | None] = ()
    links: Sequence[Link] = ()


def _link(text: object, record: Record) -> Link:
    return Link(str(text), record.get_absolute_url())


def _sentences(*texts: object) -> str:
    return " · ".join(str(text) for text in texts if text)


def _calibrations(anemometer: Anemometer, user: Actor) -> Iterator[Moment]:
    rows = Calibration.visible_to(user).filter(anemometer=anemometer).select_related("run", "rotor")
    for each in rows.defer("points", "band", "checks")[:MOST]:
        stage = disclosure.stage(each, user)
        detail = _sentences(
            f"A = {each.slope_text} {each.output_type.slope_unit}, B = {each.offset_text} m/s",
            stage and Stage(stage).label,
            each.external_laboratory,
            each.rotor_id != anemometer.rotor_id and each.rotor and f"Rotor {each.rotor}",
            disclosure.rejection_reason(each, user) or each.deviation_note,
        )
        states = (
            State.of(CalibrationStatus(each.status)),
            conformity(each) if each.conforms is False else None,
        )
        yield Moment(each.performed_on, each.performed_at, _link(each, each), detail, states)


def _runs_without_result(anemometer: Anemometer, user: Actor) -> Iterator[Moment]:
    for run in Run.visible_to(user).filter(anemometer=anemometer).exclude(status=RunStatus.FITTED)[:MOST]:
        yield Moment(run.performed_on, run.performed_at, _link(run, run), run.error, [run_state(run)])


def _certificates(anemometer: Anemometer, user: Actor) -> Iterator[Moment]:
    for each in Certificate.visible_to(user).filter(calibration__anemometer=anemometer)[:MOST]:
        link = _link(f"Certificate {each}", each)
        amendment = each.content["amendment"]
        detail = _sentences(f"For calibration {each.calibration_id}", amendment and amendment["change"])
        state = certificate_state(each)
        yield Moment(each.issued_on, each.created_at, link, detail, [state], downloads(each))
        if at := each.withdrawn_at:
            yield Moment(timezone.localdate(at), at, _link(f"{each} withdrawn", each), each.withdrawal_reason)


def _rotor_checks(anemometer: Anemometer, user: Actor) -> Iterator[Moment]:
    for each in RotorHealth.visible_to(user).filter(run__anemometer=anemometer).select_related("run")[:MOST]:
        run = each.run
        yield Moment(run.performed_on, run.performed_at, _link("Rotor check", each), "", [rotor_state(each)])


def _dynamic_tests(anemometer: Anemometer, user: Actor) -> Iterator[Moment]:
    rows = with_lost_line(DynamicTest.visible_to(user).filter(anemometer=anemometer))
    for each in rows.defer("fit", "preview")[:MOST]:
        detail = _sentences(f"At {each.wind_speed_mps:g} m/s", each.set_aside_reason, each.error)
        states = [test_state(each)]
        yield Moment(each.performed_on, each.created_at, _link(each, each), detail, states)


def _service_events(anemometer: Anemometer, user: Actor) -> Iterator[Moment]:
    for each in ServiceEvent.visible_to(user).filter(anemometer=anemometer).select_related("rotor")[:MOST]:
        detail = _sentences(each.rotor and f"New rotor {each.rotor}", each.notes)
        links = edit_links(each, user)
        yield Moment(each.occurred_on, each.created_at, each.get_kind_display(), detail, links=links)


def _changes(anemometer: Anemometer, user: Actor) -> Iterator[Moment]:
    """For staff alone, since they name earlier owners."""
    if user.role not in STAFF:
        return
    entries = AuditEntry.objects.filter(
        page=audit.key_of(anemometer), object_type=anemometer._meta.label_lower
    )
    for entry in entries.filter(action="changed")[:MOST]:
        for field, keys in json.loads(entry.changes).items():
            if field in CHANGES:
                name, model = CHANGES[field]
                old, new = (
                    model._default_manager.filter(pk=key).first() or (f"id {key}" if key else "none")
                    for key in keys
                )
                yield Moment(
                    timezone.localdate(entry.at), entry.at, f"{name} changed", f"From {old} to {new}"
                )


SOURCES = (
    _certificates,
    _rotor_checks,
    _calibrations,
    _runs_without_result,
    _dynamic_tests,
    _service_events,
    _changes,
)
LISTS = (
    ("List calibrations", "calibration-list", Calibration.readers),
    ("List certificates", "certificate-list", Certificate.readers),
    ("List service events", "serviceevent-list", ServiceEvent.readers),
)


def panel(anemometer: Anemometer, user: Actor) -> Panel:
    moments = [moment for source in SOURCES for moment in source(anemometer, user)]
    moments.sort(key=lambda moment: (moment.day, moment.at), reverse=True)
    query = f"anemometer={anemometer.pk}"
    links = add_link(ServiceEvent, user, query)
    for text, route, roles in LISTS:
        if moments and user.role in roles:
            links.append(Link(text, f"{reverse(route)}?{query}"))
    context = {"latest": moments[:UNFOLDED], "earlier": moments[UNFOLDED:MOST]}
    note = f"These are the latest {MOST}; the lists have all." if len(moments) > MOST else ""
    return Panel("Timeline", note=note, links=links, template="dashboard/timeline.html", context=context)
