from collections.abc import Iterator
from typing import Any

import numpy as np

from apps.anemometry.response import step, tilt
from apps.web.charts import ALONE, SERIES, Chart, line, markers


def _dots(name: str, x: Any, y: Any, hover: str) -> dict[str, Any]:
    return markers(name, x, y, hovertemplate=hover, marker={"color": SERIES[0], "size": 5})


def release_charts(fit: dict[str, Any]) -> Iterator[Chart]:
    releases = fit["releases"]
    times, measured, fitted = (
        np.concatenate([each[name] for each in releases]) for name in ("times_s", "measured", "fitted")
    )
    grid = np.linspace(0, times.max(), 120)
    curve = step.response(grid / fit["time_constant_s"], float(np.mean([each["bend"] for each in releases])))
    hover = "%{y:.2f} % at %{x:.3f} s"
    since = "Time since the release (s)"
    traces = [
        _dots("Measured", times.tolist(), (100 * measured).round(3).tolist(), hover),
        line("Mean of the fits", grid.tolist(), (100 * curve).tolist(), SERIES[1], hovertemplate=hover),
    ]
    residuals = _dots("Residual", times.tolist(), (100 * (measured - fitted)).round(3).tolist(), hover)
    yield Chart("The rise", since, "Share of the final rate (%)", traces)
    yield Chart("Measured less fitted", since, "Residual (% of the final rate)", [residuals], ALONE)


def recording_chart(preview: dict[str, Any]) -> Chart:
    trace = line("Output", preview["times_s"], preview["values"], hovertemplate="%{y:.5g} at %{x:.3f} s")
    return Chart("Output over time", "Time (s)", preview["label"], [trace], ALONE)


def tilt_charts(points: list[dict[str, Any]], mu1: float, mu2: float) -> Iterator[Chart]:
    grid = np.linspace(points[0]["angle_deg"], points[-1]["angle_deg"], 91)
    fitted = tilt.angular_response(grid, mu1, mu2)
    cosine = np.cos(np.radians(grid))
    for title, axis, less, scale, hover in (
        ("Against the cosine", "Response g (1 when upright)", 0, 1, "%{y:.4f} at %{x:.1f}°"),
        ("Less the cosine", "g − cos θ (%)", 1, 100, "%{y:.2f} % at %{x:.1f}°"),
    ):
        traces = [
            line(
                name,
                grid.tolist(),
                (scale * (curve - less * cosine)).tolist(),
                colour,
                dash,
                hovertemplate=hover,
            )
            for name, curve, colour, dash in (
                ("Cosine", cosine, SERIES[2], "dash"),
                ("Fit", fitted, SERIES[1], "solid"),
            )
        ]
        for name, used, symbol in (("Measured", True, "circle"), ("Not fitted", False, "circle-open")):
            if some := [point for point in points if point["used"] == used]:
                values = [scale * (point["response"] - less * point["cosine"]) for point in some]
                angles = [point["angle_deg"] for point in some]
                traces.append(markers(name, angles, values, symbol=symbol, hovertemplate=hover))
        yield Chart(title, "Angle θ, positive for wind from below (°)", axis, traces)
