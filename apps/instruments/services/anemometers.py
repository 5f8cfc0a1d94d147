from apps.core import audit, services
from apps.core.roles import Actor

from ..models import Anemometer


@audit.write_transaction()
def save_anemometer(actor: Actor | None, anemometer: Anemometer) -> Anemometer:
    """A rotor sits on one body at a time, so fitting it takes it off the other."""
    if anemometer.rotor_id:
        for other in Anemometer.objects.filter(rotor=anemometer.rotor_id).exclude(pk=anemometer.pk):
            services.change(actor, other, "changed", f"Its rotor moved to {anemometer}.", rotor=None)
    return services.save(actor, anemometer)
