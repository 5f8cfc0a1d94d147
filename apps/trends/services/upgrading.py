"""What a lab from before stored doubts needs once. It is audited, which a migration's models cannot be."""

from datetime import date, datetime
from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from apps.anemometry.ageing.control import ControlChart, Point
from apps.core import audit

from ..models import ServiceEvent, TunnelControl
from . import doubts, events

MIGRATION = ("trends", "0002_tunnel_doubts")


def _stored_chart(control: TunnelControl) -> ControlChart:
    points = []
    for stored in control.points:
        times = {
            "performed_at": datetime.fromisoformat(stored["performed_at"]),
            "performed_on": date.fromisoformat(stored["performed_on"]),
        }
        points.append(Point(**(stored | times)))
    return ControlChart(points, control.doubts, control.reproducibility_mps)


@audit.write_transaction()
def catch_up() -> None:
    for control in TunnelControl.objects.all():
        doubts.record(control.tunnel_id, _stored_chart(control))
    events.return_to_earlier_owners(ServiceEvent.objects.all())


def after_migrating(plan: Any = None, **_: Any) -> None:
    applied = [(step.app_label, step.name) for step, backwards in plan or () if not backwards]
    if MIGRATION not in applied:
        return
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        catch_up()
