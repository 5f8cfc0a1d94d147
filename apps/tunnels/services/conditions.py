"""A tunnel's settings, in the shapes that the science takes."""

from apps.anemometry.air import TunnelFactors
from apps.anemometry.budget import Floor, Term
from apps.instruments.models import AnemometerModel

from ..models import BlockageFactor, BudgetLine, Tunnel


def factors_of(tunnel: Tunnel, model: AnemometerModel | None = None) -> TunnelFactors:
    own = BlockageFactor.objects.filter(tunnel=tunnel.pk, model=model.pk).first() if model else None
    return TunnelFactors(
        (own or tunnel).blockage_factor, tunnel.calibration_factor, tunnel.pitot_head_coefficient
    )


def terms_of(tunnel: Tunnel) -> list[Term]:
    lines = BudgetLine.objects.filter(tunnel=tunnel.pk)
    return [Term(line.source, line.quantity, line.value, line.relative, line.distribution) for line in lines]


def floor_of(tunnel: Tunnel) -> Floor:
    return Floor(tunnel.uncertainty_floor_mps, tunnel.uncertainty_floor_percent)
