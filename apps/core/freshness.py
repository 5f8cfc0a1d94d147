"""Whether records have changed since someone looked at them. The audit trail holds the answer."""

from collections.abc import Iterable, Sequence

from django.db.models import Max, Q, QuerySet

from . import audit
from .hooks import Hook
from .models import AuditEntry, AuditHead
from .record import Record

# Each yields other records that a decision about this one rests on.
rests_on: Hook[[Record], Record] = Hook()
# Each yields sentences that a decision about this record rests on, and that no record holds as they are.
findings_about: Hook[[Record], str] = Hook()


def last_sequence() -> int:
    """Read it before the records that it is to stand for: a change in between then counts as unseen."""
    return AuditHead.objects.values_list("sequence", flat=True).get()


def records_behind(record: Record) -> list[Record]:
    return [record, *rests_on(record)]


def entries_of(records: Iterable[Record], with_parts: bool = True) -> QuerySet[AuditEntry]:
    """A record's parts are those whose `parent` it is."""
    wanted = Q(pk__in=[])
    for record in records:
        if record.pk is None:
            continue
        own = Q(object_type=record._meta.label_lower, object_id=record.pk)
        if with_parts:
            own |= Q(page=audit.key_of(record))
        wanted |= own & ~Q(action__in=record.routine_actions)
    return AuditEntry.objects.filter(wanted).order_by("sequence")


def entries_since(records: Iterable[Record], sequence: int, with_parts: bool = True) -> QuerySet[AuditEntry]:
    return entries_of(records, with_parts).filter(sequence__gt=sequence)


def last_change_of(records: Iterable[Record], with_parts: bool = True) -> int:
    return entries_of(records, with_parts).aggregate(last=Max("sequence"))["last"] or 0


def short_digest(texts: Sequence[str]) -> str:
    return audit.digest(list(texts))[:16]
