"""What a signal's page shows."""

from apps.anemometry.rotor import Analysis
from apps.web.panels import Panel, chart_panel
from apps.web.tables import Column, Table
from apps.web.values import figure

from .. import charts


def harmonics_panel(analysis: Analysis) -> Panel:
    columns = (
        Column("Order", "order"),
        Column("ωᵢ/ω₀ (%)", lambda each: figure(100 * each.amplitude, 4), number=True),
        Column("Its uncertainty (%)", lambda each: figure(100 * each.amplitude_uncertainty, 4), number=True),
        Column("Phase (°)", lambda each: figure(each.phase_deg, 2), number=True),
        Column("Its uncertainty (°)", lambda each: figure(each.phase_uncertainty_deg, 2), number=True),
    )
    return chart_panel(
        "Within one turn",
        charts.mean_turn_chart(analysis),
        charts.harmonics_chart(analysis),
        table=Table(columns, analysis.harmonics),
        note=(
            "Uncertainties in the table are standard, k = 1. "
            "The encoder disc's unevenness is part of these figures."
        ),
    )
