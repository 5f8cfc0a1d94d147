import math
from collections.abc import Sequence
from datetime import UTC, date, datetime
from typing import Any

from apps.anemometry.ageing.history import AT_10, OTHER_ROTOR, SECONDS_PER_YEAR, SERVICES, SPEEDS_MPS
from apps.web.charts import ALONE, SERIES, Chart, day_axis, line, markers, plain_label
from apps.web.values import as_text

from .models import EventKind, ServiceEvent
from .services.reports import Report

DATE = "Date of calibration"
SHIFT = "Shift (m/s)"
DENSITY = "Air density (kg/m³)"
CAUSES = {**dict(EventKind.choices), OTHER_ROTOR: "Another rotor"}
# By speed: colour and symbol. 10 m/s has the main colour.
STYLES = (
    (SERIES[2], "triangle-down"),
    (SERIES[3], "diamond"),
    (SERIES[0], "circle"),
    (SERIES[1], "triangle-up"),
)
MOST_EVENTS = 60
MOST_POINTS = 1000
# Each of these has four markers with error bars.
MOST_CHARTED = 200
# The axes of A and B span at least what moves 10 m/s by this much.
LEAST_RANGE_MPS = 0.02


def periods_of(report: Report) -> list[Report]:
    return [*report["earlier_periods"], report]


def _stride(report: Report) -> int:
    count = sum(len(period["history"]) for period in periods_of(report))
    return max(math.ceil(count / MOST_CHARTED), 1)


def _with_gaps(report: Report) -> list[Report | None]:
    """The calibrations to draw, with None where a line must break between two periods.

    Of a very long history that is every so many, with each period's ends and outliers.
    """
    stride = _stride(report)
    entries: list[Report | None] = []
    for period in periods_of(report):
        outliers = set(period["outliers"])
        last = len(period["history"]) - 1
        for index, entry in enumerate(period["history"]):
            is_outlier = entry["calibration"] in outliers
            if index % stride == 0 or index == last or is_outlier:
                entries.append(entry | {"left_out": is_outlier or entry["tunnel_in_doubt"]})
        entries.append(None)
    return entries


def _upright(day: date | str, dash: str, colour: str) -> dict[str, Any]:
    place = {"x0": str(day), "x1": str(day), "yref": "paper", "y0": 0, "y1": 1}
    return {"type": "line", **place, "line": {"color": colour, "dash": dash, "width": 1}, "layer": "below"}


def _breaks(report: Report) -> list[dict[str, Any]]:
    return [
        _upright(each["began_on"], "solid", "var(--text)") for each in periods_of(report) if each["cause"]
    ]


def _fitted_line(period: Report, first: bool) -> dict[str, Any]:
    rate = period["rates"][AT_10]
    ends = [period["history"][index]["performed_at"] for index in (0, -1)]
    years = [datetime.fromisoformat(end).timestamp() / SECONDS_PER_YEAR for end in ends]
    shifts = [
        rate["centre_shift_mps"] + rate["drift_mps_per_year"] * (year - rate["centre_years"])
        for year in years
    ]
    days = [datetime.fromtimestamp(year * SECONDS_PER_YEAR, UTC).date().isoformat() for year in years]
    return line(
        "Trend at 10 m/s", days, shifts, dash="dash", hoverinfo="skip", legendgroup="trend", showlegend=first
    )


def shift_chart(report: Report, events: Sequence[ServiceEvent]) -> Chart:
    entries = _with_gaps(report)
    tolerance = report["tolerance_mps"]
    traces = []
    days = [each and each["performed_on"] for each in entries]
    for index, (speed, (colour, symbol)) in enumerate(zip(SPEEDS_MPS, STYLES, strict=True)):
        at_speed = [each and each["shifts"][index] for each in entries]
        trace = markers(
            f"{speed:g} m/s", days, [each and each["corrected_shift_mps"] for each in at_speed], colour
        )
        trace["marker"]["symbol"] = [
            f"{symbol}-open" if each and each["left_out"] else symbol for each in entries
        ]
        spread = [each and 2 * each["shift_uncertainty_mps"] for each in at_speed]
        traces.append(
            trace
            | {
                "mode": "lines+markers",
                "line": {"color": colour, "width": 0.7},
                "error_y": {"array": spread, "color": colour, "thickness": 0.7, "width": 3},
                "customdata": spread,
                "hovertemplate": "%{x|%Y-%m-%d}: %{y:+.3f} ± %{customdata:.3f} m/s",
            }
        )
    fitted = [period for period in periods_of(report) if period["rates"] and not period["step"]]
    traces += [_fitted_line(period, period is fitted[0]) for period in fitted]
    moves = [each for each in events[:MOST_EVENTS] if each.kind not in SERVICES]
    marks = [(str(each.occurred_on), each.get_kind_display()) for each in events[:MOST_EVENTS]]
    marks += [
        (each["began_on"], CAUSES[OTHER_ROTOR]) for each in periods_of(report) if each["cause"] == OTHER_ROTOR
    ]
    if marks:
        when, what = zip(*marks, strict=True)
        hover = "%{x|%Y-%m-%d}: %{text}<extra></extra>"
        traces.append(
            markers(
                "Events",
                when,
                [-tolerance] * len(when),
                "var(--muted)",
                "square",
                text=what,
                hovertemplate=hover,
            )
        )
    band = {
        "type": "rect",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": -tolerance,
        "y1": tolerance,
        "layer": "below",
    }
    band |= {"fillcolor": "var(--band)", "line": {"width": 0}, "name": "Tolerance", "showlegend": True}
    layout = day_axis(days) | {
        "yaxis": {"autorangeoptions": {"include": [-1.25 * tolerance, 1.25 * tolerance]}},
        "shapes": [
            band,
            *_breaks(report),
            *(_upright(each.occurred_on, "dot", "var(--line-strong)") for each in moves),
        ],
        "annotations": [
            {
                "x": each["began_on"],
                "yref": "paper",
                "y": 1,
                "text": CAUSES[each["cause"]],
                "showarrow": False,
            }
            | {"xanchor": "left", "yanchor": "top"}
            for each in periods_of(report)
            if each["cause"]
        ],
    }
    title = "Shift since the period's first calibration, with its uncertainty (k = 2)"
    if report["density_corrected"]:
        title += ", corrected for air density"
    if _stride(report) > 1:
        title += f"; one calibration in {_stride(report)}"
    return Chart(title, DATE, SHIFT, traces, layout, wide=True)


def _constants(slope_unit: str) -> tuple[tuple[str, str, str], ...]:
    return ("slope", "Slope A", f"A, {slope_unit}"), ("offset", "Offset B", "B (m/s)")


def constant_charts(report: Report, slope_unit: str) -> list[Chart]:
    entries = _with_gaps(report)
    charts = []
    days = [each and each["performed_on"] for each in entries]
    for key, name, axis in _constants(slope_unit):
        hover = "%{x|%Y-%m-%d}: %{y:.6g}<extra></extra>"
        trace = line(
            name, days, [each and each[key] for each in entries], mode="lines+markers", hovertemplate=hover
        )
        # Left to itself, the axis would make rounding errors fill the chart.
        latest = next(each[key] for each in reversed(entries) if each)
        room = LEAST_RANGE_MPS / 2 * (latest / SPEEDS_MPS[AT_10] if key == "slope" else 1)
        scale = {"autorangeoptions": {"include": [float(latest - room), float(latest + room)]}}
        layout = ALONE | day_axis(days) | {"shapes": _breaks(report), "yaxis": scale}
        charts.append(Chart(f"{name} over time", DATE, axis, [trace], layout))
    return charts


def density_charts(report: Report, slope_unit: str) -> list[Chart]:
    densities = [each["air_density_kgm3"] for each in report["points"]]
    charts = []
    middle = sum(densities) / len(densities)
    ends = [min(densities), max(densities)]
    step = math.ceil(len(densities) / MOST_POINTS)
    shown = "Calibrations" if step == 1 else f"One calibration in {step}"
    for key, name, axis in _constants(slope_unit):
        values = [each[key] for each in report["points"]]
        level = sum(values) / len(values)
        rate = report[f"{key}_per_density"]
        margin = report["coverage_factor"] * report[f"{key}_per_density_uncertainty"]
        steep, flat, best = (
            [level + (rate + more) * (end - middle) for end in ends] for more in (margin, -margin, 0)
        )
        fan = {
            "name": "95 % interval of the slope",
            "mode": "none",
            "fill": "toself",
            "fillcolor": "var(--band)",
            "hoverinfo": "skip",
        }
        traces = [
            fan | {"x": ends + ends[::-1], "y": steep + flat[::-1]},
            line("Fit", ends, best, hoverinfo="skip"),
            markers(
                shown,
                densities[::step],
                values[::step],
                hovertemplate="%{y:.6g} at %{x:.3f} kg/m³<extra></extra>",
            ),
        ]
        charts.append(Chart(f"{name} against air density, with ageing taken out", DENSITY, axis, traces))
    return charts


def spread_chart(fleet: Report, serials: dict[int, str], slope_unit: str) -> Chart:
    units = fleet["instruments"]
    trace = markers(
        "Instruments",
        [each["slope"] for each in units],
        [each["offset"] for each in units],
        text=[plain_label(serials.get(each["anemometer"], "")) for each in units],
        hovertemplate="%{text}: A = %{x:.6g}, B = %{y:.4f} m/s<extra></extra>",
    )
    return Chart(
        "Each instrument's latest constants", f"A, {slope_unit}", "B (m/s)", [trace], ALONE, wide=True
    )


def wear_charts(fleet: Report, serials: dict[int, str]) -> list[Chart]:
    """Where both rates are known, each chart has the other's part taken out of its points."""
    rates = {each["place"]: each["shift_mps_per_month"] for each in fleet["wear"]}
    exposures = fleet["exposures"]
    charts = []
    for place, other, words in (("field", "storage", "in the field"), ("storage", "field", "in storage")):
        months = [each[f"{place}_months"] for each in exposures]
        traces = [
            markers(
                "Periods",
                months,
                [each["shift_mps"] - rates.get(other, 0) * each[f"{other}_months"] for each in exposures],
                text=[plain_label(serials.get(each["anemometer"], "")) for each in exposures],
                hovertemplate="%{text}: %{y:+.3f} m/s after %{x:.0f} months<extra></extra>",
            )
        ]
        if place in rates:
            traces.append(
                line("Fit", [0, max(months)], [0, rates[place] * max(months)], dash="dash", hoverinfo="skip")
            )
        title = f"Shift against months {words}"
        if other in rates:
            title += f", less the part of the {other}"
        charts.append(
            Chart(
                title, f"Months {words}", "Shift at 10 m/s (m/s)", traces, {"xaxis": {"rangemode": "tozero"}}
            )
        )
    return charts


def _lab_time(point: Report) -> str:
    """Plotly knows no time zones."""
    return as_text(datetime.fromisoformat(point["performed_at"]))


def _control_chart(points: Sequence[Report], title: str, axis: str, of_tilt: bool) -> Chart:
    value = "tilt_mps" if of_tilt else "shift_mps"
    centre = "tilt_centre_mps" if of_tilt else "centre_mps"
    reach = "tilt_limit_mps" if of_tilt else "limit_mps"

    def limit(side: int) -> list[float | None]:
        return [each[reach] and each[centre] + side * each[reach] for each in points]

    def fails(point: Report) -> bool:
        beyond = point[reach] and abs(point[value] - point[centre]) > point[reach]
        return bool(beyond or (point["fault"] and point["tilted"] == of_tilt))

    def runs(name: str, failing: bool, colour: str, symbol: str) -> dict[str, Any]:
        some = [each for each in points if fails(each) == failing]
        days = [_lab_time(each) for each in some]
        values = [each[value] for each in some]
        return markers(name, days, values, colour, symbol, hovertemplate="%{x|%Y-%m-%d}: %{y:+.3f} m/s")

    days = [_lab_time(each) for each in points]
    traces = [
        line("Centre", days, limit(0), "var(--line-strong)", hoverinfo="skip"),
        line("Limits", days, limit(1), "var(--warn)", "dash", legendgroup="limits"),
        line("Limits", days, limit(-1), "var(--warn)", "dash", legendgroup="limits", showlegend=False),
        runs("In control", False, SERIES[0], "circle"),
        runs("Out of control", True, "var(--bad)", "x"),
    ]
    return Chart(title, "Date of the run", axis, traces, day_axis(days), wide=True)


def control_charts(points: Sequence[Report]) -> list[Chart]:
    charts = [_control_chart(points, "The reference anemometer at 10 m/s", SHIFT, of_tilt=False)]
    if points[-1]["tilt_mps"] is not None:
        title = "Its tilt: half the difference between its shifts at 16 and at 4 m/s"
        charts.append(_control_chart(points, title, "Tilt (m/s)", of_tilt=True))
    return charts
