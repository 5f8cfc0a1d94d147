"""Who owned an instrument on a past day, and when its rotor was last set. The audit trail says both."""

import json
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache

from apps.accounts.models import Customer, Laboratory
from apps.core.models import AuditEntry
from apps.instruments.models import Anemometer


@dataclass(frozen=True)
class Change:
    """Of one of an instrument's links. Its registration is a change from None."""

    at: datetime
    day: date
    old: int | None


def changes_of(field: str, anemometer_ids: Collection[int] | None = None) -> dict[int, list[Change]]:
    """By instrument, oldest first."""
    entries = AuditEntry.objects.filter(
        object_type=Anemometer._meta.label_lower, changes__contains=f'"{field}"'
    )
    if anemometer_ids is not None:
        entries = entries.filter(object_id__in=anemometer_ids)
    lab = cache(Laboratory.current)
    found = defaultdict(list)
    for anemometer_id, at, text in entries.order_by("sequence").values_list("object_id", "at", "changes"):
        if pair := json.loads(text).get(field):
            found[anemometer_id].append(Change(at, lab().date_of(at), pair[0]))
    return found


def sales(anemometer_ids: Collection[int] | None = None) -> dict[int, list[Change]]:
    """Changes of owner, with the seller as `old`. One who has been deleted since had no records."""
    customers = set(Customer.objects.values_list("pk", flat=True))
    return {
        anemometer_id: [change for change in changes if change.old in customers]
        for anemometer_id, changes in changes_of("customer", anemometer_ids).items()
    }


def next_sale(sold: Sequence[Change], day: date) -> Change | None:
    """The day of a sale counts as the seller's."""
    return next((sale for sale in sold if sale.day >= day), None)
