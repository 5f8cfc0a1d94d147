"""The parts of a page that show a result, stored or provisional."""

from collections.abc import Callable, Iterator
from typing import Any

from apps.anemometry import rounding
from apps.web.history import SHOWN, changes_table
from apps.web.panels import Panel, chart_panel
from apps.web.tables import Column, Table
from apps.web.values import State, figure

from .. import charts
from ..models import Calibration
from ..services import corrections, review

VERDICTS = {True: State("Passed", "good"), False: State("Failed", "bad"), None: State("Not checked")}
BASES = {"given": "Given", "budget": "Budget", "floor": "Floor", None: None}


def verdict(calibration: Calibration) -> tuple[str, str]:
    """In words, and the tone to show them in."""
    faults = [check["message"] for check in calibration.checks if check["passed"] is False]
    sentences = ["It does not conform." if faults else "It conforms to the procedure.", *faults]
    problem = calibration.uncertainty_problem
    return " ".join([*sentences, problem]).strip(), "bad" if faults or problem else "good"


def tiles(calibration: Calibration) -> list[tuple[str, str, str]]:
    def spread(uncertainty: float | None) -> str:
        return "" if uncertainty is None else f"u = {rounding.two_digits(uncertainty)} (k = 1)"

    scatter = calibration.residual_sd_mps
    correlation = calibration.correlation
    return [
        (
            f"Slope A, {calibration.output_type.slope_unit}",
            calibration.slope_text,
            spread(calibration.slope_uncertainty),
        ),
        ("Offset B, m/s", calibration.offset_text, spread(calibration.offset_uncertainty)),
        ("Correlation r", "–" if correlation is None else rounding.fixed(correlation, 8), ""),
        (
            "Residual SD, m/s",
            "–" if scatter is None else rounding.two_digits(scatter),
            f"{len(calibration.points)} points",
        ),
    ]


def summary(calibration: Calibration, with_warnings: bool) -> dict[str, Any]:
    ranked = sorted(calibration.checks, key=lambda check: [False, None, True].index(check["passed"]))
    return {
        "tiles": tiles(calibration),
        "warnings": review.warnings(calibration) if with_warnings else [],
        "checks": [(VERDICTS[check["passed"]], check["message"]) for check in ranked],
    }


def corrections_table(calibration: Calibration) -> Table:
    return changes_table(corrections.made_to(calibration.run_id)[:SHOWN] if calibration.run_id else ())


def charts_panel(calibration: Calibration, title: str) -> Panel:
    return chart_panel(title, charts.line_chart(calibration), charts.residual_chart(calibration))


def _rounded(name: str, uncertainty: str = "", decimals: int = 3) -> Callable[[dict[str, Any]], Any]:
    """To the last digit of its uncertainty, where it has one."""

    def value(point: dict[str, Any]) -> Any:
        known = point.get(uncertainty)
        return figure(point.get(name), rounding.decimals_for(known) if known else decimals)

    return value


def points_panel(calibration: Calibration) -> Panel:
    signal = calibration.output_type
    speed_u = "reference_uncertainty_mps"
    output_u = "output_uncertainty"
    residual_u = "residual_uncertainty_mps"
    decimals = rounding.output_decimals((point[speed_u] for point in calibration.points), calibration.slope)
    numbers = (
        ("Reference V (m/s)", _rounded("reference_speed_mps", speed_u)),
        ("U(V) (m/s)", _rounded(speed_u, speed_u)),
        (signal.label, _rounded("output", output_u, decimals)),
        (f"U({signal.symbol}) ({signal.unit})", _rounded(output_u, output_u)),
        ("Fitted (m/s)", _rounded("fitted_speed_mps", speed_u)),
        ("Residual (m/s)", _rounded("residual_mps", residual_u)),
        ("U(residual) (m/s)", _rounded(residual_u, residual_u)),
        ("Δp (Pa)", _rounded("dynamic_pressure_pa")),
        ("Air density (kg/m³)", _rounded("air_density_kgm3", decimals=4)),
    )
    columns = (
        Column("Point", "position"),
        Column("Step", lambda point: point["direction"].title()),
        *(Column(label, value, number=True) for label, value in numbers),
        Column("U(V) from", lambda point: BASES[point["uncertainty_basis"]]),
    )
    left_out = "".join(
        f" Point {each['position']} is excluded: {each['reason']}" for each in calibration.excluded_points
    )
    note = f"U is the expanded uncertainty, k = 2.{left_out}"
    return Panel("Points", Table(columns, calibration.points, hide_empty=True), note=note)


def _budget_rows(calibration: Calibration) -> list[dict[str, Any]]:
    points = [point for point in calibration.points if point["budget_mps"]]
    terms = calibration.setup.content["budget"] if calibration.setup and points else []
    rows = [
        {"source": term["source"], "sizes": [abs(point["budget_mps"][index]) for point in points]}
        for index, term in enumerate(terms)
    ]
    if any(point["type_a_mps"] for point in points):
        rows.append({"source": "Scatter of the samples (type A)", "sizes": [p["type_a_mps"] for p in points]})
    return rows


def uncertainty_panels(calibration: Calibration) -> Iterator[Panel]:
    if not calibration.band:
        return
    figures = [charts.band_chart(calibration)]
    points = [point for point in calibration.points if point["budget_mps"]]
    rows = _budget_rows(calibration)
    if rows:
        shown = min(range(len(points)), key=lambda index: abs(points[index]["reference_speed_mps"] - 10))
        sources = [(row["source"], row["sizes"][shown] or 0.0) for row in rows]
        figures.append(charts.budget_chart(sources, points[shown]["reference_speed_mps"]))
    band = (
        Column("Speed (m/s)", _rounded("speed_mps", decimals=2), number=True),
        Column("Scatter, k = 1 (m/s)", _rounded("regression_uncertainty_mps", decimals=4), number=True),
        Column("Common terms, k = 1 (m/s)", _rounded("common_uncertainty_mps", decimals=4), number=True),
        Column(
            "Whole, k = 2 (m/s)",
            lambda step: rounding.two_digits(step["expanded_uncertainty_mps"]),
            number=True,
        ),
    )
    note = (
        "Errors that are common to all points do not average out in the fit, "
        "so the line is less certain than "
        "u(A) and u(B) suggest. Uncertainties given with the points count as wholly common."
    )
    table = Table(band, calibration.band[::4])
    yield chart_panel("Uncertainty", *figures, table=table, note=note)
    if rows:
        yield _budget_panel(points, rows)


def _budget_panel(points: list[dict[str, Any]], rows: list[dict[str, Any]]) -> Panel:
    def at(index: int) -> Callable[[dict[str, Any]], Any]:
        return lambda row: figure(row["sizes"][index], 4)

    combined = [sum((row["sizes"][index] or 0) ** 2 for row in rows) ** 0.5 for index in range(len(points))]
    stated = [point["reference_uncertainty_mps"] for point in points]
    totals = [{"source": "Combined, k = 1", "sizes": combined}, {"source": "Stated, k = 2", "sizes": stated}]
    by_speed = sorted(enumerate(points), key=lambda pair: pair[1]["reference_speed_mps"])
    columns = [
        Column(f"{point['reference_speed_mps']:.1f} m/s", at(index), number=True) for index, point in by_speed
    ]
    note = (
        "Standard uncertainties in m/s. The stated one is twice the combined one, "
        "or the floor if that is more."
    )
    return Panel("Budget by point", Table([Column("Source", "source"), *columns], rows + totals), note=note)
