"""Overspeeding on a mast and in the tunnel, each in its three parts."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from apps.anemometry.response import overspeeding
from apps.anemometry.response.overspeeding import Bias
from apps.core.charts import SERIES, Chart, line, markers
from apps.core.pages.base import Section, chart_section, tiles
from apps.core.pages.tables import Column, Table
from apps.core.pages.values import figure
from apps.energy.models import PowerCurve

from .. import forms
from ..calculators import answers
from ..calculators.answers import Values
from . import parts
from .calculator import CalculatorPage

HEIGHTS_M = (2, 3, 5, 7, 10, 15, 20, 30, 40, 60, 80, 100, 150, 200)
PARTS = (("Total", parts.INK), ("Longitudinal", SERIES[0]), ("Lateral", SERIES[1]), ("Vertical", SERIES[2]))

Sweep = Sequence[tuple[float, Bias]]


def _tiles(answer: Values) -> Section:
    return tiles(
        ("Total", parts.percent_text(answer["total"]), "over the mean wind vector"),
        ("Longitudinal", parts.percent_text(answer["longitudinal"]), "the rotor's inertia"),
        ("Lateral", parts.percent_text(answer["lateral"]), "the wind's swinging direction"),
        ("Vertical", parts.percent_text(answer["vertical"]), "the angular response"),
    )


def _chart(title: str, x_title: str, sweep: Sweep, here: tuple[float, float], axis: dict[str, Any]) -> Chart:
    hover, x = "%{y:.3g} % at %{x:.3g}", [row[0] for row in sweep]
    traces = [
        line(name, x, [100 * getattr(bias, name.lower()) for _, bias in sweep], colour, hovertemplate=hover)
        for name, colour in PARTS
    ]
    traces.append(
        markers("This case", [here[0]], [100 * here[1]], parts.INK, hovertemplate=hover, showlegend=False)
    )
    return Chart(title, x_title, "Overspeeding (%)", traces, {"xaxis": axis, "yaxis": parts.FROM_ZERO})


def _sweep_section(
    title: str, x_title: str, sweep: Sweep, here: tuple[float, float], note: str, log: bool
) -> Section:
    def part(name: str) -> Column:
        return Column(f"{name} (%)", lambda row: parts.percent(getattr(row[1], name.lower())), number=True)

    columns = [Column(x_title, lambda row: f"{row[0]:.4g}", number=True), *(part(name) for name, _ in PARTS)]
    axis = {"type": "log", "tickvals": [f * 10.0**p for p in range(-4, 5) for f in (1, 2, 5)]} if log else {}
    chart = _chart("The three parts and their total", x_title, sweep, here, axis)
    return parts.folded(title, [chart], Table(columns, sweep), "The figures", note=note)


class SurfaceLayer(CalculatorPage):
    title, form_class = "Overspeeding on a mast", forms.SurfaceLayerForm
    intro = (
        "A cup anemometer is calibrated in smooth flow, and reads high in turbulence. This estimates by how "
        "much, over flat ground in neutral air: as a rule, in winds above 5 m/s."
    )

    def starting_values(self) -> dict[str, Any]:
        shipped = PowerCurve.visible_to(self.user).filter(shared=True).order_by("pk")
        return super().starting_values() | {"power_curve": shipped.values_list("pk", flat=True).first()}

    def answer(self, values: Values) -> Values:
        return answers.surface_layer(**values)

    def sections(self, answer: Values) -> Iterator[Section]:
        yield _tiles(answer)
        yield parts.meaning(
            f"The mean reads {parts.too_high(answer['total'])} against the length of the mean wind vector. "
            "The lateral part is the same for every cup anemometer, and a vane removes it. Against the mean "
            f"horizontal speed, the instrument reads {parts.too_high(answer['over_scalar_mean'])}.",
            answer["warnings"],
        )
        if answer["energy"]:
            yield self._energy(answer)
        rotor, wind, height = answers.rotor_of(answer), answers.wind_of(answer), answer["height_m"]
        aloft = ((z, overspeeding.intensities_at(z, wind, height)) for z in sorted({*HEIGHTS_M, height}))
        sweep = [(z, overspeeding.surface_layer(rotor, z, there)) for z, there in aloft if there]
        note = (
            "At the same site: the turbulence intensity falls with height as the neutral wind profile rises."
        )
        yield _sweep_section("Against height", "Height (m)", sweep, (height, answer["total"]), note, log=True)
        if wind.u > 1e-4:
            levels = sorted({*np.arange(0, 31, 2.5).tolist(), round(100 * wind.u, 9)})
            sweep = [
                (i, overspeeding.surface_layer(rotor, height, wind.times(i / 100 / wind.u))) for i in levels
            ]
            here, note = (100 * wind.u, answer["total"]), "The three intensities keep their proportions."
            yield _sweep_section(
                "Against turbulence", "Turbulence along the wind (%)", sweep, here, note, log=False
            )

    def _energy(self, answer: Values) -> Section:
        energy = answer["energy"]
        rows = [
            {"basis": "The mean wind vector", "bias": answer["total"], **energy["total"]},
            {
                "basis": "The mean horizontal speed",
                "bias": answer["over_scalar_mean"],
                **energy["over_scalar_mean"],
            },
        ]

        def cost(label: str, key: str, decimals: int) -> Column:
            return Column(label, lambda row: figure(row[key], decimals), number=True)

        columns = (
            Column("If the true wind is", "basis"),
            Column("Speed too high (%)", lambda row: parts.percent(row["bias"]), number=True),
            cost("Error in a site's yield (MWh)", "resource_assessment_mwh", 1),
            cost("The same (%)", "resource_assessment_percent", 2),
            cost("Error in a turbine's test (MWh)", "power_curve_test_mwh", 1),
            cost("The same (%)", "power_curve_test_percent", 2),
        )
        note = (
            f"{answer['power_curve']} yields {energy['aep_mwh']:,.0f} MWh a year at a mean of "
            f"{answer['mean_speed_mps']:g} m/s. A speed that reads high flatters a site, and makes a "
            "turbine under test look worse. The same bias is applied at every speed."
        )
        return Section("Cost in annual energy", Table(columns, rows), note=note)


class InTunnel(CalculatorPage):
    title, form_class = "Overspeeding in the tunnel", forms.TunnelForm
    intro = "A tunnel's own turbulence makes the rotor run a little fast while it is being calibrated."

    def answer(self, values: Values) -> Values:
        return answers.tunnel(**values)

    def sections(self, answer: Values) -> Iterator[Section]:
        total, rotor, scale = answer["total"], answers.rotor_of(answer), answer["integral_scale_m"]
        yield _tiles(answer)
        yield parts.meaning(tunnel_meaning(total), answer["warnings"])
        level = round(100 * answer["intensity"], 9)
        levels = sorted({*np.linspace(0, max(2 * level, 2), 11).round(9).tolist(), level})
        sweep = [(each, overspeeding.tunnel(rotor, scale, each / 100)) for each in levels]
        note = "Twice the turbulence gives four times the overspeeding."
        yield _sweep_section(
            "Against turbulence", "Turbulence intensity (%)", sweep, (level, total), note, False
        )
        yield self._functions(answer)

    def _functions(self, answer: Values) -> Section:
        here, hover = answer["q_l0"], "%{y:.4f} at %{x:.3g}"
        ratios = np.geomspace(min(0.001, here), max(100, here), 61).tolist()
        along, across = zip(*map(overspeeding.tunnel_functions, ratios), strict=True)
        traces = [
            line("φ_L, along the flow", ratios, along, hovertemplate=hover),
            line("φ_T, across it", ratios, across, SERIES[1], hovertemplate=hover),
            markers(
                "This case", [here] * 2, [answer["phi_l"], answer["phi_t"]], parts.INK, hovertemplate=hover
            ),
        ]
        x_title = "qℓ₀ = 0.747 · distance constant / length scale (–)"
        chart = Chart(
            "The share that the rotor cannot follow",
            x_title,
            "Share of the variance (–)",
            traces,
            {"xaxis": parts.LOG},
        )
        rows = [(ratio, *overspeeding.tunnel_functions(ratio)) for ratio in sorted({0.01, 0.1, 1, 10, here})]
        columns = (
            Column("qℓ₀", lambda row: f"{row[0]:.4g}" + " (this case)" * (row[0] == here)),
            Column("φ_L", lambda row: figure(row[1], 4), number=True),
            Column("φ_T", lambda row: figure(row[2], 4), number=True),
        )
        note = "Eddies much shorter than the distance constant all count, so their exact size matters little."
        return chart_section("Against the size of the eddies", chart, table=Table(columns, rows), note=note)


def tunnel_meaning(bias: float) -> str:
    return (
        f"In this turbulence the rotor's rate is {parts.too_high(bias)}, which is "
        f"{parts.significant(abs(10 * bias), 2)} m/s at 10 m/s. A slope calibrated in it comes out "
        f"{'higher' if bias < 0 else 'lower'} than in smooth flow, by about the same share."
    )
