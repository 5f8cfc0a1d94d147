import re
from dataclasses import replace
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError

from apps.anemometry.aerodynamics.cup import Cup, FourierSeries
from apps.instruments.models import AnemometerModel, CupShape
from apps.tabular import parse_number
from apps.web.forms.calculator import CalculatorForm
from apps.web.forms.table_upload import TableForm
from apps.web.quantities import optional

from . import file_tables, inputs
from .services import records


class TermsField(forms.CharField):
    """Numbers in a row. A comma between digits is a decimal mark."""

    def __init__(self, label: str, most: int) -> None:
        super().__init__(label=label, required=False, max_length=1000, help_text="With spaces between them.")
        self.most = most

    def clean(self, value: Any) -> tuple[float, ...]:
        words = [word for word in re.split(r",?\s+|;|,$", super().clean(value)) if word]
        if len(words) > self.most:
            raise ValidationError(f"Give at most {self.most} terms; these are {len(words)}.")
        terms = []
        for position, word in enumerate(words, 1):
            try:
                terms.append(parse_number(word))
            except ValueError as error:
                raise ValidationError(f"Term {position}: {error}") from None
            if fault := replace(inputs.COEFFICIENT, label=f"Term {position}").fault(terms[-1]):
                raise ValidationError(fault)
        return tuple(terms)


class StudyForm(CalculatorForm, TableForm):
    """The table is optional, and takes the place of some fields."""

    file_required = False
    replaced_by_file: ClassVar[tuple[str, ...]]

    def shows(self, name: str) -> bool:
        replaced = self.upload and name in self.replaced_by_file and name not in self.errors
        return super().shows(name) and not replaced


class GeometryForm(StudyForm):
    kind = file_tables.ROTORS
    replaced_by_file = ("model", "cup_shape")
    asks = optional(
        replace(inputs.CUP_DIAMETER, label="New cup diameter (mm)"),
        replace(inputs.CENTER_RADIUS, label="New centre radius (mm)"),
        inputs.NEW_PULSES,
    )
    layout = {
        "": "model cup_shape cup_diameter_mm cup_center_radius_mm pulses_per_revolution",
        "Use a table in place of the lab's calibrations": "file anemometer",
    }

    model = forms.ModelChoiceField(AnemometerModel.objects.none(), required=False, empty_label="Choose…")
    cup_shape = forms.ChoiceField(choices=[("", "Any"), *CupShape.choices], required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choice: Any = self.fields["model"]
        choice.queryset = records.models_with_rotors(self.user)
        choice.error_messages["invalid_choice"] = (
            "No calibration of that model has a rotor with its dimensions."
        )
        self.fields["file"].help_text = (
            "A row for each calibration: cup diameter, centre radius, offset B, and the slope per turn or "
            f"the slope A with the pulses per turn. CSV or a workbook, up to {inputs.MOST_TABLE_ROWS} rows."
        )

    def clean(self) -> None:
        """Offers the anemometers that the table names. A choice left from another file lapses."""
        names = file_tables.anemometers_in(self.upload.reading) if self.upload else []
        chosen = self.data.get("anemometer", "")
        every = (file_tables.EVERY_ANEMOMETER, f"{file_tables.EVERY_ANEMOMETER} (all together)")
        if len(names) > 1:
            choices = [("", "Choose…"), *zip(names, names, strict=True), every]
            self.fields["anemometer"] = forms.ChoiceField(choices=choices)
        offered = chosen in names or (chosen == every[0] and "file" not in self.files)
        self.cleaned_data["anemometer"] = chosen if offered else ""


class AerodynamicsForm(StudyForm):
    kind = file_tables.FORCES
    replaced_by_file = ("c0", "c1", "cosine_terms", "sine_terms")
    asks = (
        *inputs.KNOWN_ROTOR,
        *inputs.FIRST_TERMS,
        *inputs.CORRECTIONS,
        replace(inputs.DRAG_RATIO, hint="Back over open side. From c_N if empty.", optional=True),
    )
    layout = {
        "": "anemometer_factor cup_diameter_mm cup_center_radius_mm inertia_kgm2 "
        "c0 c1 third_harmonic_percent air_density_kgm3",
        "Further Fourier terms, and the two-cup model's drag ratio": "cosine_terms sine_terms drag_ratio",
        "The improved model's corrections": "eccentricity eccentricity_phase_deg phase_deg",
        "The cup's force as a table": "file fourier_order",
    }

    cosine_terms = TermsField("Cosine terms c₂, c₃, …", inputs.HIGHEST_ORDER - 1)
    sine_terms = TermsField("Sine terms s₁, s₂, …", inputs.HIGHEST_ORDER)
    fourier_order = forms.IntegerField(
        label="Order of the Fourier fit",
        required=False,
        min_value=1,
        max_value=inputs.HIGHEST_ORDER,
        help_text=f"{inputs.USUAL_ORDER} if empty.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["file"].help_text = (
            "Columns for the angle α in degrees and for c_N, from 0° to 180° or round the circle. "
            f"It replaces the terms. CSV or a workbook, up to {inputs.MOST_TABLE_ROWS} rows."
        )

    def cup(self) -> Cup:
        values = self.cleaned_data
        if self.upload:
            return file_tables.cup_in(self.upload.reading, values["fourier_order"] or inputs.USUAL_ORDER)
        if missing := [name for name in ("c0", "c1") if values[name] is None]:
            raise ValidationError(dict.fromkeys(missing, "Give this, or upload the cup's force as a table."))
        return Cup(FourierSeries((values["c0"], values["c1"], *values["cosine_terms"]), values["sine_terms"]))
