"""Any two calibrations: how far apart they are, and what that is worth in energy."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError

from apps.anemometry import energy
from apps.anemometry.ageing import history
from apps.anemometry.ageing.history import AT_10, SERVICES, SPEEDS_MPS, WITH_TOLERANCE, Observation
from apps.anemometry.energy import CannotAssess, Constants, Wind
from apps.calibrations.models import Calibration
from apps.core.roles import Actor, Role
from apps.trends.models import ServiceEvent
from apps.trends.services.histories import Reader

from ..models import PowerCurve
from . import sensitivity
from .outcomes import TYPICAL_MEAN_MPS, VOID

VERDICTS = {
    "unchanged": "No change shown",
    "within_tolerance": "Changed, within tolerance",
    "out_of_tolerance": "Out of tolerance",
}
ERRORS = {
    "resource_assessment": energy.resource_assessment_error,
    "power_curve_test": energy.power_curve_test_error,
}


def _verdict(rows: list[dict[str, float]], tolerance: float) -> tuple[str, str]:
    judged = rows[WITH_TOLERANCE]
    worst = max(judged, key=lambda row: abs(row["shift_mps"]))
    way = "low" if worst["shift_mps"] > 0 else "high"
    size = (
        f"On the first constants, {worst['speed_mps']:g} m/s reads "
        f"{abs(worst['shift_mps']):.3f} m/s too {way} by the second"
    )
    if abs(worst["shift_mps"]) > tolerance + 1e-12:
        return "out_of_tolerance", f"{size}, beyond the tolerance of {tolerance:g} m/s."
    if any(abs(row["shift_mps"]) > 2 * row["shift_uncertainty_mps"] for row in judged):
        return (
            "within_tolerance",
            f"{size}. That is more than their uncertainty, but within the tolerance of {tolerance:g} m/s.",
        )
    return "unchanged", "At 4, 7 and 10 m/s the two agree within their uncertainty, and within the tolerance."


def _air_remark(
    user: Actor, calibration: Calibration, first: Observation, second: Observation, least: float
) -> str:
    if not first.air_density_kgm3 or not second.air_density_kgm3:
        return ""
    if abs(difference := second.air_density_kgm3 - first.air_density_kgm3) < least:
        return ""
    try:
        found = sensitivity.estimated(
            calibration.anemometer, user.customer_id if user.role == Role.CUSTOMER else None
        )[0]
    except CannotAssess:
        found = None
    if found is None or not found.established:
        return (
            f"The air densities differ by {difference:+.3f} kg/m³, which may account for some of the shift."
        )
    share = found.on_speeds(first.constants)[0][AT_10] * difference
    rest = history.shifts(first, second)[AT_10] - share
    return (
        f"The air densities differ by {difference:+.3f} kg/m³, which accounts "
        f"for {share:+.3f} m/s of the shift at 10 m/s. That leaves {round(rest, 3) + 0:+.3f} m/s."
    )


def _remarks(
    user: Actor, before: Calibration, after: Calibration, first: Observation, second: Observation
) -> Iterator[str]:
    for which, calibration, seen in (("first", before, first), ("second", after, second)):
        if calibration.status in VOID:
            yield f"The {which} calibration is {calibration.status}."
        if seen.tunnel_in_doubt:
            yield f"The tunnel's own check was outside its limits at the time of the {which} calibration."
    if first.site != second.site:
        yield "They come from different tunnels, so each tunnel's own uncertainty is included."
    if before.anemometer_id != after.anemometer_id:
        yield "These are two instruments, so the difference is not ageing."
        return
    events = ServiceEvent.visible_to(user).filter(anemometer=before.anemometer_id, kind__in=SERVICES)
    periods = history.split([first, second], [history.Event(each.occurred_on, each.kind) for each in events])
    if len(periods[0].observations) == 1:
        yield "A service or a change of rotor lies between them, so the difference is not ageing alone."


def _cost(
    curve: PowerCurve, wind: Wind, used: Constants, true: Constants, spread_mps: float, price: float | None
) -> dict[str, Any]:
    try:
        aep = energy.productive_energy(curve.curve, wind)
    except CannotAssess as error:
        raise ValidationError({"mean_speed_mps": str(error)}) from None
    cost: dict[str, Any] = {
        "power_curve": curve.pk,
        "mean_speed_mps": wind.mean_mps,
        "weibull_shape": wind.shape,
        "aep_mwh": aep,
    }
    for name, error_of in ERRORS.items():
        # The uncertainty of the shift at 10 m/s, taken to hold at all speeds.
        low, mwh, high = (
            error_of(curve.curve, wind, used, Constants(true.slope, true.offset + side * 2 * spread_mps))
            for side in (-1, 0, 1)
        )
        for unit, factor in (("percent", 100 / aep), ("mwh", 1), ("money", price)):
            cost[f"{name}_{unit}"] = None if factor is None else mwh * factor
            cost[f"{name}_expanded_uncertainty_{unit}"] = (
                None if factor is None else abs(high - low) / 2 * factor
            )
    return cost


def default_curve(user: Actor) -> PowerCurve | None:
    return PowerCurve.visible_to(user).filter(created_by=None).order_by("pk").first()


def compare(
    user: Actor,
    before: Calibration,
    after: Calibration,
    power_curve: PowerCurve | None = None,
    mean_speed_mps: float = TYPICAL_MEAN_MPS,
    weibull_shape: float = energy.RAYLEIGH_SHAPE,
    price_per_mwh: float | None = None,
) -> dict[str, Any]:
    """The cost is that of measuring with the constants of `before` where those of `after` hold."""
    if before == after:
        raise ValidationError({"after": "Choose two different calibrations."})
    if before.output != after.output or min(before.slope, after.slope) <= 0:
        raise ValidationError({"after": "Both need the same kind of output, and a positive slope."})
    reader = Reader()
    seen = {
        each.observation.calibration: each.observation
        for each in reader.results(Calibration.objects.filter(pk__in=[before.pk, after.pk]))
    }
    first = seen[before.pk]
    second = seen[after.pk]
    limits = reader.settings.limits
    columns = SPEEDS_MPS, history.shifts(first, second), history.shift_uncertainties(first, second)
    rows = [
        dict(zip(("speed_mps", "shift_mps", "shift_uncertainty_mps"), map(float, row), strict=True))
        for row in zip(*columns, strict=True)
    ]
    verdict, reason = _verdict(rows, limits.tolerance_mps)
    remarks = [
        *_remarks(user, before, after, first, second),
        _air_remark(user, before, first, second, limits.least_density_span_kgm3),
    ]
    curve = power_curve or default_curve(user)
    wind = Wind(mean_speed_mps, weibull_shape)
    spread = rows[AT_10]["shift_uncertainty_mps"]
    return {
        "before": before.pk,
        "after": after.pk,
        "verdict": verdict,
        "reason": reason,
        "tolerance_mps": limits.tolerance_mps,
        "shifts": rows,
        "remarks": list(filter(None, remarks)),
        "energy": curve and _cost(curve, wind, first.constants, second.constants, spread, price_per_mwh),
    }
