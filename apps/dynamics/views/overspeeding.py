"""Overspeeding on a mast and in the tunnel, each in its three parts."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from django.urls import reverse

from apps.anemometry.budget import OVERSPEEDING
from apps.anemometry.response import overspeeding
from apps.anemometry.rounding import readable
from apps.energy.models import PowerCurve
from apps.tunnels.models import BudgetLine, Tunnel
from apps.web.panels import Panel, chart_panel, notice
from apps.web.result_panels import folded, headline, number_column
from apps.web.tables import Column, Table
from apps.web.values import Link, brief, figure, percent, percent_text

from .. import figures, forms
from ..charts import overspeeding as charts
from ..services import overspeeding as answers
from ..services.overspeeding import Values
from .calculator import OverspeedingCalculatorView

HEIGHTS_M = (2, 3, 5, 7, 10, 15, 20, 30, 40, 60, 80, 100, 150, 200)


def _headline(answer: Values, meaning: str) -> Panel:
    tiles = (
        ("Total", percent_text(answer["total"]), "over the mean wind vector"),
        ("Longitudinal", percent_text(answer["longitudinal"]), "the rotor's inertia"),
        ("Lateral", percent_text(answer["lateral"]), "the wind's swinging direction"),
        ("Vertical", percent_text(answer["vertical"]), "the angular response"),
    )
    return headline(tiles, meaning, answer["warnings"])


def _sweep_panel(
    title: str, x_title: str, sweep: charts.Sweep, here: tuple[float, float], note: str, log: bool = False
) -> Panel:
    def part(name: str) -> Column:
        return Column(f"{name} (%)", lambda row: percent(getattr(row[1], name.lower())), number=True)

    columns = [Column(x_title, lambda row: brief(row[0], 4), number=True), *map(part, charts.PARTS)]
    chart = charts.parts_chart(x_title, sweep, here, log)
    return folded(title, chart, table=Table(columns, sweep), summary="The figures", note=note)


class OverspeedingSurfaceLayerView(OverspeedingCalculatorView):
    title = "Overspeeding on a mast"
    form_class = forms.SurfaceLayerForm
    intro = (
        "A cup anemometer is calibrated in smooth flow, and reads high in turbulence. This estimates by how "
        "much, over flat ground in neutral air: as a rule, in winds above 5 m/s."
    )

    def get_initial(self) -> dict[str, Any]:
        shipped = PowerCurve.visible_to(self.user).filter(shared=True).order_by("pk")
        return super().get_initial() | {"power_curve": shipped.values_list("pk", flat=True).first()}

    def answer(self, values: Values) -> Values:
        return answers.surface_layer(**values)

    def get_panels(self, answer: Values) -> Iterator[Panel]:
        yield _headline(
            answer,
            f"The mean reads {figures.too_high(answer['total'])} against the length of the mean wind vector. "
            "The lateral part is the same for every cup anemometer, and a vane removes it. Against the mean "
            f"horizontal speed, the instrument reads {figures.too_high(answer['over_scalar_mean'])}.",
        )
        if answer["energy"]:
            yield self._energy(answer)
        rotor = answers.rotor_of(answer)
        wind = answers.wind_of(answer)
        height = answer["height_m"]
        aloft = ((z, overspeeding.intensities_at(z, wind, height)) for z in sorted({*HEIGHTS_M, height}))
        sweep = [(z, overspeeding.surface_layer(rotor, z, there)) for z, there in aloft if there]
        note = (
            "At the same site: the turbulence intensity falls with height as the neutral wind profile rises."
        )
        yield _sweep_panel("Against height", "Height (m)", sweep, (height, answer["total"]), note, log=True)
        if wind.u > 1e-4:
            levels = sorted({*np.arange(0, 31, 2.5).tolist(), round(100 * wind.u, 9)})
            sweep = [
                (i, overspeeding.surface_layer(rotor, height, wind.times(i / 100 / wind.u))) for i in levels
            ]
            here = (100 * wind.u, answer["total"])
            note = "The three intensities keep their proportions."
            yield _sweep_panel("Against turbulence", "Along-wind turbulence (%)", sweep, here, note)

    def _energy(self, answer: Values) -> Panel:
        energy = answer["energy"]
        rows = [
            {"basis": "The mean wind vector", "bias": answer["total"], **energy["total"]},
            {
                "basis": "The mean horizontal speed",
                "bias": answer["over_scalar_mean"],
                **energy["over_scalar_mean"],
            },
        ]

        columns = (
            Column("If the true wind is", "basis"),
            Column("Speed too high (%)", lambda row: percent(row["bias"]), number=True),
            number_column("Error in a site's yield (MWh)", "resource_assessment_mwh", 1),
            number_column("The same (%)", "resource_assessment_percent", 2),
            number_column("Error in a turbine's test (MWh)", "power_curve_test_mwh", 1),
            number_column("The same (%)", "power_curve_test_percent", 2),
        )
        note = (
            f"{answer['power_curve']} yields {energy['aep_mwh']:,.0f} MWh a year at a mean of "
            f"{answer['mean_speed_mps']:g} m/s. A speed that reads high flatters a site, and makes a "
            "turbine under test look worse. The same bias is applied at every speed."
        )
        return Panel("Cost in annual energy", Table(columns, rows), note=note)


def _budget_offer(tunnel: Tunnel, bias: float) -> Panel:
    line = {
        "tunnel": tunnel.pk,
        "source": "Overspeeding in the tunnel",
        "quantity": OVERSPEEDING,
        "value": readable(100 * abs(bias), 2),
    }
    text = "Results are not corrected for this. A line in the tunnel's budget counts it as an uncertainty."
    return notice(text, link=Link("Add it to the budget", reverse("budgetline-add", query=line)))


class OverspeedingTunnelView(OverspeedingCalculatorView):
    title = "Overspeeding in the tunnel"
    form_class = forms.TunnelForm
    intro = "A tunnel's own turbulence makes the rotor run a little fast while it is being calibrated."

    def answer(self, values: Values) -> Values:
        return answers.tunnel(**values)

    def get_panels(self, answer: Values) -> Iterator[Panel]:
        total = answer["total"]
        rotor = answers.rotor_of(answer)
        scale = answer["integral_scale_m"]
        yield _headline(answer, figures.tunnel_meaning(total))
        if answer.get("tunnel") and total and self.user.role in BudgetLine.writers:
            yield _budget_offer(answer["tunnel"], total)
        level = round(100 * answer["intensity"], 9)
        levels = sorted({*np.linspace(0, max(2 * level, 2), 11).round(9).tolist(), level})
        sweep = [(each, overspeeding.tunnel(rotor, scale, each / 100)) for each in levels]
        note = "Twice the turbulence gives four times the overspeeding."
        yield _sweep_panel("Against turbulence", "Turbulence intensity (%)", sweep, (level, total), note)
        yield self._functions(answer)

    def _functions(self, answer: Values) -> Panel:
        here = answer["q_l0"]
        chart = charts.tunnel_chart(answer)
        rows = [(ratio, *overspeeding.tunnel_functions(ratio)) for ratio in sorted({0.01, 0.1, 1, 10, here})]
        columns = (
            Column("qℓ₀", lambda row: f"{row[0]:.4g}" + (" (this case)" if row[0] == here else "")),
            Column("φ_L", lambda row: figure(row[1], 4), number=True),
            Column("φ_T", lambda row: figure(row[2], 4), number=True),
        )
        note = "Eddies much shorter than the distance constant all count, so their exact size matters little."
        return chart_panel("Against the size of the eddies", chart, table=Table(columns, rows), note=note)
