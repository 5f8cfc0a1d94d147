"""The page that turns a cup-and-vane series into mean winds."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse

from apps.core.charts import SERIES, Chart, line, markers
from apps.core.pages.base import Section, chart_section, tiles
from apps.core.pages.table_forms import TablePage
from apps.core.pages.tables import Column, Table, csv_download
from apps.core.pages.values import figure
from apps.core.roles import EVERYONE

from .. import forms
from ..calculators import inputs, series
from ..calculators.answers import Values
from . import parts

# Label, key, scale and decimals.
MEANS = (
    ("scalar mean (m/s)", "scalar_mean_mps", 1, 3),
    ("vector mean (m/s)", "vector_mean_mps", 1, 3),
    ("direction (°)", "direction_deg", 1, 1),
    ("lateral variance (m²/s²)", "lateral_variance_m2s2", 1, 3),
    ("processing error (%)", "processing_error", 100, 3),
    ("predicted error (%)", "predicted_error", 100, 3),
)
UNFOLDED_ROWS = 36


def _value(period: Values, instrument: str, key: str, scale: float = 1) -> float | None:
    value = period[instrument][key]
    return None if value is None else float(scale * value)


def _columns(periods: list[Values], *instruments: str) -> list[Column]:
    def mean(instrument: str, label: str, key: str, scale: float, decimals: int) -> Column:
        return Column(
            f"{instrument.title()}: {label}",
            lambda row: figure(_value(row, instrument, key, scale), decimals),
            number=True,
        )

    start = (
        Column("Start", "start")
        if periods[0]["start"]
        else Column("Start (min)", lambda row: row["start_s"] / 60)
    )
    return [
        start,
        Column("Readings", "readings", number=True),
        Column("Covered (%)", lambda row: figure(100 * row["coverage"], 0), number=True),
        *(mean(instrument, *each) for instrument in instruments if periods[0][instrument] for each in MEANS),
    ]


class CupAndVane(TablePage):
    roles, title, template, form_class = EVERYONE, "Cup and vane", "dynamics/series.html", forms.SeriesForm
    # The form carries its file back in base 64, beside any new one.
    max_body_bytes = 26 * 2**20
    intro = (
        "A cup anemometer counts the wind from every direction, so its mean exceeds the mean wind vector. "
        "With a vane's readings, that data-processing error can be measured and removed."
    )

    def back(self) -> str:
        return ""

    def context(self) -> dict[str, Any]:
        return {"links": parts.tool_links("overspeeding-series")}

    def form_options(self) -> dict[str, Any]:
        return {
            "initial": forms.SeriesForm.starting_values() | {"anemometer": self.request.GET.get("anemometer")}
        }

    def perform(self, form: Any) -> HttpResponse:
        values = inputs.complete(self.user, form.asks, form.values)[0]
        answer = series.analyse(self.user, form.upload.reading, form.upload.choices, **values)
        if self.request.POST.get("format") != "csv":
            return self.show(form=form, sections=list(_sections(answer)))
        export = csv_download("mean-winds", _columns(answer["periods"], "cup", "sonic"), answer["periods"])
        return HttpResponse(export.getvalue(), headers=dict(export.headers))


def _sections(answer: Values) -> Iterator[Section]:
    periods, error = answer["periods"], answer["processing_error"]
    yield tiles(
        ("Scalar mean (m/s)", f"{answer['scalar_mean_mps']:.3f}", "what the cup alone gives"),
        ("Vector mean (m/s)", f"{answer['vector_mean_mps']:.3f}", "the mean of the periods' lengths"),
        (
            "Data-processing error",
            "–" if error is None else parts.percent_text(error),
            "scalar over vector mean",
        ),
        ("Periods", f"{len(periods):,}", f"{sum(period['complete'] for period in periods):,} complete"),
    )
    text = "The wind has no mean direction in this series, so the error has no value."
    if error is not None:
        text = (
            f"Taken for the length of the mean wind vector, the cup's mean is {parts.too_high(error)}. "
            "The wind's swinging direction causes that, and the vector mean is free of it."
        )
    yield parts.meaning(text, answer["warnings"])
    note = " ".join(
        ["The predicted error is the lateral variance over twice the vector mean squared.", *answer["notes"]]
    )
    yield _with_table("Cup and vane", list(_cup_charts(periods)), periods, "cup", note)
    if periods[0]["sonic"]:
        yield _sonic(periods, answer["line"])


def _with_table(
    title: str, charts: list[Chart], periods: list[Values], instrument: str, note: str
) -> Section:
    table = Table(_columns(periods, instrument), periods)
    if len(periods) > UNFOLDED_ROWS:
        return parts.folded(title, charts, table, f"All {len(periods):,} periods", note=note)
    return chart_section(title, *charts, table=table, note=note)


def _over_time(
    title: str, axis: str, periods: list[Values], *wanted: tuple[str, str, str, float], **layout: Any
) -> Chart:
    dated = len(periods[0]["start"] or "") > len("00:00:00")
    x = [period["start"] if dated else (period["start_s"] - periods[0]["start_s"]) / 60 for period in periods]
    traces = []
    for (name, instrument, key, scale), colour in zip(wanted, SERIES, strict=False):
        values = [_value(period, instrument, key, scale) for period in periods]
        # A line would sweep across the chart whenever the wind passes north.
        mode = "markers" if key == "direction_deg" else "lines+markers"
        traces.append(
            line(name, x, values, colour, mode=mode, marker={"size": 5}, hovertemplate="%{y:.3f} at %{x}")
        )
    return Chart(
        title,
        "Start (the file's clock)" if dated else "Start, from the first period (min)",
        axis,
        traces,
        layout,
    )


def _cup_charts(periods: list[Values]) -> Iterator[Chart]:
    speeds = ("Scalar", "cup", "scalar_mean_mps", 1), ("Vector", "cup", "vector_mean_mps", 1)
    yield _over_time("Mean speed", "Speed (m/s)", periods, *speeds)
    compass = {"range": [-10, 370], "tick0": 0, "dtick": 90}
    yield _over_time(
        "Mean direction", "Wind from (°)", periods, ("Vane", "cup", "direction_deg", 1), yaxis=compass
    )
    errors = ("Measured", "cup", "processing_error", 100), ("Predicted", "cup", "predicted_error", 100)
    yield _over_time("Data-processing error", "Error (%)", periods, *errors, yaxis=parts.FROM_ZERO)
    variance = "Vane", "cup", "lateral_variance_m2s2", 1
    yield _over_time("Lateral variance", "Variance (m²/s²)", periods, variance, yaxis=parts.FROM_ZERO)


def _sonic(periods: list[Values], fit: Values | None) -> Section:
    counted = [period for period in periods if period["complete"]] or periods
    cups, sonics = ([period[name]["scalar_mean_mps"] for period in counted] for name in ("cup", "sonic"))
    ends, hover = [min(cups), max(cups)], "Sonic %{y:.3f}, cup %{x:.3f} m/s"
    traces = [
        markers("Periods", cups, sonics, hovertemplate=hover),
        line("Equal", ends, ends, SERIES[2], "dash"),
    ]
    note = "The sonic's direction takes u as towards the east and v as towards the north."
    if fit:
        traces.append(line("Fit", ends, [fit["slope"] * end + fit["offset"] for end in ends], SERIES[1]))
        slope, offset = (
            parts.plus_minus(fit[name], fit[f"{name}_uncertainty"]) for name in ("slope", "offset")
        )
        note = (
            f"Sonic = ({slope}) · cup + ({offset}) m/s, with standard uncertainties. Both are scalar means, "
            f"so the line shows how the calibrations differ, and not the data-processing error. {note}"
        )
    errors = (
        ("Cup and vane", "cup", "processing_error", 100),
        ("Sonic's prediction", "sonic", "predicted_error", 100),
    )
    charts = [
        Chart("Sonic against cup", "Cup's scalar mean (m/s)", "Sonic's scalar mean (m/s)", traces),
        _over_time("Data-processing error by each", "Error (%)", periods, *errors, yaxis=parts.FROM_ZERO),
    ]
    return _with_table("Sonic", charts, periods, "sonic", note)
