import csv
import io
from datetime import datetime, timedelta

import pytest

from apps.core.models import AuditEntry

TICK = timedelta(microseconds=1)


@pytest.mark.parametrize(
    ("zone", "day", "start", "hours"),
    [
        ("Pacific/Auckland", "2024-06-10", "2024-06-09T12:00Z", 24),
        ("America/Denver", "2024-03-10", "2024-03-10T07:00Z", 23),
        ("Europe/Madrid", "2024-10-27", "2024-10-26T22:00Z", 25),
        ("America/Santiago", "2024-09-08", "2024-09-08T04:00Z", 23),  # It has no midnight.
        ("America/Havana", "2024-11-03", "2024-11-03T04:00Z", 25),  # It has two.
        ("America/Santiago", "2024-04-06", "2024-04-06T03:00Z", 25),  # Its last hour comes twice.
        ("America/Nuuk", "2024-03-30", "2024-03-30T02:00Z", 23),  # It has no last hour.
    ],
)
def test_the_date_filter_takes_days_in_the_labs_time_zone(lab, zone, day, start, hours):
    lab.admin.patch("laboratory/", {"time_zone": zone})
    begins = datetime.fromisoformat(start)
    ends = begins + timedelta(hours=hours)
    moments = {"before": begins - TICK, "first": begins, "last": ends - TICK, "after": ends}
    AuditEntry.objects.bulk_create(
        AuditEntry(
            sequence=number,
            at=moment,
            actor=name,
            object_type="core.storedfile",
            object_id=1,
            page="core.storedfile:1",
            changes="{}",
        )
        for number, (name, moment) in enumerate(moments.items(), 1000)
    )

    def listed(query):
        export = lab.signatory.page(f"/audit/?format=csv&record=core.storedfile:1&sort=at&{query}")
        return [row["Who"] for row in csv.DictReader(io.StringIO(export))]

    assert listed(f"from={day}") == ["first", "last", "after"]
    assert listed(f"to={day}") == ["before", "first", "last"]
    assert listed("from=0001-01-01&to=9999-12-31") == list(moments)
