"""The numbers that the tools take, with the limits that pages, routes and tables share."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeVar

from django.core.validators import BaseValidator, MaxValueValidator, MinValueValidator

from apps.anemometry.aerodynamics.factor import Model
from apps.anemometry.rounding import trimmed

T = TypeVar("T")

MOST_TABLE_ROWS = 1500
MOST_PREDICTIONS = 200
HIGHEST_ORDER, USUAL_ORDER = 24, 6

MODEL_NAMES = {
    Model.TWO_CUP: "Two-cup",
    Model.RAMACHANDRAN: "Ramachandran",
    Model.KONDO: "Kondo",
    Model.KONDO_SHIELDED: "Kondo, shielded",
    Model.IDR: "IDR/UPM",
    Model.IDR_IMPROVED: "IDR/UPM, improved",
}
MODEL_CHOICES = [(model.value, name) for model, name in MODEL_NAMES.items()]


@dataclass(frozen=True)
class Quantity:
    label: str
    lowest: float
    highest: float
    hint: str = ""

    @property
    def limits(self) -> str:
        return f"from {trimmed(f'{self.lowest:.9f}')} to {self.highest:g}"

    @property
    def validators(self) -> list[BaseValidator]:
        message = f"Give a value {self.limits}."
        return [MinValueValidator(self.lowest, message), MaxValueValidator(self.highest, message)]

    def fault(self, value: float) -> str:
        within = self.lowest <= value <= self.highest
        return "" if within else f"{self.label} is {value:g}. Give a value {self.limits}."


CUP_DIAMETER = Quantity("Cup diameter (mm)", 1, 1000)
CENTER_RADIUS = Quantity("Centre radius (mm)", 1, 2000, "From the axis to a cup's centre.")
SLOPE_PER_REVOLUTION = Quantity("Slope per turn A_r (m)", 0.001, 1000, "A times the pulses per turn.")
OFFSET = Quantity("Offset B (m/s)", -3, 3)
PULSES = Quantity("Pulses per turn", 1, 10_000)
RADIUS_RATIO = Quantity("Radius ratio", 0, 1, "The cup's radius over the centre radius.")

FACTOR = Quantity("Measured K", 1.01, 50, "Wind speed over the speed of the cups' centres.")
INERTIA = Quantity("Moment of inertia (kg·m²)", 1e-9, 1, "For the third harmonic.")
AIR_DENSITY = Quantity("Air density (kg/m³)", 0.01, 5)
THIRD_HARMONIC = Quantity("Measured ω₃/ω₀", 0, 1, "As a fraction.")
THIRD_HARMONIC_PERCENT = Quantity("Measured ω₃/ω₀ (%)", 0, 100)

ANGLE = Quantity("Angle α (°)", -360, 360, "0° is wind into the open cup.")
COEFFICIENT = Quantity("Normal force coefficient c_N", -100, 100)
FORCE_RATIO = Quantity("c₁/c₀", 0, 1000, "Of c_N = c₀ + c₁·cos α.")
DRAG_RATIO = Quantity("Drag ratio", 0, 1, "The drag of the cup's back over that of its open side.")
PHASE = Quantity("Phase δ (°)", -90, 90, "The force is c_N(α + δ).")
ECCENTRICITY = Quantity("Eccentricity e", -1, 1, "How far off centre the force acts, in cup radii.")
ECCENTRICITY_PHASE = Quantity("Its phase γ (°)", -360, 360, "The shift is e·sin(α + γ).")


def picked(kind: type[T], values: Mapping[str, Any]) -> T:
    """A dataclass from those of its fields that have a value; the others keep their defaults."""
    names = (field.name for field in fields(kind))  # type: ignore[arg-type]
    return kind(**{name: values[name] for name in names if values.get(name) is not None})
