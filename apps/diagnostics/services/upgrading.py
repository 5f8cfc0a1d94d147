"""Giving every rotor's verdict anew, after an upgrade that changed the method."""

import math
from collections.abc import Collection, Iterator
from typing import Any

from django.db.models import Q

from apps.core import jobs
from apps.core.jobs.rejudging import Source, Subject

from ..models import RotorHealth, Signal, SignalKind, SignalStatus
from . import analysis, verdicts

# With more pulses a turn than this, earlier releases found a wrong count as well as today's does.
FEW_PULSES = 12


def _in_words(check: RotorHealth) -> str:
    words = check.get_verdict_display()
    if check.is_open_finding:
        words += ", not conclusive"
    if check.ruling:
        words += f" by a ruling; the analysis found: {check.get_finding_display().lower()}"
    if check.later_analysis:
        words += "; a lower result waits for a ruling"
    return words


def _verdicts() -> dict[int, str]:
    checks = RotorHealth.objects.only(
        "verdict", "finding", "ruling", "finding_is_conclusive", "later_analysis"
    ).order_by()
    return {check.pk: _in_words(check) for check in checks}


def _request() -> None:
    for anemometer_id in set(RotorHealth.objects.values_list("run__anemometer", flat=True)):
        jobs.enqueue(verdicts.REANALYSE, anemometer_id)


def _subjects(ids: Collection[int]) -> Iterator[Subject]:
    for check in RotorHealth.objects.filter(pk__in=ids).select_related("run__anemometer__model"):
        name = f"{check.run.anemometer} on {check.run.performed_on}"
        yield Subject(check.pk, name, check.get_absolute_url(), check.later_analysis or check.finding_reason)


ROTOR_CHECKS = Source(
    label="Rotor check",
    verdicts=_verdicts,
    request=_request,
    job_kinds=(verdicts.REANALYSE, verdicts.JUDGE),
    subjects=_subjects,
)


def _is_the_same(old: dict[str, Any], new: dict[str, Any]) -> bool:
    if not new or any(old[name] != new[name] for name in ("turns", "repeats_at")):
        return False
    return math.isclose(old["rotation_frequency_hz"], new["rotation_frequency_hz"], rel_tol=1e-6)


def corrected_analyses(anemometer_id: int) -> dict[int, dict[str, Any]]:
    """New values for each of a body's signals whose file reads otherwise today, by the signal's id.

    Earlier releases could count both edges of a logic analyser's pulses, and could miss a wrong pulse count.
    """
    signals = Signal.objects.filter(
        Q(kind=SignalKind.EDGES) | Q(pulses_per_revolution__lte=FEW_PULSES),
        run__anemometer=anemometer_id,
        status=SignalStatus.ANALYSED,
        set_aside_reason="",
    )
    corrected = {}
    for signal in signals.select_related("run__anemometer__model", "file").defer("preview"):
        values = analysis.analyse(signal)
        if not _is_the_same(signal.analysis, values["analysis"]):
            corrected[signal.pk] = values
    return corrected
