"""The parts of a page that show a result, stored or provisional."""

from collections.abc import Callable, Iterator
from typing import Any

from django.template.defaultfilters import pluralize

from apps.anemometry import rounding
from apps.web.history import SHOWN, changes_table
from apps.web.panels import Panel, chart_panel
from apps.web.tables import Column, Table
from apps.web.values import State, figure

from .. import charts
from ..models import Calibration, CalibrationStatus
from ..services import corrections, review, statements
from . import budgets

VERDICTS = {True: State("Passed", "good"), False: State("Failed", "bad"), None: State("Not checked")}
BASES = {"given": "Given", "budget": "Budget", "floor": "Floor", None: None}


def verdict(calibration: Calibration) -> tuple[str, str]:
    """In words, and the tone to show them in."""
    is_pending = calibration.status == CalibrationStatus.PENDING
    checks = statements.checks(calibration) if is_pending else calibration.checks
    faults = [check["message"] for check in checks if check["passed"] is False]
    sentences = ["It does not conform." if faults else "It conforms to the procedure.", *faults]
    if unchecked := sum(check["passed"] is None for check in checks):
        sentences.append(f"{unchecked} check{pluralize(unchecked)} could not be made.")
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
    # A customer sees the checks as they were stored and certified.
    checks = statements.checks(calibration) if with_warnings else calibration.checks
    ranked = sorted(checks, key=lambda check: [False, None, True].index(check["passed"]))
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
    output = calibration.output_type
    speed_u = "reference_uncertainty_mps"
    output_u = "output_uncertainty"
    residual_u = "residual_uncertainty_mps"
    decimals = rounding.output_decimals((point[speed_u] for point in calibration.points), calibration.slope)
    numbers = (
        ("Reference V (m/s)", _rounded("reference_speed_mps", speed_u)),
        ("U(V) (m/s)", _rounded(speed_u, speed_u)),
        (output.label, _rounded("output", output_u, decimals)),
        (f"U({output.symbol}) ({output.unit})", _rounded(output_u, output_u)),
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
    note = " ".join(["U is the expanded uncertainty, k = 2.", *statements.remarks(calibration)]) + left_out
    return Panel("Points", Table(columns, calibration.points, hide_empty=True), note=note)


def uncertainty_panels(calibration: Calibration) -> Iterator[Panel]:
    if not calibration.band:
        return
    of_speed = budgets.of_speed(calibration)
    of_output = budgets.of_output(calibration)
    figures = [charts.band_chart(calibration)]
    if of_speed:
        speed, sources = of_speed.near_10_mps()
        if of_output:
            sources += of_output.near_10_mps()[1]
        figures.append(charts.budget_chart(sources, speed))
    columns = (
        Column("Speed (m/s)", _rounded("speed_mps", decimals=2), number=True),
        Column("Scatter, k = 1 (m/s)", _rounded("regression_uncertainty_mps", decimals=4), number=True),
        Column("Common terms, k = 1 (m/s)", _rounded("common_uncertainty_mps", decimals=4), number=True),
        Column(
            "Output, k = 1 (m/s)",
            lambda step: figure(step.get("output_uncertainty_mps") or None, 4),
            number=True,
        ),
        Column(
            "Whole, k = 2 (m/s)",
            lambda step: rounding.two_digits(step["expanded_uncertainty_mps"]),
            number=True,
        ),
    )
    note = (
        "Errors that are common to all points do not average out in the fit, so the line is less certain "
        "than u(A) and u(B) suggest. Uncertainties given with the points count as wholly common."
    )
    table = Table(columns, calibration.band[::4], hide_empty=True)
    yield chart_panel("Uncertainty", *figures, table=table, note=note)
    yield from (budget.panel() for budget in (of_speed, of_output) if budget)
