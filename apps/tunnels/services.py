"""A tunnel's settings, in the shapes that the science takes."""

from apps.anemometry.air import TunnelFactors
from apps.anemometry.budget import Floor, Term
from apps.instruments.models import AnemometerModel

from .models import Tunnel


def factors_of(tunnel: Tunnel, model: AnemometerModel | None = None) -> TunnelFactors:
    own = tunnel.blockage_factors.filter(model=model).first() if model and model.pk else None
    return TunnelFactors(
        (own or tunnel).blockage_factor, tunnel.calibration_factor, tunnel.pitot_head_coefficient
    )


def terms_of(tunnel: Tunnel) -> list[Term]:
    lines = tunnel.budget_lines.all()
    return [Term(line.source, line.quantity, line.value, line.relative, line.distribution) for line in lines]


def floor_of(tunnel: Tunnel) -> Floor:
    return Floor(tunnel.uncertainty_floor_mps, tunnel.uncertainty_floor_percent)
