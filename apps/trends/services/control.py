"""A tunnel's control chart, and what it means for the runs in that tunnel."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import date
from itertools import pairwise

from django.db.models import Q, QuerySet

from apps.anemometry.ageing.control import ControlChart, control_chart, reproducibility_for_instruments
from apps.anemometry.ageing.history import Observation
from apps.calibrations.models import Calibration, Run, RunStatus
from apps.core import jobs
from apps.core.models import Job
from apps.instruments.models import Anemometer
from apps.tunnels.models import Tunnel

from ..models import ReferenceAnemometer, TrendSettings, TunnelControl
from . import doubts, refreshing
from .histories import History, Reader


def tunnels_using(anemometers: Q) -> set[int]:
    """Those that have one of these as their reference."""
    return set(ReferenceAnemometer.objects.filter(anemometers).values_list("tunnel", flat=True))


def request(tunnel_ids: Iterable[int]) -> None:
    for tunnel_id in tunnel_ids:
        jobs.enqueue(refreshing.TUNNEL, tunnel_id)


def examine(tunnel_ids: Iterable[int]) -> None:
    """Raise doubts in the transaction that brings their evidence, and leave the rest to a worker.

    Before a worker came to it, a run could be approved, or the evidence taken away.
    """
    for tunnel_id in tunnel_ids:
        doubts.record(tunnel_id, current_chart(tunnel_id))
        jobs.enqueue(refreshing.TUNNEL, tunnel_id)


def _series(tunnel_id: int, reader: Reader) -> list[list[Observation]]:
    references = list(ReferenceAnemometer.objects.filter(tunnel=tunnel_id))
    if not references:
        return []
    histories = reader.histories([each.anemometer_id for each in references])
    series = []
    spans = pairwise([*(each.since for each in references), date.max])
    for reference, (start, end) in zip(references, spans, strict=True):
        past = histories[reference.anemometer_id]
        here = [each for each in past.results if each.observation.site == f"tunnel {tunnel_id}"]
        in_span = History(
            [each for each in here if start <= each.observation.performed_on < end], past.events
        )
        series += [period.observations for period in in_span.periods() if period.observations]
    return series


def current_chart(tunnel_id: int) -> ControlChart:
    reader = Reader()
    settings = reader.settings
    return control_chart(_series(tunnel_id, reader), settings.reproducibility_mps, settings.limits)


def chart_tunnel(tunnel_id: int) -> jobs.Commit:
    chart = current_chart(tunnel_id)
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
        doubts.record(tunnel_id, chart)
        assumed = TrendSettings.current().reproducibility_mps
        before = reproducibility_for_instruments(old.reproducibility_mps, assumed)
        if before != reproducibility_for_instruments(control.reproducibility_mps, assumed):
            results = Calibration.objects.filter(tunnel=tunnel_id)
            refreshing.request(Anemometer.objects.filter(pk__in=results.values("anemometer")))

    return store


def unfitted_reference_runs(tunnel: Tunnel) -> QuerySet[Run]:
    return Run.objects.filter(
        tunnel=tunnel, status=RunStatus.QUEUED, anemometer__in=tunnel.references.values("anemometer")
    )


def up_to_date(tunnel: Tunnel) -> bool:
    if unfitted_reference_runs(tunnel).exists():
        return False
    return not Job.objects.filter(kind=refreshing.TUNNEL, subject_id=tunnel.pk).exists()
