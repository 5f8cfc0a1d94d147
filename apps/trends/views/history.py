"""An instrument's history as CSV."""

from django.http import HttpRequest, HttpResponseBase

from apps.core import files
from apps.core.roles import STAFF_AND_CUSTOMERS
from apps.instruments.models import Anemometer
from apps.web.tables import csv_download
from apps.web.views.base import RecordView

from ..panels.instrument import history_columns, history_rows
from ..services import refreshing


class AnemometerHistoryView(RecordView[Anemometer]):
    model = Anemometer
    roles = STAFF_AND_CUSTOMERS

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        rows = history_rows(refreshing.instrument_report(self.object, self.user)["degradation"])
        name = files.safe_name(f"history-{self.object}")
        return csv_download(name, history_columns(self.object.model.output_type.slope_unit), rows)
