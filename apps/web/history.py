"""The audit trail, as people read it."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.apps import apps
from django.db.models import QuerySet
from django.http import HttpResponse
from django.template.loader import render_to_string
from django.urls import NoReverseMatch, reverse
from django.utils.text import capfirst

from apps.core import audit
from apps.core.audit import search
from apps.core.audit.people import People
from apps.core.models import AuditEntry, AuditHead
from apps.core.record import Record
from apps.core.roles import SIGNATORIES, Actor

from .changes import Change, ChangeReader
from .panels import Section
from .tables import Column, Table
from .values import Link
from .views.base import LONGEST_ID
from .views.list import LONGEST_SEARCH, Filter, ListPage, between_dates

SHOWN = 100
MOST_CHANGES_UNFOLDED = 4


def _kind(entry: AuditEntry) -> str:
    return str(apps.get_model(entry.object_type)._meta.verbose_name)


def _subject(entry: AuditEntry, page: str) -> str:
    own = f"{entry.object_type}:{entry.object_id}" == page
    return f"the {_kind(entry)}" if own else f"{_kind(entry)} {entry.object_label}"


def readable_changes(entry: AuditEntry) -> list[Change]:
    """The label, the old value and the new value of each field that the entry changed."""
    return ChangeReader([entry]).changes_of(entry)


def history_section(record: Record) -> Section:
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
    return Section("History", template="components/history.html", context=context, order=100)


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
    return Table(columns, rows)


def _page_link(entry: AuditEntry) -> Link | str:
    label, _, pk = entry.page.partition(":")
    name = entry.object_label[:12] if entry.object_type == "core.storedfile" else entry.object_label
    try:
        return Link(name, reverse(label.partition(".")[2], args=[pk]))
    except NoReverseMatch:
        return name


def _kinds(user: Actor) -> list[tuple[str, str]]:
    return sorted((kind.object_type, capfirst(kind.name)) for kind in search.kinds())


def _trail_table(entries: Sequence[AuditEntry]) -> Table:
    people = People.in_entries(entries)
    reader = ChangeReader(entries)

    def who(entry: AuditEntry) -> Link | str:
        person = people.person_of(entry)
        return Link(people.name_of(entry), f"?person={person.id}") if person else entry.actor

    def changed(entry: AuditEntry) -> str:
        changes = reader.changes_of(entry)
        if not changes:
            return ""
        # Every value of a new record is a change, and would bury the corrections.
        only_new_values = not any(change.old for change in changes)
        folded = only_new_values and len(changes) > MOST_CHANGES_UNFOLDED
        return render_to_string("components/changed_values.html", {"changes": changes, "folded": folded})

    columns = (
        Column("No.", "sequence", number=True),
        Column("When", "at"),
        Column("Who", who, "actor"),
        Column("Action", "action"),
        Column("Kind", _kind, "object_type"),
        Column("Record", _page_link, "object_label"),
        Column("Changed", changed),
        Column("Reason", "reason"),
    )
    return Table(columns, entries, cards=True)


class AuditTrail(ListPage):
    roles = SIGNATORIES
    title = "Audit trail"
    intro = "Every change, chained by hashes. The command “calibration-lab verify” checks the chain."
    empty = "Changes appear here as soon as someone makes one."
    search_hint = "Person, record, field, value or reason"
    filters = (
        Filter("object_type", "Kind", _kinds),
        *between_dates("at__date"),
        Filter("record", "", lookup="page"),
    )

    @classmethod
    def rows_for(cls, user: Actor) -> QuerySet[Any]:
        return AuditEntry.objects.all()

    @classmethod
    def matching(cls, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
        return search.matching(rows, text[:LONGEST_SEARCH].split())

    @classmethod
    def columns_for(cls, user: Actor) -> Sequence[Column]:
        """Those of the export. "Who" is the user name that the hash covers."""
        people = People()

        def person_id(entry: AuditEntry) -> int | None:
            person = people.person_of(entry)
            return person.id if person else None

        return (
            Column("No.", "sequence", number=True),
            Column("When", "at"),
            Column("Who", "actor"),
            Column("Action", "action"),
            Column("Kind", _kind, "object_type"),
            Column("Record", _page_link, "object_label", on_page=False),
            Column("Old and new values", "changes"),
            Column("Reason", "reason"),
            Column("Hash", "hash"),
            Column("Person", people.name_of, on_page=False),
            Column("Person's id", person_id, on_page=False),
        )

    def filtered(self) -> QuerySet[Any]:
        rows = super().filtered()
        person = self.request.GET.get("person")
        if not person:
            return rows
        if not person.isdecimal() or len(person) > LONGEST_ID:
            return rows.none()
        return rows.filter(People().entries_by({int(person)}))

    def count(self, rows: QuerySet[Any]) -> int:
        return rows.count() if rows.query.has_filters() else AuditHead.objects.get().sequence

    def show(self, status: int = 200, **extra: Any) -> HttpResponse:
        extra["table"] = _trail_table(list(extra["page"]))
        if person := self.request.GET.get("person"):
            extra["filters"].append((Filter("person", ""), [], person))
            extra["narrowed"] = True
        return super().show(status, **extra)

    def links(self) -> list[Link]:
        return []
