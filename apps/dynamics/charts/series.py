from collections.abc import Iterator
from typing import Any

from apps.web.charts import FROM_ZERO, SERIES, Chart, line, markers

from ..services.overspeeding import Values


def _over_time(
    title: str, axis: str, periods: list[Values], *wanted: tuple[str, str, str, float], **layout: Any
) -> Chart:
    dated = len(periods[0]["start"] or "") > len("00:00:00")
    x = [period["start"] if dated else (period["start_s"] - periods[0]["start_s"]) / 60 for period in periods]
    traces = []
    for (name, instrument, key, scale), colour in zip(wanted, SERIES, strict=False):
        values = [(value := period[instrument][key]) and scale * value for period in periods]
        # A line would sweep across the chart whenever the wind passes north.
        mode = "markers" if key == "direction_deg" else "lines+markers"
        traces.append(
            line(name, x, values, colour, mode=mode, marker={"size": 5}, hovertemplate="%{y:.3f} at %{x}")
        )
    return Chart(
        title,
        "Start (the file's clock)" if dated else "Start, from the first period (min)",
        axis,
        traces,
        layout,
    )


def cup_charts(periods: list[Values]) -> Iterator[Chart]:
    speeds = ("Scalar", "cup", "scalar_mean_mps", 1), ("Vector", "cup", "vector_mean_mps", 1)
    yield _over_time("Mean speed", "Speed (m/s)", periods, *speeds)
    compass = {"range": [-10, 370], "tick0": 0, "dtick": 90}
    yield _over_time(
        "Mean direction", "Wind from (°)", periods, ("Vane", "cup", "direction_deg", 1), yaxis=compass
    )
    error = "Cup and vane", "cup", "processing_error", 100
    yield _over_time("Data-processing error", "Error (%)", periods, error, yaxis=FROM_ZERO)
    variance = "Vane", "cup", "lateral_variance_m2s2", 1
    yield _over_time("Lateral variance", "Variance (m²/s²)", periods, variance, yaxis=FROM_ZERO)


def sonic_charts(periods: list[Values], fit: Values | None) -> Iterator[Chart]:
    counted = [period for period in periods if period["complete"]] or periods
    cups, sonics = ([period[name]["scalar_mean_mps"] for period in counted] for name in ("cup", "sonic"))
    ends = [min(cups), max(cups)]
    hover = "Sonic %{y:.3f}, cup %{x:.3f} m/s"
    traces = [
        markers("Periods", cups, sonics, hovertemplate=hover),
        line("Equal", ends, ends, SERIES[2], "dash"),
    ]
    if fit:
        traces.append(line("Fit", ends, [fit["slope"] * end + fit["offset"] for end in ends], SERIES[1]))
    yield Chart("Sonic against cup", "Cup's scalar mean (m/s)", "Sonic's scalar mean (m/s)", traces)
    errors = (
        ("Cup and vane", "cup", "processing_error", 100),
        ("Sonic's prediction", "sonic", "predicted_error", 100),
    )
    yield _over_time("Data-processing error by each", "Error (%)", periods, *errors, yaxis=FROM_ZERO)
