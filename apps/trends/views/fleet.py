"""All instruments at a glance, and one model's instruments together."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import Customer
from apps.core.roles import STAFF, Actor
from apps.instruments.models import Anemometer, AnemometerModel
from apps.web.panels import Section, notice
from apps.web.tables import Column, Table, itself
from apps.web.values import Figure, Link, State, figure, signed
from apps.web.views.base import Page
from apps.web.views.list import Filter, ListPage, one_of

from .. import charts
from ..models import FLAGGED, TrendStatus
from ..services import refreshing
from ..services.reports import Report
from .instrument import REFRESHING, density_section, state_of, with_margin

DUE_SOON = timedelta(days=60)
ROWS_SHOWN = 25
PLACES = {"field": "In the field", "storage": "In storage"}


def due_state(due_on: Any) -> State | None:
    today = timezone.localdate()
    if not due_on or due_on - today > DUE_SOON:
        return None
    return State("Overdue", "bad") if due_on < today else State("Due soon", "warn")


class Attention(Filter):
    def condition(self, value: str) -> Q:
        today = timezone.localdate()
        changing = Q(trend__status__in=FLAGGED)
        due = Q(trend__due_on__lte=today + DUE_SOON)
        return {
            "any": changing | due,
            "changing": changing,
            "due": due,
            "overdue": Q(trend__due_on__lt=today),
        }[value]


NEEDS = (
    ("any", "Any reason"),
    ("changing", "Drifting or out of tolerance"),
    ("due", "Due or overdue"),
    ("overdue", "Overdue"),
)


class Fleet(ListPage):
    model = Anemometer
    roles = STAFF
    title = "Fleet ageing"
    related = ("model", "customer", "trend")
    cards = True
    intro = (
        "Every calibrated instrument, with its shift and drift at 10 m/s "
        "since its last service or rotor change. Those that have changed come first."
    )
    empty = "Instruments appear here once they have a calibration. Enter a run, or import past results."
    search = ("serial_number",)
    search_hint = "Serial number"
    filters = (
        Attention("needs", "Needs attention", NEEDS),
        Filter("status", "Trend", TrendStatus.choices, "trend__status"),
        Filter("model", "Model", one_of(AnemometerModel)),
        Filter("customer", "Customer", one_of(Customer)),
    )
    columns = (
        Column("Anemometer", itself, "serial_number"),
        Column("Manufacturer", "model__manufacturer", on_page=False),
        Column(
            "Model",
            lambda row: Link(row.model.name, reverse("anemometermodel-fleet", args=[row.model_id])),
            "model",
        ),
        Column("Customer", "customer__name"),
        Column("Trend", lambda row: state_of(row.trend.status), "trend__status"),
        Column("Shift (m/s)", lambda row: signed(row.trend.shift_mps, 3), "trend__shift_mps", number=True),
        Column(
            "Drift (m/s a year)",
            lambda row: signed(row.trend.drift_mps_per_year, 4),
            "trend__drift_mps_per_year",
            number=True,
        ),
        Column("Leaves tolerance", "trend__crossing_on"),
        Column("Calibrations", "trend__calibration_count", on_page=False),
        Column("Calibrated", "trend__calibrated_on"),
        Column("Due", "trend__due_on"),
        Column("Remarks", lambda row: due_state(row.trend.due_on)),
    )

    @classmethod
    def rows_for(cls, user: Actor) -> QuerySet[Any]:
        rows = super().rows_for(user).filter(trend__calibrated_on__isnull=False)
        order = ("-trend__urgency", "-trend__calibrated_on", "-pk")
        return rows.defer("trend__for_staff", "trend__for_customer").order_by(*order)

    def links(self) -> list[Link]:
        return [Link("Import past results", reverse("historyimport-list"))]


class ModelFleet(Page):
    model = AnemometerModel
    roles = STAFF
    template = "generic/detail.html"

    def heading(self) -> str:
        return str(self.record)

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        sections = list(self._sections(refreshing.model_report(pk, self.user)))
        links = [
            Link("List its instruments", f"{reverse('fleet')}?model={pk}"),
            Link("Open the model", self.record.get_absolute_url()),
        ]
        return self.show(
            kind="Fleet of a model", sections=sections, links=links, live=any(each.live for each in sections)
        )

    def _sections(self, report: Report) -> Iterator[Section]:
        fleet = report["fleet"]
        unit = self.record.signal.slope_unit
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
        yield density_section(
            report["density"], unit, more=f"Instruments calibrated in different air: {count}." * bool(count)
        )

    def _spread(self, fleet: Report, serials: dict[int, str], named: Column, unit: str) -> Section:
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
        return Section(
            "Spread of A and B",
            Table(columns, furthest),
            note=f"The table has the {ROWS_SHOWN} whose slope is furthest from the mean."
            * (len(units) > ROWS_SHOWN),
            template="components/findings.html",
            context={"tiles": tiles, "charts": [charts.spread_chart(fleet, serials, unit)]},
        )

    def _wear(self, fleet: Report, serials: dict[int, str], named: Column) -> Section:
        title = "Drift in the field and in storage"
        exposures = fleet["exposures"]
        if not exposures:
            text = (
                "Record when instruments are deployed, returned and stored. "
                "Those with two calibrations then show here."
            )
            return Section(title, template="components/findings.html", context={"text": text})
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
        return Section(
            title,
            Table(columns, sorted(exposures, key=lambda row: -abs(row["shift_mps"]))[:ROWS_SHOWN]),
            note=f"The table has the {ROWS_SHOWN} largest shifts." * (len(exposures) > ROWS_SHOWN),
            template="components/findings.html",
            context={"text": text, "tiles": tiles, "charts": charts.wear_charts(fleet, serials)},
        )
