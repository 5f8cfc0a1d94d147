from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError

from apps import tabular
from apps.anemometry.rounding import readable
from apps.core.roles import STAFF
from apps.tabular.vocabulary.curves import POWER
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
    air_density_kgm3 = form_field(
        PowerCurve._meta.get_field("air_density_kgm3"),
        required=False,
        initial=None,
        help_text="If empty: that which the file states, or else 1.225.",
    )
    source = form_field(PowerCurve._meta.get_field("source"))
    shared = form_field(PowerCurve._meta.get_field("shared"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["file"].help_text = (
            "A table of wind speed and power up to the cut-out speed, "
            "a WAsP .wtg file or a WindPower .pow file."
        )

    def complete_choices(self, choices: tabular.Choices) -> tabular.Choices:
        try:
            density = self.fields["air_density_kgm3"].clean(self["air_density_kgm3"].data)
        except ValidationError:  # The field reports this itself.
            density = None
        return replace(choices, air_density_kgm3=density)

    def clean_file(self) -> None:
        """Asks once for a unit that the file lacks: a saved curve cannot be changed to another."""
        is_new = bool(self.cleaned_data["file"])
        super().clean_file()
        assert self.upload is not None
        reading = self.upload.reading
        power = reading.column_of(POWER.key)
        if is_new and power and power.unit_assumed:
            highest = readable(max(row.values[POWER.key] for row in reading.rows))
            raise ValidationError(
                f"{reading.name_of(POWER.key)} has no unit, "
                f"so the turbine may give {highest} kW or {highest} W. "
                "Choose the unit below, and save again."
            )
