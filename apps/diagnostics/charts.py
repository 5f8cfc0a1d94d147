from collections.abc import Sequence
from typing import Any

import numpy as np

from apps.anemometry.rotor import Analysis
from apps.web.charts import FROM_ZERO, SERIES, Chart, day_axis, line

from .models import RotorHealth, Signal

FIRST = "ω₁/ω₀ (%)"
THIRD = "ω₃/ω₀ (%)"
MAIN = SERIES[0]
OTHER = SERIES[1]


def _percent(values: Sequence[float | None]) -> list[float | None]:
    return [None if value is None else 100 * value for value in values]


def raw_charts(signal: Signal) -> list[Chart]:
    charts = []
    level = "Level (as in the file)"
    alone = {"showlegend": False}
    if excerpt := signal.preview.get("excerpt"):
        times = [1000 * index * excerpt["step_s"] for index in range(len(excerpt["values"]))]
        charts.append(
            Chart("The first pulses", "Time (ms)", level, [line("Level", times, excerpt["values"])])
        )
    if whole := signal.preview.get("envelope"):
        traces = [
            line("Lowest", whole["time_s"], whole["lowest"]),
            line("Highest", whole["time_s"], whole["highest"], fill="tonexty", fillcolor="var(--band)"),
        ]
        charts.append(
            Chart("The whole recording: lowest and highest level", "Time (s)", level, traces, alone)
        )
    if (intervals := signal.preview.get("intervals_ms")) and not excerpt:
        trace = line("Interval", list(range(1, len(intervals) + 1)), intervals)
        charts.append(Chart("The first intervals between pulses", "Pulse", "Interval (ms)", [trace]))
    return charts


def mean_turn_chart(analysis: Analysis) -> Chart:
    slots = len(analysis.mean_turn)
    angles = [360 * (slot + 0.5) / slots for slot in range(slots)]
    trace = line(
        "Slots", angles, analysis.mean_turn, mode="lines+markers", hovertemplate="%{y:.4f} at %{x:.0f}°"
    )
    layout = {"xaxis": {"range": [0, 360], "dtick": 60}}
    return Chart("The mean turn", "Angle from the first slot (°)", "ω/ω₀", [trace], layout)


def _bars(name: str, amplitudes: Sequence[float], colour: str = MAIN) -> dict[str, Any]:
    orders = list(range(1, len(amplitudes) + 1))
    bars = {"type": "bar", "name": name, "x": orders, "y": _percent(amplitudes), "marker": {"color": colour}}
    return bars | {"hovertemplate": "Order %{x}: %{y:.3f} %"}


def _spectrum(title: str, traces: list[dict[str, Any]]) -> Chart:
    return Chart(title, "Order (cycles per turn)", "ωᵢ/ω₀ (%)", traces, {"xaxis": {"dtick": 1}})


def harmonics_chart(analysis: Analysis) -> Chart:
    bars = _bars("Amplitude", [each.amplitude for each in analysis.harmonics])
    spread = _percent([2 * each.amplitude_uncertainty for each in analysis.harmonics])
    return _spectrum(
        "Harmonics, with their uncertainty (k = 2)",
        [bars | {"error_y": {"array": spread, "color": "var(--muted)"}}],
    )


def _limits(health: RotorHealth, left: float, right: float) -> list[dict[str, Any]]:
    levels = (
        ("Suspect", health.suspect_limit, "var(--warn)", "dot"),
        ("Damaged", health.damaged_limit, "var(--bad)", "dash"),
    )
    return [
        line(name, [left, right], [100 * limit] * 2, line={"color": colour, "dash": dash, "width": 2})
        for name, limit, colour, dash in levels
        if limit is not None
    ]


def spectrum_chart(health: RotorHealth, baseline: RotorHealth | None) -> Chart:
    traces = [_bars("This run", health.spectrum)]
    if baseline:
        traces.append(_bars("Baseline", baseline.spectrum, "var(--line-strong)"))
    if health.change is not None:
        marker = {"color": OTHER, "size": 12, "symbol": "diamond"}
        traces.append(
            {
                "name": "Change from baseline",
                "mode": "markers",
                "x": [1],
                "y": [100 * health.change],
                "marker": marker,
            }
        )
    return _spectrum("Spectrum, with the limits on the first harmonic", traces + _limits(health, 0.5, 1.5))


def life_chart(checks: Sequence[RotorHealth]) -> Chart:
    days = [health.run.performed_on.isoformat() for health in checks]
    shared: dict[str, Any] = {
        "mode": "lines+markers",
        "text": [health.get_verdict_display() for health in checks],
        "hovertemplate": "%{x|%Y-%m-%d}: %{y:.3f} %, %{text}",
    }
    changes = [health.change for health in checks]
    traces = [line("As measured", days, _percent([health.first_harmonic for health in checks]), **shared)]
    if any(change is not None for change in changes):
        traces.append(line("Change from baseline", days, _percent(changes), OTHER, **shared))
    layout = day_axis(days) | {"yaxis": FROM_ZERO}
    return Chart("First harmonic over the instrument's life", "Date of the run", FIRST, traces, layout)


def histogram(values: Sequence[float], own: float | None, axis: str) -> Chart:
    """Binned here, so that the page holds no other instrument's own figure."""
    counts, edges = np.histogram(100 * np.array(values), bins=min(max(len(values) // 3, 5), 30))
    bars = {
        "type": "bar",
        "name": "Healthy units",
        "x": ((edges[:-1] + edges[1:]) / 2).round(4).tolist(),
        "y": counts.tolist(),
        "marker": {"color": MAIN},
        "hovertemplate": "%{y} near %{x:.2f} %",
    }
    # The markers make Plotly leave a margin, without which an outlier's line passes for the chart's border.
    style: dict[str, Any] = {"mode": "lines+markers", "line": {"color": OTHER, "width": 3}}
    mine = [] if own is None else [line("This unit", [100 * own] * 2, [0, int(counts.max())], OTHER, **style)]
    units = "unit" if len(values) == 1 else "units"
    title = f"{axis.removesuffix(' (%)')} of the model's {len(values)} healthy {units}"
    return Chart(title, axis, "Units", [bars, *mine], {"bargap": 0.05, "showlegend": bool(mine)})
