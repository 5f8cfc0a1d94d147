"""The verdicts that workers derive, and that a release with new rules gives anew.

An app adds a `Source` in its `tasks`. After such an upgrade, `trends.services.rejudging` notes each
source's verdicts, asks for new ones, waits for them, and tells the signatories which have changed.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Subject:
    """What one verdict is about: its name, the path of its page, and the reason for today's verdict."""

    id: int
    name: str
    path: str
    reason: str


@dataclass(frozen=True)
class Source:
    label: str
    # Each stored verdict in words, by its subject's id. It must also read what older releases stored.
    verdicts: Callable[[], dict[int, str]]
    # Enqueues the jobs that give every verdict anew. It is called in a write transaction.
    request: Callable[[], object]
    # The verdicts are final once no job of these kinds waits or runs.
    job_kinds: tuple[str, ...]
    # For at most a few hundred ids at a time.
    subjects: Callable[[Collection[int]], Iterable[Subject]]


# The keys are stored.
SOURCES: dict[str, Source] = {}
