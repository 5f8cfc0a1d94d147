"""Giving all derived verdicts anew after an upgrade, and telling the signatories which have changed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from django.utils import timezone

from apps.core import audit, jobs
from apps.core.jobs.rejudging import SOURCES, Source
from apps.core.models import Job, JobState

from ..models import Rejudging, VerdictChange
from . import signatories

REJUDGE = "rejudge"
BATCH = 500
MOST_NAMED = 20
SUBJECT = "Verdicts have changed with the upgrade"
NO_CERTIFICATE_CHANGES = "No certificate has changed, and no customer has been sent a message."


@audit.write_transaction()
def begin() -> None:
    """Call before any worker runs, so that the verdicts noted are those of the old rules."""
    for rejudging in Rejudging.objects.filter(verdicts_before__isnull=True):
        rejudging.verdicts_before = {name: source.verdicts() for name, source in SOURCES.items()}
        rejudging.save()
        for source in SOURCES.values():
            source.request()
        jobs.enqueue(REJUDGE, rejudging.pk)


def _sources_are_busy() -> bool:
    """A failed job is not waited for. The home page shows it, and its verdicts stay marked as out of date."""
    kinds = [kind for source in SOURCES.values() for kind in source.job_kinds]
    return Job.objects.filter(kind__in=kinds).exclude(state=JobState.FAILED).exists()


def _changes_in(source: Source, before: dict[str, str], rejudging: Rejudging) -> Iterator[VerdictChange]:
    now = source.verdicts()
    changed = [pk for pk, verdict in sorted(now.items()) if before.get(str(pk), verdict) != verdict]
    for start in range(0, len(changed), BATCH):
        for subject in source.subjects(changed[start : start + BATCH]):
            yield VerdictChange(
                rejudging=rejudging,
                kind=source.label,
                subject=subject.name,
                path=subject.path,
                before=before[str(subject.id)],
                after=now[subject.id],
                reason=subject.reason,
            )


def _message(changes: Sequence[VerdictChange]) -> str:
    counts = Counter(change.kind for change in changes)
    totals = "; ".join(f"{kind}: {count}" for kind, count in counts.items())
    paragraphs = [
        f"This release judges by new rules, so every verdict was worked out again. Changed: {totals}."
    ]
    for kind, count in counts.items():
        named = [change for change in changes if change.kind == kind][:MOST_NAMED]
        lines = [f"{each}: was “{each.before}”, is now “{each.after}”." for each in named]
        if count > MOST_NAMED:
            lines.append(f"The list has {count - MOST_NAMED} more.")
        paragraphs.append("\n".join(lines))
    paragraphs.append(f"{NO_CERTIFICATE_CHANGES} The list gives each reason.")
    return "\n\n".join(paragraphs)


def _end(rejudging: Rejudging, changes: list[VerdictChange]) -> None:
    VerdictChange.objects.bulk_create(changes, BATCH)
    rejudging.verdicts_before = {}
    rejudging.ended_at = timezone.now()
    rejudging.change_count = len(changes)
    rejudging.save()
    if changes:
        signatories.tell(SUBJECT, _message(changes), rejudging.get_absolute_url())


def rejudge(rejudging_id: int) -> jobs.Commit:
    rejudging = Rejudging.objects.get(pk=rejudging_id)
    if rejudging.verdicts_before is None:
        return begin
    if rejudging.ended_at:
        return lambda: None
    if _sources_are_busy():
        return partial(jobs.enqueue, REJUDGE, rejudging_id)
    changes = [
        change
        for name, source in SOURCES.items()
        for change in _changes_in(source, rejudging.verdicts_before.get(name, {}), rejudging)
    ]
    return partial(_end, rejudging, changes)
