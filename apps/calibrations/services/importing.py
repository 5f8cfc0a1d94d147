"""A run's points from a file or from pasted text."""

import math
from dataclasses import dataclass, replace
from typing import Any

from django.core.exceptions import ValidationError

from apps import tabular
from apps.anemometry.checks import name_points
from apps.anemometry.outputs import Output
from apps.core.files.uploads import TableKind, choices_from_data
from apps.instruments.models import AnemometerModel
from apps.tunnels.models import ColumnMapping, Tunnel

from .. import points as rules
from ..models import MAX_POINTS, Point

MOST_FAULTS_SHOWN = 50
PITOT_READINGS = ("dynamic_pressure_pa", "dynamic_pressure_sd_pa")


@dataclass(frozen=True)
class Imported:
    reading: tabular.Reading
    choices: tabular.Choices
    rows: list[dict[str, float]]
    notes: list[str]

    def points(self, output: Output) -> list[Point]:
        """Raises ValidationError, with each fault at its line of the file."""
        if self.reading.problems:
            raise ValidationError({"file": self.reading.problems})
        try:
            points = rules.clean_points(self.rows, output, [row.line for row in self.reading.rows])
        except rules.PointErrors as error:
            texts = [
                f"{self.reading.counted_in} {number}, {self.reading.name_of(name)}: {cause}"
                for number, name, cause in error.cells
            ]
            raise ValidationError({"file": texts[:MOST_FAULTS_SHOWN]}) from None
        rules.check_fittable(points, output, "file")
        return points


def fields_for(output: Output) -> list[tabular.Field]:
    return [tabular.POINT_FIELDS[name] for name in rules.quantities(output)]


def read(
    source: bytes | str,
    output: Output,
    tunnel: Tunnel | None = None,
    choices: tabular.Choices | None = None,
    pulses_per_revolution: int | None = None,
) -> Imported:
    """Unless `choices` name columns or units, the last ones for this tunnel and these headings apply."""
    kind = TableKind(fields_for(output), [(output.field,), rules.REFERENCES], MAX_POINTS, dated=True)

    def attempt(answers: tabular.Choices) -> tabular.Reading:
        return kind.read(source, replace(answers, pulses_per_revolution=pulses_per_revolution))

    used = choices or tabular.Choices()
    notes = []
    reading = attempt(used)
    if tunnel and not used.columns and not used.units and (known := _remembered(tunnel, reading, output)):
        used = replace(used, columns=known.columns, units=known.units)
        reading = attempt(used)
        notes.append(f"The columns are read as they were chosen last time for {tunnel}.")
    if any(all(name in row.values for name in rules.REFERENCES) for row in reading.rows):
        notes.append(
            "The file has speeds and dynamic pressures. Its speeds are used, without the tunnel's factors."
        )
    rows = [_with_one_reference(row.values) for row in reading.rows]
    notes += reading.notes_using({name for row in rows for name in row}) if rows else reading.notes
    return Imported(reading, used, rows, notes)


def _with_one_reference(values: dict[str, float]) -> dict[str, float]:
    """A stated speed wins over the Pitot reading."""
    unused = PITOT_READINGS if "reference_speed_mps" in values else ("reference_speed_sd_mps",)
    return {name: value for name, value in values.items() if name not in unused}


def _remembered(tunnel: Tunnel, reading: tabular.Reading, output: Output) -> tabular.Choices | None:
    mapping = tunnel.column_mappings.filter(signature=f"{output.key}:{reading.signature}").first()
    return choices_from_data(mapping.choices) if mapping and reading.has_header else None


def remember(tunnel: Tunnel, source: bytes, output: Output, choices: tabular.Choices) -> None:
    """Columns and units only: the decimal mark and the sheet may differ from file to file."""
    reading = read(source, output, choices=tabular.Choices(sheet=choices.sheet)).reading
    if reading.has_header and (choices.columns or choices.units):
        kept = {"columns": dict(choices.columns), "units": dict(choices.units)}
        signature = f"{output.key}:{reading.signature}"
        ColumnMapping.objects.update_or_create(tunnel=tunnel, signature=signature, defaults={"choices": kept})


def edits(
    source: bytes,
    model: AnemometerModel,
    tunnel: Tunnel,
    choices: tabular.Choices | None,
    rows: list[dict[str, Any]],
) -> str:
    """How the rows that are being saved differ from the file that they came from; empty if they do not."""
    original = read(source, model.output_type, tunnel, choices, model.pulses_per_revolution).rows
    if len(original) != len(rows):
        return f"The file gave {len(original)} points; the run has {len(rows)}."
    changed = []
    for position, (before, row) in enumerate(zip(original, rows, strict=True), 1):
        now = rules.values_of(rules.read_point(row, model.output_type)[0], model.output_type)
        if any(now[name] is None or not math.isclose(now[name], value) for name, value in before.items()):
            changed.append(position)
    return f"Edited before saving: {name_points(changed)}." if changed else ""
