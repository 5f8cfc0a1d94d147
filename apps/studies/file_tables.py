"""Uploaded tables of rotors and of a cup's force."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from django.core.exceptions import ValidationError

from apps.anemometry.aerodynamics.cup import Cup, ForceTable
from apps.anemometry.aerodynamics.rotors import MeasuredRotor
from apps.anemometry.line import CannotFit
from apps.core.files.uploads import TableKind
from apps.tabular import Reading, Row
from apps.tabular.vocabulary.rotors import FORCE_FIELDS, FORCE_REQUIRED, ROTOR_FIELDS, ROTOR_REQUIRED

from . import inputs
from .services.records import rotor_fault

EVERY_ANEMOMETER = "*"
MOST_FAULTS_SHOWN = 10
# A_r and m·A in one row may differ by the rounding of a printed A.
SLOPES_AGREE_WITHIN = 0.02

ROTORS = TableKind(ROTOR_FIELDS, ROTOR_REQUIRED, inputs.MOST_TABLE_ROWS, sample="simulated_rotors.csv")
FORCES = TableKind(FORCE_FIELDS, FORCE_REQUIRED, inputs.MOST_TABLE_ROWS, sample="simulated_cup_force.csv")


def _refuse(reading: Reading, faults: Iterable[tuple[Row, str]]) -> None:
    found = [f"{reading.place(row)}: {fault}" for row, fault in faults if fault]
    if len(found) > MOST_FAULTS_SHOWN:
        found[MOST_FAULTS_SHOWN:] = [f"{len(found) - MOST_FAULTS_SHOWN} more lines have faults."]
    if found:
        raise ValidationError({"file": found})


@dataclass(frozen=True)
class _RotorRow:
    row: Row

    @property
    def _from_slope(self) -> float | None:
        slope = self.row.values.get("slope")
        pulses = self.row.values.get("pulses_per_revolution")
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
        unnamed = [row for row in rows if not row.texts.get("anemometer")]
        _refuse(reading, ((row, "The anemometer is missing.") for row in unnamed))
        rows = [row for row in rows if row.texts["anemometer"] == anemometer]
    elif anemometer not in ("", EVERY_ANEMOMETER):
        raise ValidationError(
            {"anemometer": f"The table has no such anemometer. It names {listed or 'none'}."}
        )
    elif len(names) > 1 and not anemometer:
        choice = f'Choose one, or "{EVERY_ANEMOMETER}" for all together.'
        raise ValidationError({"anemometer": f"The table holds {listed}. {choice}"})
    _refuse(reading, ((row, _RotorRow(row).fault()) for row in rows))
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
    faults = [
        inputs.ANGLE.fault(point["angle_deg"]) or inputs.COEFFICIENT.fault(point["coefficient"])
        for point in points
    ]
    _refuse(reading, zip(reading.rows, faults, strict=True))
    return tabulated_cup(points, order, "file")
