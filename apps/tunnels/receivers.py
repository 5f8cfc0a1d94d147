from collections.abc import Iterator

from apps.core import freshness
from apps.core.db import planner
from apps.core.record import Record

from .models import Equipment


@freshness.findings_about.add
def in_service_today(record: Record) -> Iterator[str]:
    """A planned day can pass while a form is open, and leaves no audit entry."""
    if isinstance(record, Equipment):
        yield f"{record} is {'in' if record.in_service_today else 'out of'} service today."


# A lab has few tunnels, so an index on the tunnel narrows a search very little.
planner.ROWS_PER_COLUMN["tunnel_id"] = 30_000
