"""The runs that disagree with a piece's days, for its page."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from apps.web.panels import Panel, notice
from apps.web.tables import Column, Table, itself
from apps.web.values import Link

from ..models import Run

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


def conflict_notice(runs: QuerySet[Run]) -> Iterator[Panel]:
    if count := runs.count():
        subject = "1 stored run disagrees" if count == 1 else f"{count} stored runs disagree"
        yield notice(
            f"{subject} with its days in service. Correct the days, or each run's equipment.", "warn"
        )


def conflicts(runs: QuerySet[Run]) -> Iterator[Panel]:
    if count := runs.count():
        yield Panel(
            "Runs that disagree with its days",
            Table(COLUMNS, runs.select_related("anemometer", "tunnel")[:SHOWN], cards=True),
            note=f"These are the newest {SHOWN}." if count > SHOWN else "",
        )
