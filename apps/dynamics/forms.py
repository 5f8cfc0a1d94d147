from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from apps.anemometry.rounding import readable
from apps.core.errors import TooLarge
from apps.core.files import uploads
from apps.energy.models import PowerCurve
from apps.instruments.models import Anemometer
from apps.tunnels.models import Tunnel
from apps.web.forms.audience import Audience
from apps.web.forms.base import Form, ReasonForm, RecordForm
from apps.web.forms.calculator import CalculatorForm
from apps.web.forms.table_upload import TableForm

from . import file_tables, inputs
from .models import DEFAULT_RANGE_DEG, DynamicKind, DynamicTest, Recorded, TunnelTurbulence
from .services import constants, records
from .services.recorded_inputs import Supplied

STEP_FIELDS = (
    "anemometer",
    "performed_on",
    "wind_speed_mps",
    "wind_speed_uncertainty_mps",
    "air_density_kgm3",
)
PULSE_FIELDS = ("recorded_as", "sample_rate_hz", "channel")
TURBULENCE_FIELDS = ("intensity_percent", "integral_scale_m")
FINER_POINTS = {"Vertical turbulence, and the rotor's coefficients": "intensity_w_percent a c"}


class TurbulenceForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = TunnelTurbulence
        fields = TURBULENCE_FIELDS


def _with_model(anemometer: Anemometer) -> str:
    return f"{anemometer} ({anemometer.model})"


def _choose_anemometer(field: Any) -> None:
    field.queryset = field.queryset.select_related("model")
    field.label_from_instance = _with_model


class UploadForm(Form):
    """Takes its fields from the model, and leaves the rules between them to the service."""

    of_test: Sequence[str]
    file_hint: str

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        model_form: Any = forms.modelform_factory(DynamicTest, RecordForm, fields=[*self.of_test, "remarks"])
        self.fields |= model_form(user=self.user).fields
        self.order_fields(["anemometer", "file"])
        self.fields["file"].help_text = self.file_hint
        _choose_anemometer(self.fields["anemometer"])
        if "air_density_kgm3" in self.fields:
            self.fields["air_density_kgm3"].required = True

    @property
    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "file"}

    def receive(self, kind: DynamicKind) -> DynamicTest:
        """The checked test, not yet stored."""
        raise NotImplementedError


class TableUploadForm(UploadForm, TableForm):
    def receive(self, kind: DynamicKind) -> DynamicTest:
        upload = self.upload
        assert upload is not None
        return records.receive(
            self.user, upload.name, upload.content, upload.choices, upload.reading, kind=kind, **self.values
        )


class StepTableForm(TableUploadForm):
    kind = file_tables.STEP
    of_test = STEP_FIELDS
    file_hint = (
        "Text or a workbook with the time and the output: frequency, voltage, current or indicated speed. "
        f"Up to 10 MB and {kind.max_rows:,} rows."
    )


class TiltForm(TableUploadForm):
    kind = file_tables.TILT
    of_test = ("anemometer", "performed_on", "wind_speed_mps", "fit_range_deg")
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

    def receive(self, kind: DynamicKind) -> DynamicTest:
        name, content = self.cleaned_data["file"]
        return records.receive(self.user, name, content, kind=kind, **self.values)


class OverspeedingForm(CalculatorForm):
    anemometer = forms.ModelChoiceField(
        Anemometer.objects.all(), required=False, help_text="Its tests fill in what you leave empty."
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["anemometer"]
        field.queryset = field.queryset.filter(pk__in=constants.valid_tests(self.user).values("anemometer"))
        _choose_anemometer(field)

    def show_supplied(self, supplied: Sequence[Supplied]) -> None:
        for each in supplied:
            field = self[each.quantity.form_name]
            field.field.widget.attrs["placeholder"] = each.text
            field.help_text = f"From {each.origin}." if each.origin else f"Assumed. {each.quantity.hint}"

    def show_derived(self, answer: Mapping[str, Any]) -> None:
        """An empty field shows the value that was worked out for it."""
        for each in (inputs.ACROSS, inputs.UPWARDS):
            if each in self.asks:
                placeholder = readable(each.form_scale * answer[each.name], 3)
                self.fields[each.form_name].widget.attrs["placeholder"] = placeholder


class SurfaceLayerForm(OverspeedingForm):
    asks = inputs.SURFACE_LAYER
    layout = {
        "": "anemometer distance_constant_m mu1 mu2 height_m "
        "intensity_u_percent intensity_v_percent intensity_w_percent",
        "Air density, turbine and annual wind": "air_density_kgm3 power_curve mean_speed_mps weibull_shape",
    }

    power_curve = forms.ModelChoiceField(PowerCurve.objects.defer("points"), required=False)


class TunnelForm(OverspeedingForm):
    asks = inputs.TUNNEL
    layout = {
        "": "anemometer distance_constant_m mu1 mu2 "
        "tunnel intensity_percent integral_scale_m air_density_kgm3"
    }

    tunnel = forms.ModelChoiceField(
        Tunnel.objects.all(), required=False, help_text="It fills in its turbulence."
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.user.role not in TunnelTurbulence.readers:
            del self.fields["tunnel"]


class StabilityForm(OverspeedingForm):
    asks = inputs.STABILITY
    layout = {
        "": "anemometer distance_constant_m air_density_kgm3 height_m roughness_length_m stability",
        **FINER_POINTS,
    }


class SpectraForm(OverspeedingForm):
    asks = inputs.SPECTRA
    layout = {
        "": "anemometer distance_constant_m air_density_kgm3 length_scale_m intensity_percent",
        **FINER_POINTS,
    }


class SeriesForm(CalculatorForm, TableForm):
    kind = file_tables.SERIES
    asks = inputs.SERIES
    layout = {
        "": "file period_minutes sample_rate_hz",
        "If the table has frequencies or turns, and no speeds": (
            "anemometer slope offset pulses_per_revolution row_per_turn"
        ),
    }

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
        self.fields["file"].help_text = (
            "Text or a workbook with the time, the cup's speed or frequency, the direction in degrees "
            f"and, if there is a sonic, its u and v. Up to 10 MB and {self.kind.max_rows:,} rows. "
            "It is not stored."
        )


class SetAsideForm(ReasonForm):
    audiences = {"reason": Audience.CUSTOMER_ONCE_RELEASED}
