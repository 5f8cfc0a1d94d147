"""How lists show this app's records."""

from datetime import timedelta

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from apps.core.roles import Actor
from apps.web.tables import Column, RecordTable
from apps.web.values import Figure, Link, State, figure

from . import charts
from .models import BROKEN, RotorHealth, Verdict
from .services import findings, judging

RULINGS_SHOWN_FOR = timedelta(days=30)


def percent(fraction: float | None) -> Figure | None:
    return figure(None if fraction is None else 100 * fraction, 3)


def verdict_state(health: RotorHealth, prefix: str = "") -> State:
    text = health.get_verdict_display()
    if health.is_open_finding:
        text += ", not conclusive"
    return State(f"{prefix} {text.lower()}" if prefix else text, Verdict(health.verdict).tone)


def finding_state(finding: findings.Finding) -> State:
    return State(f"Rotor {finding.verdict}", Verdict(finding.verdict).tone)


def review_state(health: RotorHealth) -> State | None:
    if health.held_back:
        return State("After the certificate", "bad")
    if health.later_analysis:
        return State("Needs a ruling", "warn")
    if not health.ruling:
        return None
    return State("Confirmed" if health.ruling == health.finding else "Overruled")


class RotorHealthTable(RecordTable[RotorHealth]):
    model = RotorHealth
    related = ("run__anemometer__model", "run__customer")
    columns = (
        Column(
            "Anemometer",
            lambda row: Link(str(row.run.anemometer), row.get_absolute_url()),
            "run__anemometer__serial_number",
        ),
        Column("Date", "run__performed_on"),
        Column("Customer", "run__customer__name"),
        Column("Verdict", verdict_state, "verdict"),
        Column("Basis", "basis"),
        Column(
            "Change from baseline (%)",
            lambda row: percent(row.change),
            "measure",
            number=True,
            in_export=False,
        ),
        # Programs read the export, so it keeps this heading: the figure that was held against the limits.
        Column("Figure judged (%)", lambda row: percent(row.measure), on_page=False),
        Column(charts.FIRST, lambda row: percent(row.first_harmonic), "first_harmonic", number=True),
        Column(charts.THIRD, lambda row: percent(row.third_harmonic), on_page=False),
        Column("Review", review_state),
        Column("Reason", lambda row: row.reason, on_page=False),
    )

    @classmethod
    def needing_attention(cls, user: Actor) -> QuerySet[RotorHealth]:
        """Flagged rotors, until a later check follows or a month has passed since their review."""
        later = RotorHealth.objects.filter(
            run__anemometer=OuterRef("run__anemometer"), run__performed_at__gt=OuterRef("run__performed_at")
        )
        later = later.exclude(Q(verdict=Verdict.NOT_ASSESSABLE) | Q(run__abandoned=True))
        later = later.exclude(run__calibration__status__in=judging.VOID)
        open_still = ~Exists(later) & (Q(ruled_at=None) | Q(ruled_at__gt=timezone.now() - RULINGS_SHOWN_FOR))
        flagged = cls.get_queryset(user).filter(
            Q(verdict__in=BROKEN) | Q(verdict=Verdict.SUSPECT, run__abandoned=False)
        )
        needs_ruling = Q(held_back=True) | ~Q(later_analysis="")
        return flagged.filter(open_still | needs_ruling).order_by("-held_back", "-run__performed_at")
