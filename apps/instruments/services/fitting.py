"""Which rotor was on which body, and when. The audit trail and the service events know."""

import json
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cached_property
from zoneinfo import ZoneInfo

from django.db.models import QuerySet

from apps.accounts.models import Laboratory
from apps.core import audit
from apps.core.hooks import Hook
from apps.core.models import AuditEntry

from ..models import Anemometer, Rotor


@dataclass(frozen=True)
class Work:
    """A repair, or a change of rotor, as a service event states it."""

    anemometer_id: int
    day: date
    is_rotor_change: bool
    new_rotor_id: int | None
    recorded_at: datetime
    audit_type: str
    audit_id: int


# Each yields the work done on these anemometers.
recorded_work: Hook[[Collection[int]], Work] = Hook()


@dataclass(frozen=True)
class Change:
    at: datetime
    old: int | None
    new: int | None
    is_registration: bool = False


def _entries() -> QuerySet[AuditEntry]:
    return AuditEntry.objects.filter(object_type=Anemometer._meta.label_lower)


class History:
    """The rotors of several bodies, read in a constant number of queries."""

    def __init__(self, anemometer_ids: Collection[int]) -> None:
        self.fitted: dict[int, int | None] = {}
        self.work: dict[int, list[Work]] = defaultdict(list)
        self.edits: dict[int, list[Change]] = defaultdict(list)
        if anemometer_ids:
            self._read(anemometer_ids)

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(Laboratory.current().time_zone)

    def _read(self, anemometer_ids: Collection[int]) -> None:
        self.fitted = dict(Anemometer.objects.filter(pk__in=anemometer_ids).values_list("pk", "rotor"))
        for work in sorted(recorded_work(anemometer_ids), key=lambda work: (work.day, work.recorded_at)):
            self.work[work.anemometer_id].append(work)
        pages = [audit.key_of(Anemometer(pk=pk)) for pk in anemometer_ids]
        entries = _entries().filter(page__in=pages, changes__contains='"rotor":[')
        for entry in entries.order_by("sequence"):
            changes = json.loads(entry.changes)
            old, new = changes["rotor"]
            is_registration = "model" in changes and changes["model"][0] is None
            self.edits[entry.object_id].append(Change(entry.at, old, new, is_registration))

    def services(self, anemometer_id: int) -> list[Change]:
        """A service event has no time of day, so it counts from the start of its day."""
        return [
            Change(datetime.combine(work.day, time.min, self.zone), None, work.new_rotor_id)
            for work in self.work[anemometer_id]
            if work.is_rotor_change
        ]

    def changes(self, anemometer_id: int) -> list[Change]:
        changes = [*self.services(anemometer_id), *self.edits[anemometer_id]]
        return sorted(changes, key=lambda change: change.at)

    def end_of(self, day: date) -> datetime:
        return datetime.combine(day, time.max, self.zone)

    def rotor_at(self, anemometer_id: int, moment: datetime) -> int | None:
        changes = self.changes(anemometer_id)
        earlier = [change for change in changes if change.at <= moment]
        if len(earlier) == len(changes):
            return self.fitted[anemometer_id]
        return earlier[-1].new if earlier else self._first_rotor(anemometer_id)

    def _first_rotor(self, anemometer_id: int) -> int | None:
        edits = self.edits[anemometer_id]
        services = self.services(anemometer_id)
        if not edits:
            return None if services else self.fitted[anemometer_id]
        first = edits[0].new if edits[0].is_registration else edits[0].old
        if not services or services[0].at > edits[0].at:
            return first
        # The edit that carried out the first service knows which rotor came off.
        carried_out = (edit for edit in edits if edit.new == services[0].new and edit.at >= services[0].at)
        if edit := next(carried_out, None):
            return edit.old
        was_replaced = any(edit.old == first for edit in edits)
        return first if was_replaced else None


def _named_later(history: History, anemometer_id: int, moment: datetime) -> int | None:
    """To type in the serial number of a rotor that had none on record is no change of rotor."""
    edits = history.edits[anemometer_id]
    if not edits or edits[0].old or edits[0].at <= moment:
        return None
    if any(service.at > moment for service in history.services(anemometer_id)):
        return None
    taken_off = _entries().filter(changes__contains=f'"rotor":[{edits[0].new},', at__gt=moment)
    return None if taken_off.filter(at__lte=edits[0].at).exists() else edits[0].new


def _rotor(history: History, anemometer: Anemometer, moment: datetime) -> Rotor | None:
    rotor_id = history.rotor_at(anemometer.pk, moment) or _named_later(history, anemometer.pk, moment)
    return Rotor.objects.filter(pk=rotor_id).first() if rotor_id else None


def rotor_at(anemometer: Anemometer, moment: datetime) -> Rotor | None:
    """The rotor that was on this body at that moment; None if the records name none."""
    return _rotor(History([anemometer.pk]), anemometer, moment)


def rotor_on(anemometer: Anemometer, day: date) -> Rotor | None:
    """The rotor that was on this body at the end of that day, in the lab's time zone."""
    history = History([anemometer.pk])
    return _rotor(history, anemometer, history.end_of(day))
