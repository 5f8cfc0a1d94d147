from typing import Any

from apps.web.charts import Chart, plain_label

from .models import Calibration

STYLES = {
    "rising": ("Rising", "triangle-up", "var(--series-1)"),
    "falling": ("Falling", "triangle-down", "var(--series-2)"),
}
SPEED = "Reference speed (m/s)"


def _markers(calibration: Calibration, x: str, y: str, error: str = "") -> list[dict[str, Any]]:
    traces = []
    for direction, (name, symbol, colour) in STYLES.items():
        points = [point for point in calibration.points if point["direction"] == direction]
        trace: dict[str, Any] = {
            "name": name,
            "mode": "markers",
            "x": [point[x] for point in points],
            "y": [point[y] for point in points],
            "marker": {"symbol": symbol, "color": colour, "size": 10},
            "hovertemplate": "%{text}<extra></extra>",
            "text": [
                f"Point {p['position']}, {direction}<br>{p['reference_speed_mps']:.3f} "
                f"m/s at {p['output']:.6g} "
                f"{calibration.output_type.unit}<br>Residual {p['residual_mps']:+.3f} m/s"
                for p in points
            ],
        }
        if error and all(point[error] for point in points):
            trace["error_y"] = {
                "array": [p[error] for p in points],
                "color": colour,
                "thickness": 1,
                "width": 3,
            }
        if points:
            traces.append(trace)
    return traces


def line_chart(calibration: Calibration) -> Chart:
    outputs = [point["output"] for point in calibration.points]
    ends = [min(outputs), max(outputs)]
    line = {
        "name": "Fitted line",
        "mode": "lines",
        "x": ends,
        "y": [calibration.slope * output + calibration.offset for output in ends],
        "line": {"color": "var(--line-strong)", "width": 1.5},
        "hoverinfo": "skip",
    }
    traces = [line, *_markers(calibration, "output", "reference_speed_mps")]
    return Chart("Calibration line", calibration.output_type.label, SPEED, traces)


def residual_chart(calibration: Calibration, with_uncertainty: bool = True) -> Chart:
    error = "residual_uncertainty_mps" if with_uncertainty else ""
    traces = _markers(calibration, "reference_speed_mps", "residual_mps", error)
    if calibration.band and with_uncertainty:
        speeds = [step["speed_mps"] for step in calibration.band]
        widths = [step["expanded_uncertainty_mps"] for step in calibration.band]
        band = {
            "name": "Band of the line (k = 2)",
            "mode": "none",
            "fill": "toself",
            "fillcolor": "var(--band)",
            "x": speeds + speeds[::-1],
            "y": widths + [-width for width in widths[::-1]],
            "hoverinfo": "skip",
        }
        traces.insert(0, band)
    return Chart("Residuals: reference minus fitted speed", SPEED, "Residual (m/s)", traces)


def band_chart(calibration: Calibration) -> Chart:
    def curve(name: str, key: str, factor: int, dash: str, colour: str) -> dict[str, Any]:
        return {
            "name": name,
            "mode": "lines",
            "x": [step["speed_mps"] for step in calibration.band],
            "y": [factor * step[key] for step in calibration.band],
            "line": {"color": colour, "dash": dash, "width": 2},
            "hovertemplate": "%{y:.4f} m/s at %{x:.1f} m/s",
        }

    traces = [
        curve("Whole", "expanded_uncertainty_mps", 1, "solid", "var(--series-1)"),
        curve("Common terms", "common_uncertainty_mps", 2, "dash", "var(--series-2)"),
        curve("Scatter", "regression_uncertainty_mps", 2, "dot", "var(--muted)"),
    ]
    if any(step.get("output_uncertainty_mps") for step in calibration.band):
        traces.append(curve("Output", "output_uncertainty_mps", 2, "dashdot", "var(--series-3)"))
    title = "Uncertainty of a speed read off the line"
    layout = {"yaxis": {"rangemode": "tozero"}}
    return Chart(title, "Speed (m/s)", "Expanded uncertainty, k = 2 (m/s)", traces, layout)


def budget_chart(sources: list[tuple[str, float]], speed_mps: float) -> Chart:
    ranked = sorted(sources, key=lambda source: source[1])
    positions = list(range(len(ranked)))
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [size for _, size in ranked],
        "y": positions,
        "marker": {"color": "var(--series-1)"},
        "hovertemplate": "%{x:.4f} m/s<extra></extra>",
    }
    names = [plain_label(name if len(name) <= 32 else f"{name[:31]}…") + " " for name, _ in ranked]
    layout = {"yaxis": {"tickvals": positions, "ticktext": names}, "showlegend": False}
    return Chart(f"Budget at {speed_mps:.2f} m/s", "Standard uncertainty (m/s)", "", [bars], layout)
