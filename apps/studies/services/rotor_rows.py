"""The rotors that a geometry study starts from, each with the name that a warning calls it by."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from apps.anemometry.aerodynamics.outliers import outlying
from apps.anemometry.aerodynamics.rotors import MeasuredRotor
from apps.tabular import Reading

from .. import file_tables
from .records import Pooled


@dataclass(frozen=True)
class RotorRows:
    rotors: Sequence[MeasuredRotor]
    names: Sequence[str]
    # Known only if all rows agree on it.
    pulses_per_revolution: float | None = None

    def outliers(self) -> Iterator[str]:
        for found in outlying(self.rotors):
            rotor = self.rotors[found.index]
            figures = []
            if found.slope_is_off:
                figures.append(
                    f"its slope per turn is {rotor.slope_per_revolution:.3f} m, "
                    f"and they predict {found.slope_per_revolution:.3f} m"
                )
            if found.offset_is_off:
                figures.append(
                    f"its offset is {rotor.offset:.2f} m/s, and they predict {found.offset:.2f} m/s"
                )
            yield (
                f"{self.names[found.index]} (rotor {rotor}) disagrees with the others: {'; '.join(figures)}. "
                "It is still in the fit. Check its figures and dimensions."
            )


def from_list(rotors: Sequence[MeasuredRotor]) -> RotorRows:
    return RotorRows(rotors, [f"Row {position}" for position in range(1, len(rotors) + 1)])


def from_table(reading: Reading, anemometer: str) -> RotorRows:
    rotors = file_tables.rotors_in(reading, anemometer)
    rows = [row for row in reading.rows if row.texts.get("anemometer") == anemometer]
    if not anemometer or not rows:
        rows = list(reading.rows)
    counts = {row.values.get("pulses_per_revolution") for row in rows} - {None}
    pulses = counts.pop() if len(counts) == 1 else None
    return RotorRows(rotors, [reading.place(row) for row in rows], pulses)


def from_records(pooled: Pooled, pulses_per_revolution: int | None) -> RotorRows:
    names = [f"Calibration {pk}" for pk in pooled.calibration_ids]
    return RotorRows(pooled.rotors, names, pulses_per_revolution)
