from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import starmap
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.http import Http404
from django.urls import reverse

from apps.anemometry.aerodynamics.comparison import Comparison
from apps.anemometry.aerodynamics.cup import Cup
from apps.anemometry.aerodynamics.factor import Model
from apps.anemometry.rounding import fixed
from apps.calibrations.models import Calibration
from apps.core.errors import Conflict
from apps.core.roles import STAFF
from apps.web.panels import Panel, chart_panel, facts_panel, notice
from apps.web.result_panels import headline, number_column
from apps.web.tables import Column, Table
from apps.web.values import Link, figure, percent, percent_text
from apps.web.views.calculators import Result, TableCalculatorView

from ..charts import aerodynamics as charts
from ..forms import AerodynamicsForm
from ..inputs import EXAMPLE_C0, EXAMPLE_C1, MODEL_NAMES
from ..services import records, studies

ASSUMPTIONS = (
    "Two-cup balances one cup facing the wind against one facing away. Ramachandran averages over a turn, "
    "but takes the wind's angle as if the cup stood still. Kondo takes the wind that the moving cup meets; "
    "shielded, a cup has no force in another's wake. IDR/UPM is Kondo in closed form. Its improved form "
    "shifts the force and moves it off centre; with no corrections, which Rotor geometry fits, it is Kondo."
)
MODEL_COLUMNS = (
    Column("Model", lambda row: MODEL_NAMES[row.model]),
    number_column("K", "anemometer_factor", 3),
    number_column("From the measured K (%)", "deviation", 1, 100),
    number_column("c₁/c₀ for the measured K", "c1_over_c0", 3),
    Column("Remark", "problem"),
)


def _closest(found: Comparison) -> str:
    names = " and ".join(f"“{MODEL_NAMES[each.model]}”" for each in found.closest)
    verb = "is" if len(found.closest) == 1 else "are"
    distance = fixed(abs(100 * (found.closest[0].deviation or 0)), 1)
    return f"For this cup force, {names} {verb} closest to the measured K: {distance} % from it."


def _headline(found: Comparison, warnings: list[str]) -> Panel:
    kondo = found.of(Model.KONDO)
    measured = found.rotor.anemometer_factor
    ripple = found.third_harmonic
    sentences = ["K says how many times faster the wind is than the cups."]
    if found.closest:
        sentences.append(_closest(found))
    if kondo.anemometer_factor:
        sentences.append(f"Kondo's model gives {fixed(kondo.anemometer_factor, 2)}.")
    if kondo.deviation is not None:
        side = "above" if kondo.deviation > 0 else "below"
        sentences.append(f"That is {fixed(abs(100 * kondo.deviation), 1)} % {side} the measured K.")
    if kondo.c1_over_c0:
        sentences.append(f"A cup with c₁/c₀ = {fixed(kondo.c1_over_c0, 2)} would match the measurement.")
    if not measured:
        sentences.append("Enter a measured K to compare the models with it, and to solve for c₁/c₀.")
    figures = [
        ("Measured K", measured, "without the offset B"),
        ("K by Kondo", kondo.anemometer_factor, "from the cup's force"),
        ("c₁/c₀ by Kondo", kondo.c1_over_c0, "from the measured K"),
    ]
    shown = [(label, fixed(value, 3), remark) for label, value, remark in figures if value]
    if ripple.by_torque is not None:
        remark = "predicted" if found.cup.table or found.cup.series.order > 2 else "predicted without c₃"
        remark += "" if ripple.measured is None else f"; measured {percent_text(ripple.measured)}"
        shown.append(("Third harmonic ω₃/ω₀", percent_text(ripple.by_torque), remark))
    return headline(shown, " ".join(sentences), warnings)


def _across(corner: str, headings: Iterable[str], rows: dict[str, Sequence[float | None]]) -> Table:
    """A table with a row for each series."""

    def column(index: int, heading: str) -> Column:
        return Column(heading, lambda name: figure(rows[name][index], 4), number=True)

    return Table([Column(corner, str), *starmap(column, enumerate(headings))], rows)


def _force_panel(cup: Cup) -> Panel:
    orders = range(cup.series.order + 1)
    zeros = [0.0] * len(orders)
    terms: dict[str, Sequence[float | None]] = {"Cosine, cᵢ": [*cup.series.cosines, *zeros]}
    if cup.series.sines:
        terms["Sine, sᵢ"] = [None, *cup.series.sines, *zeros]
    note = "Positive force drives the rotor."
    if table := cup.table:
        note += (
            f" The table's points lie {table.scatter_about(cup.series):.4f} (r.m.s.) from the series."
            " Ramachandran and IDR/UPM use its c₀ and c₁; the other models use the table itself."
        )
        note += " The table covers half the circle, and was mirrored." if table.mirrored else ""
    shown = _across("Fourier term", (f"Order {order}" for order in orders), terms)
    return chart_panel("The cup's force", charts.force_chart(cup), table=shown, note=note)


def _torque_panel(cup: Cup, factor: float) -> Panel:
    angles = range(0, 360, 30)
    rows = {name: curve(np.radians(angles)).tolist() for name, curve in charts.torques(cup, factor).items()}
    table = _across("Torque at θ", (f"{angle}°" for angle in angles), rows)
    note = "At the steady rate it averages zero. What three cups leave of it makes the third harmonic."
    return chart_panel("Torque over a turn", charts.torque_chart(cup, factor), table=table, note=note)


def _ripple_panel(found: Comparison) -> Panel:
    ripple = found.third_harmonic
    facts = [
        ("Measured (%)", percent(ripple.measured)),
        ("From the whole c_N (%)", percent(ripple.by_torque)),
        ("From c₀ and c₁, by IDR/UPM (%)", percent(ripple.by_series)),
    ]
    note = (
        f"Three cups speed the rotor up three times a turn. {ripple.problem} The ripple is very sensitive "
        "to the term c₃ of the force, and c₀ and c₁ alone can predict far too little."
    )
    return replace(facts_panel([fact for fact in facts if fact[1]], "Third harmonic ω₃/ω₀"), note=note)


class AerodynamicModelsView(TableCalculatorView[AerodynamicsForm]):
    roles = STAFF
    title = "Aerodynamic models"
    form_class = AerodynamicsForm
    export_name = "aerodynamic-models"
    intro = (
        "What six models make of the force on a cup, beside a rotor's measured anemometer factor K. "
        "Only the force is needed. The page of a calibration, rotor or anemometer fills in the rest."
    )

    @cached_property
    def source(self) -> tuple[dict[str, Any], list[Panel]]:
        """What the calibration in the address fills in, and what to say of it."""
        if not self.request.GET.get("calibration"):
            return {}, []
        if not (calibration := self.record_in_query("calibration", Calibration)):
            raise Http404
        if not records.with_factor(self.user).filter(pk=calibration.pk).exists():
            raise Conflict(records.NO_FACTOR)
        known, doubts = records.known_of(self.user, calibration)
        text = f"The form was first filled in from {calibration.anemometer} with rotor {calibration.rotor}."
        origin = notice(text, link=Link(f"Open {str(calibration).lower()}", calibration.get_absolute_url()))
        return self.form_class.as_typed(known), [origin, *(notice(doubt, "warn") for doubt in doubts)]

    def get_form_action(self) -> str:
        """It keeps the calibration, so that any doubts about it stay in view."""
        asked = self.request.GET.get("calibration")
        return reverse("study-aerodynamics", query={"calibration": asked} if asked else None)

    def get_initial(self) -> dict[str, Any]:
        return super().get_initial() | self.source[0]

    def get_result(self, form: AerodynamicsForm) -> Result:
        cup = form.cup()
        found = studies.comparison_of(cup, form.values)
        if all(each.anemometer_factor is None for each in found.models):
            raise ValidationError({"file" if form.upload else "c1": found.of(Model.KONDO).problem})
        warnings = list(found.warnings)
        if cup.series.cosines == (EXAMPLE_C0, EXAMPLE_C1):
            warnings.append(
                "c₀ and c₁ are an example, so the models' K and third harmonic are not yet your cup's. "
                "The c₁/c₀ solved from a measured K does not depend on them."
            )
        models = chart_panel(
            "The models, side by side",
            charts.factors_chart(found),
            charts.backwards_chart(found),
            table=Table(MODEL_COLUMNS, found.models, hide_empty=True),
            note=ASSUMPTIONS,
        )
        panels = [*self.source[1], _headline(found, warnings), models, _force_panel(cup)]
        if factor := found.of(Model.KONDO).anemometer_factor:
            panels.append(_torque_panel(cup, factor))
        panels.append(_ripple_panel(found))
        return Result(panels, MODEL_COLUMNS, found.models)
