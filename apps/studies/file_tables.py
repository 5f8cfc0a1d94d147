"""Uploaded tables of rotors and of a cup's force."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from django.core.exceptions import ValidationError

from apps.anemometry.aerodynamics.cup import Cup, ForceTable
from apps.anemometry.aerodynamics.rotors import MeasuredRotor
from apps.anemometry.line import CannotFit
from apps.core.files.uploads import TableKind
from apps.tabular import Field, Reading, Row
from apps.tabular.words import vocabulary

from . import inputs
from .services.records import rotor_fault

EVERY_ANEMOMETER = "*"
MOST_FAULTS_SHOWN = 10
# A_r and m·A in one row may differ by the rounding of a printed A.
SLOPES_AGREE_WITHIN = 0.02

_CUP = vocabulary("cup cups schale* cazoleta* kop* coupelle*")
_PER_TURN = vocabulary("revolution rev turn umdrehung vuelta omdrejning tour")

ROTORS = TableKind(
    (
        Field(
            "cup_diameter_mm",
            "Cup diameter",
            "mm",
            ("mm", "m"),
            names=vocabulary("diamet* durchmesser* dc d_c"),
            short_names=("d", "dia"),
            hints=_CUP,
            unless=vocabulary("rotor* tube mounting arm"),
            usual=(10, 300),
        ),
        Field(
            "cup_center_radius_mm",
            "Centre radius",
            "mm",
            ("mm", "m"),
            # Not "radius" beside "cup": that is half the diameter.
            names=vocabulary("centre_radius center_radius rotation_radius arm_radius rrc r_rc"),
            short_names=vocabulary("radius radio rayon"),
            hints=vocabulary("centre center rotation"),
            usual=(10, 500),
        ),
        Field(
            "slope_per_revolution",
            "Slope per turn",
            "m",
            names=vocabulary("slope_per_revolution slope_per_rev ar a_r"),
            hints=_PER_TURN,
            usual=(0.1, 20),
        ),
        Field("slope", "Slope", short_names=vocabulary("a steigung pendiente pente"), unless=_PER_TURN),
        Field(
            "pulses_per_revolution",
            "Pulses per turn",
            names=vocabulary("pulses impulse* pulsos ppr"),
            short_names=("np",),
            hints=_PER_TURN,
        ),
        Field(
            "offset",
            "Offset",
            "m/s",
            names=vocabulary("intercept achsenabschnitt"),
            short_names=("b",),
            usual=(-3, 3),
        ),
        Field(
            "anemometer", "Anemometer", short_names=("model", "instrument"), unless=("factor",), kind="text"
        ),
    ),
    (("cup_diameter_mm",), ("cup_center_radius_mm",), ("slope_per_revolution", "slope"), ("offset",)),
    inputs.MOST_TABLE_ROWS,
)

FORCES = TableKind(
    (
        Field(
            "angle_deg",
            "Angle",
            "degrees of arc",
            ("rad",),
            names=vocabulary("alpha alfa α winkel* angulo vinkel* direction"),
            hints=vocabulary("deg degs degrees degree grad grados attack wind"),
            # The rotor's angle differs from the wind's by up to 24°.
            unless=vocabulary("theta θ rotor*"),
            usual=(-360, 360),
        ),
        Field(
            "coefficient",
            "Normal force coefficient",
            names=vocabulary("cn c_n normalkraftbeiwert"),
            short_names=vocabulary("coeff beiwert coeficiente"),
            hints=vocabulary("normal force"),
            usual=(-3, 3),
        ),
    ),
    (("angle_deg",), ("coefficient",)),
    inputs.MOST_TABLE_ROWS,
)


def _refuse(faults: Iterable[tuple[Row, str]]) -> None:
    found = [f"Line {row.line}: {fault}" for row, fault in faults if fault]
    if len(found) > MOST_FAULTS_SHOWN:
        found[MOST_FAULTS_SHOWN:] = [f"{len(found) - MOST_FAULTS_SHOWN} more lines have faults."]
    if found:
        raise ValidationError({"file": found})


@dataclass(frozen=True)
class _RotorRow:
    row: Row

    @property
    def _from_slope(self) -> float | None:
        slope, pulses = (self.row.values.get(name) for name in ("slope", "pulses_per_revolution"))
        return None if slope is None or pulses is None else slope * pulses

    @property
    def rotor(self) -> MeasuredRotor:
        return inputs.picked(MeasuredRotor, {"slope_per_revolution": self._from_slope} | self.row.values)

    def fault(self) -> str:
        stated = self.row.values.get("slope_per_revolution")
        derived = self._from_slope
        if stated is None and derived is None:
            return "The slope A needs the pulses per turn beside it. Add them, or give the slope per turn."
        if fault := inputs.PULSES.fault(self.row.values.get("pulses_per_revolution", 1)):
            return fault
        if stated and derived is not None and not math.isclose(stated, derived, rel_tol=SLOPES_AGREE_WITHIN):
            return f"The slope per turn is {stated:g}, but A times the pulses per turn is {derived:g}."
        return rotor_fault(self.rotor)


def anemometers_in(reading: Reading) -> list[str]:
    return list(dict.fromkeys(row.texts["anemometer"] for row in reading.rows if row.texts.get("anemometer")))


def rotors_in(reading: Reading, anemometer: str = "") -> list[MeasuredRotor]:
    """Each model has laws of its own, so a table of several needs a choice."""
    names = anemometers_in(reading)
    rows = reading.rows
    listed = ", ".join(f'"{name[:60]}"' for name in names[:5]) + (", …" if len(names) > 5 else "")
    if anemometer in names:
        _refuse((row, "The anemometer is missing.") for row in rows if not row.texts.get("anemometer"))
        rows = [row for row in rows if row.texts["anemometer"] == anemometer]
    elif anemometer not in ("", EVERY_ANEMOMETER):
        raise ValidationError(
            {"anemometer": f"The table has no such anemometer. It names {listed or 'none'}."}
        )
    elif len(names) > 1 and not anemometer:
        choice = f'Choose one, or "{EVERY_ANEMOMETER}" for all together.'
        raise ValidationError({"anemometer": f"The table holds {listed}. {choice}"})
    _refuse((row, _RotorRow(row).fault()) for row in rows)
    return [_RotorRow(row).rotor for row in rows]


def tabulated_cup(points: Iterable[dict[str, float]], order: int, field: str) -> Cup:
    """A refusal is laid at `field`."""
    angles, values = zip(*((point["angle_deg"], point["coefficient"]) for point in points), strict=True)
    try:
        table = ForceTable.of(angles, values)
    except CannotFit as error:
        raise ValidationError({field: str(error)}) from None
    return Cup(table.fourier_fit(order), table)


def cup_in(reading: Reading, order: int) -> Cup:
    points = [row.values for row in reading.rows]
    if any(column.unit == "rad" for column in reading.columns):  # 3.142 and 6.2832 mean 180° and 360°.
        points = [point | {"angle_deg": round(point["angle_deg"], 1)} for point in points]
    _refuse(
        (row, inputs.ANGLE.fault(point["angle_deg"]) or inputs.COEFFICIENT.fault(point["coefficient"]))
        for row, point in zip(reading.rows, points, strict=True)
    )
    return tabulated_cup(points, order, "file")
