"""What the entry page takes over from earlier runs, so that the next needs its serial and readings alone."""

from datetime import timedelta
from typing import Any

from django.utils import timezone

from ..models import Point, Run
from ..points import AIR

SAME_BENCH = ("tunnel", "procedure", "mounting_diameter_mm")
SAME_BATCH = ("customer", "order_reference", "received_on", "condition_on_receipt", "stage", "mounting_notes")
AIR_KEEPS = timedelta(hours=1)


def same_bench(last: Run) -> dict[str, Any]:
    return {name: last.serializable_value(name) for name in SAME_BENCH}


def same_batch(last: Run) -> dict[str, Any]:
    values = {name: last.serializable_value(name) for name in SAME_BATCH}
    return values | {"model": last.anemometer.model_id} | _fresh_air(last)


def shared_air(run: Run) -> dict[str, float]:
    """Empty where the points have each their own."""
    readings = set(run.points.values_list(*AIR))
    pairs = zip(AIR, readings.pop(), strict=True) if len(readings) == 1 else ()
    return {name: value for name, value in pairs if value is not None}


def _fresh_air(last: Run) -> dict[str, float]:
    """Its age counts from the first run that had it, or a batch would keep the morning's air all day."""
    air = shared_air(last)
    same_day = Run.objects.filter(
        performed_at__range=(last.performed_at - timedelta(days=1), last.performed_at), tunnel=last.tunnel_id
    )
    stale = same_day.filter(performed_at__lt=timezone.now() - AIR_KEEPS)
    return {} if Point.objects.filter(run__in=stale, **air).exists() else air
