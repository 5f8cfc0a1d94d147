"""What an instrument's page says of its ageing and of air density."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import Any

from django.db.models import Exists, OuterRef
from django.urls import reverse

from apps.anemometry.ageing.history import AT_4, AT_10, SERVICES, SPEEDS_MPS
from apps.anemometry.rounding import decimals_for, fixed, readable
from apps.calibrations.models import STANDING, Stage
from apps.core.roles import STAFF, STAFF_AND_CUSTOMERS, Actor
from apps.instruments.models import Anemometer, AnemometerModel
from apps.web.panels import Panel, notice
from apps.web.tables import Column, Table
from apps.web.values import Figure, Link, State, as_text, figure, signed

from .. import charts
from ..models import ServiceEvent, TrendStatus, trend_label
from ..services import refreshing
from ..services.reports import Report
from ..tables import trend_states

Tile = tuple[str, str, str]

ROWS_SHOWN = 30
MOST_ASKED = 3
REFRESHING = "A worker is taking new input into account, so these trends may change."


def calibration_link(entry: Report) -> Link:
    return Link(entry["performed_on"], reverse("calibration", args=[entry["calibration"]]))


def _change(value: float, margin: float) -> str:
    return as_text(signed(value, decimals_for(margin)))


def with_margin(label: str, value: float, margin: float, meaning: str = "95 %") -> Tile:
    return label, _change(value, margin), f"± {fixed(margin, decimals_for(margin))} ({meaning})"


def _month(day: str) -> str:
    return f"{date.fromisoformat(day):%b %Y}"


def _tiles(report: Report, slope_unit: str) -> Iterator[Tile]:
    if len(history := report["history"]) > 1:
        latest = history[-1]
        yield with_margin(
            "Latest shift at 10 m/s, m/s",
            latest["corrected_shift_mps"],
            2 * latest["shift_uncertainty_mps"],
            "k = 2, tunnel in doubt" if latest["tunnel_in_doubt"] else "k = 2",
        )
    if step := report["step"]:
        label = f"Step at {step['speed_mps']:g} m/s, m/s"
        yield with_margin(label, step["size_mps"], step["size_expanded_uncertainty_mps"])
        yield (
            "Step first seen",
            _month(step["first_after_on"]),
            f"Not there in {_month(step['last_before_on'])}",
        )
    elif report["rates"]:
        margin = report["drift_expanded_uncertainty_mps_per_year"]
        yield with_margin("Drift at 10 m/s, m/s a year", report["drift_mps_per_year"], margin)
        low = report["rates"][AT_4]
        low_margin = low["drift_expanded_uncertainty_mps_per_year"]
        yield with_margin("Drift at 4 m/s, m/s a year", low["drift_mps_per_year"], low_margin)
        # Each to the digit that matters as much at 10 m/s as the drift's last one.
        slope_margin = margin * history[0]["slope"] / SPEEDS_MPS[AT_10]
        yield "dA/dt", _change(report["slope_per_year"], slope_margin), f"{slope_unit} a year"
        yield "dB/dt", _change(report["offset_per_year"], margin), "m/s a year"
    if crossing := report["crossing"]:
        earliest = _month(crossing["earliest_on"])
        latest = crossing["latest_on"]
        span = f"{earliest} to {_month(latest)}" if latest else f"{earliest} or any time later"
        yield (
            "Leaves the tolerance",
            _month(crossing["expected_on"]),
            f"At {crossing['speed_mps']:g} m/s; {span} (95\u00a0%)",
        )


def _remarks(entry: Report) -> str:
    remarks = []
    if entry["period_cause"]:
        remarks.append(f"New period: {charts.CAUSES[entry['period_cause']].lower()}")
    if entry["stage"]:
        remarks.append(str(Stage(entry["stage"]).label))
    if entry["tunnel_in_doubt"]:
        remarks.append("Tunnel in doubt")
    if entry["is_outlier"]:
        remarks.append("Outlier")
    if entry["ended_as"]:
        remarks.append(f"Period ended {entry['ended_as'].lower()}")
    return "; ".join(remarks)


def history_rows(report: Report) -> list[Report]:
    """Latest first."""
    rows = []
    for number, period in enumerate(charts.periods_of(report), 1):
        own = [entry | {"period": number, "period_cause": "", "ended_as": ""} for entry in period["history"]]
        if not own:
            continue
        outliers = set(period["outliers"])
        for row in own:
            row["is_outlier"] = row["calibration"] in outliers
        own[0]["period_cause"] = period["cause"]
        if period is not report and period["status"] != TrendStatus.INSUFFICIENT:
            own[-1]["ended_as"] = trend_label(period["status"], period["conclusive"])
        rows += own
    return rows[::-1]


def history_columns(slope_unit: str, with_places: bool = True) -> list[Column]:
    def at(index: int, key: str, entry: Report) -> Figure | None:
        return signed(entry["shifts"][index][key], 3)

    def by_speed(label: str, key: str, on_page: bool) -> list[Column]:
        return [
            Column(label.format(speed), partial(at, index, key), number=True, on_page=on_page)
            for index, speed in enumerate(SPEEDS_MPS)
        ]

    return [
        Column("Date", calibration_link),
        Column("Period", "period", on_page=False),
        Column("Tunnel or lab", "place", on_page=with_places),
        Column(f"A, {slope_unit}", lambda row: Figure(row["slope"], f"{row['slope']:#.5g}"), number=True),
        Column("B (m/s)", lambda row: figure(row["offset"], 4), number=True),
        Column("ρ (kg/m³)", lambda row: figure(row["air_density_kgm3"], 3), number=True),
        *by_speed("Shift at {:g} (m/s)", "corrected_shift_mps", True),
        Column(
            "U at 10 (m/s)",
            lambda row: figure(2 * row["shifts"][AT_10]["shift_uncertainty_mps"] or None, 3),
            number=True,
        ),
        *by_speed("Shift at {:g} without density correction (m/s)", "shift_mps", False),
        Column("Remarks", _remarks),
    ]


def _ageing(anemometer: Anemometer, report: Report, user: Actor) -> Panel:
    rows = history_rows(report)
    unit = anemometer.model.output_type.slope_unit
    state = trend_states(report["status"], report["conclusive"])
    context: dict[str, Any] = {"state": state, "text": report["reason"]}
    if len(rows) < 2:
        return Panel("Ageing", template="components/findings.html", context=context)
    events = list(ServiceEvent.visible_to(user).filter(anemometer=anemometer))
    context |= {
        "tiles": list(_tiles(report, unit)),
        "charts": [charts.shift_chart(report, events), *charts.constant_charts(report, unit)],
    }
    pair = f"before={rows[1]['calibration']}&after={rows[0]['calibration']}"
    links = [
        Link("Compare two", f"{reverse('comparison')}?{pair}"),
        Link("Export CSV", reverse("anemometer-history", args=[anemometer.pk])),
    ]
    note = (
        "A positive shift means that the rotor has slowed, and reads low on the period's first constants. "
        "The tolerance applies at 4, 7 and 10 m/s."
    )
    if whose := report["density_corrected_by"]:
        note += f" The shifts are corrected for air density, with the {whose}'s sensitivity."
    if len(rows) > ROWS_SHOWN:
        note += f" The table has the latest {ROWS_SHOWN}; the export has all."
    table = Table(
        history_columns(unit, len({row["place"] for row in rows}) > 1), rows[:ROWS_SHOWN], hide_empty=True
    )
    return Panel(
        "Ageing",
        table,
        note=note,
        links=links,
        template="components/findings.html",
        context=context,
    )


def _density_state(report: Report) -> State:
    if report["status"] != "estimated":
        return State("Too little data")
    return State("Effect established", "warn") if report["established"] else State("No effect established")


def density_panel(report: Report, slope_unit: str, title: str = "Air density", more: str = "") -> Panel:
    context: dict[str, Any] = {"state": _density_state(report), "text": f"{report['reason']} {more}".strip()}
    if report["status"] != "estimated":
        return Panel(title, template="components/findings.html", context=context)
    spreads = [report[f"{key}_per_density_uncertainty"] for key in ("slope", "offset")]
    span = f"{report['lowest_density_kgm3']:.3f}–{report['highest_density_kgm3']:.3f}"
    correlation = report["covariance"] / (spreads[0] * spreads[1])
    context["tiles"] = [
        with_margin(f"dA/dρ, {slope_unit} per kg/m³", report["slope_per_density"], spreads[0], "k = 1"),
        with_margin("dB/dρ, m/s per kg/m³", report["offset_per_density"], spreads[1], "k = 1"),
        (
            "Their covariance",
            readable(report["covariance"], 2).replace("-", "−"),
            f"Correlation {correlation:.2f}".replace("-", "−"),
        ),
        ("Air density, kg/m³", span, f"{report['calibration_count']} calibrations"),
    ]
    context["charts"] = charts.density_charts(report, slope_unit) if report["points"] else []
    return Panel(title, template="components/findings.html", context=context)


def report_for(anemometer: Anemometer, user: Actor) -> Report | None:
    """None for a role that may not see trends."""
    return refreshing.instrument_report(anemometer, user) if user.role in STAFF_AND_CUSTOMERS else None


def refreshing_notice(report: Report | None) -> Iterator[Panel]:
    if report and not report["degradation"]["up_to_date"]:
        yield notice(REFRESHING, live=True)


def ageing(anemometer: Anemometer, report: Report | None, user: Actor) -> Iterator[Panel]:
    if report is None:
        return
    degradation = report["degradation"]
    density = report["density"]
    if not any(period["history"] for period in charts.periods_of(degradation)):
        return
    yield _ageing(anemometer, degradation, user)
    more = ""
    if not density["established"]:
        pooled = refreshing.model_report(anemometer.model_id, user)["density"]
        if pooled["status"] == "estimated":
            reason = pooled["reason"]
            more = f"For its model as a whole, {reason[0].lower()}{reason[1:]}"
    yield density_panel(density, anemometer.model.output_type.slope_unit, more=more)


def unmarked_on_a_service_day(anemometer: Anemometer, user: Actor) -> Iterator[Panel]:
    """One that was made after the service had been recorded leaves no doubt."""
    if user.role not in STAFF:
        return
    service = ServiceEvent.objects.filter(
        anemometer=anemometer,
        kind__in=SERVICES,
        occurred_on=OuterRef("performed_on"),
        created_at__gt=OuterRef("performed_at"),
    )
    doubtful = anemometer.calibrations.filter(Exists(service), status__in=STANDING, external_stage="")
    for each in doubtful.exclude(run__stage__in=Stage.values).only("performed_on", "anemometer")[:MOST_ASKED]:
        yield notice(
            f"{each} was made on the day of a service, {each.performed_on}. "
            "Until it is marked, the trend takes it to come after the service.",
            "warn",
            Link("Mark it as found or as left", reverse("calibration-stage", args=[each.pk])),
        )


def fleet_action(model: AnemometerModel, user: Actor) -> Iterator[Link]:
    if user.role in STAFF:
        yield Link("Spread, drift and air density", reverse("anemometermodel-fleet", args=[model.pk]))
