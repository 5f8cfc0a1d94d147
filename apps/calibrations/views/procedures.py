from apps.web.views.detail import RecordDetailView
from apps.web.views.list import RecordListView
from apps.web.views.records import RecordDeleteView, RecordEditView

from ..filtersets import ProcedureFilterSet
from ..forms.procedures import PROCEDURE_FIELDS, ProcedureForm
from ..models import Procedure
from ..tables import ProcedureTable


class ProcedureListView(RecordListView[Procedure]):
    model = Procedure
    table_class = ProcedureTable
    filterset_class = ProcedureFilterSet
    intro = "A run is judged by its procedure's limits as they stood when the run was accepted."
    empty_text = "No procedures. An admin must add one before runs can be entered."


class ProcedureDetailView(RecordDetailView[Procedure]):
    model = Procedure
    fields = [name for name in PROCEDURE_FIELDS if name != "name"]


class ProcedureEditView(RecordEditView[Procedure, ProcedureForm]):
    model = Procedure
    form_class = ProcedureForm


class ProcedureDeleteView(RecordDeleteView[Procedure]):
    model = Procedure
