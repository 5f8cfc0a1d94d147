from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from apps.core import uploads
from apps.core.errors import TooLarge
from apps.core.pages.forms import Form, NumberField, RecordForm, record_form
from apps.core.pages.table_forms import TableForm
from apps.core.record import between
from apps.energy.models import PowerCurve
from apps.instruments.models import Anemometer
from apps.tunnels.models import Tunnel

from . import tables
from .calculators import inputs
from .models import DEFAULT_RANGE_DEG, DynamicTest, Recorded, TunnelTurbulence
from .services import constants, records

STEP_FIELDS = (
    "anemometer",
    "performed_on",
    "wind_speed_mps",
    "wind_speed_uncertainty_mps",
    "air_density_kgm3",
)
PULSE_FIELDS = ("recorded_as", "sample_rate_hz", "channel")
TURBULENCE_FIELDS = ("intensity_percent", "integral_scale_m")

TurbulenceForm = record_form(TunnelTurbulence, *TURBULENCE_FIELDS)


def _with_model(anemometer: Anemometer) -> str:
    return f"{anemometer} ({anemometer.model})"


def _choose_anemometer(field: Any) -> None:
    field.queryset, field.label_from_instance = field.queryset.select_related("model"), _with_model


class UploadForm(Form):
    """Takes its fields from the model, and leaves the rules between them to the service."""

    of_test: Sequence[str]
    file_hint: str

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        borrowed: RecordForm = record_form(DynamicTest, *self.of_test, "remarks")(user=self.user)
        self.fields |= borrowed.fields
        self.order_fields(["anemometer", "file"])
        self.fields["file"].help_text = self.file_hint
        _choose_anemometer(self.fields["anemometer"])
        if "air_density_kgm3" in self.fields:
            self.fields["air_density_kgm3"].required = True

    @property
    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "file"}


class StepTableForm(UploadForm, TableForm):
    kind, of_test = tables.STEP, STEP_FIELDS
    file_hint = (
        "Text or a workbook with the time and the output: frequency, voltage, current or indicated speed. "
        f"Up to 10 MB and {kind.max_rows:,} rows."
    )


class TiltForm(UploadForm, TableForm):
    kind, of_test = tables.TILT, ("anemometer", "performed_on", "wind_speed_mps", "fit_range_deg")
    file_hint = (
        "Text or a workbook with the angle in degrees and the output, the indicated speed or the relative "
        f"response; the reference speed may stand beside them. Up to 10 MB and {kind.max_rows:,} rows."
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["fit_range_deg"].initial = DEFAULT_RANGE_DEG


class StepPulsesForm(UploadForm):
    of_test = (*PULSE_FIELDS, *STEP_FIELDS)
    file_hint = f"Text, WAV, NumPy .npy or LabVIEW TDMS, up to {records.MAX_RECORDING_BYTES >> 20} MB."

    file = forms.FileField()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["recorded_as"] = forms.ChoiceField(label="The file holds", choices=Recorded.choices[1:])

    def clean_file(self) -> tuple[str, bytes]:
        sent = self.cleaned_data["file"]
        try:
            return sent.name, uploads.content_of(sent, records.MAX_RECORDING_BYTES)
        except TooLarge as error:
            raise ValidationError(str(error)) from None


class InputsForm(Form):
    """A calculator's numbers. A fraction is asked for in percent, under its name with `_percent`."""

    asks: Sequence[inputs.Input]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for each in self.asks:
            scale = self.scale_of(each)
            self.fields[self.name_of(each)] = NumberField(
                label=each.label,
                help_text=each.hint,
                required=not (each.source or each.optional),
                validators=between(scale * each.lowest, scale * each.highest),
            )

    @staticmethod
    def name_of(each: inputs.Input) -> str:
        return f"{each.name}_percent" if each.percent else each.name

    @staticmethod
    def scale_of(each: inputs.Input) -> int:
        return 100 if each.percent else 1

    @classmethod
    def starting_values(cls) -> dict[str, str]:
        typed = (each for each in cls.asks if not each.source)
        return {
            cls.name_of(each): f"{cls.scale_of(each) * each.usual:g}"
            for each in typed
            if each.usual is not None
        }

    @property
    def values(self) -> dict[str, Any]:
        values = {name: value for name, value in self.cleaned_data.items() if name != "file"}
        for each in self.asks:
            typed = values.pop(self.name_of(each))
            values[each.name] = None if typed is None else typed / self.scale_of(each)
        return values

    def show_supplied(self, supplied: Sequence[inputs.Supplied]) -> None:
        for each in supplied:
            field = self[self.name_of(each.input)]
            field.field.widget.attrs["placeholder"] = f"{self.scale_of(each.input) * each.value:.4g}"
            field.help_text = f"From {each.origin}." if each.origin else f"Assumed. {each.input.hint}"


class CalculatorForm(InputsForm):
    anemometer = forms.ModelChoiceField(
        Anemometer.objects.all(), required=False, help_text="Its tests fill in what you leave empty."
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["anemometer"]
        field.queryset = field.queryset.filter(pk__in=constants.valid_tests(self.user).values("anemometer"))
        _choose_anemometer(field)


class SurfaceLayerForm(CalculatorForm):
    asks = inputs.SURFACE_LAYER

    power_curve = forms.ModelChoiceField(PowerCurve.objects.defer("points"), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["power_curve"] = self.fields.pop("power_curve")  # Last, beside the site's wind.


class TunnelForm(CalculatorForm):
    asks = inputs.TUNNEL

    tunnel = forms.ModelChoiceField(
        Tunnel.objects.all(), required=False, help_text="It fills in its turbulence."
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.user.role not in TunnelTurbulence.readers:
            del self.fields["tunnel"]


class StabilityForm(CalculatorForm):
    asks = inputs.STABILITY


class SpectraForm(CalculatorForm):
    asks = inputs.SPECTRA


class SeriesForm(InputsForm, TableForm):
    kind, asks = tables.SERIES, inputs.SERIES

    anemometer = forms.ModelChoiceField(
        Anemometer.objects.all(),
        required=False,
        help_text="Its calibration gives the speeds, if the table has none.",
    )
    row_per_turn = forms.BooleanField(
        label="Each row is one turn of the rotor, and has no speed", required=False
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _choose_anemometer(self.fields["anemometer"])
        self.order_fields(["file", "period_minutes", "sample_rate_hz", "row_per_turn", "anemometer"])
        self.fields["file"].help_text = (
            "Text or a workbook with the time, the cup's speed or frequency, the direction in degrees "
            f"and, if there is a sonic, its u and v. Up to 10 MB and {self.kind.max_rows:,} rows. "
            "It is not stored."
        )
