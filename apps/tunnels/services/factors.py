"""Changing what a tunnel's speeds and uncertainties are computed from."""

from apps.core import audit, services
from apps.core.record import required_text
from apps.core.roles import Actor

from ..models import BlockageFactor, BudgetLine, Tunnel

Setting = Tunnel | BlockageFactor | BudgetLine

OF_A_TUNNEL = (
    "calibration_factor",
    "blockage_factor",
    "pitot_head_coefficient",
    "uncertainty_floor_mps",
    "uncertainty_floor_percent",
    "flow_time_scale_s",
)
BEAR_ON_RESULTS = {
    Tunnel: OF_A_TUNNEL,
    BlockageFactor: ("tunnel", "model", "blockage_factor"),
    BudgetLine: ("tunnel", "quantity", "value", "relative", "distribution"),
}


def has_runs(tunnel: Tunnel) -> bool:
    return Tunnel.objects.filter(pk=tunnel.pk, runs__isnull=False).exists()


def needs_reason(setting: Setting) -> bool:
    """Whether saving it changes a value that results are computed from."""
    if setting.pk:
        old = type(setting).objects.get(pk=setting.pk)
        return any(name in BEAR_ON_RESULTS[type(setting)] for name in audit.differences(old, setting))
    if isinstance(setting, BlockageFactor):
        return setting.blockage_factor != setting.tunnel.blockage_factor and has_runs(setting.tunnel)
    return False


def _checked(reason: str) -> str:
    return required_text("reason", reason) if reason.strip() else ""


def save(actor: Actor, setting: Setting, reason: str = "") -> Setting:
    return services.save(actor, setting, _checked(reason))


@audit.write_transaction()
def remove(actor: Actor, part: BlockageFactor | BudgetLine, reason: str = "") -> None:
    services.check_deletable(part)
    audit.log(actor, "deleted", part, audit.differences(part, None), _checked(reason))
    part.delete()
