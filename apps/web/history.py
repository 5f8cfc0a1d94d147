"""The audit trail, as people read it."""

from collections.abc import Iterable, Iterator

from django.apps import apps
from django.urls import reverse
from django.utils.text import capfirst

from apps.core import audit
from apps.core.audit.people import People
from apps.core.models import AuditEntry
from apps.core.record import Record
from apps.core.roles import STAFF, Actor

from .changes import Change, ChangeReader
from .panels import Panel
from .tables import Column, Table

SHOWN = 100


def kind_of(entry: AuditEntry) -> str:
    return str(apps.get_model(entry.object_type)._meta.verbose_name)


def _subject(entry: AuditEntry, page: str) -> str:
    own = f"{entry.object_type}:{entry.object_id}" == page
    return f"the {kind_of(entry)}" if own else f"{kind_of(entry)} {entry.object_label}"


def history_panel(record: Record, user: Actor) -> Iterator[Panel]:
    if user.role not in STAFF:
        return
    key = audit.key_of(record.parent() or record)
    entries = list(AuditEntry.objects.filter(page=key)[:SHOWN])
    people = People.in_entries(entries)
    reader = ChangeReader(entries)
    context = {
        "entries": [
            (entry, people.name_of(entry), _subject(entry, key), reader.changes_of(entry))
            for entry in entries
        ],
        "more": f"{reverse('audit')}?record={key}" if len(entries) == SHOWN else "",
    }
    yield Panel("History", template="components/history.html", context=context)


def changes_table(entries: Iterable[AuditEntry]) -> Table:
    """A row for each value that was changed."""
    entries = list(entries)
    people = People.in_entries(entries)
    reader = ChangeReader(entries)
    rows = [
        {
            "entry": entry,
            "who": people.name_of(entry),
            "what": f"{capfirst(_subject(entry, entry.page))} {entry.action}",
            "change": change,
        }
        for entry in entries
        for change in reader.changes_of(entry) or [Change("", "", "")]
    ]
    columns = (
        Column("When", "entry__at"),
        Column("Who", "who"),
        Column("What", "what"),
        Column("Value", "change__label"),
        Column("Before", "change__old"),
        Column("After", "change__new"),
        Column("Reason", "entry__reason"),
    )
    return Table(columns, rows, cards=True)
