"""Runs that a correction of their time or tunnel took out of a doubt about a tunnel."""

import json
from collections.abc import Iterator
from datetime import datetime

from apps.calibrations.models import Calibration, CalibrationStatus, Run
from apps.core.models import AuditEntry

from ..models import TunnelDoubt
from . import doubt_notices


def _earlier_entries(run: Run) -> Iterator[tuple[int, datetime, AuditEntry]]:
    """Each tunnel and time that the run has had, latest first, with the correction that ended it."""
    tunnel_id = run.tunnel_id
    performed_at = run.performed_at
    corrections = AuditEntry.objects.filter(
        object_type=Run._meta.label_lower, object_id=run.pk, action="corrected"
    )
    for correction in corrections.order_by("-sequence"):
        changes = json.loads(correction.changes)
        if "tunnel" in changes:
            tunnel_id = changes["tunnel"][0]
        if "performed_at" in changes:
            performed_at = datetime.fromisoformat(changes["performed_at"][0])
        if changes.keys() & {"tunnel", "performed_at"}:
            yield tunnel_id, performed_at, correction


def _was_corrected(calibration: Calibration) -> bool:
    """Whoever corrects a run becomes a contributor. Rows that share their tunnel share one query."""
    tunnel = calibration.tunnel
    if tunnel is None:
        return False
    if "corrected_runs" not in vars(tunnel):
        # Found by their status, since a search by tunnel would read all of its runs.
        pending = Calibration.objects.filter(
            status=CalibrationStatus.PENDING, run__contributors__isnull=False
        )
        vars(tunnel)["corrected_runs"] = set(pending.order_by().values_list("run", flat=True))
    return calibration.run_id in vars(tunnel)["corrected_runs"]


def warnings(calibration: Calibration) -> Iterator[str]:
    """Until the result has been reviewed."""
    if calibration.status != CalibrationStatus.PENDING or doubt_notices.holding_over(calibration):
        return
    if not _was_corrected(calibration) or calibration.run is None:
        return
    for tunnel_id, performed_at, correction in _earlier_entries(calibration.run):
        doubts = TunnelDoubt.holding().filter(tunnel=tunnel_id).select_related("tunnel").defer("evidence")
        if doubt := next((each for each in doubts if each.covers(performed_at)), None):
            yield (
                f"A correction took this run out of a doubt about {doubt.tunnel}. Check its time and tunnel. "
                f"{correction.actor} gave this reason: {correction.reason}"
            )
            return
