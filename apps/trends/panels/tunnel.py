"""What a tunnel's page says of its reference anemometer."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from apps.anemometry.ageing.control import FEWEST_FOR_FIGURE
from apps.core.roles import STAFF, Actor
from apps.tunnels.models import Tunnel
from apps.web.links import add_link, edit_links
from apps.web.panels import Panel, notice
from apps.web.tables import Column, Table
from apps.web.values import Link, State

from .. import charts
from ..models import DoubtStatus, ReferenceAnemometer, TrendSettings, TunnelControl, TunnelDoubt
from ..services import control
from ..tables import REFERENCE_RUN_COLUMNS
from .doubts import standing_notices
from .instrument import calibration_link
from .upgrade import changed_verdicts

RUNS_SHOWN = 10
RUNS_CHARTED = 500
COLUMNS = (Column("Run", calibration_link), *REFERENCE_RUN_COLUMNS)


def alarm(chart: TunnelControl) -> Panel:
    since = timezone.localdate(chart.doubts[-1].after)
    link = Link("List them", f"{reverse('calibration-list')}?tunnel={chart.tunnel_id}&from={since}")
    text = (
        f"{chart.tunnel} is out of control: its reference anemometer was last within its limits on {since}. "
        "Find the cause, then run the reference again."
    )
    return notice(text, "bad", link)


def _alarms_without_a_doubt() -> QuerySet[TunnelControl]:
    """A chart stays out of control after its doubt is cleared, until the next good reference run."""
    open_ended = TunnelDoubt.objects.filter(status=DoubtStatus.STANDING, until=None)
    charts_out = TunnelControl.objects.filter(in_control=False).exclude(
        tunnel__in=open_ended.values("tunnel")
    )
    return charts_out.select_related("tunnel").defer("points")


def alarms(user: Actor) -> Iterator[Panel]:
    """For the home page: of all tunnels, and of an upgrade."""
    yield from changed_verdicts(user)
    yield from standing_notices(TunnelDoubt.visible_to(user))
    yield from map(alarm, _alarms_without_a_doubt())


def _reproducibility_text(figure_mps: float | None) -> str:
    assumed = TrendSettings.current().reproducibility_mps
    if not figure_mps:
        return (
            f"Until {FEWEST_FOR_FIGURE} good runs give a figure, its reproducibility is taken to be "
            f"{assumed:g} m/s (k = 1)."
        )
    text = f"Its reproducibility is {figure_mps:.3f} m/s (k = 1)."
    if figure_mps < assumed:
        text += f" The trends of instruments keep the assumed {assumed:g} m/s, which a chart can only raise."
    return text


def _chart(chart: TunnelControl) -> Panel:
    runs = chart.runs
    text = _reproducibility_text(chart.reproducibility_mps)
    if chart.points[-1]["density_corrected"]:
        text += " The reference responds to air density, and its shifts are corrected for that."
    states = {
        True: State("In control", "good"),
        False: State("Out of control", "bad"),
        None: State("One run so far"),
    }
    context: dict[str, Any] = {"state": states[chart.in_control], "text": text}
    if len(chart.points) > 1:
        context["charts"] = charts.control_charts(runs[-RUNS_CHARTED:])
    table = Table(COLUMNS, runs[::-1][:RUNS_SHOWN], cards=True)
    return Panel("Control chart", table, template="components/findings.html", context=context)


def control_notices(tunnel: Tunnel, user: Actor) -> Iterator[Panel]:
    if user.role not in STAFF:
        return
    yield from standing_notices(TunnelDoubt.visible_to(user).filter(tunnel=tunnel))
    if not control.up_to_date(tunnel):
        yield notice("A worker is bringing the control chart up to date.", live=True)
    yield from map(alarm, _alarms_without_a_doubt().filter(tunnel=tunnel))


def control_chart(tunnel: Tunnel, user: Actor) -> Iterator[Panel]:
    if user.role not in STAFF:
        return
    chart = TunnelControl.objects.filter(tunnel=tunnel).first()
    if chart and chart.points:
        yield _chart(chart)
    columns = (
        Column("Anemometer", "anemometer"),
        Column("Since", "since"),
        Column("", lambda row: edit_links(row, user)),
    )
    yield Panel(
        "Reference anemometer",
        Table(
            columns, ReferenceAnemometer.visible_to(user).filter(tunnel=tunnel).select_related("anemometer")
        ),
        "Name an anemometer that you run here regularly. Its results show whether the tunnel itself drifts.",
        links=add_link(ReferenceAnemometer, user, f"tunnel={tunnel.pk}"),
    )
