"""Tells the earlier apps of the service events that concern a rotor."""

from collections.abc import Collection, Iterator

from apps.instruments.services.fitting import Work

from ..models import EventKind, ServiceEvent


def work_on(anemometer_ids: Collection[int]) -> Iterator[Work]:
    kinds = (EventKind.REPAIRED, EventKind.ROTOR_CHANGED)
    for event in ServiceEvent.objects.filter(anemometer__in=anemometer_ids, kind__in=kinds):
        yield Work(
            anemometer_id=event.anemometer_id,
            day=event.occurred_on,
            is_rotor_change=event.kind == EventKind.ROTOR_CHANGED,
            new_rotor_id=event.rotor_id,
            recorded_at=event.created_at,
            audit_type=event._meta.label_lower,
            audit_id=event.pk,
        )
