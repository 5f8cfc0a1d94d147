"""A fitted test's figures, charts and tables."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from apps.anemometry.energy import REFERENCE_DENSITY_KGM3
from apps.anemometry.response import step, tilt
from apps.core.charts import SERIES, Chart, line, markers
from apps.core.pages.base import Section, chart_section, tiles
from apps.core.pages.tables import Column, Table
from apps.core.pages.values import figure

from ..models import DynamicTest
from . import parts

DENSITIES = (0.9, 1.0, 1.1, REFERENCE_DENSITY_KGM3, 1.3, 1.4)
STANDARD = "Uncertainties are standard, k = 1."
ALONE = {"showlegend": False}
MOST_ROWS = 400


def _number(label: str, key: str, decimals: int, scale: float = 1) -> Column:
    return Column(label, lambda row: figure(scale * row[key], decimals), number=True)


def _dots(name: str, x: Any, y: Any, hover: str, colour: str = SERIES[0], size: int = 5) -> dict[str, Any]:
    trace = markers(name, x, y, colour, hovertemplate=hover)
    trace["marker"]["size"] = size
    return trace


def of_step(test: DynamicTest) -> Iterator[Section]:
    fit: Any = test.fit
    own, count = test.distance_at(test.air_density_kgm3 or 0), len(fit["releases"])
    yield tiles(
        ("Distance constant ℓ₀ (m)", parts.plus_minus(*own), f"at {test.air_density_kgm3:g} kg/m³"),
        (
            "In standard air (m)",
            parts.plus_minus(*test.distance_at(REFERENCE_DENSITY_KGM3)),
            f"at {REFERENCE_DENSITY_KGM3} kg/m³",
        ),
        (
            "Time constant (s)",
            parts.significant(fit["time_constant_s"]),
            f"at {test.wind_speed_mps:g} m/s, from {count} release{'s' * (count > 1)}",
        ),
        ("From 30 to 74 % (m)", parts.significant(fit["from_30_to_74_m"]), "to compare with a data sheet"),
    )
    yield parts.meaning(
        f"After a small change in the wind, {parts.measured(*own)[0]} m of air must pass before the rotor "
        "has made up 63 % of it, at any speed. The shorter that is, the less it overspeeds in gusts; "
        "most modern cup anemometers need 1 to 2 m.",
        test.warnings,
    )
    yield _releases(test)
    rows = [(density, *parts.measured(*test.distance_at(density))) for density in DENSITIES]
    columns = [
        Column("Air density (kg/m³)", lambda row: figure(row[0], 3), number=True),
        Column("Distance constant (m)", lambda row: row[1], number=True),
        Column("Its uncertainty (m)", lambda row: row[2], number=True),
    ]
    note = (
        "Thinner air drives the rotor less: the distance constant is inversely proportional to the density."
    )
    yield Section("In other air", Table(columns, rows), note=note, order=40)


def _releases(test: DynamicTest) -> Section:
    fit: Any = test.fit
    releases = fit["releases"]
    times, measured, fitted = (
        np.concatenate([each[name] for each in releases]) for name in ("times_s", "measured", "fitted")
    )
    grid = np.linspace(0, times.max(), 120)
    curve = step.response(grid / fit["time_constant_s"], float(np.mean([each["bend"] for each in releases])))
    hover, since = "%{y:.2f} % at %{x:.3f} s", "Time since the release (s)"
    traces = [
        _dots("Measured", times.tolist(), (100 * measured).round(3).tolist(), hover),
        line("Mean of the fits", grid.tolist(), (100 * curve).tolist(), SERIES[1], hovertemplate=hover),
    ]
    residuals = _dots("Residual", times.tolist(), (100 * (measured - fitted)).round(3).tolist(), hover)
    columns = (
        _number("Let go at (s)", "start_s", 2),
        _number("Distance constant (m)", "time_constant_s", 3, test.wind_speed_mps),
        _number("Its uncertainty (m)", "time_constant_uncertainty_s", 3, test.wind_speed_mps),
        _number("Bend β", "bend", 2),
        _number(f"Final {test.preview['label'][0].lower()}{test.preview['label'][1:]}", "final_output", 2),
        _number("Residual SD (%)", "residual_sd", 2, 100),
        Column("Readings used", "readings", number=True),
        Column("Outliers", "outliers", number=True),
    )
    speed = (
        "" if test.wind_speed_uncertainty_mps else " The wind speed's was not stated, and is not included."
    )
    return chart_section(
        "Each release of the rotor",
        Chart("The rise", since, "Share of the final rate (%)", traces),
        Chart("Measured less fitted", since, "Residual (% of the final rate)", [residuals], ALONE),
        table=Table(columns, releases),
        note=f"{STANDARD}{speed} β is 0 for a purely exponential rise, and about 0.1 by the two-cup model.",
        order=20,
    )


def whole_recording(test: DynamicTest) -> Section:
    shown: Any = test.preview
    trace = line("Output", shown["times_s"], shown["values"], hovertemplate="%{y:.5g} at %{x:.3f} s")
    rows = list(zip(shown["times_s"], shown["values"], strict=True))
    columns = [
        Column("Time (s)", lambda row: figure(row[0], 3), number=True),
        Column(shown["label"], lambda row: figure(row[1], 3), number=True),
    ]
    chart = Chart("Output over time", "Time (s)", shown["label"], [trace], ALONE)
    table = Table(columns, rows[:: -(-len(rows) // MOST_ROWS)])
    return parts.folded("The whole recording", [chart], table, "A sample of its values", order=30)


def _verdict(mu1: float, mu2: float) -> str:
    def beside_cosine(angle: float) -> str:
        ratio = tilt.angular_response(np.array(angle), mu1, mu2) / np.cos(np.radians(angle)) - 1
        return parts.too_high(float(ratio))

    return (
        f"With the wind 10° from below, this anemometer reads the horizontal speed {beside_cosine(10)}; "
        f"with the wind 10° from above, {beside_cosine(-10)}. Vertical turbulence of 10 % makes its mean "
        f"{parts.too_high(mu2 * 0.1**2 / 2)}."
    )


def of_tilt(test: DynamicTest) -> Iterator[Section]:
    fit: Any = test.fit
    mu1, mu2, points = test.mu1 or 0, test.mu2 or 0, fit["points"]
    yield tiles(
        ("Asymmetry μ₁", parts.plus_minus(mu1, test.mu1_uncertainty), "0 is the same from above and below"),
        ("Curvature μ₂", parts.plus_minus(mu2, test.mu2_uncertainty), "0 is a cosine response, 1 a flat one"),
        (
            "Residual SD (%)",
            parts.significant(100 * fit["residual_sd"], 2),
            f"of {sum(point['used'] for point in points)} readings",
        ),
    )
    yield parts.meaning(_verdict(mu1, mu2), test.warnings)
    columns = (
        _number("Angle (°)", "angle_deg", 1),
        _number("Response", "response", 4),
        _number("Fitted", "fitted", 4),
        _number("Cosine", "cosine", 4),
        Column(
            "Less the cosine (%)", lambda row: figure(100 * (row["response"] - row["cosine"]), 2), number=True
        ),
        Column("In the fit", "used"),
    )
    shown = points[:: -(-len(points) // MOST_ROWS)]
    note = (
        f"Responses are relative to the fitted upright reading. {STANDARD} They come from the scatter alone."
    )
    if len(shown) < len(points):
        note += f" {len(shown)} of the {len(points):,} readings are shown."
    charts = _tilt_charts(shown, mu1, mu2)
    yield chart_section("Angular response", *charts, table=Table(columns, shown), note=note, order=20)


def _tilt_charts(points: list[dict[str, Any]], mu1: float, mu2: float) -> Iterator[Chart]:
    grid = np.linspace(points[0]["angle_deg"], points[-1]["angle_deg"], 91)
    fitted, cosine = tilt.angular_response(grid, mu1, mu2), np.cos(np.radians(grid))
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
