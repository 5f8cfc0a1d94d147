"""The numbers that the tools take, with the limits that pages, routes and tables share."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any, TypeVar

from apps.anemometry.aerodynamics.factor import Model
from apps.anemometry.energy import REFERENCE_DENSITY_KGM3
from apps.web.quantities import Quantity, optional

T = TypeVar("T")

MOST_TABLE_ROWS = 1500
MOST_PREDICTIONS = 200
HIGHEST_ORDER = 24
USUAL_ORDER = 6

MODEL_NAMES = {
    Model.TWO_CUP: "Two-cup",
    Model.RAMACHANDRAN: "Ramachandran",
    Model.KONDO: "Kondo",
    Model.KONDO_SHIELDED: "Kondo, shielded",
    Model.IDR: "IDR/UPM",
    Model.IDR_IMPROVED: "IDR/UPM, improved",
}
MODEL_CHOICES = [(model.value, name) for model, name in MODEL_NAMES.items()]

CUP_DIAMETER = Quantity("cup_diameter_mm", "Cup diameter (mm)", 1, 1000)
CENTER_RADIUS = Quantity(
    "cup_center_radius_mm", "Centre radius (mm)", 1, 2000, hint="From the axis to a cup's centre."
)
SLOPE_PER_REVOLUTION = Quantity(
    "slope_per_revolution", "Slope per turn A_r (m)", 0.001, 1000, hint="A times the pulses per turn."
)
OFFSET = Quantity("offset", "Offset B (m/s)", -3, 3)
PULSES = Quantity("pulses_per_revolution", "Pulses per turn", 1, 10_000)
RADIUS_RATIO = Quantity("radius_ratio", "Radius ratio", 0, 1, hint="The cup's radius over the centre radius.")
FACTOR = Quantity(
    "anemometer_factor", "Measured K", 1.01, 50, hint="Wind speed over the speed of the cups' centres."
)
ANGLE = Quantity("angle_deg", "Angle α (°)", -360, 360, hint="0° is wind into the open cup.")
COEFFICIENT = Quantity("coefficient", "Normal force coefficient c_N", -100, 100)
FORCE_RATIO = Quantity("c1_over_c0", "c₁/c₀", 0, 1000, hint="Of c_N = c₀ + c₁·cos α.")
DRAG_RATIO = Quantity(
    "drag_ratio", "Drag ratio", 0, 1, hint="The drag of the cup's back over that of its open side."
)

NEW_PULSES = replace(PULSES, hint="For the slope A. By default, those of the measured rotors.", optional=True)
DIMENSIONS = (CUP_DIAMETER, CENTER_RADIUS)
KNOWN_ROTOR = optional(
    FACTOR,
    *DIMENSIONS,
    Quantity("inertia_kgm2", "Moment of inertia (kg·m²)", 1e-9, 1, hint="For the third harmonic."),
    Quantity("air_density_kgm3", "Air density (kg/m³)", 0.01, 5, REFERENCE_DENSITY_KGM3),
    Quantity("third_harmonic", "Measured ω₃/ω₀ (%)", 0, 1, percent=True),
)
CORRECTIONS = optional(
    Quantity("phase_deg", "Phase δ (°)", -90, 90, hint="The force is c_N(α + δ)."),
    Quantity(
        "eccentricity", "Eccentricity e", -1, 1, hint="How far off centre the force acts, in cup radii."
    ),
    Quantity("eccentricity_phase_deg", "Its phase γ (°)", -360, 360, 90, "The shift is e·sin(α + γ)."),
)
# Illustrative. Kondo's model gives this cup K = 3.5, as commercial rotors have.
EXAMPLE_C0 = 0.36
EXAMPLE_C1 = 0.9
FIRST_TERMS = optional(
    replace(COEFFICIENT, name="c0", label="Cup force c₀", usual=EXAMPLE_C0, hint="Of c_N = c₀ + c₁·cos α."),
    replace(COEFFICIENT, name="c1", label="Cup force c₁", usual=EXAMPLE_C1, hint=ANGLE.hint),
)


def picked(kind: type[T], values: Mapping[str, Any]) -> T:
    """A dataclass from those of its fields that have a value; the others keep their defaults."""
    names = (field.name for field in fields(kind))  # type: ignore[arg-type]
    return kind(**{name: values[name] for name in names if values.get(name) is not None})
