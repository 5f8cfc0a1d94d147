from apps.core import audit, services
from apps.core.roles import Actor
from apps.instruments.services import save_anemometer

from ..models import EventKind, ServiceEvent


@audit.write_transaction()
def save_event(actor: Actor | None, event: ServiceEvent) -> ServiceEvent:
    """A change of rotor that nothing has followed also sets the fitted rotor, which new runs take."""
    is_new = event.pk is None
    services.save(actor, event)
    if not is_new or event.kind != EventKind.ROTOR_CHANGED:
        return event
    body, day = event.anemometer, event.occurred_on
    if (
        body.calibrations.filter(performed_on__gt=day).exists()
        or body.events.filter(kind=event.kind, occurred_on__gt=day).exists()
    ):
        return event
    before = body.calibrations.filter(performed_on__lt=day).values_list("rotor", flat=True).first()
    if event.rotor or body.rotor_id == before:
        body.rotor = event.rotor
        save_anemometer(actor, body)
    return event
