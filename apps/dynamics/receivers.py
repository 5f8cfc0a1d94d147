from collections.abc import Iterator

from apps.core import freshness
from apps.core.record import Record

from .models import DynamicTest
from .services import lines


@freshness.findings_about.add
def lost_calibration(record: Record) -> Iterator[str]:
    if isinstance(record, DynamicTest) and (cause := lines.why_void(record)):
        yield cause
