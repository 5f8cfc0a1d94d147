from typing import Any

from apps.core.roles import STAFF
from apps.web.forms.base import Form, RecordForm
from apps.web.forms.fields import form_field
from apps.web.forms.table_upload import TableForm

from ..models import PowerCurve
from ..services import curves

CURVE_FIELDS = ("name", "air_density_kgm3", "source", "shared")


class CurveDetails(Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.user.role not in STAFF:
            del self.fields["shared"]
        else:
            self.fields["source"].help_text += " Customers who can open the curve read this."


class EditCurveForm(CurveDetails, RecordForm):
    class Meta(RecordForm.Meta):
        model = PowerCurve
        fields = CURVE_FIELDS


class UploadCurveForm(CurveDetails, TableForm):
    kind = curves.TABLE

    name = form_field(PowerCurve._meta.get_field("name"))
    air_density_kgm3 = form_field(PowerCurve._meta.get_field("air_density_kgm3"))
    source = form_field(PowerCurve._meta.get_field("source"))
    shared = form_field(PowerCurve._meta.get_field("shared"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields[
            "file"
        ].help_text = "A table of wind speed and power, in kW or MW, up to the cut-out speed."
