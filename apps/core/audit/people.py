"""Who made an audit entry.

An entry holds a user name, which may since have passed to someone else. The trail also holds every
change of a user name, and so tells who had the name at each entry.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

from django.contrib.auth import get_user_model
from django.db.models import OuterRef, Q, Subquery

from ..models import AuditEntry


@dataclass(frozen=True)
class Person:
    """A user, under today's names."""

    id: int
    username: str
    full_name: str

    @property
    def name(self) -> str:
        return self.full_name or self.username


@dataclass(frozen=True)
class Holder:
    """Someone who took a user name at the audit entry `since`."""

    person: Person
    since: int


@dataclass(frozen=True)
class Rename:
    sequence: int
    old: str
    new: str


class People:
    """Answers for any number of entries with two queries. Give `usernames` to load only their holders."""

    def __init__(self, usernames: Collection[str] | None = None) -> None:
        self.usernames = usernames

    @classmethod
    def in_entries(cls, entries: Iterable[AuditEntry]) -> "People":
        return cls({entry.actor for entry in entries})

    def person_of(self, entry: AuditEntry) -> Person | None:
        """None where the software itself acted."""
        for holder in reversed(self._holders.get(entry.actor, [])):
            if holder.since <= entry.sequence:
                return holder.person
        return None

    def name_of(self, entry: AuditEntry) -> str:
        """Such as "Full Name (username)". A user name that has changed since is given too."""
        person = self.person_of(entry)
        if person is None:
            return entry.actor
        remarks = []
        if person.name != person.username:
            remarks.append(person.username)
        if entry.actor != person.username:
            remarks.append(f"at the time {entry.actor}")
        return f"{person.name} ({', '.join(remarks)})" if remarks else person.name

    def everyone(self) -> set[Person]:
        return {holder.person for holders in self._holders.values() for holder in holders}

    def entries_by(self, user_ids: Collection[int]) -> Q:
        """The condition that finds the entries of these users, under each name that they have had."""
        never_shared = []
        condition = Q()
        for username, holders in self._holders.items():
            for holder, successor in zip(holders, [*holders[1:], None], strict=True):
                if holder.person.id not in user_ids:
                    continue
                if len(holders) == 1:
                    never_shared.append(username)
                elif successor is None:
                    condition |= Q(actor=username, sequence__gte=holder.since)
                else:
                    condition |= Q(actor=username, sequence__gte=holder.since, sequence__lt=successor.since)
        return condition | Q(actor__in=never_shared)

    @cached_property
    def _holders(self) -> dict[str, list[Holder]]:
        """For each user name, its holders, the earliest first."""
        renames = _renames_by_user()
        model = get_user_model()
        users = model._default_manager.order_by()
        if self.usernames is not None:
            users = users.filter(Q(username__in=self.usernames) | Q(pk__in=list(renames)))
        first_entry = AuditEntry.objects.filter(
            object_type=model._meta.label_lower, object_id=OuterRef("pk"), action="created"
        )
        created = Subquery(first_entry.order_by().values("sequence")[:1])
        holders = defaultdict(list)
        for pk, username, full_name, since in users.values_list("pk", "username", "full_name", created):
            person = Person(pk, username, full_name)
            own_renames = renames.get(pk, [])
            first_name = own_renames[0].old if own_renames else username
            holders[first_name].append(Holder(person, since or 0))
            for rename in own_renames:
                holders[rename.new].append(Holder(person, rename.sequence))
        return {name: sorted(found, key=lambda holder: holder.since) for name, found in holders.items()}


def _renames_by_user() -> dict[int, list[Rename]]:
    entries = AuditEntry.objects.filter(
        object_type=get_user_model()._meta.label_lower, changes__contains='"username":["'
    )
    renames = defaultdict(list)
    # Sorted here, since the database might otherwise walk the whole trail in its order.
    for sequence, user_id, changes in sorted(
        entries.order_by().values_list("sequence", "object_id", "changes")
    ):
        old, new = json.loads(changes)["username"]
        renames[user_id].append(Rename(sequence, old, new))
    return dict(renames)


def names_of(entries: Collection[AuditEntry]) -> dict[int, str]:
    """For each entry's sequence number, the name under which its maker is shown."""
    people = People.in_entries(entries)
    return {entry.sequence: people.name_of(entry) for entry in entries}
