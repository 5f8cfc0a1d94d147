"""The runs that disagree with a piece's days, for its page."""

from collections.abc import Iterator
from typing import Any

from django.urls import reverse

from apps.tunnels.models import Equipment
from apps.web.panels import Section, notice
from apps.web.tables import Column, Table, itself
from apps.web.values import Link

from ..services import traceability

SHOWN = 50


def _fault(run: Any) -> str:
    return "Names it outside its days" if run.names_it else "Lacks it within its days"


COLUMNS = (
    Column("Run", itself),
    Column("Anemometer", "anemometer"),
    Column("Performed", "performed_at"),
    Column("Tunnel", "tunnel__name"),
    Column("Disagreement", _fault),
    Column("", lambda run: Link("Correct equipment", reverse("run-equipment", args=[run.pk]))),
)


def conflict_sections(piece: Equipment) -> Iterator[Section]:
    runs = traceability.conflicting_runs(piece)
    count = runs.count()
    if not count:
        return
    subject = "1 stored run disagrees" if count == 1 else f"{count} stored runs disagree"
    yield notice(f"{subject} with its days in service. Correct the days, or each run's equipment.", "warn")
    yield Section(
        "Runs that disagree with its days",
        Table(COLUMNS, runs.select_related("anemometer", "tunnel")[:SHOWN], cards=True),
        note=f"These are the newest {SHOWN}." if count > SHOWN else "",
        order=20,
    )
