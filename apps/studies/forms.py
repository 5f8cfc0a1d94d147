import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError

from apps.anemometry.aerodynamics.cup import Cup, FourierSeries
from apps.anemometry.energy import REFERENCE_DENSITY_KGM3
from apps.core.pages.forms import NumberField
from apps.core.pages.table_forms import TableForm
from apps.instruments.models import AnemometerModel, CupShape
from apps.tabular import parse_number

from . import inputs, records, tables
from .inputs import Quantity


def number(quantity: Quantity) -> NumberField:
    return NumberField(
        label=quantity.label, required=False, validators=quantity.validators, help_text=quantity.hint
    )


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


@dataclass(frozen=True)
class Group:
    """Fields that show together. One with a `title` is folded until it is used."""

    title: str
    fields: list[forms.BoundField]
    open: bool


class ToolForm(TableForm):
    """The table is optional, and has a fold of its own. `layout` places the other fields."""

    file_required = use_required_attribute = False
    layout: ClassVar[dict[str, str]]
    file_title: ClassVar[str]
    beside_file: ClassVar[str]
    replaced_by_file: ClassVar[tuple[str, ...]]

    def __iter__(self) -> Iterator[forms.BoundField]:
        # The shared template lists every field that a form yields, and it is wanted for the file alone.
        yield self["file"]

    @property
    def groups(self) -> Iterator[Group]:
        unused = self.replaced_by_file if self.upload else ()
        for title, names in self.layout.items():
            fields = [self[name] for name in names.split() if name not in unused or name in self.errors]
            yield Group(title, fields, any(field.errors or field.data for field in fields))

    @property
    def file_group(self) -> Group:
        fields = [self[self.beside_file]] if self.beside_file in self.fields else []
        faulty = {"file", self.beside_file} & self.errors.keys()
        return Group(self.file_title, fields, bool(self.upload or faulty))


class GeometryForm(ToolForm):
    kind, file_title = tables.ROTORS, "Use a table in place of the lab's calibrations"
    beside_file, replaced_by_file = "anemometer", ("model", "cup_shape")
    layout = {"": "model cup_shape cup_diameter_mm cup_center_radius_mm"}

    model = forms.ModelChoiceField(AnemometerModel.objects.none(), required=False, empty_label="Choose…")
    cup_shape = forms.ChoiceField(choices=[("", "Any"), *CupShape.choices], required=False)
    cup_diameter_mm = number(replace(inputs.CUP_DIAMETER, label="New rotor: cup diameter (mm)"))
    cup_center_radius_mm = number(replace(inputs.CENTER_RADIUS, label="New rotor: centre radius (mm)"))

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
        names = tables.anemometers_in(self.upload.reading) if self.upload else []
        chosen = self.data.get("anemometer", "")
        every = (tables.EVERY_ANEMOMETER, f"{tables.EVERY_ANEMOMETER} (all together)")
        if len(names) > 1:
            choices = [("", "Choose…"), *zip(names, names, strict=True), every]
            self.fields["anemometer"] = forms.ChoiceField(choices=choices)
        offered = chosen in names or (chosen == every[0] and "file" not in self.files)
        self.cleaned_data["anemometer"] = chosen if offered else ""


class AerodynamicsForm(ToolForm):
    kind, file_title = tables.FORCES, "The cup's force as a table"
    beside_file, replaced_by_file = "fourier_order", ("c0", "c1", "cosine_terms", "sine_terms")
    layout = {
        "": "anemometer_factor cup_diameter_mm cup_center_radius_mm inertia_kgm2 "
        "c0 c1 third_harmonic_percent air_density_kgm3",
        "Further Fourier terms, and the two-cup model's drag ratio": "cosine_terms sine_terms drag_ratio",
        "The improved model's corrections": "eccentricity eccentricity_phase_deg phase_deg",
    }

    anemometer_factor = number(inputs.FACTOR)
    cup_diameter_mm = number(inputs.CUP_DIAMETER)
    cup_center_radius_mm = number(inputs.CENTER_RADIUS)
    inertia_kgm2 = number(inputs.INERTIA)
    third_harmonic_percent = number(inputs.THIRD_HARMONIC_PERCENT)
    air_density_kgm3 = number(replace(inputs.AIR_DENSITY, hint=f"{REFERENCE_DENSITY_KGM3} if empty."))
    c0 = number(replace(inputs.COEFFICIENT, label="Cup force c₀", hint="Of c_N = c₀ + c₁·cos α."))
    c1 = number(replace(inputs.COEFFICIENT, label="Cup force c₁", hint=inputs.ANGLE.hint))
    cosine_terms = TermsField("Cosine terms c₂, c₃, …", inputs.HIGHEST_ORDER - 1)
    sine_terms = TermsField("Sine terms s₁, s₂, …", inputs.HIGHEST_ORDER)
    drag_ratio = number(replace(inputs.DRAG_RATIO, hint="Back over open side. From c_N if empty."))
    eccentricity = number(inputs.ECCENTRICITY)
    eccentricity_phase_deg = number(
        replace(inputs.ECCENTRICITY_PHASE, hint=f"{inputs.ECCENTRICITY_PHASE.hint} 90 if empty.")
    )
    phase_deg = number(inputs.PHASE)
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
            return tables.cup_in(self.upload.reading, values["fourier_order"] or inputs.USUAL_ORDER)
        if missing := [name for name in ("c0", "c1") if values[name] is None]:
            raise ValidationError(dict.fromkeys(missing, "Give this, or upload the cup's force as a table."))
        return Cup(FourierSeries((values["c0"], values["c1"], *values["cosine_terms"]), values["sine_terms"]))
