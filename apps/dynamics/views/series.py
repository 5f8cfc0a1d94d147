"""The page that turns a cup-and-vane series into mean winds."""

from collections.abc import Iterable, Iterator

from django.utils.text import capfirst

from apps.web.charts import Chart
from apps.web.panels import Panel
from apps.web.result_panels import folded, folded_if_long, headline, number_column
from apps.web.tables import Column, Table
from apps.web.values import percent_text
from apps.web.views.calculators import Result, TableCalculatorView

from .. import figures, forms
from ..charts import series as charts
from ..services import recorded_inputs, series
from ..services.overspeeding import Values
from .calculator import LinkedCalculatorView

# Drawing thousands of rows would take longer than reading the file.
MOST_ROWS = 300
# Label, key, scale and decimals.
MEANS = (
    ("scalar mean (m/s)", "scalar_mean_mps", 1, 3),
    ("vector mean (m/s)", "vector_mean_mps", 1, 3),
    ("direction (°)", "direction_deg", 1, 1),
    ("lateral variance (m²/s²)", "lateral_variance_m2s2", 1, 3),
    ("processing error (%)", "processing_error", 100, 3),
)
# Of the cup and vane, this would only restate the processing error.
PREDICTED = ("predicted error (%)", "predicted_error", 100, 3)
MEANS_OF = {"cup": MEANS, "sonic": (*MEANS, PREDICTED)}


def _columns(periods: list[Values], *instruments: str) -> list[Column]:
    def heading(instrument: str, label: str) -> str:
        return f"{instrument.title()}: {label}" if len(instruments) > 1 else capfirst(label)

    start = (
        Column("Start", "start", number=True)
        if periods[0]["start"]
        else Column("Start (min)", lambda row: row["start_s"] / 60, number=True)
    )
    return [
        start,
        Column("Readings", "readings", number=True),
        number_column("Covered (%)", "coverage", 0, 100),
        *(
            number_column(heading(instrument, label), f"{instrument}__{key}", decimals, scale)
            for instrument in instruments
            if periods[0][instrument]
            for label, key, scale, decimals in MEANS_OF[instrument]
        ),
    ]


class OverspeedingSeriesView(LinkedCalculatorView[forms.SeriesForm], TableCalculatorView[forms.SeriesForm]):
    title = "Cup and vane"
    form_class = forms.SeriesForm
    export_name = "mean-winds"
    intro = (
        "A cup anemometer counts the wind from every direction, so its mean exceeds the mean wind vector. "
        "With a vane's readings, that data-processing error can be measured and removed."
    )

    def get_result(self, form: forms.SeriesForm) -> Result:
        assert form.upload is not None
        values = recorded_inputs.complete(self.user, form.asks, form.values)[0]
        answer = series.analyse(self.user, form.upload.reading, form.upload.choices, **values)
        return Result(list(_panels(answer)), _columns(answer["periods"], "cup", "sonic"), answer["periods"])


def _panels(answer: Values) -> Iterator[Panel]:
    periods = answer["periods"]
    error = answer["processing_error"]
    tiles = (
        ("Scalar mean (m/s)", f"{answer['scalar_mean_mps']:.3f}", "what the cup alone gives"),
        ("Vector mean (m/s)", f"{answer['vector_mean_mps']:.3f}", "the mean of the periods' lengths"),
        ("Data-processing error", percent_text(error), "scalar over vector mean"),
        ("Periods", f"{len(periods):,}", f"{sum(period['complete'] for period in periods):,} complete"),
    )
    text = "The wind has no mean direction in this series, so the error has no value."
    if error is not None:
        text = (
            f"Taken for the length of the mean wind vector, the cup's mean is {figures.too_high(error)}. "
            "The wind's swinging direction causes that, and the vector mean is free of it."
        )
    yield headline(tiles, text, answer["warnings"])
    note = " ".join(
        [
            "The error and the lateral variance both follow from the two means, so neither checks the other.",
            *answer["notes"],
        ]
    )
    yield _with_table("Cup and vane", charts.cup_charts(periods), periods, "cup", note)
    if periods[0]["sonic"]:
        yield _sonic(periods, answer["line"])


def _with_table(
    title: str, shown: Iterable[Chart], periods: list[Values], instrument: str, note: str
) -> Panel:
    table = Table(_columns(periods, instrument), periods[:MOST_ROWS])
    if len(periods) <= MOST_ROWS:
        return folded_if_long(title, *shown, table=table, rows="periods", note=note)
    summary = f"The first {MOST_ROWS} periods; the export has all {len(periods):,}"
    return folded(title, *shown, table=table, summary=summary, note=note)


def _sonic(periods: list[Values], fit: Values | None) -> Panel:
    note = "The sonic's direction takes u as towards the east and v as towards the north."
    note += " Its predicted error is its lateral variance over twice its vector mean squared."
    if fit:
        slope, offset = (
            figures.plus_minus(fit[name], fit[f"{name}_uncertainty"]) for name in ("slope", "offset")
        )
        note = (
            f"Sonic = ({slope}) · cup + ({offset}) m/s, with standard uncertainties. Both are scalar means, "
            f"so the line shows how the calibrations differ, and not the data-processing error. {note}"
        )
    return _with_table("Sonic", charts.sonic_charts(periods, fit), periods, "sonic", note)
