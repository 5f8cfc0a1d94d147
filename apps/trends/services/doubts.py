"""Raising and clearing doubts about a tunnel.

A chart is made again whenever its records change, so a failed run can vanish from it. A doubt only grows.
"""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.anemometry.ageing.control import FEWEST_TO_LOOK_BACK, ControlChart, Doubt, Point
from apps.calibrations.models import Calibration
from apps.core import audit, services
from apps.core.errors import Conflict, Forbidden
from apps.core.record import required_text
from apps.instruments.models import Anemometer

from ..models import DoubtStatus, TrendSettings, TunnelDoubt
from . import doubt_notices, refreshing

Evidence = dict[str, Any]

# An early run that is further off than this many tolerances may as well be the only good one.
LARGEST_EARLY_FAULT = 1.25


def calibrations_during(doubt: TunnelDoubt) -> QuerySet[Calibration]:
    return Calibration.objects.filter(doubt.during(), tunnel=doubt.tunnel_id)


def refresh_trends(doubt: TunnelDoubt) -> None:
    refreshing.request(Anemometer.objects.filter(pk__in=calibrations_during(doubt).values("anemometer")))


def follow_rejection(calibrations: QuerySet[Calibration]) -> None:
    """A rejected reference run leaves its doubt standing, but may let results count in trends again."""
    for doubt in TunnelDoubt.holding().filter(tunnel__in=calibrations.values("tunnel")):
        if calibrations.filter(pk__in=doubt.failed_calibrations).exists():
            refresh_trends(doubt)


def _identity(evidence: Evidence) -> tuple[str, int]:
    """A run that is corrected or evaluated again is still the same evidence."""
    if evidence["run"]:
        return "run", evidence["run"]
    return "calibration", evidence["calibration"]


def _identities(evidence: Sequence[Evidence]) -> set[tuple[str, int]]:
    return {_identity(each) for each in evidence}


def _failed_runs(chart: ControlChart) -> list[tuple[Point, Evidence]]:
    failed = [point for point in chart.points if point.fault]
    results = Calibration.objects.filter(pk__in=[point.calibration for point in failed])
    runs = dict(results.values_list("pk", "run"))
    numbers = _numbers_in_series(chart)
    return [
        (point, _evidence(point, runs.get(point.calibration), numbers[point.calibration])) for point in failed
    ]


def _numbers_in_series(chart: ControlChart) -> dict[int, int]:
    numbers = {}
    for _, points in groupby(chart.points, key=lambda point: point.series):
        numbers.update({point.calibration: number for number, point in enumerate(points, 1)})
    return numbers


def _evidence(point: Point, run_id: int | None, number_in_series: int) -> Evidence:
    return {
        "calibration": point.calibration,
        "run": run_id,
        "performed_at": point.performed_at.isoformat(),
        "performed_on": point.performed_on.isoformat(),
        "shift_mps": point.shift_mps,
        "centre_mps": point.centre_mps,
        "limit_mps": point.limit_mps,
        "fault": point.fault,
        "tilt_mps": point.tilt_mps,
        "tilt_centre_mps": point.tilt_centre_mps,
        "tilt_limit_mps": point.tilt_limit_mps,
        "tilted": point.tilted,
        "number_in_series": number_in_series,
    }


def _within(span: Doubt, moment: datetime) -> bool:
    return span.after <= moment and (span.until is None or moment <= span.until)


def _shows_recovery(chart: ControlChart, moment: datetime, evidence: Sequence[Evidence]) -> bool:
    """Whether the reference run of that moment is back within the limits that were broken.

    The first run under new limits shows nothing, and neither does one that passes only wider limits.
    """
    last = max(evidence, key=lambda each: datetime.fromisoformat(each["performed_at"]))
    if moment < datetime.fromisoformat(last["performed_at"]):
        return False
    return any(
        point.performed_at == moment
        and point.centre_mps is not None
        and abs(point.shift_mps - point.centre_mps) <= last["limit_mps"]
        for point in chart.points
    )


def _end(doubt: TunnelDoubt, span: Doubt, chart: ControlChart, evidence: list[Evidence]) -> datetime | None:
    if span.until is None:
        return None
    if doubt.until:
        return max(doubt.until, span.until)
    return span.until if _shows_recovery(chart, span.until, evidence) else None


def _extend(doubt: TunnelDoubt, span: Doubt, chart: ControlChart, found: list[Evidence]) -> bool:
    """Returns whether it now takes in certificates that it did not."""
    known = _identities(doubt.evidence)
    evidence = [*doubt.evidence, *(each for each in found if _identity(each) not in known)]
    after = min(doubt.after, span.after)
    until = _end(doubt, span, chart, evidence)
    if after == doubt.after and until == doubt.until and evidence == doubt.evidence:
        return False
    before = set(doubt_notices.silent_certificates(doubt).values_list("pk", flat=True))
    refresh_trends(doubt)
    reason = "From the control chart."
    services.change(None, doubt, "changed", reason, after=after, until=until, evidence=evidence)
    refresh_trends(doubt)
    return not before.issuperset(doubt_notices.silent_certificates(doubt).values_list("pk", flat=True))


def _blamed_the_wrong_runs(doubt: TunnelDoubt, span: Doubt, chart: ControlChart) -> bool:
    """Whether an early run within `span` was off, and made the doubt's runs, which now agree, look bad."""
    if doubt.until or not _within(span, doubt.after):
        return False
    numbers = _numbers_in_series(chart)
    good = {point.calibration for point in chart.points if not point.fault}
    # The same place in the series shows that no good run has been taken off the chart since.
    return all(
        each["calibration"] in good
        and numbers[each["calibration"]] == each.get("number_in_series")
        and numbers[each["calibration"]] < FEWEST_TO_LOOK_BACK
        for each in doubt.evidence
    )


def _distance_mps(evidence: Evidence) -> float:
    shift = abs(evidence["shift_mps"] - evidence["centre_mps"])
    return float(max(shift, abs(evidence["tilt_mps"] - evidence["tilt_centre_mps"])))


def _blame_the_early_run(doubt: TunnelDoubt, span: Doubt, found: list[Evidence]) -> None:
    """The doubt still stands until a signatory clears it, but later runs need not be under it."""
    largest = LARGEST_EARLY_FAULT * TrendSettings.current().tolerance_mps
    until = span.until if max(map(_distance_mps, found)) <= largest else None
    refresh_trends(doubt)
    services.change(
        None,
        doubt,
        "changed",
        "The later reference runs agree with each other, so an earlier one was off.",
        after=min(doubt.after, span.after),
        until=until,
        evidence=[*found, *doubt.evidence],
    )
    refresh_trends(doubt)


def _raise(tunnel_id: int, span: Doubt, evidence: list[Evidence]) -> TunnelDoubt:
    doubt = TunnelDoubt(tunnel_id=tunnel_id, after=span.after, until=span.until, evidence=evidence)
    services.save(None, doubt, "The reference anemometer left its limits.", "raised")
    refresh_trends(doubt)
    return doubt


@audit.write_transaction()
def record(tunnel_id: int, chart: ControlChart) -> None:
    """Store what the chart has found, and tell the signatories what is new. A repeat changes nothing."""
    if not chart.doubts:
        return
    known = list(TunnelDoubt.objects.filter(tunnel=tunnel_id))
    answered = _identities([each for doubt in known if not doubt.stands for each in doubt.evidence])
    standing = [doubt for doubt in known if doubt.stands]
    failed = [(point, each) for point, each in _failed_runs(chart) if _identity(each) not in answered]
    news = []
    for span in chart.doubts:
        found = [each for point, each in failed if _within(span, point.performed_at)]
        if not found:
            continue
        same = [doubt for doubt in standing if _identities(doubt.evidence) & _identities(found)]
        if not same:
            mistaken = next((each for each in standing if _blamed_the_wrong_runs(each, span, chart)), None)
            if mistaken:
                _blame_the_early_run(mistaken, span, found)
            else:
                news.append(_raise(tunnel_id, span, found))
        for doubt in same:
            if _extend(doubt, span, chart, found) and doubt not in news:
                news.append(doubt)
    if news:
        doubt_notices.tell_signatories(news)


def check_clearable(doubt: TunnelDoubt) -> None:
    if not doubt.stands:
        raise Conflict(f"{doubt.cleared_by} has cleared this doubt already.")


@audit.write_transaction()
def clear(actor: User, doubt: TunnelDoubt, reason: str, tunnel_was_at_fault: bool = False) -> TunnelDoubt:
    """Later runs are not in doubt. Those within its span stay so if the tunnel was at fault."""
    if actor.role not in TunnelDoubt.writers:
        raise Forbidden("Only a signatory can clear a doubt about a tunnel.")
    doubt.refresh_from_db()
    check_clearable(doubt)
    reason = required_text("reason", reason)
    now = timezone.now()
    refresh_trends(doubt)
    return services.change(
        actor,
        doubt,
        "cleared",
        reason,
        status=DoubtStatus.PUT_RIGHT if tunnel_was_at_fault else DoubtStatus.SOUND,
        until=doubt.until or now,
        cleared_by=actor,
        cleared_at=now,
        clearing_reason=reason,
    )
