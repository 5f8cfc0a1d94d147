"""What a doubt about a tunnel means for its runs and certificates, and who is told."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.apps import apps
from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet, prefetch_related_objects
from django.urls import reverse
from django.utils import timezone
from django.utils.text import get_text_list

from apps.accounts.models import Laboratory
from apps.calibrations.models import Calibration

from ..models import TunnelDoubt
from . import signatories

# A certificate states the doubt if it prints this sentence, so its words must stay.
FINDING = "The tunnel may have been out of control."
# The customer reads this, so it names no instrument.
CONCERN = (
    f"{FINDING} Around the time of this run, a check with its reference anemometer was outside its limits."
)
DECISION = (
    "The customer has not been told. A signatory decides whether to amend or withdraw, which tells them."
)
IN_FORCE = ("pending", "issued")
MOST_NAMED = 20


def doubts_over(calibration: Calibration) -> list[TunnelDoubt]:
    """Cleared ones too. Rows that share their tunnel share one query."""
    tunnel = calibration.tunnel
    if tunnel is None:
        return []
    doubts = TunnelDoubt.objects.select_related("cleared_by").defer("evidence")
    prefetch_related_objects([tunnel], Prefetch("doubts", doubts))
    return [each for each in tunnel.doubts.all() if each.covers(calibration.performed_at)]


def holding_over(calibration: Calibration) -> list[TunnelDoubt]:
    return [each for each in doubts_over(calibration) if each.holds]


def span_text(doubt: TunnelDoubt) -> str:
    start = f"after {timezone.localdate(doubt.after)}"
    if doubt.until:
        return f"{start}, until {timezone.localdate(doubt.until)}"
    return f"{start}, and has not been back within them since"


def warning(doubt: TunnelDoubt) -> str:
    return (
        f"{FINDING} Its reference anemometer left its limits "
        f"{span_text(doubt)}. A change in this result may be the tunnel's."
    )


def cautions(calibration: Calibration) -> Iterator[str]:
    doubts = doubts_over(calibration)
    control = getattr(calibration.tunnel, "control", None)
    unchecked = (
        control and control.in_control is False and control.doubts[-1].after < calibration.performed_at
    )
    if unchecked and not doubts:
        yield "The tunnel's last reference run was outside its limits, and no good one has followed yet."
    for doubt in doubts:
        if not doubt.stands:
            finding = "found a fault, since put right" if doubt.holds else "found it sound"
            yield (
                f"The tunnel was in doubt at the time of this run. {doubt.cleared_by} {finding}: "
                f"{doubt.clearing_reason}"
            )


def _certificates() -> QuerySet[Any]:
    return apps.get_model(signatories.CERTIFICATE).objects.all()


def certificates_during(doubt: TunnelDoubt) -> QuerySet[Any]:
    """Those in force. One that is being amended counts by its new revision."""
    return _certificates().filter(
        doubt.during("calibration__performed_at"),
        calibration__tunnel=doubt.tunnel_id,
        status__in=IN_FORCE,
        replaced_by=None,
    )


def silent(certificates: QuerySet[Any]) -> QuerySet[Any]:
    """Those in force that state no doubt about the tunnel."""
    in_force = certificates.filter(status__in=IN_FORCE, replaced_by=None)
    return in_force.exclude(content__procedure__deviation_note__icontains=FINDING)


def silent_certificates(doubt: TunnelDoubt) -> QuerySet[Any]:
    return silent(certificates_during(doubt))


def certificate_rows(doubt: TunnelDoubt) -> QuerySet[Any]:
    """Those that do not state the doubt come first."""
    rows = certificates_during(doubt).select_related("customer", "calibration__anemometer")
    is_silent = Exists(silent(rows.model.objects.filter(pk=OuterRef("pk"))))
    bulky = ("content", "calibration__points", "calibration__band", "calibration__checks")
    return rows.annotate(is_silent=is_silent).defer(*bulky).order_by("-is_silent", "pk")


def silent_count_text(doubt: TunnelDoubt) -> str:
    return f"Certificates from that time that do not state the doubt: {silent_certificates(doubt).count()}."


def silent_under(doubts: Sequence[TunnelDoubt]) -> QuerySet[Any]:
    during = Q(pk=None)
    for doubt in doubts:
        during |= doubt.during("calibration__performed_at") & Q(calibration__tunnel=doubt.tunnel_id)
    rows = silent(_certificates().filter(during))
    return rows.select_related("customer", "calibration__anemometer").order_by("pk")


def _paragraph(doubt: TunnelDoubt) -> str:
    text = f"The reference anemometer of {doubt.tunnel} left its limits {span_text(doubt)}."
    numbers = list(silent_certificates(doubt).order_by("pk").values_list("number", flat=True))
    if not numbers:
        return f"{text} No certificate from that time was issued before this was known."
    named = numbers[:MOST_NAMED]
    if len(numbers) > MOST_NAMED:
        named.append(f"{len(numbers) - MOST_NAMED} more")
    return f"{text} Certified before this was known: {get_text_list(named, 'and')}. {DECISION}"


def tell_signatories(doubts: Sequence[TunnelDoubt]) -> None:
    """One message each, also where an imported history raises several doubts about the tunnel at once."""
    tunnel = doubts[0].tunnel
    with timezone.override(Laboratory.current().time_zone):  # A worker has no zone of its own.
        paragraphs = [_paragraph(doubt) for doubt in doubts[:MOST_NAMED]]
    if len(doubts) > MOST_NAMED:
        paragraphs.append(f"The list has {len(doubts) - MOST_NAMED} more new doubts.")
    paragraphs.append("Runs from that time need a deviation note. Look into it, then clear the doubt.")
    if len(doubts) == 1:
        path = doubts[0].get_absolute_url()
    else:
        path = f"{reverse('tunneldoubt-list')}?tunnel={tunnel.pk}"
    signatories.tell(f"{tunnel} is in doubt", "\n\n".join(paragraphs), path)
