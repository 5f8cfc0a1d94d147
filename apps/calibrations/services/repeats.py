"""Finds a run that was entered or sent twice."""

from collections.abc import Sequence
from datetime import timedelta

from ..models import Calibration, CalibrationStatus, Point, Run

# The entry page takes a time to the minute, and tunnel software sends it to the second.
SAME_TIME = timedelta(minutes=1)
OPENING = "This run repeats run"
VOID = (CalibrationStatus.REJECTED, CalibrationStatus.WITHDRAWN)


def _readings(points: Sequence[Point]) -> list[tuple[float, float | None, float | None]]:
    return [(point.output, point.reference_speed_mps, point.dynamic_pressure_pa) for point in points]


def warning_about(run: Run, points: Sequence[Point]) -> str:
    """Empty unless an earlier run that still counts has the same instrument, time and readings."""
    candidates = Run.objects.filter(
        anemometer=run.anemometer_id,
        performed_at__gt=run.performed_at - SAME_TIME,
        performed_at__lt=run.performed_at + SAME_TIME,
        pk__lt=run.pk,
        abandoned=False,
    ).exclude(calibration__status__in=VOID)
    same_start = candidates.filter(points__position=1, points__output=points[0].output)
    for earlier in same_start.order_by("pk"):
        if _readings(list(earlier.points.defer("samples"))) == _readings(points):
            return (
                f"{OPENING} {earlier.pk}: it has the same anemometer, time and points. "
                "If it was entered twice, a signatory should reject one of the two."
            )
    return ""


def is_marked(calibration: Calibration) -> bool:
    return any(warning.startswith(OPENING) for warning in calibration.warnings)
