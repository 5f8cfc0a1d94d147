"""Finds a result that would go to another customer than the one who owned the instrument at its run."""

from collections.abc import Iterable, Iterator
from datetime import timedelta

from apps.accounts.models import Customer
from apps.calibrations.models import Calibration
from apps.trends.services import past

# A page that lists many calibrations leaves their earlier owners under this name.
PREFETCHED = "_earlier_owner"
# The entry page takes a run's time to the minute.
SAME_TIME = timedelta(minutes=1)


def _earlier_owners(calibrations: list[Calibration]) -> Iterator[Customer | None]:
    changes = past.changes_of("customer", {calibration.anemometer_id for calibration in calibrations})
    sellers = Customer.objects.in_bulk(
        {change.old for each in changes.values() for change in each if change.old}
    )
    for calibration in calibrations:
        later_sellers = [
            sellers[change.old]
            for change in changes.get(calibration.anemometer_id, ())
            if change.old in sellers and change.at > calibration.performed_at + SAME_TIME
        ]
        is_another = later_sellers and later_sellers[0].pk != calibration.customer_id
        yield later_sellers[0] if is_another else None


def prefetch(calibrations: Iterable[Calibration]) -> None:
    listed = list(calibrations)
    for calibration, owner in zip(listed, _earlier_owners(listed), strict=True):
        setattr(calibration, PREFETCHED, owner)


def earlier_owner(calibration: Calibration) -> Customer | None:
    """Who owned the instrument at the time of the run. None if that is the result's own customer."""
    if not hasattr(calibration, PREFETCHED):
        return next(_earlier_owners([calibration]))
    owner: Customer | None = getattr(calibration, PREFETCHED)
    return owner
