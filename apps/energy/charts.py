from collections.abc import Sequence
from typing import Any

from apps.anemometry.energy import Curve
from apps.web.charts import SERIES, Chart, line, markers

from .models import AepAssessment
from .services.outcomes import EFFECTS, Row

DEVIATION = "Deviation of annual energy (%)"
BAND = {"mode": "none", "fill": "toself", "fillcolor": "var(--band)", "hoverinfo": "skip"}
DASHES = ("solid", "dash", "dot")


def curve_chart(curve: Curve) -> Chart:
    hover = "%{y:,.1f} kW at %{x:.2f} m/s<extra></extra>"
    trace = line(
        "Power",
        curve.speeds_mps,
        curve.powers_kw,
        mode="lines+markers",
        hovertemplate=hover,
        marker={"size": 4},
    )
    return Chart("Power curve", "Wind speed (m/s)", "Power (kW)", [trace], {"xaxis": {"rangemode": "tozero"}})


def _effects(rows: Sequence[Row], across: str, unit: str) -> list[dict[str, Any]]:
    places = [row[across] for row in rows]
    bands = []
    lines = []
    for (key, name), colour, dash in zip(EFFECTS.items(), SERIES, DASHES, strict=False):
        values = [row[f"{key}_percent"] for row in rows]
        if None in values:
            continue
        margins = [row.get(f"{key}_expanded_uncertainty_percent") for row in rows]
        lines.append(
            line(name, places, values, colour, dash, hovertemplate=f"%{{y:+.2f}} % at %{{x:.4g}} {unit}")
        )
        if any(margins):
            upper, lower = (
                [value + side * (margin or 0) for value, margin in zip(values, margins, strict=True)]
                for side in (1, -1)
            )
            outline = {"x": places + places[::-1], "y": upper + lower[::-1]}
            bands.append({"name": "95 % interval", **BAND, **outline, "showlegend": False})
    return bands + lines


def _marked(places: dict[str, float]) -> dict[str, Any]:
    style = {"color": "var(--line-strong)", "width": 1, "dash": "dot"}
    return {
        "showlegend": True,  # Also where only one effect is known.
        "shapes": [
            {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": style}
            for x in places.values()
        ],
        "annotations": [
            {
                "x": x,
                "yref": "paper",
                "y": 0,
                "text": text,
                "showarrow": False,
                "xanchor": "left",
                "yanchor": "bottom",
                "yshift": 14 * row,
            }
            for row, (text, x) in enumerate(places.items())
        ],
    }


def assessment_charts(assessment: AepAssessment) -> list[Chart]:
    outcome = assessment.outcome
    site = assessment.site_air_density_kgm3
    mean = outcome["main_mean_speed_mps"]
    return [
        Chart(
            f"Against the mean wind speed, at {site:.3f} kg/m³",
            "Mean wind speed (m/s)",
            DEVIATION,
            _effects(outcome["by_mean_speed"], "mean_speed_mps", "m/s"),
            _marked({"Site": mean} if len(outcome["results"]) == 1 else {}),
        ),
        Chart(
            f"Against the site's air density, at a mean of {mean:g} m/s",
            "Air density (kg/m³)",
            DEVIATION,
            _effects(outcome["by_density"], "air_density_kgm3", "kg/m³"),
            _marked({"Site": site, "Calibration": assessment.calibration_air_density_kgm3}),
        ),
    ]


def comparison_chart(comparison: Row) -> Chart:
    rows = comparison["shifts"]
    tolerance = comparison["tolerance_mps"]
    speeds = [row["speed_mps"] for row in rows]
    spreads = [2 * row["shift_uncertainty_mps"] for row in rows]
    outline = {"x": [3.5, 10.5, 10.5, 3.5], "y": [tolerance, tolerance, -tolerance, -tolerance]}
    shifts = markers(
        "Shift, with its uncertainty (k = 2)",
        speeds,
        [row["shift_mps"] for row in rows],
        mode="lines+markers",
        line={"color": SERIES[0], "width": 1},
        error_y={"array": spreads, "color": SERIES[0], "thickness": 1},
        hovertemplate="%{y:+.3f} m/s at %{x} m/s<extra></extra>",
    )
    return Chart(
        "Difference",
        "Wind speed by the first (m/s)",
        "Shift (m/s)",
        [{"name": "Tolerance", **BAND, **outline}, shifts],
    )
