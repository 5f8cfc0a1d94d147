from apps.web.views.list import RecordListView

from ..filtersets import VerdictChangeFilterSet
from ..models import VerdictChange
from ..services.rejudging import NO_CERTIFICATE_CHANGES
from ..tables import VerdictChangeTable


class VerdictChangeListView(RecordListView[VerdictChange]):
    model = VerdictChange
    table_class = VerdictChangeTable
    filterset_class = VerdictChangeFilterSet
    title = "Verdicts changed by an upgrade"
    intro = f"A release with new rules works out every verdict again. {NO_CERTIFICATE_CHANGES}"
    empty_text = "No upgrade has changed a verdict."
