import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from apps.tabular import parse_number
from apps.web.forms.audience import Audience
from apps.web.forms.base import RecordForm
from apps.web.values import as_text

from ..models import Procedure
from ..models.procedure import LIMIT_FIELDS

PROCEDURE_FIELDS = ("code", "name", "statement", "is_measnet", "is_active", *LIMIT_FIELDS)


class SpeedsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return " ".join(map(as_text, value)) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[float]:
        words = [word for word in re.split(r",?\s+|;", super().clean(value)) if word]
        try:
            return [parse_number(word) for word in words]
        except ValueError as error:
            raise ValidationError(f"{error} Put spaces between the speeds.") from None


class ProcedureForm(RecordForm):
    target_speeds_mps = SpeedsField(
        label="Target speeds (m/s)",
        required=False,
        max_length=2000,
        help_text="In order, with spaces between them.",
    )

    audiences = {"name": Audience.CERTIFICATE, "statement": Audience.CERTIFICATE}

    class Meta(RecordForm.Meta):
        model = Procedure
        fields = PROCEDURE_FIELDS
