"""Busch and Kristensen's estimates: with the air's stability, and for six spectra."""

from collections.abc import Iterator

from apps.anemometry.response import stability
from apps.anemometry.rounding import significant
from apps.web.panels import Panel, chart_panel
from apps.web.result_panels import headline
from apps.web.tables import Column, Table
from apps.web.values import Figure, figure, percent, percent_text

from .. import figures, forms
from ..charts import overspeeding as charts
from ..services import overspeeding as answers
from ..services.overspeeding import Values
from .calculator import OverspeedingCalculatorView

STABILITIES = (-1, -0.5, -0.2, 0, 0.2, 0.5, 1)
HEIGHTS_M = (2, 5, 10, 20, 50, 100)
LEAVES_OUT = "This is against the mean horizontal speed, so it leaves out the lateral part."


class OverspeedingStabilityView(OverspeedingCalculatorView):
    title = "Overspeeding and stability"
    form_class = forms.StabilityForm
    intro = (
        "Sun-warmed ground stirs the air, and a cold night calms it. This estimates the overspeeding from "
        "the ground's roughness and the air's stability, where the turbulence has not been measured."
    )

    def answer(self, values: Values) -> Values:
        return answers.with_stability(**values)

    def get_panels(self, answer: Values) -> Iterator[Panel]:
        zeta = answer["stability"]
        air = "neutral" if zeta == 0 else "unstable" if zeta < 0 else "stable"
        tiles = (
            ("Total", percent_text(answer["total"]), f"in {air} air, z/L = {zeta:g}"),
            ("Longitudinal", percent_text(answer["longitudinal"]), "the rotor's inertia"),
            ("Vertical", percent_text(answer["vertical"]), "the angular response"),
            ("If neutral", percent_text(answer["total_if_neutral"]), "the total at z/L = 0"),
        )
        yield headline(
            tiles,
            f"At {answer['height_m']:g} m in {air} air, the mean reads {figures.too_high(answer['total'])}. "
            f"{LEAVES_OUT} It takes the eddies to have no upper size, which errs on the high side.",
            answer["warnings"],
        )

        def at(zeta: float) -> Column:
            def bias(height: float) -> Figure | None:
                found = stability.inertial_bias(
                    answer["distance_constant_m"], height, answer["roughness_length_m"], zeta
                )
                return percent(None if found is None else answer["a"] * found)

            return Column(f"z/L = {zeta:g} (%)", bias, number=True)

        columns = [Column("Height (m)", lambda height: f"{height:g}", number=True), *map(at, STABILITIES)]
        table = Table(columns, sorted({*HEIGHTS_M, answer["height_m"]}))
        note = "The longitudinal part alone. The chart's heights are in roughness lengths."
        yield chart_panel(
            "Against height and stability", charts.stability_chart(answer), table=table, note=note
        )


class OverspeedingSpectraView(OverspeedingCalculatorView):
    title = "Overspeeding by spectrum"
    form_class = forms.SpectraForm
    intro = (
        "Only the eddies that are too quick for the rotor make it overspeed. This finds their share of the "
        "wind's variance for six common spectra, beside a rule of thumb."
    )

    def answer(self, values: Values) -> Values:
        return answers.by_spectrum(**values)

    def get_panels(self, answer: Values) -> Iterator[Panel]:
        # The last spectrum lacks the atmosphere's −5/3 slope, and gives the rule of thumb exactly.
        totals = [row["total"] for row in answer["spectra"][:-1]]
        simple = answer["approximation"]
        low = percent_text(min(totals))
        high = percent_text(max(totals))
        tiles = (
            ("Lowest", low, "of the five atmospheric spectra"),
            ("Highest", high, "of the five atmospheric spectra"),
            ("Rule of thumb", percent_text(simple["total"]), f"J = {simple['name']}"),
            ("ℓ₀/Λ", significant(answer["ratio"]), "the rotor's length over the eddies'"),
        )
        text = f"The overspeeding is between {low} and {high}, depending on the spectrum. {LEAVES_OUT}"
        yield headline(tiles, text, answer["warnings"])
        columns = (
            Column("Spectrum", "name"),
            Column("Share J", lambda row: significant(row["share"], 4), number=True),
            Column(
                "Over the rule of thumb", lambda row: figure(row["share"] / simple["share"], 2), number=True
            ),
            Column("Overspeeding (%)", lambda row: percent(row["total"]), number=True),
        )
        table = Table(columns, [*answer["spectra"], simple | {"name": f"Rule of thumb, {simple['name']}"}])
        note = "The circles are this case. The dotted line is the rule of thumb, which is the Lorentzian's."
        yield chart_panel(
            "The six spectra", charts.shares_chart(answer), charts.shapes_chart(), table=table, note=note
        )
