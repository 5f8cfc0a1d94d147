from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse

from apps.anemometry.energy import RAYLEIGH_SHAPE
from apps.calibrations.models import Calibration
from apps.core.pages.base import Page, Section
from apps.core.pages.tables import Column, Table
from apps.core.pages.values import Link, State, figure, signed
from apps.core.roles import STAFF_AND_CUSTOMERS

from .. import charts, forms
from ..services import comparison
from ..services.outcomes import TYPICAL_MEAN_MPS
from .choosing import calibrations_for
from .effects import effects_section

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
    Column("Status", State.of),
)


class Comparison(Page):
    model, roles, title, template = (
        Calibration,
        STAFF_AND_CUSTOMERS,
        "Compare two calibrations",
        "core/detail.html",
    )

    def get(self, request: HttpRequest) -> HttpResponse:
        curve = comparison.default_curve(self.user)
        values = {
            "power_curve": curve and curve.pk,
            "mean_speed_mps": TYPICAL_MEAN_MPS,
            "weibull_shape": RAYLEIGH_SHAPE,
        } | request.GET.dict()
        calibrations = calibrations_for(self.user, request.GET, "before", "after")[0]
        ready = bool(values.get("before") and values.get("after"))
        form = forms.ComparisonForm(
            values if ready else None, initial=values, user=self.user, calibrations=calibrations
        )
        sections = [Section("What to compare", template="energy/compare.html", context={"form": form})]
        try:
            if form.is_valid():
                sections += self._result(
                    form.cleaned_data, comparison.compare(self.user, **form.cleaned_data)
                )
        except ValidationError as error:
            form.add_error(None, error)
        return self.show(400 if form.errors else 200, sections=sections)

    def _result(self, asked: dict[str, Any], result: dict[str, Any]) -> Iterator[Section]:
        state = State(comparison.VERDICTS[result["verdict"]], TONES[result["verdict"]])
        context = {
            "state": state,
            "text": result["reason"],
            "warnings": result["remarks"],
            "charts": [charts.comparison_chart(result)],
        }
        yield Section(
            "Verdict", Table(SHIFT_COLUMNS, result["shifts"]), template="core/findings.html", context=context
        )
        cost = result["energy"]
        text = (
            "The cost of measuring with the first constants where the second "
            f"hold, for {asked['power_curve']} with "
            f"{cost['aep_mwh']:,.0f} MWh a year. "
            "The intervals (k = 2) come from the uncertainty of the shift at 10 m/s."
        )
        yield effects_section("Cost in energy", cost, note=text)
        yield Section("The two", Table(CALIBRATION_COLUMNS, [asked["before"], asked["after"]]))
