"""The whole audit trail, for signatories."""

from collections.abc import Iterable, Sequence

from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.urls import NoReverseMatch, reverse

from apps.core.audit.people import People
from apps.core.models import AuditEntry, AuditHead
from apps.core.roles import SIGNATORIES, Actor

from ..audit_filterset import AuditEntryFilterSet
from ..changes import ChangeReader
from ..history import kind_of
from ..tables import Column, RecordTable, Table
from ..values import Link
from .list import TableListView

MOST_CHANGES_UNFOLDED = 4


def _page_link(entry: AuditEntry) -> Link | str:
    label, _, pk = entry.page.partition(":")
    name = entry.object_label[:12] if entry.object_type == "core.storedfile" else entry.object_label
    try:
        return Link(name, reverse(label.partition(".")[2], args=[pk]))
    except NoReverseMatch:
        return name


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
        Column("Kind", kind_of, "object_type"),
        Column("Record", _page_link, "object_label"),
        Column("Changed", changed),
        Column("Reason", "reason"),
    )
    return Table(columns, entries, cards=True)


class AuditEntryTable(RecordTable[AuditEntry]):
    model = AuditEntry

    @classmethod
    def get_queryset(cls, user: Actor) -> QuerySet[AuditEntry]:
        return AuditEntry.objects.all()

    @classmethod
    def get_columns(cls, user: Actor) -> Sequence[Column]:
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
            Column("Kind", kind_of, "object_type"),
            Column("Record", _page_link, "object_label"),
            Column("Old and new values", "changes"),
            Column("Reason", "reason"),
            Column("Hash", "hash"),
            Column("Person", people.name_of),
            Column("Person's id", person_id),
        )


class AuditEntryListView(TableListView[AuditEntry]):
    roles = SIGNATORIES
    table_class = AuditEntryTable
    filterset_class = AuditEntryFilterSet
    title = "Audit trail"
    intro = "Every change, chained by hashes. The command “calibration-lab verify” checks the chain."
    empty_text = "Changes appear here as soon as someone makes one."

    def get_table(self, rows: Iterable[AuditEntry]) -> Table:
        return _trail_table(list(rows))

    def get_count(self, rows: QuerySet[AuditEntry]) -> int:
        return rows.count() if rows.query.has_filters() else AuditHead.objects.get().sequence
