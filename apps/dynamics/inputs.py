"""The numbers that each calculator takes, with the limits that its page and its route share."""

from dataclasses import replace

from apps.anemometry.air import DENSITY_RANGE_KGM3
from apps.anemometry.energy import RAYLEIGH_SHAPE, REFERENCE_DENSITY_KGM3
from apps.anemometry.response import spectra, step, tilt
from apps.web.quantities import Quantity, optional


def _intensity(name: str, label: str, usual: float | None, hint: str = "") -> Quantity:
    return Quantity(name, label, 0, 1, usual, hint, percent=True)


DISTANCE = Quantity(
    "distance_constant_m",
    "Distance constant ℓ₀ (m)",
    *step.POSSIBLE_M,
    1.8,
    "A step test gives it.",
    source="anemometer",
)
MU1 = Quantity(
    "mu1",
    "Asymmetry μ₁",
    -tilt.LARGEST_MU1,
    tilt.LARGEST_MU1,
    0,
    "0 is a symmetric response.",
    source="anemometer",
)
MU2 = Quantity(
    "mu2",
    "Curvature μ₂",
    -tilt.LARGEST_MU2,
    tilt.LARGEST_MU2,
    0,
    "0 is a cosine response, 1 a flat one.",
    source="anemometer",
)
DENSITY = Quantity(
    "air_density_kgm3",
    "Air density (kg/m³)",
    *DENSITY_RANGE_KGM3,
    REFERENCE_DENSITY_KGM3,
    "A step test's ℓ₀ is converted to it.",
    optional=True,
)
HEIGHT = Quantity("height_m", "Height (m)", 0.1, 1000, 10)
ALONG = _intensity("intensity_u", "Along-wind turbulence (%)", 0.15, "Standard deviation over mean speed.")
ACROSS, UPWARDS = optional(
    _intensity("intensity_v", "Crosswind turbulence (%)", None, "If empty, 0.8 of that along the wind."),
    _intensity("intensity_w", "Vertical turbulence (%)", None, "If empty, 0.53 of that along the wind."),
)
UPWARDS_IF_ANY = replace(UPWARDS, usual=0, hint="With 0, only the rotor's inertia counts.")
A = Quantity("a", "Coefficient a", 0, 5, 1, "Of the rotor's torque; close to 1.", optional=True)
C = Quantity(
    "c", "Coefficient c", -5, 5, spectra.MEASURED_C, "Of the vertical part: half of μ₂.", True, "anemometer"
)

SURFACE_LAYER = (
    DISTANCE,
    MU1,
    MU2,
    DENSITY,
    HEIGHT,
    ALONG,
    ACROSS,
    UPWARDS,
    Quantity("mean_speed_mps", "Annual mean speed (m/s)", 2, 20, 7, "For the cost in energy.", optional=True),
    Quantity("weibull_shape", "Weibull shape", 1, 10, RAYLEIGH_SHAPE, optional=True),
)
TUNNEL = (
    DISTANCE,
    MU1,
    MU2,
    DENSITY,
    replace(
        _intensity("intensity", "Turbulence intensity (%)", 0.01, "In the test section."), source="tunnel"
    ),
    Quantity("integral_scale_m", "Integral length scale (m)", 0.0001, 10_000, 0.1, source="tunnel"),
)
STABILITY = (
    DISTANCE,
    DENSITY,
    HEIGHT,
    Quantity(
        "roughness_length_m",
        "Roughness length z₀ (m)",
        0.00001,
        10,
        0.03,
        "Sea 0.0002, grass 0.03, forest 1.",
    ),
    Quantity(
        "stability", "Stability z/L", -10, 10, -0.2, "Below 0 on a sunny day, above 0 on a clear night."
    ),
    UPWARDS_IF_ANY,
    A,
    C,
)
SPECTRA = (
    DISTANCE,
    DENSITY,
    Quantity(
        "length_scale_m", "Length scale Λ (m)", 0.001, 10_000, 50, "1/k at the peak of k times the spectrum."
    ),
    _intensity("intensity", "Horizontal turbulence (%)", 0.15, "Standard deviation over mean speed."),
    UPWARDS_IF_ANY,
    replace(A, usual=spectra.MEASURED_A),
    C,
)
SERIES = (
    Quantity("period_minutes", "Period (min)", 1, 1440, 10, optional=True),
    Quantity(
        "sample_rate_hz", "Sample rate (Hz)", 0.001, 10_000, None, "In place of a column of times.", True
    ),
    Quantity("slope", "Slope A (m/s per Hz)", 0.000001, 100, None, "For frequencies or turns.", True),
    Quantity("offset", "Offset B (m/s)", -5, 5, None, optional=True),
    Quantity("pulses_per_revolution", "Pulses per turn", 1, 10_000, None, "For turns or rpm.", optional=True),
)
