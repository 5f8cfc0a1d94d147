"""What a model's fleet page says of its instruments together."""

from collections.abc import Iterator, Mapping

from django.urls import reverse

from apps.anemometry.rounding import readable
from apps.core.roles import Actor
from apps.instruments.models import Anemometer, AnemometerModel
from apps.web.panels import Panel, notice
from apps.web.tables import Column, Table
from apps.web.values import Figure, Link, figure, signed

from .. import charts
from ..services import refreshing
from ..services.reports import Report
from .instrument import REFRESHING, density_panel, with_margin

ROWS_SHOWN = 25
PLACES = {"field": "In the field", "storage": "In storage"}
WEAR_TITLE = "Drift in the field and in storage"

Instruments = Mapping[int, Anemometer]


def _instrument_column(instruments: Instruments) -> Column:
    return Column("Anemometer", lambda row: instruments.get(row["anemometer"]))


def _serials(instruments: Instruments) -> dict[int, str]:
    return {pk: each.serial_number for pk, each in instruments.items()}


def _deviation(value: float | None) -> str:
    return "" if value is None else f"SD {readable(value, 2)}"


def _spread(fleet: Report, instruments: Instruments, unit: str) -> Panel:
    rows = fleet["instruments"]
    mean_slope = fleet["slope_mean"]
    which = "Those calibrated last" if len(rows) == refreshing.MOST_POOLED else ""
    tiles = [
        ("Instruments", str(len(rows)), which),
        (f"Mean slope A, {unit}", f"{mean_slope:#.5g}", _deviation(fleet["slope_sd"])),
        ("Mean offset B, m/s", f"{fleet['offset_mean']:.3f}", _deviation(fleet["offset_sd"])),
    ]
    columns = (
        _instrument_column(instruments),
        Column(f"A, {unit}", lambda row: Figure(row["slope"], f"{row['slope']:#.5g}"), number=True),
        Column(
            "A off the mean (%)", lambda row: signed(100 * (row["slope"] / mean_slope - 1), 2), number=True
        ),
        Column("B (m/s)", lambda row: figure(row["offset"], 4), number=True),
    )
    furthest = sorted(rows, key=lambda row: -abs(row["slope"] - mean_slope))[:ROWS_SHOWN]
    note = f"The table has the {ROWS_SHOWN} whose slope is furthest from the mean."
    return Panel(
        "Spread of A and B",
        Table(columns, furthest),
        note=note if len(rows) > ROWS_SHOWN else "",
        template="components/findings.html",
        context={"tiles": tiles, "charts": [charts.spread_chart(fleet, _serials(instruments), unit)]},
    )


def _wear(fleet: Report, instruments: Instruments) -> Panel:
    exposures = fleet["exposures"]
    if not exposures:
        text = (
            "Record when instruments are deployed, returned and stored. "
            "Those with two calibrations then show here."
        )
        return Panel(WEAR_TITLE, template="components/findings.html", context={"text": text})
    tiles = [
        with_margin(
            f"{PLACES[each['place']]}, m/s a month",
            each["shift_mps_per_month"],
            each["shift_expanded_uncertainty_mps_per_month"],
        )
        for each in fleet["wear"]
    ]
    text = "Each point is one instrument's period, from its first calibration to its last."
    if not tiles:
        text += " The data cannot tell a rate: "
        text += "that takes four periods, with different shares of field and storage."
    columns = (
        _instrument_column(instruments),
        Column("Months in the field", lambda row: figure(row["field_months"], 1), number=True),
        Column("Months in storage", lambda row: figure(row["storage_months"], 1), number=True),
        Column("Shift at 10 m/s (m/s)", lambda row: signed(row["shift_mps"], 3), number=True),
    )
    largest = sorted(exposures, key=lambda row: -abs(row["shift_mps"]))[:ROWS_SHOWN]
    return Panel(
        WEAR_TITLE,
        Table(columns, largest),
        note=f"The table has the {ROWS_SHOWN} largest shifts." if len(exposures) > ROWS_SHOWN else "",
        template="components/findings.html",
        context={"text": text, "tiles": tiles, "charts": charts.wear_charts(fleet, _serials(instruments))},
    )


def fleet_of(model: AnemometerModel, user: Actor) -> Iterator[Panel]:
    """For staff only."""
    report = refreshing.model_report(model.pk, user)
    fleet = report["fleet"]
    if not fleet["up_to_date"]:
        yield notice(REFRESHING, live=True)
    if not fleet["instruments"]:
        link = Link("Enter a run", reverse("run-add"))
        yield notice("No instrument of this model has been calibrated yet.", link=link)
        return
    instruments = Anemometer.visible_to(user).in_bulk([each["anemometer"] for each in fleet["instruments"]])
    unit = model.output_type.slope_unit
    yield _spread(fleet, instruments, unit)
    yield _wear(fleet, instruments)
    count = report["density"]["instrument_count"]
    more = f"Instruments calibrated in different air: {count}." if count else ""
    yield density_panel(report["density"], unit, more=more)
