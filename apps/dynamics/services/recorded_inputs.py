"""What the lab's records supply of a calculator's inputs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError

from apps.anemometry.energy import REFERENCE_DENSITY_KGM3
from apps.core.roles import Actor
from apps.web.quantities import Quantity

from ..inputs import DENSITY, C
from ..models import TunnelTurbulence
from . import constants

LACKING = {
    "anemometer": "Give it, or name an anemometer whose dynamic tests you can see.",
    "tunnel": "Give it, or name a tunnel whose turbulence is on record.",
}


@dataclass(frozen=True)
class Supplied:
    """An input that the user left to a record, or, with no `origin`, to its usual value."""

    quantity: Quantity
    value: float
    origin: Any

    @property
    def text(self) -> str:
        return f"{self.quantity.form_scale * self.value:.4g}"


def _on_record(user: Actor, given: dict[str, Any]) -> dict[str, tuple[float, Any]]:
    found: dict[str, tuple[float, Any]] = {}
    if anemometer := given.get("anemometer"):
        density = given.get(DENSITY.name) or REFERENCE_DENSITY_KGM3
        known = constants.dynamic(user, anemometer.pk, anemometer.rotor_id, density)
        found = {name: (each.value, each.origin) for name, each in known.items() if each}
        if curvature := known["mu2"]:
            found[C.name] = curvature.value / 2, curvature.origin
    tunnel = given.get("tunnel")
    if tunnel and (turbulence := TunnelTurbulence.visible_to(user).filter(tunnel=tunnel).first()):
        found["intensity"] = turbulence.intensity_percent / 100, tunnel
        found["integral_scale_m"] = turbulence.integral_scale_m, tunnel
    return found


def complete(
    user: Actor, asks: Sequence[Quantity], given: dict[str, Any], assume: bool = False
) -> tuple[dict[str, Any], list[Supplied]]:
    """What was given wins over a record. What neither has is an error, unless `assume` is set."""
    values = dict(given)
    on_record = _on_record(user, given)
    supplied = []
    errors = {}
    for each in (each for each in asks if given.get(each.name) is None):
        values[each.name], origin = on_record.get(each.name, (each.usual, None))
        if not (origin or each.optional or assume):
            errors[each.name] = LACKING[each.source]
        elif each.source:
            supplied.append(Supplied(each, values[each.name], origin))
    if errors:
        raise ValidationError(errors)
    return values, supplied
