"""The audit trail, as people read it."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.db.models import QuerySet
from django.urls import NoReverseMatch, reverse
from django.utils.text import Truncator, capfirst

from .. import audit, prepared
from ..models import AuditEntry, AuditHead
from ..record import Record
from ..roles import SIGNATORIES, Actor
from .base import Section
from .lists import Filter, ListPage, between_dates
from .tables import Column, Table
from .values import Link, as_text

SHOWN = 100


def _kind(entry: AuditEntry) -> str:
    return str(apps.get_model(entry.object_type)._meta.verbose_name)


def _subject(entry: AuditEntry, page: str) -> str:
    own = f"{entry.object_type}:{entry.object_id}" == page
    return f"the {_kind(entry)}" if own else f"{_kind(entry)} {entry.object_label}"


def _readable(field: Any, value: Any) -> str:
    if value is None or value == "":
        return ""
    if field and field.is_relation:
        return str(prepared.one(field.related_model, pk=value) or f"id {value}")
    if isinstance(value, dict):
        return ", ".join(f"{name} {_readable(None, item)}" for name, item in value.items())
    if isinstance(value, str) and value.startswith("sha256:"):
        return f"(fingerprint {value[7:19]})"
    return as_text(dict(field.flatchoices).get(value, value) if field and field.choices else value)


def _raw_changes(entry: AuditEntry) -> Iterator[tuple[str, Any, Any, Any]]:
    meta = apps.get_model(entry.object_type)._meta
    for name, (old, new) in json.loads(entry.changes).items():
        try:
            field = meta.get_field(name)
        except FieldDoesNotExist:
            field = None
        label = str(getattr(field, "verbose_name", name.replace("_", " ")))
        yield capfirst(label), field, old, new


def readable_changes(entry: AuditEntry) -> list[tuple[str, str, str]]:
    """The label, the old value and the new value of each field that the entry changed."""
    return [
        (label, _readable(field, old), _readable(field, new))
        for label, field, old, new in _raw_changes(entry)
    ]


def history_section(record: Record) -> Section:
    key = audit.key_of(record.parent() or record)
    entries = list(AuditEntry.objects.filter(page=key)[:SHOWN])
    context = {
        "entries": [(entry, _subject(entry, key), readable_changes(entry)) for entry in entries],
        "more": f"{reverse('audit')}?record={key}" if len(entries) == SHOWN else "",
    }
    return Section("History", template="core/history.html", context=context, order=100)


def changes_table(entries: Iterable[AuditEntry]) -> Table:
    """A row for each value that was changed."""
    rows = [
        {"entry": entry, "what": f"{capfirst(_subject(entry, entry.page))} {entry.action}", "change": change}
        for entry in entries
        for change in readable_changes(entry) or [("", "", "")]
    ]
    columns = (
        Column("When", "entry__at"),
        Column("Who", "entry__actor"),
        Column("What", "what"),
        Column("Value", lambda row: row["change"][0]),
        Column("Before", lambda row: row["change"][1]),
        Column("After", lambda row: row["change"][2]),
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


def _summary(entry: AuditEntry) -> str:
    def brief(field: Any, value: Any) -> str:
        if field and field.is_relation and value is not None:
            return f"id {value}"  # Its name would cost a query for each row.
        return _readable(field, value) or "–"

    texts = (
        f"{label}: {brief(field, old)} → {brief(field, new)}"
        for label, field, old, new in _raw_changes(entry)
        if old is not None
    )
    return Truncator("; ".join(texts)).chars(110)


def _kinds(user: Actor) -> list[tuple[str, str]]:
    metas = (model._meta for model in apps.get_models() if issubclass(model, Record))
    return sorted((meta.label_lower, capfirst(str(meta.verbose_name))) for meta in metas)


class AuditTrail(ListPage):
    roles = SIGNATORIES
    title = "Audit trail"
    intro = "Every change, chained by hashes. The command “calibration-lab verify” checks the chain."
    empty = "Changes appear here as soon as someone makes one."
    search = ("actor", "object_label", "reason", "action")
    search_hint = "User, record or reason"
    filters = (
        Filter("object_type", "Kind", _kinds),
        *between_dates("at__date"),
        Filter("record", "", lookup="page"),
    )
    columns = (
        Column("No.", "sequence", number=True),
        Column("When", "at"),
        Column("Who", "actor"),
        Column("Action", "action"),
        Column("Kind", _kind, "object_type"),
        Column("Record", _page_link, "object_label"),
        Column("Changed", _summary, in_export=False),
        Column("Old and new values", "changes", on_page=False),
        Column("Reason", "reason"),
        Column("Hash", "hash", on_page=False),
    )

    @classmethod
    def rows_for(cls, user: Actor) -> QuerySet[Any]:
        return AuditEntry.objects.all()

    def count(self, rows: QuerySet[Any]) -> int:
        return rows.count() if rows.query.has_filters() else AuditHead.objects.get().sequence

    def links(self) -> list[Link]:
        return []
