"""The panels of an assessment's own page."""

from collections.abc import Iterator
from datetime import datetime
from functools import partial

from apps.anemometry.rounding import decimals_for, fixed
from apps.core.roles import Actor
from apps.web.panels import Panel, chart_panel, facts_of, facts_panel, if_visible, notice, tiles
from apps.web.tables import Column, Table
from apps.web.values import Figure, Link, as_text, figure, grouped, plus_minus

from .. import charts
from ..models import AepAssessment, AssessmentStatus
from ..services.outcomes import EFFECTS, Row, main_row, table_rows
from .effects import amount, effects_panel


def notices(assessment: AepAssessment) -> Iterator[Panel]:
    outcome = assessment.outcome
    if assessment.status == AssessmentStatus.QUEUED:
        again = " again, so its figures may change" if outcome else ""
        yield notice(f"A worker is computing this{again}.", live=True)
    elif assessment.error:
        yield notice(assessment.error, "bad")
    if outcome:
        yield notice(outcome["summary"])
        yield from (notice(text, "warn") for text in outcome["warnings"])


def _sensitivity(assessment: AepAssessment) -> Row:
    return assessment.outcome.get("sensitivity") or {}


def effects(assessment: AepAssessment) -> Panel:
    note = ""
    if _sensitivity(assessment).get("coverage_factor"):
        note = "Each interval is 95 %, from the sensitivity's uncertainty alone."
    return effects_panel("The three effects", main_row(assessment), assessment.currency, note)


def _beside_calibrated(calibrated: str, uncertainty: float | None) -> str:
    if not uncertainty:
        return f"Calibrated: {calibrated}"
    size = fixed(uncertainty, decimals_for(uncertainty))
    return f"Calibrated: {calibrated}. The correction has u = {size} (k\u00a0=\u00a01)"


def site_constants(assessment: AepAssessment) -> Panel:
    calibration = assessment.calibration
    outcome = assessment.outcome
    main = main_row(assessment)
    energy = (
        "Annual energy, MWh",
        as_text(grouped(main["aep_mwh"])),
        f"At {main['mean_speed_mps']:g} m/s and the curve's density",
    )
    if not _sensitivity(assessment):
        return tiles(energy)
    slope = (
        f"Slope for this site, {calibration.output_type.slope_unit}",
        f"{outcome['site_slope']:#.6g}",
        _beside_calibrated(calibration.slope_text, outcome["site_slope_correction_uncertainty"]),
    )
    offset = (
        "Offset for this site, m/s",
        f"{outcome['site_offset']:.4f}",
        _beside_calibrated(calibration.offset_text, outcome["site_offset_correction_uncertainty"]),
    )
    return tiles(slope, offset, energy)


def _coefficient(sensitivity: Row, name: str) -> Figure | float | None:
    uncertainty = sensitivity.get(f"{name}_uncertainty")
    return plus_minus(sensitivity[name], uncertainty) if uncertainty else sensitivity.get(name)


def inputs(assessment: AepAssessment, user: Actor) -> Panel:
    calibration = assessment.calibration
    used = _sensitivity(assessment)
    per_density = "per kg/m³ (k = 1)" if used.get("coverage_factor") else "per kg/m³"
    facts = [
        ("Anemometer", if_visible(calibration.anemometer, user)),
        ("Calibration", Link(str(calibration.performed_on), calibration.get_absolute_url())),
        ("Air density at calibration (kg/m³)", figure(assessment.calibration_air_density_kgm3, 4)),
        ("Air density at the site (kg/m³)", figure(assessment.site_air_density_kgm3, 4)),
        *facts_of(assessment, ("altitude_m", "temperature_c", "power_curve", "weibull_shape", "basis")),
        (
            f"dA/dρ, {calibration.output_type.slope_unit} {per_density}",
            _coefficient(used, "slope_per_density"),
        ),
        (f"dB/dρ, m/s {per_density}", _coefficient(used, "offset_per_density")),
        *facts_of(assessment, ("price_per_mwh", "customer", "computed_at")),
    ]
    return facts_panel([(label, value) for label, value in facts if value not in (None, "")])


def other_wind_and_air(assessment: AepAssessment) -> Panel:
    columns = [Column("Mean wind speed (m/s)", "mean_speed_mps", number=True)]
    for key, name in EFFECTS.items():
        columns.append(Column(f"{name} (%)", partial(amount, effect=key, unit="percent"), number=True))
    table = Table(columns, table_rows(assessment), hide_empty=True)
    return chart_panel("In other wind and air", *charts.assessment_charts(assessment), table=table)


def earlier_figures(assessment: AepAssessment) -> Panel:
    columns = (
        Column("Computed", lambda row: datetime.fromisoformat(row["computed_at"])),
        Column("Finding", "summary"),
    )
    note = (
        "It has been computed again since: with a newer estimate of the sensitivity, or by a newer release."
    )
    return Panel("Earlier figures", Table(columns, assessment.earlier_outcomes), note=note)
