"""A record's version as an ETag, and the If-Match header that guards a change with it."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import QuerySet

from apps.core import audit, freshness
from apps.core.audit import people
from apps.core.errors import OutOfDate
from apps.core.models import AuditEntry
from apps.core.record import Record

# A proxy that compresses replies marks their tags as weak. They stand for the same version.
TAG = re.compile(r"(?P<name>[0-9a-f]{8})-(?P<sequence>[0-9]{1,18})-[0-9a-f]{16}")
MOST_CHANGES_NAMED = 10
ADVICE = "Nothing was stored. Read it again, and send its new ETag."


@dataclass(frozen=True)
class Version:
    """`record` as it stands, with the records and sentences that a decision about it rests on."""

    record: Record
    records: Sequence[Record]
    texts: Sequence[str]
    with_parts: bool

    @property
    def name(self) -> str:
        return freshness.short_digest([audit.key_of(self.record)])[:8]

    @property
    def tag(self) -> str:
        sequence = freshness.last_change_of(self.records, self.with_parts)
        return f"{self.name}-{sequence}-{freshness.short_digest(sorted(self.texts))}"

    def check(self, if_match: str, with_details: bool) -> None:
        """Raises OutOfDate unless the header holds this version's tag."""
        sent = [found for found in TAG.finditer(if_match) if found["name"] == self.name]
        if self.tag in [found[0] for found in sent]:
            return
        if not sent:
            raise OutOfDate(f"If-Match holds no ETag of {self.record}. {ADVICE}")
        entries = freshness.entries_since(self.records, int(sent[0]["sequence"]), self.with_parts)
        details = _describe(entries) if with_details else []
        raise OutOfDate(" ".join([f"{self.record} has changed since you read it.", *details, ADVICE]))


def _describe(entries: QuerySet[AuditEntry]) -> list[str]:
    sentences = []
    named = list(entries[:MOST_CHANGES_NAMED])
    names = people.names_of(named)
    for entry in named:
        sentence = f"{names[entry.sequence]} {entry.action} {entry.object_label}"
        values = [
            f"{name} from {json.dumps(old, ensure_ascii=False)} to {json.dumps(new, ensure_ascii=False)}"
            for name, (old, new) in json.loads(entry.changes).items()
        ]
        sentences.append(f"{sentence}: {', '.join(values)}." if values else f"{sentence}.")
    return sentences
