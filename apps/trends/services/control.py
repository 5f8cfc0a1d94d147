"""A tunnel's control chart, and what it means for the runs in that tunnel."""

from dataclasses import asdict
from datetime import date
from itertools import pairwise

from django.db.models import Q
from django.utils import timezone

from apps.anemometry.ageing.control import control_chart
from apps.anemometry.ageing.history import Observation
from apps.calibrations.models import Calibration, Run, RunStatus
from apps.core import jobs
from apps.core.models import Job
from apps.instruments.models import Anemometer
from apps.tunnels.models import Tunnel

from ..models import ReferenceAnemometer, TunnelControl
from . import refreshing
from .histories import History, Reader


def request_for(anemometers: Q) -> None:
    """For each tunnel that has one of these as its reference."""
    for tunnel_id in set(ReferenceAnemometer.objects.filter(anemometers).values_list("tunnel", flat=True)):
        jobs.enqueue(refreshing.TUNNEL, tunnel_id)


def _series(tunnel_id: int, reader: Reader) -> list[list[Observation]]:
    references = list(ReferenceAnemometer.objects.filter(tunnel=tunnel_id))
    histories, series = reader.histories([each.anemometer_id for each in references]), []
    spans = pairwise([*(each.since for each in references), date.max])
    for reference, (start, end) in zip(references, spans, strict=True):
        past = histories[reference.anemometer_id]
        here = [each for each in past.results if each.observation.site == f"tunnel {tunnel_id}"]
        in_span = History(
            [each for each in here if start <= each.observation.performed_on < end], past.events
        )
        series += [period.observations for period in in_span.periods() if period.observations]
    return series


def chart_tunnel(tunnel_id: int) -> jobs.Commit:
    reader = Reader()
    chart = control_chart(
        _series(tunnel_id, reader), reader.settings.reproducibility_mps, reader.settings.limits
    )
    control = TunnelControl(
        tunnel_id=tunnel_id,
        points=[asdict(point) for point in chart.points],
        spans_in_doubt=[
            [each.after.isoformat(), each.until and each.until.isoformat()] for each in chart.doubts
        ],
        in_control=not chart.points[-1].fault if len(chart.points) > 1 else None,
        reproducibility_mps=chart.reproducibility_mps,
    )

    def store() -> None:
        if not Tunnel.objects.filter(pk=tunnel_id).exists():
            return
        old = TunnelControl.objects.filter(tunnel=tunnel_id).first() or TunnelControl()
        control.save()
        affected = Calibration.objects.filter(tunnel=tunnel_id)
        if old.reproducibility_mps == control.reproducibility_mps:
            changed = [each.after for each in set(old.doubts) ^ set(control.doubts)]
            affected = affected.filter(performed_at__gt=min(changed)) if changed else affected.none()
        refreshing.request(Anemometer.objects.filter(pk__in=affected.values("anemometer")))

    return store


def up_to_date(tunnel: Tunnel) -> bool:
    waiting = Run.objects.filter(
        tunnel=tunnel, status=RunStatus.QUEUED, anemometer__in=tunnel.references.values("anemometer")
    )
    return not (waiting.exists() or Job.objects.filter(kind=refreshing.TUNNEL, subject_id=tunnel.pk).exists())


def doubt_about(calibration: Calibration) -> str:
    control = getattr(calibration.tunnel, "control", None)
    if not control or not (doubt := control.doubt_at(calibration.performed_at)):
        return ""
    end = (
        f"until {timezone.localdate(doubt.until)}"
        if doubt.until
        else "and has not been back within them since"
    )
    return (
        f"The tunnel may have been out of control: its reference anemometer left its limits after "
        f"{timezone.localdate(doubt.after)}, {end}. A change in this result may be the tunnel's."
    )
