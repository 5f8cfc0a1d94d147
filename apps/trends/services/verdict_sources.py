"""This app's verdicts, as an upgrade compares them."""

from collections.abc import Collection, Iterator

from django.db.models import Q

from apps.core.jobs.rejudging import Source, Subject
from apps.instruments.models import Anemometer

from ..models import Trend, TunnelControl, trend_label
from . import control, refreshing


def _trend_verdicts() -> dict[int, str]:
    rows = Trend.objects.values_list("pk", "status", "conclusive")
    return {pk: trend_label(status, conclusive) for pk, status, conclusive in rows}


def _request_trends() -> None:
    refreshing.request(Anemometer.objects.filter(trend__isnull=False))


def _instruments(ids: Collection[int]) -> Iterator[Subject]:
    trends = Trend.objects.filter(pk__in=ids).order_by("-urgency", "pk")
    reasons = dict(trends.values_list("pk", "for_staff__degradation__reason"))
    anemometers = Anemometer.objects.in_bulk(ids)
    for pk, reason in reasons.items():
        yield Subject(pk, str(anemometers[pk]), anemometers[pk].get_absolute_url(), reason or "")


def _chart_verdict(chart: TunnelControl) -> str:
    state = "Out of control" if chart.in_control is False else "In control"
    return f"{state}; times in doubt: {len(chart.spans_in_doubt)}"


def _chart_verdicts() -> dict[int, str]:
    charts = TunnelControl.objects.exclude(in_control=None).defer("points")
    return {chart.pk: _chart_verdict(chart) for chart in charts}


def _request_charts() -> None:
    control.request(control.tunnels_using(Q()))


def _tunnels(ids: Collection[int]) -> Iterator[Subject]:
    for chart in TunnelControl.objects.filter(pk__in=ids).select_related("tunnel"):
        failed = sum(bool(point["fault"]) for point in chart.points)
        reason = f"Reference runs that fail the chart: {failed} of {len(chart.points)}."
        yield Subject(chart.pk, str(chart.tunnel), chart.tunnel.get_absolute_url(), reason)


TRENDS = Source(
    label="Ageing",
    verdicts=_trend_verdicts,
    request=_request_trends,
    job_kinds=(refreshing.INSTRUMENTS, refreshing.MODEL),
    subjects=_instruments,
)
CHARTS = Source(
    label="Control chart",
    verdicts=_chart_verdicts,
    request=_request_charts,
    job_kinds=(refreshing.TUNNEL,),
    subjects=_tunnels,
)
