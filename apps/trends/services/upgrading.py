"""What a lab from an older release needs once. It is audited, which a migration's models cannot be."""

from datetime import date, datetime
from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from apps.anemometry.ageing.control import ControlChart, Point
from apps.core import audit

from ..models import ServiceEvent, TunnelControl
from . import control, doubts, events, rejudging

MIGRATION = ("trends", "0002_tunnel_doubts")


def _stored_chart(chart: TunnelControl) -> ControlChart:
    points = []
    for stored in chart.points:
        times = {
            "performed_at": datetime.fromisoformat(stored["performed_at"]),
            "performed_on": date.fromisoformat(stored["performed_on"]),
        }
        points.append(Point(**(stored | times)))
    return ControlChart(points, chart.doubts, chart.reproducibility_mps)


@audit.write_transaction()
def catch_up() -> None:
    for stored in TunnelControl.objects.all():
        # Today's rules come first, so that a false alarm of the old ones does not become a doubt.
        chart = control.current_chart(stored.tunnel_id)
        doubts.record(stored.tunnel_id, chart if chart.points else _stored_chart(stored))
    events.return_to_earlier_owners(ServiceEvent.objects.all())


def after_migrating(plan: Any = None, **_: Any) -> None:
    applied = [(step.app_label, step.name) for step, backwards in plan or () if not backwards]
    if not applied:
        return
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    rejudging.begin()
    if MIGRATION in applied:
        catch_up()
