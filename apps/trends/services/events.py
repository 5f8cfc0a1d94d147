"""Storing a service event: whose it is, and what it does to the fitted rotor."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import F, QuerySet
from django.utils import timezone

from apps.accounts.models import Customer, Laboratory
from apps.calibrations.models import STANDING, Calibration
from apps.core import audit, services
from apps.core.roles import Actor
from apps.instruments.models import Anemometer
from apps.instruments.services.anemometers import save_anemometer

from ..models import EventKind, ServiceEvent
from . import past

FIELDS_THAT_FIT_A_ROTOR = {"anemometer", "kind", "occurred_on", "rotor"}


def _owner_in_imported_history(body: Anemometer, day: date, registered_on: date) -> int | None:
    """Results from before the instrument was registered may name owners that the audit trail does not."""
    if day >= registered_on:
        return None
    results = body.calibrations.filter(status__in=STANDING, performed_on__lt=registered_on)
    customers = results.values_list("customer", flat=True)
    return customers.filter(performed_on__lte=day).first() or customers.last()


def _owner_then(event: ServiceEvent, sold: Sequence[past.Change], lab: Laboratory) -> int:
    """Where the records leave it open, the earlier owner: the buyer must not read the seller's notes."""
    day = event.occurred_on
    body = event.anemometer
    entered_at = event.created_at or timezone.now()
    if day == lab.date_of(entered_at):
        sale = next((each for each in sold if each.at > entered_at), None)
        return sale.old if sale and sale.old else body.customer_id
    named = _owner_in_imported_history(body, day, lab.date_of(body.created_at))
    if named and named != body.customer_id:
        return named
    sale = past.next_sale(sold, day)
    return sale.old if sale and sale.old else body.customer_id


def _needs_owner(event: ServiceEvent, old: ServiceEvent | None) -> bool:
    if event.customer_id is None:
        return True
    if old is None or event.customer_id != old.customer_id:
        return False  # Somebody has chosen one.
    if event.anemometer_id != old.anemometer_id:
        return True
    # A new date never hands an earlier owner's notes to the present one.
    return event.occurred_on != old.occurred_on and event.customer_id == event.anemometer.customer_id


def return_to_earlier_owners(events: QuerySet[ServiceEvent]) -> None:
    """Take from the present owner those of these events that the records give to an earlier one."""
    rows = list(events.select_related("anemometer").order_by("pk"))
    if not rows:
        return
    lab = Laboratory.current()
    sold = past.sales()
    results = Calibration.objects.filter(anemometer__in=events.values("anemometer"))
    changed_hands = {pk for pk, sales in sold.items() if sales}
    changed_hands.update(
        results.exclude(customer=F("anemometer__customer")).values_list("anemometer", flat=True)
    )
    for event in rows:
        if event.anemometer_id not in changed_hands or event.customer_id != event.anemometer.customer_id:
            continue
        owner = _owner_then(event, sold.get(event.anemometer_id, ()), lab)
        if owner != event.customer_id:
            reason = "The instrument had this owner on that day."
            services.change(None, event, "changed", reason, customer=Customer.objects.get(pk=owner))


def _rotor_changes() -> QuerySet[ServiceEvent]:
    return ServiceEvent.objects.filter(kind=EventKind.ROTOR_CHANGED)


def _rotor_before(body: Anemometer, event: ServiceEvent) -> int | None:
    """The rotor that results and other events last name on this body, up to the event."""
    day = event.occurred_on
    result = body.calibrations.filter(performed_on__lt=day).first()
    change = _rotor_changes().filter(anemometer=body, occurred_on__lte=day).exclude(pk=event.pk).first()
    if change and (result is None or change.occurred_on > result.performed_on):
        return change.rotor_id
    return result.rotor_id if result else None


def _set_after(body: Anemometer, day: date) -> bool:
    return any(change.day > day for change in past.changes_of("rotor", [body.pk])[body.pk])


def _replaced_after(body: Anemometer, day: date) -> bool:
    """Naming its first rotor is no replacement: that rotor may have been on it for years."""
    changes = past.changes_of("rotor", [body.pk])[body.pk]
    return any(change.day > day and change.old is not None for change in changes)


def _body_has_moved_on(event: ServiceEvent, old: ServiceEvent | None) -> bool:
    body = event.anemometer
    day = event.occurred_on
    if (
        body.calibrations.filter(performed_on__gt=day).exists()
        or body.runs.filter(performed_on__gt=day, abandoned=False).exists()
        or _rotor_changes().filter(anemometer=body, occurred_on__gt=day).exists()
        or _rotor_changes().filter(anemometer=body, occurred_on=day, pk__gt=event.pk).exists()
    ):
        return True
    if old and old.kind == EventKind.ROTOR_CHANGED and old.rotor_id == body.rotor_id:
        return False
    # Somebody has replaced the rotor since then, and not with the one that this event took off.
    return body.rotor_id != _rotor_before(body, event) and _replaced_after(body, day)


def _rotor_has_moved_on(event: ServiceEvent) -> bool:
    """Whether the new rotor was on another body after the event."""
    if event.rotor is None:
        return False
    day = event.occurred_on
    later: list[QuerySet[Any]] = [
        event.rotor.runs.filter(performed_on__gt=day, abandoned=False),
        Calibration.objects.filter(rotor=event.rotor, performed_on__gt=day, status__in=STANDING),
        _rotor_changes().filter(rotor=event.rotor, occurred_on__gt=day),
    ]
    if any(rows.exclude(anemometer=event.anemometer_id).exists() for rows in later):
        return True
    holder = Anemometer.objects.filter(rotor=event.rotor).exclude(pk=event.anemometer_id).first()
    return holder is not None and _set_after(holder, day) and _rotor_before(holder, event) != event.rotor_id


def _fit_rotor(actor: Actor | None, event: ServiceEvent, old: ServiceEvent | None) -> None:
    if _body_has_moved_on(event, old) or _rotor_has_moved_on(event):
        return
    body = event.anemometer
    # Without a new rotor's name, only the rotor that is known to have come off is taken off.
    if event.rotor or body.rotor_id == _rotor_before(body, event):
        body.rotor = event.rotor
        save_anemometer(actor, body)


@audit.write_transaction()
def save_event(actor: Actor | None, event: ServiceEvent) -> ServiceEvent:
    """A change of rotor that nothing has followed also sets the fitted rotor, which new runs take."""
    old = ServiceEvent.objects.filter(pk=event.pk).first() if event.pk else None
    if _needs_owner(event, old):
        sold = past.sales([event.anemometer_id]).get(event.anemometer_id, ())
        event.customer_id = _owner_then(event, sold, Laboratory.current())
    changes = audit.differences(old, event)
    services.save(actor, event)
    if event.kind == EventKind.ROTOR_CHANGED and changes.keys() & FIELDS_THAT_FIT_A_ROTOR:
        _fit_rotor(actor, event, old)
    return event
