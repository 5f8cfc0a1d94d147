"""Each calculator's inputs, stated once for its page and its route, and those that records supply."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.core.exceptions import ValidationError

from apps.anemometry.air import DENSITY_RANGE_KGM3
from apps.anemometry.energy import RAYLEIGH_SHAPE, REFERENCE_DENSITY_KGM3
from apps.anemometry.response import spectra, step, tilt
from apps.core.roles import Actor

from ..models import TunnelTurbulence
from ..services import constants


@dataclass(frozen=True)
class Input:
    """`usual` is where a page starts. A route falls back on it only if the input is `optional`."""

    name: str
    label: str
    lowest: float
    highest: float
    usual: float | None
    hint: str = ""
    optional: bool = False
    # The input that names the record which can supply it.
    source: str = ""
    # A fraction, which a page asks for in percent.
    percent: bool = False


@dataclass(frozen=True)
class Supplied:
    """An input that the user left to a record, or, with no `origin`, to its usual value."""

    input: Input
    value: float
    origin: Any


def _intensity(name: str, label: str, usual: float, hint: str = "") -> Input:
    return Input(name, label, 0, 1, usual, hint, percent=True)


DISTANCE = Input(
    "distance_constant_m",
    "Distance constant ℓ₀ (m)",
    *step.POSSIBLE_M,
    1.8,
    "A step test gives it.",
    source="anemometer",
)
MU1, MU2 = (
    Input(name, label, -largest, largest, 0, hint, source="anemometer")
    for name, label, largest, hint in (
        ("mu1", "Asymmetry μ₁", tilt.LARGEST_MU1, "0 is a symmetric response."),
        ("mu2", "Curvature μ₂", tilt.LARGEST_MU2, "0 is a cosine response, 1 a flat one."),
    )
)
DENSITY = Input(
    "air_density_kgm3",
    "Air density (kg/m³)",
    *DENSITY_RANGE_KGM3,
    REFERENCE_DENSITY_KGM3,
    "A step test's ℓ₀ is converted to it.",
    optional=True,
)
HEIGHT = Input("height_m", "Height (m)", 0.1, 1000, 10)
UPWARDS = _intensity("intensity_w", "Vertical turbulence (%)", 0.08, "About 0.5 of that along the wind.")
UPWARDS_IF_ANY = replace(UPWARDS, usual=0, hint="With 0, only the rotor's inertia counts.", optional=True)
A = Input("a", "Coefficient a", 0, 5, 1, "Of the rotor's torque; close to 1.", optional=True)
C = Input(
    "c", "Coefficient c", -5, 5, spectra.MEASURED_C, "Of the vertical part: half of μ₂.", True, "anemometer"
)

SURFACE_LAYER = (
    *(DISTANCE, MU1, MU2, DENSITY, HEIGHT),
    _intensity("intensity_u", "Turbulence along the wind (%)", 0.15, "Standard deviation over mean speed."),
    _intensity("intensity_v", "Turbulence across it (%)", 0.12, "About 0.8 of that along the wind."),
    UPWARDS,
    Input("mean_speed_mps", "Annual mean speed (m/s)", 2, 20, 7, "For the cost in energy.", optional=True),
    Input("weibull_shape", "Weibull shape", 1, 10, RAYLEIGH_SHAPE, optional=True),
)
TUNNEL = (
    *(DISTANCE, MU1, MU2, DENSITY),
    replace(
        _intensity("intensity", "Turbulence intensity (%)", 0.01, "In the test section."), source="tunnel"
    ),
    Input("integral_scale_m", "Integral length scale (m)", 0.0001, 10_000, 0.1, source="tunnel"),
)
STABILITY = (
    *(DISTANCE, DENSITY, HEIGHT),
    Input(
        "roughness_length_m",
        "Roughness length z₀ (m)",
        0.00001,
        10,
        0.03,
        "Sea 0.0002, grass 0.03, forest 1.",
    ),
    Input("stability", "Stability z/L", -10, 10, -0.2, "Below 0 on a sunny day, above 0 on a clear night."),
    *(UPWARDS_IF_ANY, A, C),
)
SPECTRA = (
    *(DISTANCE, DENSITY),
    Input(
        "length_scale_m", "Length scale Λ (m)", 0.001, 10_000, 50, "1/k at the peak of k times the spectrum."
    ),
    _intensity("intensity", "Horizontal turbulence (%)", 0.15, "Standard deviation over mean speed."),
    *(UPWARDS_IF_ANY, replace(A, usual=spectra.MEASURED_A), C),
)
SERIES = (
    Input("period_minutes", "Period (min)", 1, 1440, 10, optional=True),
    Input("sample_rate_hz", "Sample rate (Hz)", 0.001, 10_000, None, "In place of a column of times.", True),
    Input("slope", "Slope A (m/s per Hz)", 0.000001, 100, None, "For frequencies or turns.", True),
    Input("offset", "Offset B (m/s)", -5, 5, None, optional=True),
    Input("pulses_per_revolution", "Pulses per turn", 1, 10_000, None, "For turns or rpm.", optional=True),
)

LACKING = {
    "anemometer": "Give it, or name an anemometer whose dynamic tests you can see.",
    "tunnel": "Give it, or name a tunnel whose turbulence is on record.",
}


def _on_record(user: Actor, given: dict[str, Any]) -> dict[str, tuple[float, Any]]:
    found: dict[str, tuple[float, Any]] = {}
    if anemometer := given.get("anemometer"):
        density = given.get(DENSITY.name) or REFERENCE_DENSITY_KGM3
        known = constants.dynamic(user, anemometer.pk, anemometer.rotor_id, density)
        found = {name: (each.value, each.origin) for name, each in known.items() if each}
        if curvature := known["mu2"]:
            found[C.name] = curvature.value / 2, curvature.origin
    tunnel = given.get("tunnel")
    if tunnel and (turbulence := TunnelTurbulence.visible_to(user).filter(tunnel=tunnel).first()):
        found["intensity"] = turbulence.intensity_percent / 100, tunnel
        found["integral_scale_m"] = turbulence.integral_scale_m, tunnel
    return found


def complete(
    user: Actor, inputs: Sequence[Input], given: dict[str, Any], assume: bool = False
) -> tuple[dict[str, Any], list[Supplied]]:
    """What was given wins over a record. What neither has is an error, unless `assume` is set."""
    values, on_record, supplied, errors = dict(given), _on_record(user, given), [], {}
    for each in (each for each in inputs if given.get(each.name) is None):
        values[each.name], origin = on_record.get(each.name, (each.usual, None))
        if not (origin or each.optional or assume):
            errors[each.name] = LACKING[each.source]
        elif each.source:
            supplied.append(Supplied(each, values[each.name], origin))
    if errors:
        raise ValidationError(errors)
    return values, supplied
