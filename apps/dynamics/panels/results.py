"""A fitted test's figures, charts and tables."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from django.template.defaultfilters import pluralize

from apps.anemometry.energy import REFERENCE_DENSITY_KGM3
from apps.anemometry.response import tilt
from apps.anemometry.rounding import significant
from apps.web.panels import Panel, chart_panel
from apps.web.result_panels import folded, folded_if_long, headline, number_column
from apps.web.tables import Column, Table
from apps.web.values import figure

from .. import figures
from ..charts import fits as charts
from ..models import DynamicTest

DENSITIES = (0.9, 1.0, 1.1, REFERENCE_DENSITY_KGM3, 1.3, 1.4)
STANDARD = "Uncertainties are standard, k = 1."
MOST_ROWS = 400


def of_step(test: DynamicTest) -> Iterator[Panel]:
    fit: Any = test.fit
    own = test.distance_at(test.air_density_kgm3 or 0)
    count = len(fit["releases"])
    tiles = (
        ("Distance constant ℓ₀ (m)", figures.plus_minus(*own), f"at {test.air_density_kgm3:g} kg/m³"),
        (
            "In standard air (m)",
            figures.plus_minus(*test.distance_at(REFERENCE_DENSITY_KGM3)),
            f"at {REFERENCE_DENSITY_KGM3} kg/m³",
        ),
        (
            "Time constant (s)",
            significant(fit["time_constant_s"]),
            f"at {test.wind_speed_mps:g} m/s, from {count} release{pluralize(count)}",
        ),
        ("From 30 to 74 % (m)", significant(fit["from_30_to_74_m"]), "to compare with a data sheet"),
    )
    yield headline(
        tiles,
        f"After a small change in the wind, {figures.measured(*own)[0]} m of air must pass before the rotor "
        "has made up 63 % of it, at any speed. The shorter that is, the less it overspeeds in gusts; "
        "most modern cup anemometers need 1 to 2 m.",
        test.warnings,
    )
    yield _releases(test)
    rows = [(density, *figures.measured(*test.distance_at(density))) for density in DENSITIES]
    columns = [
        Column("Air density (kg/m³)", lambda row: figure(row[0], 3), number=True),
        Column("Distance constant (m)", lambda row: row[1], number=True),
        Column("Its uncertainty (m)", lambda row: row[2], number=True),
    ]
    note = (
        "Thinner air drives the rotor less: the distance constant is inversely proportional to the density."
    )
    yield Panel("In other air", Table(columns, rows), note=note)


def _releases(test: DynamicTest) -> Panel:
    fit: Any = test.fit
    releases = fit["releases"]
    columns = (
        number_column("Let go at (s)", "start_s", 2),
        number_column("Distance constant (m)", "time_constant_s", 3, test.wind_speed_mps),
        number_column("Its uncertainty (m)", "time_constant_uncertainty_s", 3, test.wind_speed_mps),
        number_column("Bend β", "bend", 2),
        number_column(
            f"Final {test.preview['label'][0].lower()}{test.preview['label'][1:]}", "final_output", 2
        ),
        number_column("Residual SD (%)", "residual_sd", 2, 100),
        Column("Readings used", "readings", number=True),
        Column("Outliers", "outliers", number=True),
    )
    speed = (
        "" if test.wind_speed_uncertainty_mps else " The wind speed's was not stated, and is not included."
    )
    return chart_panel(
        "Each release of the rotor",
        *charts.release_charts(fit),
        table=Table(columns, releases),
        note=f"{STANDARD}{speed} β is 0 for a purely exponential rise, and about 0.1 by the two-cup model.",
    )


def whole_recording(test: DynamicTest) -> Panel:
    shown: Any = test.preview
    rows = list(zip(shown["times_s"], shown["values"], strict=True))
    columns = [
        Column("Time (s)", lambda row: figure(row[0], 3), number=True),
        Column(shown["label"], lambda row: figure(row[1], 3), number=True),
    ]
    chart = charts.recording_chart(shown)
    table = Table(columns, rows[:: -(-len(rows) // MOST_ROWS)])
    return folded("The whole recording", chart, table=table, summary="A sample of its values")


def _verdict(mu1: float, mu2: float) -> str:
    def beside_cosine(angle: float) -> str:
        ratio = tilt.angular_response(np.array(angle), mu1, mu2) / np.cos(np.radians(angle)) - 1
        return figures.too_high(float(ratio))

    return (
        f"With the wind 10° from below, this anemometer reads the horizontal speed {beside_cosine(10)}; "
        f"with the wind 10° from above, {beside_cosine(-10)}. Vertical turbulence of 10 % makes its mean "
        f"{figures.too_high(mu2 * 0.1**2 / 2)}."
    )


def of_tilt(test: DynamicTest) -> Iterator[Panel]:
    fit: Any = test.fit
    mu1 = test.mu1 or 0
    mu2 = test.mu2 or 0
    points = fit["points"]
    tiles = (
        ("Asymmetry μ₁", figures.plus_minus(mu1, test.mu1_uncertainty), "0 is the same from above and below"),
        (
            "Curvature μ₂",
            figures.plus_minus(mu2, test.mu2_uncertainty),
            "0 is a cosine response, 1 a flat one",
        ),
        (
            "Residual SD (%)",
            significant(100 * fit["residual_sd"], 2),
            f"of {sum(point['used'] for point in points)} readings",
        ),
    )
    yield headline(tiles, _verdict(mu1, mu2), test.warnings)
    columns = (
        number_column("Angle (°)", "angle_deg", 1),
        number_column("Response", "response", 4),
        number_column("Fitted", "fitted", 4),
        number_column("Cosine", "cosine", 4),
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
    drawn = charts.tilt_charts(shown, mu1, mu2)
    table = Table(columns, shown)
    yield folded_if_long("Angular response", *drawn, table=table, rows="readings shown", note=note)
