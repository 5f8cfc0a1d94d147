"""How lists show this app's records."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from apps.anemometry.ageing.control import RUNS_ON_ONE_SIDE
from apps.core.roles import Actor
from apps.core.statuses import Tone
from apps.instruments.models import Anemometer
from apps.web.links import edit_links
from apps.web.tables import Column, RecordTable, itself, status_column
from apps.web.values import Link, State, as_text, figure, signed

from .models import (
    FLAGGED,
    DoubtStatus,
    HistoryImport,
    ImportStatus,
    ServiceEvent,
    TrendStatus,
    TunnelDoubt,
    VerdictChange,
    trend_label,
)

DUE_SOON = timedelta(days=60)
FAULTS = {"beyond_limits": "Beyond the limits", "one_sided": f"{RUNS_ON_ONE_SIDE} in a row on one side"}


def trend_state(status: str, conclusive: bool | None = None) -> State:
    return State(trend_label(status, conclusive), trend_states(status, conclusive)[0].tone)


def trend_states(status: str, conclusive: bool | None) -> list[State]:
    if status in FLAGGED and conclusive is False:
        return [State(str(TrendStatus(status).label), Tone.WARN), State("Not conclusive")]
    return [State.of(TrendStatus(status))]


def due_state(due_on: date | None) -> State | None:
    today = timezone.localdate()
    if not due_on or due_on - today > DUE_SOON:
        return None
    return State("Overdue", "bad") if due_on < today else State("Due soon", "warn")


class FleetTable(RecordTable[Anemometer]):
    model = Anemometer
    related = ("model", "customer", "trend")
    cards = True
    columns = (
        Column("Anemometer", itself, "serial_number"),
        Column("Manufacturer", "model__manufacturer", on_page=False),
        Column(
            "Model",
            lambda row: Link(row.model.name, reverse("anemometermodel-fleet", args=[row.model_id])),
            "model",
        ),
        Column("Customer", "customer__name"),
        Column("Trend", lambda row: trend_states(row.trend.status, row.trend.conclusive), "trend__status"),
        Column("Shift (m/s)", lambda row: signed(row.trend.shift_mps, 3), "trend__shift_mps", number=True),
        Column(
            "Drift (m/s a year)",
            lambda row: signed(row.trend.drift_mps_per_year, 4),
            "trend__drift_mps_per_year",
            number=True,
        ),
        Column("Leaves tolerance", "trend__crossing_on"),
        Column("Calibrations", "trend__calibration_count", on_page=False),
        Column("Calibrated", "trend__calibrated_on"),
        Column("Due", "trend__due_on"),
        Column("Remarks", lambda row: due_state(row.trend.due_on)),
    )

    @classmethod
    def get_queryset(cls, user: Actor) -> QuerySet[Anemometer]:
        rows = super().get_queryset(user).filter(trend__calibrated_on__isnull=False)
        order = ("-trend__urgency", "-trend__calibrated_on", "-pk")
        return rows.defer("trend__for_staff", "trend__for_customer").order_by(*order)


class ServiceEventTable(RecordTable[ServiceEvent]):
    model = ServiceEvent
    related = ("anemometer", "rotor", "customer")

    @classmethod
    def get_columns(cls, user: Actor) -> Sequence[Column]:
        columns = [
            Column("Date", "occurred_on"),
            Column("Anemometer", "anemometer"),
            Column("Event", "kind"),
            Column("New rotor", "rotor__serial_number"),
            Column("Notes", "notes"),
        ]
        if user.role in ServiceEvent.writers:
            columns.append(Column("Owner then", "customer__name"))
            columns.append(Column("", lambda row: edit_links(row, user), in_export=False))
        return columns


class HistoryImportTable(RecordTable[HistoryImport]):
    model = HistoryImport
    related = ("created_by",)
    columns = (
        Column("File", itself, "name"),
        Column("Uploaded", "created_at"),
        Column("By", "created_by__username"),
        Column("Rows", "row_count", number=True),
        status_column(ImportStatus),
    )


def _run_finding(run: Mapping[str, Any]) -> State | str:
    if not run["fault"]:
        return State("In control", Tone.GOOD) if run["limit_mps"] else "First of its series"
    finding = FAULTS[run["fault"]]
    return State(f"Tilt: {finding.lower()}" if run.get("tilted") else finding, Tone.BAD)


def _tilt_limits(run: Mapping[str, Any]) -> str | None:
    if run.get("tilt_limit_mps") is None:
        return None
    return f"{as_text(signed(run['tilt_centre_mps'], 3))} ± {run['tilt_limit_mps']:.3f}"


# For a run on the control chart, and for its copy in a doubt.
REFERENCE_RUN_COLUMNS = (
    Column("Shift at 10 m/s (m/s)", lambda run: signed(run["shift_mps"], 3), number=True),
    Column("Centre (m/s)", lambda run: signed(run["centre_mps"], 3), number=True),
    Column("Limit, ± (m/s)", lambda run: figure(run["limit_mps"], 3), number=True),
    Column("Tilt (m/s)", lambda run: signed(run.get("tilt_mps"), 3), number=True),
    Column("Tilt's limits (m/s)", _tilt_limits, number=True),
    Column("Finding", _run_finding),
)


def doubt_state(doubt: TunnelDoubt) -> State:
    return State.of(DoubtStatus(doubt.status))


class TunnelDoubtTable(RecordTable[TunnelDoubt]):
    model = TunnelDoubt
    related = ("tunnel", "cleared_by")
    cards = True
    columns = (
        Column("Doubt", itself, "pk"),
        Column("Tunnel", "tunnel__name"),
        Column("After", "after"),
        Column("Until", "until"),
        Column("Status", doubt_state, "status"),
        Column("Cleared by", "cleared_by__username"),
        Column("Reason", "clearing_reason", on_page=False),
    )


class VerdictChangeTable(RecordTable[VerdictChange]):
    model = VerdictChange
    cards = True
    columns = (
        Column("About", lambda row: Link(row.subject, row.path), "subject"),
        Column("Verdict on", "kind"),
        Column("Before", "before"),
        Column("After", "after"),
        Column("Reason", lambda row: row.reason),
        Column("Changed", lambda row: timezone.localdate(row.created_at), "created_at"),
    )
