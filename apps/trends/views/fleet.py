"""All instruments at a glance, and one model's instruments together."""

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from apps.core.roles import STAFF
from apps.instruments.models import Anemometer, AnemometerModel
from apps.web.values import Link
from apps.web.views.base import RecordView
from apps.web.views.list import RecordListView

from ..filtersets import FleetFilterSet
from ..panels.fleet import fleet_of
from ..tables import FleetTable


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
        panels = list(fleet_of(self.object, self.user))
        links = [
            Link("List its instruments", f"{reverse('fleet')}?model={pk}"),
            Link("Open the model", self.object.get_absolute_url()),
        ]
        live = any(panel.live for panel in panels)
        return self.render_page(kind="Fleet of a model", panels=panels, links=links, live=live)
