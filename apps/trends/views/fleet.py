"""All instruments at a glance, and one model's instruments together."""

from collections.abc import Iterator

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from apps.core.roles import STAFF
from apps.instruments.models import Anemometer, AnemometerModel
from apps.web.panels import Panel, notice
from apps.web.tables import Column, Table
from apps.web.values import Figure, Link, figure, signed
from apps.web.views.base import RecordView
from apps.web.views.list import RecordListView
from apps.web.views.records import RecordDeleteView, RecordEditView

from .. import charts, forms
from ..filtersets import FleetFilterSet
from ..models import ReferenceAnemometer
from ..panels.instrument import REFRESHING, density_panel, with_margin
from ..services import refreshing
from ..services.reports import Report
from ..tables import FleetTable

ROWS_SHOWN = 25
PLACES = {"field": "In the field", "storage": "In storage"}


class FleetListView(RecordListView[Anemometer]):
    model = Anemometer
    table_class = FleetTable
    filterset_class = FleetFilterSet
    roles = STAFF
    title = "Fleet ageing"
    intro = (
        "Every calibrated instrument, with its shift and drift at 10 m/s "
        "since its last service or rotor change. Those that have changed come first."
    )
    empty_text = "Instruments appear here once they have a calibration. Enter a run, or import past results."

    def get_actions(self) -> list[Link]:
        return [Link("Import past results", reverse("historyimport-list"))]


class AnemometerModelFleetView(RecordView[AnemometerModel]):
    model = AnemometerModel
    roles = STAFF
    template_name = "generic/detail.html"

    def get_title(self) -> str:
        return str(self.object)

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        sections = list(self._panels(refreshing.model_report(pk, self.user)))
        links = [
            Link("List its instruments", f"{reverse('fleet')}?model={pk}"),
            Link("Open the model", self.object.get_absolute_url()),
        ]
        return self.render_page(
            kind="Fleet of a model", panels=sections, links=links, live=any(each.live for each in sections)
        )

    def _panels(self, report: Report) -> Iterator[Panel]:
        fleet = report["fleet"]
        unit = self.object.output_type.slope_unit
        if not fleet["up_to_date"]:
            yield notice(REFRESHING, live=True)
        if not fleet["instruments"]:
            yield notice(
                "No instrument of this model has been calibrated yet.",
                link=Link("Enter a run", reverse("run-add")),
            )
            return
        shown = Anemometer.visible_to(self.user).in_bulk(
            [each["anemometer"] for each in fleet["instruments"]]
        )
        serials = {pk: each.serial_number for pk, each in shown.items()}
        named = Column("Anemometer", lambda row: shown.get(row["anemometer"]))
        yield self._spread(fleet, serials, named, unit)
        yield self._wear(fleet, serials, named)
        count = report["density"]["instrument_count"]
        yield density_panel(
            report["density"], unit, more=f"Instruments calibrated in different air: {count}." * bool(count)
        )

    def _spread(self, fleet: Report, serials: dict[int, str], named: Column, unit: str) -> Panel:
        def sd(name: str) -> str:
            return "" if fleet[f"{name}_sd"] is None else f"SD {fleet[f'{name}_sd']:.2g}"

        units = fleet["instruments"]
        tiles = [
            (
                "Instruments",
                str(len(units)),
                "Those calibrated last" * (len(units) == refreshing.MOST_POOLED),
            ),
            (f"Mean slope A, {unit}", f"{fleet['slope_mean']:#.5g}", sd("slope")),
            ("Mean offset B, m/s", f"{fleet['offset_mean']:.3f}", sd("offset")),
        ]
        columns = (
            named,
            Column(f"A, {unit}", lambda row: Figure(row["slope"], f"{row['slope']:#.5g}"), number=True),
            Column(
                "A off the mean (%)",
                lambda row: signed(100 * (row["slope"] / fleet["slope_mean"] - 1), 2),
                number=True,
            ),
            Column("B (m/s)", lambda row: figure(row["offset"], 4), number=True),
        )
        furthest = sorted(units, key=lambda row: -abs(row["slope"] - fleet["slope_mean"]))[:ROWS_SHOWN]
        return Panel(
            "Spread of A and B",
            Table(columns, furthest),
            note=f"The table has the {ROWS_SHOWN} whose slope is furthest from the mean."
            * (len(units) > ROWS_SHOWN),
            template="components/findings.html",
            context={"tiles": tiles, "charts": [charts.spread_chart(fleet, serials, unit)]},
        )

    def _wear(self, fleet: Report, serials: dict[int, str], named: Column) -> Panel:
        title = "Drift in the field and in storage"
        exposures = fleet["exposures"]
        if not exposures:
            text = (
                "Record when instruments are deployed, returned and stored. "
                "Those with two calibrations then show here."
            )
            return Panel(title, template="components/findings.html", context={"text": text})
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
            text += (
                " The data cannot tell a rate: "
                "that takes four periods, with different shares of field and storage."
            )
        columns = (
            named,
            Column("Months in the field", lambda row: figure(row["field_months"], 1), number=True),
            Column("Months in storage", lambda row: figure(row["storage_months"], 1), number=True),
            Column("Shift at 10 m/s (m/s)", lambda row: signed(row["shift_mps"], 3), number=True),
        )
        return Panel(
            title,
            Table(columns, sorted(exposures, key=lambda row: -abs(row["shift_mps"]))[:ROWS_SHOWN]),
            note=f"The table has the {ROWS_SHOWN} largest shifts." * (len(exposures) > ROWS_SHOWN),
            template="components/findings.html",
            context={"text": text, "tiles": tiles, "charts": charts.wear_charts(fleet, serials)},
        )


class ReferenceAnemometerEditView(RecordEditView[ReferenceAnemometer, forms.ReferenceForm]):
    model = ReferenceAnemometer
    form_class = forms.ReferenceForm


class ReferenceAnemometerDeleteView(RecordDeleteView[ReferenceAnemometer]):
    model = ReferenceAnemometer
