import re
from operator import attrgetter
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from apps.core.db.folding import fold, prefer_exact
from apps.web.forms.base import ReasonForm, RecordForm
from apps.web.forms.fields import NumberField

from .models import Anemometer, AnemometerModel, Rotor

MODEL_FIELDS = (
    "manufacturer",
    "name",
    "output",
    "pulses_per_revolution",
    "frontal_area_cm2",
    "nominal_slope",
    "nominal_offset",
)
ROTOR_FIELDS = (
    "serial_number",
    "cup_shape",
    "cup_count",
    "cup_diameter_mm",
    "cup_center_radius_mm",
    "inertia_kgm2",
)
SERIAL_NUMBER = attrgetter("serial_number")


class AnemometerModelForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = AnemometerModel
        fields = MODEL_FIELDS

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        slope = self.fields["nominal_slope"]
        assert isinstance(slope, NumberField)
        slope.plausible = (0, 999)  # So that "1.250" needs no question.


class RotorForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Rotor
        fields = ROTOR_FIELDS


class RotorField(forms.CharField):
    """A rotor by its serial number: a lab has too many for a list."""

    def prepare_value(self, value: Any) -> Any:
        return Rotor.objects.get(pk=value).serial_number if isinstance(value, int) else value

    def clean(self, value: Any) -> Rotor | None:
        serial = super().clean(value)
        found = prefer_exact(Rotor.objects.filter(serial_number__iexact=serial), serial, SERIAL_NUMBER)
        rotor = found[0] if found else None
        if serial and rotor is None:
            raise ValidationError(f'There is no rotor "{serial}". Add it under Rotors first.')
        return rotor


class AnemometerField(forms.CharField):
    """An anemometer by its serial number, and by its model too where two share one."""

    def __init__(self, present: Anemometer | None = None) -> None:
        """A serial number alone means the model of `present`, if that has one with this number."""
        self.present = present
        super().__init__(
            label="Anemometer's serial number",
            max_length=510,
            help_text="Where two models share the number, add the model: 1234 (Maker Name).",
        )

    @staticmethod
    def _in_full(anemometer: Anemometer) -> str:
        return f"{anemometer} ({anemometer.model})"

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, int) or not (known := Anemometer.objects.filter(pk=value).first()):
            return value
        alone = Anemometer.objects.filter(serial_number__iexact=known.serial_number).count() == 1
        return known.serial_number if alone else self._in_full(known)

    def _named_in_full(self, text: str) -> list[Anemometer]:
        """A serial number may hold a bracket too, so each is tried as the start of the model."""
        for bracket in re.finditer(r" \(", text):
            namesakes = Anemometer.objects.filter(serial_number__iexact=text[: bracket.start()])
            if found := [each for each in namesakes if fold(self._in_full(each)) == fold(text)]:
                return prefer_exact(found, text, self._in_full)
        return []

    def clean(self, value: Any) -> Anemometer:
        text = super().clean(value)
        found = list(Anemometer.objects.filter(serial_number__iexact=text)) or self._named_in_full(text)
        if not found:
            raise ValidationError(f'There is no anemometer "{text}".')
        if self.present:
            found = [each for each in found if each.model_id == self.present.model_id] or found
        found = prefer_exact(found, text, SERIAL_NUMBER)
        if len(found) > 1:
            choices = " or ".join(f'"{self._in_full(each)}"' for each in found)
            raise ValidationError(f"Several models have this serial number. Write it as {choices}.")
        return found[0]


class AnemometerForm(RecordForm):
    rotor = RotorField(
        label="Fitted rotor's serial number",
        required=False,
        max_length=100,
        help_text="A rotor that is on another body moves to this one.",
    )

    class Meta(RecordForm.Meta):
        model = Anemometer
        fields = ("serial_number", "model", "customer", "rotor")


class MergeForm(ReasonForm):
    into = AnemometerField()

    field_order = ["into", "reason"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["into"].label = "Serial number of the instrument that stays"
