"""Busch and Kristensen's estimates: with the air's stability, and for six spectra."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from apps.anemometry.response import spectra, stability
from apps.core.charts import SERIES, Chart, line, markers
from apps.core.pages.base import Section, chart_section, tiles
from apps.core.pages.tables import Column, Table
from apps.core.pages.values import figure

from .. import forms
from ..calculators import answers
from ..calculators.answers import Values
from . import parts
from .calculator import CalculatorPage

LEVELS_PERCENT = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)
STABILITIES = (-1, -0.5, -0.2, 0, 0.2, 0.5, 1)
HEIGHTS_M = (2, 5, 10, 20, 50, 100)
STYLES = [(colour, dash) for dash in ("solid", "dash") for colour in SERIES]
LEAVES_OUT = "This is against the mean horizontal speed, so it leaves out the lateral part."


class Stability(CalculatorPage):
    title, form_class = "Overspeeding and stability", forms.StabilityForm
    intro = (
        "Sun-warmed ground stirs the air, and a cold night calms it. This estimates the overspeeding from "
        "the ground's roughness and the air's stability, where the turbulence has not been measured."
    )

    def answer(self, values: Values) -> Values:
        return answers.with_stability(**values)

    def sections(self, answer: Values) -> Iterator[Section]:
        zeta = answer["stability"]
        air = "neutral" if zeta == 0 else "unstable" if zeta < 0 else "stable"
        yield tiles(
            ("Total", parts.percent_text(answer["total"]), f"in {air} air, z/L = {zeta:g}"),
            ("Longitudinal", parts.percent_text(answer["longitudinal"]), "the rotor's inertia"),
            ("Vertical", parts.percent_text(answer["vertical"]), "the angular response"),
            ("If neutral", parts.percent_text(answer["total_if_neutral"]), "the total at z/L = 0"),
        )
        yield parts.meaning(
            f"At {answer['height_m']:g} m in {air} air, the mean reads {parts.too_high(answer['total'])}. "
            f"{LEAVES_OUT} It takes the eddies to have no upper size, which errs on the high side.",
            answer["warnings"],
        )

        def at(zeta: float) -> Column:
            def bias(height: float) -> Any:
                found = stability.inertial_bias(
                    answer["distance_constant_m"], height, answer["roughness_length_m"], zeta
                )
                return parts.percent(None if found is None else answer["a"] * found)

            return Column(f"z/L = {zeta:g} (%)", bias, number=True)

        columns = [Column("Height (m)", lambda height: f"{height:g}", number=True), *map(at, STABILITIES)]
        table = Table(columns, sorted({*HEIGHTS_M, answer["height_m"]}))
        note = "The longitudinal part alone. The chart's heights are in roughness lengths."
        yield chart_section("Against height and stability", self._contours(answer), table=table, note=note)

    def _contours(self, answer: Values) -> Chart:
        distance, roughness, zeta = (
            answer[name] for name in ("distance_constant_m", "roughness_length_m", "stability")
        )
        here = answer["height_m"] / roughness
        lowest, highest = min(max(10, here / 100), here / 1.5), 10 * here
        zetas = (max(1, 1.1 * abs(zeta)) * np.linspace(-1, 1, 41) * np.abs(np.linspace(-1, 1, 41))).tolist()
        traces, labels = [], []
        for level in LEVELS_PERCENT if answer["a"] > 1e-6 else ():
            heights = [
                stability.height_of(level / 100 / answer["a"], distance, roughness, each) for each in zetas
            ]
            ratios = [height and height / roughness for height in heights]
            seen = [
                (x, y) for x, y in zip(zetas, ratios, strict=True) if y and 1.2 * lowest < y < highest / 1.2
            ]
            if seen:
                hover = f"{level:g} % at z/L = %{{x:.2f}}, z/z₀ = %{{y:.4g}}<extra></extra>"
                traces.append(line(f"{level:g} %", zetas, ratios, hovertemplate=hover))
                x, y = seen[len(seen) // 8]
                label = {"x": x, "y": float(np.log10(y)), "text": f"{level:g} %", "showarrow": False}
                labels.append(label | {"bgcolor": "var(--surface)"})
        hover = f"This case: {parts.percent_text(answer['longitudinal'])}<extra></extra>"
        traces.append(markers("This case", [zeta], [here], SERIES[1], hovertemplate=hover))
        layout = {
            "showlegend": False,
            "annotations": labels,
            "yaxis": parts.LOG | {"range": np.log10([lowest, highest]).tolist()},
        }
        title = f"Lines of equal overspeeding for ℓ₀/z₀ = {distance / roughness:.4g}; the dot is this case"
        return Chart(title, "Stability z/L (–): unstable below 0", "Height z/z₀ (–)", traces, layout)


class Spectra(CalculatorPage):
    title, form_class = "Overspeeding by spectrum", forms.SpectraForm
    intro = (
        "Only the eddies that are too quick for the rotor make it overspeed. This finds their share of the "
        "wind's variance for six common spectra, beside a rule of thumb."
    )

    def answer(self, values: Values) -> Values:
        return answers.by_spectrum(**values)

    def sections(self, answer: Values) -> Iterator[Section]:
        # The last spectrum lacks the atmosphere's −5/3 slope, and gives the rule of thumb exactly.
        totals, simple = [row["total"] for row in answer["spectra"][:-1]], answer["approximation"]
        low, high = parts.percent_text(min(totals)), parts.percent_text(max(totals))
        yield tiles(
            ("Lowest", low, "of the five atmospheric spectra"),
            ("Highest", high, "of the five atmospheric spectra"),
            ("Rule of thumb", parts.percent_text(simple["total"]), f"J = {simple['name']}"),
            ("ℓ₀/Λ", parts.significant(answer["ratio"]), "the rotor's length over the eddies'"),
        )
        text = f"The overspeeding is between {low} and {high}, depending on the spectrum. {LEAVES_OUT}"
        yield parts.meaning(text, answer["warnings"])
        columns = (
            Column("Spectrum", "name"),
            Column("Share J", lambda row: parts.significant(row["share"], 4), number=True),
            Column(
                "Over the rule of thumb", lambda row: figure(row["share"] / simple["share"], 2), number=True
            ),
            Column("Overspeeding (%)", lambda row: parts.percent(row["total"]), number=True),
        )
        table = Table(columns, [*answer["spectra"], simple | {"name": f"Rule of thumb, {simple['name']}"}])
        note = "The Lorentzian spectrum gives the rule of thumb exactly, so their lines coincide."
        yield chart_section("The six spectra", self._shares(answer), self._shapes(), table=table, note=note)

    def _shares(self, answer: Values) -> Chart:
        here, hover = answer["ratio"], "%{y:.3g} at %{x:.3g}"
        ratios = np.geomspace(min(0.001, here), max(10, here), 41).tolist()
        traces = [
            line(
                each.name,
                ratios,
                [spectra.unfollowed_share(each.shape, r) for r in ratios],
                *style,
                hovertemplate=hover,
            )
            for each, style in zip(spectra.SPECTRA, STYLES, strict=False)
        ]
        traces.append(
            line(
                "Rule of thumb",
                ratios,
                map(spectra.approximate_share, ratios),
                parts.INK,
                "dot",
                hovertemplate=hover,
            )
        )
        shares = [row["share"] for row in answer["spectra"]]
        traces.append(
            markers("This case", [here] * len(shares), shares, parts.INK, "circle-open", hovertemplate=hover)
        )
        layout = {"xaxis": parts.LOG, "yaxis": parts.LOG}
        return Chart(
            "The share that the rotor cannot follow",
            "ℓ₀/Λ (–)",
            "Share of the variance J (–)",
            traces,
            layout,
        )

    def _shapes(self) -> Chart:
        x, hover = np.geomspace(0.01, 100, 61), "%{y:.3g} at %{x:.3g}"
        traces = [
            line(
                each.name,
                x.tolist(),
                spectra.variance_density(each.shape, x).tolist(),
                *style,
                hovertemplate=hover,
            )
            for each, style in zip(spectra.SPECTRA, STYLES, strict=False)
        ]
        return Chart(
            "Their shapes",
            "Wave number k·Λ (–)",
            "Share of the variance per ln k (–)",
            traces,
            {"xaxis": parts.LOG},
        )
