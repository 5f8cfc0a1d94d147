from apps.web.tables import Column, itself
from apps.web.views.detail import DetailPage
from apps.web.views.list import YES_OR_NO, Filter, ListPage

from ..forms import PROCEDURE_FIELDS
from ..models import Procedure


class Procedures(ListPage):
    model = Procedure
    intro = "A run is judged by its procedure's limits as they stood when the run was accepted."
    empty = "No procedures. An admin must add one before runs can be entered."
    search = ("name", "code")
    search_hint = "Name or code"
    filters = (Filter("is_active", "In use", YES_OR_NO),)
    columns = (
        Column("Name", itself, "name"),
        Column("Code", "code"),
        Column("Fewest points", "min_points", number=True),
        Column("From (m/s)", "min_speed_mps", number=True),
        Column("To (m/s)", "max_speed_mps", number=True),
        Column("Lowest r", "min_correlation", number=True),
        Column("In use", "is_active"),
    )


class ProcedurePage(DetailPage):
    model = Procedure
    fields = [name for name in PROCEDURE_FIELDS if name != "name"]
