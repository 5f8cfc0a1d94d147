from collections.abc import Iterator
from typing import Any

from apps.calibrations.models import CalibrationStatus
from apps.core.roles import STAFF_AND_CUSTOMERS
from apps.web.panels import Panel, notice
from apps.web.tables import Column, Table
from apps.web.values import Link, State, figure, signed
from apps.web.views.calculators import CalculatorView, Result

from .. import charts
from ..forms.comparison import ComparisonForm
from ..panels.effects import effects_panel
from ..services import comparison

TONES = {"unchanged": "good", "within_tolerance": "warn", "out_of_tolerance": "bad"}
SHIFT_COLUMNS = (
    Column("Wind speed (m/s)", "speed_mps", number=True),
    Column("Shift (m/s)", lambda row: signed(row["shift_mps"], 3), number=True),
    Column("U, k = 2 (m/s)", lambda row: figure(2 * row["shift_uncertainty_mps"], 3), number=True),
)
CALIBRATION_COLUMNS = (
    Column(
        "Calibration", lambda row: Link(f"{row.anemometer} on {row.performed_on}", row.get_absolute_url())
    ),
    Column("Slope A", "slope_text", number=True),
    Column("Offset B (m/s)", "offset_text", number=True),
    Column("Air density (kg/m³)", lambda row: figure(row.air_density_kgm3, 3), number=True),
    Column("Status", lambda row: State.of(CalibrationStatus(row.status))),
)


class ComparisonView(CalculatorView[ComparisonForm]):
    roles = STAFF_AND_CUSTOMERS
    form_class = ComparisonForm
    title = "Compare two calibrations"
    submit_label = "Compare"
    intro = "How far the line has moved between two calibrations, and what that costs in annual energy."

    def get_initial(self) -> dict[str, Any]:
        curve = comparison.default_curve(self.user)
        return super().get_initial() | {"power_curve": curve and curve.pk}

    def get_result(self, form: ComparisonForm) -> Result:
        asked = {name: value for name, value in form.values.items() if value is not None}
        if not {"before", "after"} <= asked.keys():
            return Result([notice("Choose the two calibrations to compare.")])
        return Result(list(self._panels(asked, comparison.compare(self.user, **asked))))

    def _panels(self, asked: dict[str, Any], result: dict[str, Any]) -> Iterator[Panel]:
        state = State(comparison.VERDICTS[result["verdict"]], TONES[result["verdict"]])
        context = {
            "state": state,
            "text": result["reason"],
            "warnings": result["remarks"],
            "charts": [charts.comparison_chart(result)],
        }
        yield Panel(
            "Verdict",
            Table(SHIFT_COLUMNS, result["shifts"]),
            template="components/findings.html",
            context=context,
        )
        cost = result["energy"]
        text = (
            "The cost of measuring with the first constants where the second hold, "
            f"for {asked['power_curve']} with {cost['aep_mwh']:,.0f} MWh a year. "
            "The intervals (k = 2) come from the uncertainty of the shift at 10 m/s."
        )
        yield effects_panel("Cost in energy", cost, note=text)
        yield Panel("The two calibrations", Table(CALIBRATION_COLUMNS, [asked["before"], asked["after"]]))
